"""An equilibrium of a Leontief, Cobb-Douglas or CES market. The prices are the evidence for all the rest."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from flint import fmpq

from verify.conditions.violation import Reporter, Violation
from verify.gate import EquilibriumSolution, Status
from verify.market.claim import Holding
from verify.numbers.rational import ZERO, rational
from verify.smooth.ces import ExchangeProof, FisherProof
from verify.smooth.intervals import NOTHING, Interval, significant, unit
from verify.smooth.leontief import ExactLeontiefProof, LeontiefProof
from verify.smooth.market import SmoothMarket
from verify.smooth.proof import Proof
from verify.smooth.rational_ces import ExactCesProof


class Stated(NamedTuple):
    """What a certificate says beside its prices. None is a number that it leaves out."""

    holdings: list[Holding]
    utilities: Sequence[fmpq | None]
    price_pairs: Sequence[Interval | None] | None
    utility_pairs: Sequence[Interval | None]


@dataclass(frozen=True, eq=False)
class SmoothEquilibrium(EquilibriumSolution):
    market: SmoothMarket
    prices: Sequence[fmpq | None]
    digits: int = field()
    is_exact: bool = field()  # it claims that the prices and amounts are an equilibrium as they stand
    stats: Mapping[str, Any] = field(default_factory=dict)
    stated: Stated | None = None  # Without it, the numbers are made from the proof.

    @property
    def status(self) -> Status:
        return "exact" if self.is_exact else "enclosed"

    @property
    def meaning(self) -> str:
        if self.is_exact:
            return "an exact equilibrium"
        enclosed = f"an equilibrium, enclosed to {self.digits:,} digits"
        return enclosed if self.encloses_prices else f"{enclosed} except for its prices"

    @property
    def rejection(self) -> str:
        return "the certificate does not prove what it states"

    @cached_property
    def proof(self) -> Proof:
        market = self.market
        prices = [self.prices[good] or ZERO for good in market.core.goods.tolist()]
        if market.is_leontief:
            return (ExactLeontiefProof if self.is_exact else LeontiefProof)(market, prices, self.digits)
        if self.is_exact:
            return ExactCesProof(market, prices, self.digits)
        return (FisherProof if market.endowments is None else ExchangeProof)(market, prices, self.digits)

    def true_utility(self, buyer: int) -> Interval:
        row = self.market.core.row_of.get(buyer)
        return NOTHING if row is None else self.proof.utility(row)

    def true_sales(self, good: int) -> Interval:
        column = self.market.core.column_of.get(good)
        return NOTHING if column is None else self.proof.sold(column)

    @cached_property
    def true_prices(self) -> list[Interval | None] | None:
        """None unless they are proved unique. A good without supply has None."""
        goods = self.market.core.goods.tolist()
        intervals = self.proof.price_intervals if goods else []
        if intervals is None:
            return None
        by_good = dict(zip(goods, intervals, strict=True))
        return [
            by_good.get(at, NOTHING) if supply else None for at, supply in enumerate(self.market.supplies)
        ]

    @property
    def encloses_prices(self) -> bool:
        return self.price_pairs is not None

    @cached_property
    def price_pairs(self) -> Sequence[Interval | None] | None:
        if self.stated is not None:
            return self.stated.price_pairs
        found = self.true_prices
        if found is None or not all(true.has_digits(self.digits + 1) for true in filter(None, found)):
            return None
        return [None if true is None else true.written(self.digits) for true in found]

    @cached_property
    def utility_pairs(self) -> Sequence[Interval | None]:
        if self.stated is not None:
            return self.stated.utility_pairs
        return [self.true_utility(buyer).written(self.digits) for buyer in range(len(self.market.buyers))]

    @cached_property
    def utilities(self) -> Sequence[fmpq | None]:
        if self.stated is not None:
            return self.stated.utilities
        found = map(self.true_utility, range(len(self.market.buyers)))
        return [true.low if true.is_exact else significant(true.high, self.digits + 3) for true in found]

    @cached_property
    def holdings(self) -> list[Holding]:
        """Rounded down, so that nothing is oversold."""
        if self.stated is not None:
            return self.stated.holdings
        pairs = enumerate(self.market.core.pairs())
        return [(*pair, self.proof.amount(entry).written(self.digits).low) for entry, pair in pairs]

    def violations(self) -> Iterator[Violation]:
        faults = list(self._in_prices()) or list(self._in_proof())
        yield from faults
        if not faults and self.stated is not None:
            yield from self._in_stated_prices(self.stated)
            yield from self._in_stated_utilities(self.stated)
            yield from given_twice(self.market, self.stated.holdings)
            yield from self._in_stated_amounts(self.stated)

    @property
    def _report(self) -> Reporter:
        return Reporter(self.market, "enclosure")

    def _in_prices(self) -> Iterator[Violation]:
        market, report = self.market, self._report
        for buyer in market.insatiable:
            yield report("", "the buyer can have any utility from goods that must be free", buyer=buyer)
        if market.endowments is not None and not len(market.core.goods):
            yield report("", "no good can have a price")
        for good, (price, supply) in enumerate(zip(self.prices, market.supplies, strict=True)):
            if price is None:
                if supply:
                    yield report("", "the good has no price", good=good)
            elif not supply:
                yield report("", "a good without supply has a price", good=good)
            elif price < 0:
                yield report("", "the price is negative", price, ">=", ZERO, good=good)
            elif price and good not in market.core.column_of:
                yield report("", "the good cannot sell out, yet has a price", price, "=", ZERO, good=good)

    def _in_proof(self) -> Iterator[Violation]:
        """Numbers that are yet to be written need one more digit, which rounding them outward uses up."""
        if not len(self.market.core.goods):
            return
        digits = self.digits + 1 if self.stated is None else self.digits
        width = self.proof.width
        if width is None:
            if self.is_exact:
                yield self._report("", "the prices are not shown to clear the market exactly")
            else:
                yield self._report("", "the prices are too far off to prove anything")
        elif width > unit(digits):
            yield self._report("", "the prices prove too few digits", width, "<=", unit(digits))

    def _in_stated_prices(self, stated: Stated) -> Iterator[Violation]:
        if stated.price_pairs is None:
            if not self.market.is_leontief:
                yield self._report("", "the prices have no enclosures")
            return
        if self.true_prices is None:
            yield self._report("", "the true prices are not proved unique")
            return
        for good, (pair, true) in enumerate(zip(stated.price_pairs, self.true_prices, strict=True)):
            if true is not None:
                yield from self._in_pair("price", pair, true, good=good)
            elif pair is not None:
                yield self._report("", "a good without supply has an enclosure", good=good)

    def _in_stated_utilities(self, stated: Stated) -> Iterator[Violation]:
        for buyer, (utility, pair) in enumerate(zip(stated.utilities, stated.utility_pairs, strict=True)):
            true = self.true_utility(buyer)
            yield from self._in_pair("utility", pair, true, buyer=buyer)
            if utility is None:
                yield self._report("", "the utility is missing", buyer=buyer)
            elif true.is_exact and self.is_exact and utility != true.low:
                yield self._report("", "the utility is wrong", utility, "=", true.low, buyer=buyer)
            elif pair is not None and not pair.holds(Interval.at(utility)):
                yield self._report("", "the utility is outside its enclosure", buyer=buyer)

    def _in_pair(self, what: str, pair: Interval | None, true: Interval, **party: Any) -> Iterator[Violation]:
        if pair is None:
            yield self._report("", f"the {what} has no enclosure", **party)
        elif pair.low > true.low:
            yield self._report(
                "", f"the {what}'s lower bound is not proved", pair.low, "<=", true.low, **party
            )
        elif pair.high < true.high:
            yield self._report(
                "", f"the {what}'s upper bound is not proved", pair.high, ">=", true.high, **party
            )
        elif not pair.has_digits(self.digits):
            yield self._report("", f"the {what}'s enclosure is too wide for {self.digits:,} digits", **party)

    def _in_stated_amounts(self, stated: Stated) -> Iterator[Violation]:
        amounts = {(buyer, good): rational(units) for buyer, good, units in stated.holdings}
        kept = 1 if self.is_exact else 1 - unit(self.digits)
        for entry, (buyer, good) in enumerate(self.market.core.pairs()):
            units, true = amounts.pop((buyer, good), ZERO), self.proof.amount(entry)
            if units > true.low:
                yield self._report(
                    "", "the amount is too large", units, "<=", true.low, buyer=buyer, good=good
                )
            elif units < (least := kept * true.high):
                yield self._report("", "the amount is too small", units, ">=", least, buyer=buyer, good=good)
        for (buyer, good), units in amounts.items():
            yield self._report(
                "", "the buyer buys none of this good", units, "=", ZERO, buyer=buyer, good=good
            )


def given_twice(market: SmoothMarket, holdings: Iterable[Holding]) -> Iterator[Violation]:
    """Amounts are looked up by their pair, so the last one would hide the others."""
    report, listed = Reporter(market, "definition"), set()
    for buyer, good, _ in holdings:
        if (buyer, good) in listed:
            yield report("", "the amount is given twice", buyer=buyer, good=good)
        listed.add((buyer, good))
