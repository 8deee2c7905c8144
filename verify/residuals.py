"""How far a claim is from an equilibrium, in exact shares that do not depend on units.

docs/checking.md defines each residual, and says what a tolerance promises.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from verify.claim import Claim
from verify.demand import Demand, demands, endless_goods
from verify.exact import is_valued
from verify.gap import duality_gap
from verify.market import MarketData
from verify.numbers import ONE, ZERO, Number
from verify.point import Point
from verify.violation import Reporter, Violation

KINDS = ("negative", "oversold", "unsold", "budget", "cap", "regret", "misplaced", "gap")


class Residual(NamedTuple):
    kind: str
    size: fmpq | None  # None: no tolerance excuses it
    equation: str
    condition: str
    comparison: tuple[Number, str, Number]
    buyer: int | None = None
    good: int | None = None

    def exceeds(self, tolerance: fmpq) -> bool:
        return self.size is None or self.size > tolerance

    def violation(self, market: MarketData) -> Violation:
        report, size = Reporter(market, "definition"), rounded_up(self.size)
        return report(
            self.equation, self.condition, *self.comparison, buyer=self.buyer, good=self.good, size=size
        )


class Measurement(NamedTuple):
    point: Point  # the claim with its negative numbers made 0
    residuals: list[Residual]  # any that is left out is 0
    gap: tuple[Fraction, Fraction] | None  # None where it is infinite


def rounded_up(size: fmpq | None) -> float:
    if size is None or size > 10**300:
        return math.inf
    nearest = int(size.p) / int(size.q)
    return nearest if fmpq(*nearest.as_integer_ratio()) >= size else math.nextafter(nearest, math.inf)


def measure(market: MarketData, claim: Claim, bits: int = 128) -> Measurement:
    """The claim has a price for each good with supply. `bits` is the precision of the gap's enclosure."""
    given = [price if supply else ZERO for price, supply in zip(claim.prices, market.supplies, strict=True)]
    prices = [max(price, ZERO) for price in given]
    point = Point(market, prices, [holding for holding in claim.holdings if holding[2] > 0])
    found = [
        *_of_prices(market, given),
        *_of_negative_amounts(market, claim),
        *_of_goods(point),
        *_of_excesses(point),
    ]
    if endless := endless_goods(market, prices):
        condition = "a wanted good is free, so no bundle is best"
        found += [
            Residual("regret", None, "(2.1)", condition, (given[j], ">", ZERO), good=j) for j in endless
        ]
        return Measurement(point, found, None)
    wanted = demands(market, prices)
    found += [*_of_buyers(point, wanted), *_of_holders(point, wanted)]
    gap = duality_gap(point, wanted, bits)
    size = None if gap is None else fmpq(gap[1].numerator, gap[1].denominator)
    found.append(Residual("gap", size, "(convex program)", "the optimality gap is open", (size, "=", ZERO)))
    return Measurement(point, [residual for residual in found if residual.exceeds(ZERO)], gap)


def typical_takings(market: MarketData) -> Number:
    """The yardstick for the price of a whole supply that should be free: the money per good."""
    return (sum(market.spendable) or ONE) / len(market.goods)


def _of_prices(market: MarketData, prices: list[Number]) -> Iterator[Residual]:
    typical = typical_takings(market)
    for good, (price, supply) in enumerate(zip(prices, market.supplies, strict=True)):
        size = abs(price) * supply / typical
        if price < 0:
            yield Residual("negative", size, "(2.2)", "the price is negative", (price, ">=", ZERO), good=good)
        elif market.sellable[good] < supply:
            condition = "the good cannot sell out, yet has a price"
            yield Residual("unsold", size, "(2.5)", condition, (price, "=", ZERO), good=good)


