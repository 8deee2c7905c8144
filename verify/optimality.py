"""The third check: the claim is optimal in the convex program, by its KKT conditions.

Exponentiating stationarity leaves a comparison of U·λ with p, so no logarithm is taken. The programs are
concave with linear constraints, so the conditions are sufficient.
"""

from collections.abc import Iterator

import numpy as np

from verify.market import LINEAR
from verify.numbers import ZERO, Number
from verify.point import Point
from verify.violation import Reporter, Violation


def violations(point: Point) -> Iterator[Violation]:
    if not point.market.discriminates:
        yield from birnbaum_devanur_xiao(point)
    if point.market.discriminates or point.market.model == LINEAR:
        yield from goel_vazirani(point)


def birnbaum_devanur_xiao(point: Point) -> Iterator[Violation]:
    """Maximise Σ q log U − Σ p log p subject to (A.1)-(A.4). By (A.11), Uλ/p = exp(δ − μ)."""
    market = point.market
    report = Reporter(market, "Birnbaum-Devanur-Xiao")
    received = [ZERO] * len(market.goods)
    for purchase, cost in zip(point.purchases, point.costs, strict=True):
        received[purchase.good] += cost
    for buyer, (spent, budget) in enumerate(zip(point.outlays, market.spendable, strict=True)):
        if spent != budget:
            yield report("(A.1)", "spending adds up to the budget", spent, "=", budget, buyer=buyer)
    wanted = np.bincount(market.live.good, minlength=len(market.goods)).tolist()
    for good, (price, supply) in enumerate(zip(point.prices, market.supplies, strict=True)):
        if received[good] != price * supply:
            yield report(
                "(A.2)", "spending adds up to the price", received[good], "=", price * supply, good=good
            )
        if wanted[good] and not price:
            yield report("(A.15)", "the price is positive", price, ">", ZERO, good=good)
    yield from _slackness(point, point.multipliers, report, "(A.7)", "(A.8)")


def goel_vazirani(point: Point) -> Iterator[Violation]:
    """Maximise Σ M log u subject to supplies and caps. Without caps this is Eisenberg-Gale."""
    market = point.market
    report = Reporter(market, "Goel-Vazirani" if market.discriminates else "Eisenberg-Gale")
    for buyer, budget in enumerate(market.spendable):
        if budget and not point.utilities[buyer]:
            yield report("KKT", "log u is finite", point.utilities[buyer], ">", ZERO, buyer=buyer)
    for good, (sold, supply) in enumerate(zip(point.sold, market.supplies, strict=True)):
        if sold > supply:
            yield report("KKT", "the allocation is feasible", sold, "<=", supply, good=good)
        elif point.prices[good] and sold != supply:
            yield report("KKT", "p(supply − sold) = 0", sold, "=", supply, good=good)
    yield from _slackness(point, point.money_per_utility, report, "KKT", "KKT")


def _slackness(
    point: Point, multipliers: list[Number], report: Reporter, at_zero: str, at_cap: str
) -> Iterator[Violation]:
    """The multiplier of a segment's lower bound is positive where Uλ < p, and of its cap where Uλ > p."""
    signs = point.signs_at(multipliers)
    for buyer, good, bid in point.bids((signs < 0) & point.bought, multipliers):
        yield report(at_zero, "Uλ ≥ p where bought", bid, ">=", point.prices[good], buyer=buyer, good=good)
    for buyer, good, bid in point.bids((signs > 0) & ~point.full, multipliers):
        yield report(at_cap, "Uλ ≤ p below the cap", bid, "<=", point.prices[good], buyer=buyer, good=good)
