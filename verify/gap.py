"""The convex program's duality gap, per unit of money, enclosed by ball arithmetic.

It is the dual objective at the claimed prices, less the primal objective at a feasible point next to the
claimed allocation. The optimum lies between the two.
"""

from fractions import Fraction

from flint import arb, ctx

from verify.demand import Demand
from verify.market import SPENDING_CONSTRAINT
from verify.numbers import ONE, ZERO, Number
from verify.point import Point


def duality_gap(point: Point, wanted: dict[int, Demand], bits: int) -> tuple[Fraction, Fraction] | None:
    """None if the gap is infinite."""
    market = point.market
    money = sum(market.spendable)
    if not money:
        return Fraction(0), Fraction(0)
    takings = sum(price * supply for price, supply in zip(point.prices, market.supplies, strict=True))
    with ctx.workprec(bits):
        rest = (_spending_program if market.model == SPENDING_CONSTRAINT else _utility_program)(point, wanted)
        if rest is None:
            return None
        gap = (rest + arb(takings - money)) / arb(money)
        return max(_fraction(gap.lower()), Fraction(0)), _fraction(gap.upper())


def _utility_program(point: Point, wanted: dict[int, Demand]) -> arb | None:
    """Eisenberg-Gale and Goel-Vazirani. If goods are oversold, all purchases shrink by the worst factor."""
    market, total = point.market, arb(0)
    excess = max(
        [ONE, *(sold / supply for sold, supply in zip(point.sold, market.supplies, strict=True) if supply)]
    )
    for buyer, demand in wanted.items():
        if not point.utilities[buyer]:
            return None
        total += market.spendable[buyer] * arb(demand.utility * excess / point.utilities[buyer]).log()
        total += sum(
            (demand.multiplier * offer.value * offer.cap - offer.cost for offer in demand.forced), ZERO
        )
    return total


def _spending_program(point: Point, wanted: dict[int, Demand]) -> arb:
    """Birnbaum-Devanur-Xiao. Spending shrinks to the budget, or is topped up on the best segments."""
    market, prices, total = point.market, point.prices, arb(0)
    received = [ZERO] * len(market.goods)
    spending: dict[int, Number] = {}

    def spend(money: Number, good: int, value: Number) -> arb:
        received[good] += money
        return arb(value / prices[good]).log() * arb(money)

    for purchase, cost in zip(point.purchases, point.costs, strict=True):
        spending[purchase.segment] = cost * min(
            ONE, market.spendable[purchase.buyer] / point.outlays[purchase.buyer]
        )
        total -= spend(spending[purchase.segment], purchase.good, purchase.value)
    for buyer, demand in wanted.items():
        total -= arb(demand.multiplier).log() * demand.rest
        for offer in demand.forced:
            total += arb(offer.value / prices[offer.good]).log() * offer.cap
        missing = max(ZERO, market.spendable[buyer] - point.outlays[buyer])
        for offer in demand.forced + demand.flexible:
            added = (
                missing if offer.cap is None else min(missing, offer.cap - spending.get(offer.segment, ZERO))
            )
            total -= spend(added, offer.good, offer.value)
            missing -= added
    for money, price, supply in zip(received, prices, market.supplies, strict=True):
        if money:
            total += arb(money / (price * supply)).log() * money
    return total


def _fraction(exact_ball: arb) -> Fraction:
    mantissa, exponent = exact_ball.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