def _of_negative_amounts(market: MarketData, claim: Claim) -> Iterator[Residual]:
    totals: dict[int, Number] = {}
    worst: dict[int, tuple[Number, int]] = {}
    for buyer, good, units in claim.holdings:
        if units < 0:
            totals[good] = totals.get(good, ZERO) - units
            worst[good] = min((units, buyer), worst.get(good, (units, buyer)))
    for good, (units, buyer) in worst.items():
        size = totals[good] / (market.supplies[good] or ONE)
        yield Residual("negative", size, "(2.2)", "the amount is negative", (units, ">=", ZERO), buyer, good)


def _of_goods(point: Point) -> Iterator[Residual]:
    market = point.market
    equation = "(3.10)" if market.discriminates else "(2.5)"
    for good, (sold, supply) in enumerate(zip(point.sold, market.supplies, strict=True)):
        size = abs(sold - supply) / (supply or ONE)
        if sold > supply:
            yield Residual(
                "oversold", size, equation, "the good is oversold", (sold, "<=", supply), good=good
            )
        elif market.sellable[good] == supply:
            yield Residual(
                "unsold", size, equation, "the good is not sold out", (sold, "=", supply), good=good
            )


def _of_excesses(point: Point) -> Iterator[Residual]:
    """An active buyer's units of a good that is worthless to them show as regret instead."""
    market = point.market
    equation = "(3.8)" if market.discriminates else "(2.3)"
    idle: dict[int, Number] = {}
    for buyer, good, units, room in point.excesses:
        if room:
            comparison = room + units, "<=", room
            yield Residual(
                "cap", units / room, equation, "the amount exceeds the caps", comparison, buyer, good
            )
        elif not market.spendable[buyer] and (point.prices[good] or is_valued(market, buyer, good)):
            idle[good] = idle.get(good, ZERO) + units / (market.supplies[good] or ONE)
            condition = "the buyer has no money, or no use for any good"
            yield Residual("budget", idle[good], equation, condition, (units, "=", ZERO), buyer, good)


def _of_buyers(point: Point, wanted: dict[int, Demand]) -> Iterator[Residual]:
    market, outlays = point.market, list(point.outlays)
    for buyer, good, units, _ in point.excesses:
        outlays[buyer] += units * point.prices[good]
    for buyer, demand in wanted.items():
        budget, utility = market.spendable[buyer], point.utilities[buyer]
        best_good = (demand.flexible or demand.forced)[-1].good
        if market.discriminates:
            paid = demand.multiplier * utility
            most = sum(
                (demand.multiplier * offer.value * offer.cap - offer.cost for offer in demand.forced), ZERO
            )
            profit = paid - outlays[buyer]
            condition = "at the buyer's best rate, the middleman could profit more"
            yield Residual(
                "regret", (most - profit) / budget, "Section 3", condition, (profit, "=", most), buyer
            )
        else:
            paid, comparison = outlays[buyer], (utility, ">=", demand.utility)
            condition = "at these prices the buyer could get more utility, ending on this good"
            yield Residual(
                "regret", 1 - utility / demand.utility, "(2.1)", condition, comparison, buyer, best_good
            )
        equation = "(3.11)" if market.discriminates else "(2.6)"
        condition = f"the buyer spends too {'much' if paid > budget else 'little'}"
        yield Residual("budget", abs(paid - budget) / budget, equation, condition, (paid, "=", budget), buyer)


def _of_holders(point: Point, wanted: dict[int, Demand]) -> Iterator[Residual]:
    """A cheap good can be all in the wrong hands while no rich buyer's regret shows it."""
    market = point.market
    losses = [ZERO] * len(market.goods)  # what the holders pay for a good beyond their bids for it
    for _, buyer, good, value, _, units, _ in point.purchases:
        losses[good] += units * max(ZERO, point.prices[good] - value * wanted[buyer].multiplier)
    for _, good, units, _ in point.excesses:
        losses[good] += units * point.prices[good]
    for good, (loss, price, supply) in enumerate(zip(losses, point.prices, market.supplies, strict=True)):
        if loss and supply and market.sellable[good] == supply:
            condition = "units go to buyers who bid less than the price"
            yield Residual(
                "misplaced", loss / (price * supply), "(2.4)", condition, (loss / price, "=", ZERO), good=good
            )
