"""An exchange market falls into parts between which no money passes. It may have no equilibrium."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

from flint import fmpq

from lcp.lemke.floors import exchange_floors
from lcp.lemke.parts import Circulation, Part
from lcp.lemke.problem import Pair, Pieces
from lcp.lemke.solver import Means, Solver
from verify.errors import NoEquilibrium
from verify.market.claim import Claim, Holding
from verify.numbers.rational import ONE, ZERO
from verify.verdicts.nonexistence import confirm


class ExchangeSolver(Solver):
    prospect = "one may exist"

    @cached_property
    def owners(self) -> dict[int, dict[int, fmpq]]:
        owners: dict[int, dict[int, fmpq]] = defaultdict(dict)
        for buyer, good, units in self.market.owned:
            owners[good][buyer] = units
        return owners

    def search(self) -> Iterator[Claim]:
        market, scarce = self.market, self.scarce
        # A good whose caps add up to just its supply may be free, or have a price that its owners need.
        not_plentiful = scarce | {good for good, most, supply in self.stock if most == supply}
        for priced in [scarce] if scarce == not_plentiful else [scarce, not_plentiful]:
            if claim := self._with_prices_on(priced):
                yield claim
                return
        uncapped = [pair for pair, steps in self.pieces.items() if steps[-1][1] is None]
        for pairs in (list(self.pieces), uncapped):
            for group in Circulation(market, pairs, not_plentiful).closed_groups():
                if witness := confirm(market, group):
                    raise NoEquilibrium(f"no equilibrium exists: {witness}", witness)
        raise NoEquilibrium(
            "no equilibrium was found, though one may exist. Lemke's method is sure to find one only if "
            "money can pass from any owner to any other along segments without caps"
        )

    def _with_prices_on(self, priced: set[int]) -> Claim | None:
        """No money passes between components, so each is made too dear for the buyers of earlier ones."""
        parts = Circulation(self.market, list(self.pieces), priced).components()
        parts = [part for part in parts if priced.intersection(part.goods)]
        if any(set().union(*map(self.owners.__getitem__, goods)) != set(buyers) for buyers, goods in parts):
            return None  # money would leak out
        prices: dict[int, fmpq] = {}
        bids: dict[int, fmpq] = defaultdict(fmpq)
        holdings: list[Holding] = []
        for part in parts:
            if (solution := self.solve(part)) is None:
                return None
            scale = max(ONE, *(bids[good] / price for good, price in solution.prices.items()))
            prices |= {good: price * scale for good, price in solution.prices.items()}
            holdings += solution.holdings
            for buyer, multiplier in solution.multipliers.items():
                for good, steps in self.wants[buyer].items():
                    bids[good] = max(bids[good], steps[0][0] * multiplier * scale)
        worth = sum((price * self.market.supplies[good] for good, price in prices.items()), ZERO)
        return self.claim({good: price / worth for good, price in prices.items()}, holdings)

    def means(self, part: Part, pieces: Mapping[Pair, Pieces]) -> Means:
        row = {buyer: at for at, buyer in enumerate(part.buyers)}
        shares = {
            (row[buyer], column): units / self.market.supplies[good]
            for column, good in enumerate(part.goods)
            for buyer, units in self.owners[good].items()
        }
        return Means(ONE, [ZERO] * len(row), shares, exchange_floors(pieces, shares, len(part.goods)))
