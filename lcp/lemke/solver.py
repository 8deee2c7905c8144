"""From a market to its equilibrium: give away what is plentiful, solve each part, and put them together."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from flint import fmpq

from lcp.engine.observer import Run
from lcp.lemke.events import Counter, OutOfPivots
from lcp.lemke.parts import Part, pieces_of
from lcp.lemke.path import last_line
from lcp.lemke.problem import Pair, Pieces, problem_of
from verify.errors import NoEquilibrium
from verify.market.claim import Claim, Holding
from verify.market.data import MarketData
from verify.numbers.rational import ZERO
from verify.verdicts.nonexistence import appetites


class Solution(NamedTuple):
    prices: dict[int, fmpq]
    multipliers: dict[int, fmpq]
    holdings: list[Holding]


class Means(NamedTuple):
    """What a part's buyers pay with, and the least prices, in units that make all its money 1."""

    money: fmpq  # in the market's units
    budgets: list[fmpq]
    shares: dict[Pair, fmpq]  # of each good, that each buyer owns
    floors: list[fmpq]


class Solver(ABC):
    prospect: str  # of an equilibrium, where the pivots run out

    def __init__(self, market: MarketData, run: Run, limit: int | None) -> None:
        self.market, self.run, self.limit, self.pieces = market, run, limit, pieces_of(market)
        self.wants: dict[int, dict[int, Pieces]] = defaultdict(dict)
        for (buyer, good), steps in self.pieces.items():
            self.wants[buyer][good] = steps
        wanted = appetites(market, set(range(len(market.buyers))))
        self.stock = [(good, wanted[good], supply) for good, supply in enumerate(market.supplies) if supply]
        self.scarce = {good for good, most, supply in self.stock if most is None or most > supply}

    @abstractmethod
    def search(self) -> Iterator[Claim]: ...

    @abstractmethod
    def means(self, part: Part, pieces: Mapping[Pair, Pieces]) -> Means: ...

    def claims(self) -> Iterator[Claim]:
        """One claim, which is an equilibrium, or else NoEquilibrium."""
        try:
            yield from self.search()
        except OutOfPivots:
            raise NoEquilibrium(
                f"no equilibrium was found within the pivot limit of {self.limit:,}; {self.prospect}"
            ) from None

    def claim(self, prices: dict[int, fmpq], holdings: list[Holding]) -> Claim:
        """Goods without a price are free, and fill all their segments."""
        gifts: list[Holding] = [
            (buyer, good, sum((cap or ZERO for _, cap in steps), ZERO))
            for (buyer, good), steps in self.pieces.items()
            if good not in prices
        ]
        listed = [
            prices.get(good, ZERO) if supply else None for good, supply in enumerate(self.market.supplies)
        ]
        return Claim(listed, sorted(holdings + gifts, key=lambda holding: holding[:2]))

    def solve(self, part: Part) -> Solution | None:
        """In units that make each supply, each buyer's best value and the sum of the budgets 1."""
        market, supplies, (buyers, goods) = self.market, self.market.supplies, part
        row, column = ({party: at for at, party in enumerate(parties)} for parties in part)
        pieces: dict[Pair, Pieces] = {}
        best = {}
        for buyer in buyers:
            wants = {good: steps for good, steps in self.wants[buyer].items() if good in column}
            best[buyer] = max(steps[0][0] * supplies[good] for good, steps in wants.items())
            for good, steps in wants.items():
                pieces[row[buyer], column[good]] = [
                    (value * supplies[good] / best[buyer], None if cap is None else cap / supplies[good])
                    for value, cap in steps
                ]
        money, budgets, shares, floors = self.means(part, pieces)
        counter = Counter(market, part, money, self.run, self.limit)
        line = last_line(
            problem_of(pieces, budgets, shares, floors), counter, use_floats=not counter.follower
        )
        if line is None:
            return None
        end = line.where_zero(line.basis.z)
        levels = (end[line.slack_count :] * money).tolist()
        trades = ((buyers[i], goods[j], units) for (i, j), units in zip(pieces, line.units(end), strict=True))
        return Solution(
            {good: levels[len(buyers) + column[good]] / supplies[good] for good in goods},
            {buyer: levels[row[buyer]] / best[buyer] for buyer in buyers},
            [(buyer, good, units * supplies[good]) for buyer, good, units in trades if units],
        )
