"""The first check: each buyer's bundle, or rate, is optimal, and the market clears."""

from collections.abc import Iterator

import numpy as np

from verify.point import Point
from verify.violation import Reporter, Violation


def violations(point: Point) -> Iterator[Violation]:
    report = Reporter(point.market, "definition")
    yield from _market_clears(point, report)
    yield from (_rates_are_optimal if point.market.discriminates else _bundles_are_optimal)(point, report)


def _market_clears(point: Point, report: Reporter) -> Iterator[Violation]:
    equation = "(3.10)" if point.market.discriminates else "(2.5)"
    for good, (sold, supply) in enumerate(zip(point.sold, point.market.supplies, strict=True)):
        if sold > supply:
            yield report(equation, "the good is oversold", sold, "<=", supply, good=good)
        elif sold < supply and point.prices[good]:
            yield report(equation, "the good has a price but is not sold out", sold, "=", supply, good=good)


def _bundles_are_optimal(point: Point, report: Reporter) -> Iterator[Violation]:
    """Program (2.1) is a fractional knapsack: no money idles, and none could move to a better segment."""
    market, live = point.market, point.market.live
    for good in np.flatnonzero(np.bincount(live.good)).tolist():
        if not point.prices[good]:
            yield report("(2.1)", "a wanted good is free, so no bundle is best", 0, ">", 0, good=good)
    has_room = np.bincount(live.buyer[~point.full], minlength=len(market.buyers)).tolist()
    for buyer, (spent, budget) in enumerate(zip(point.outlays, market.budgets, strict=True)):
        if spent > budget:
            yield report("(2.1)", "the buyer spends more than the budget", spent, "<=", budget, buyer=buyer)
        elif spent < budget and has_room[buyer]:
            yield report("(2.1)", "the buyer leaves useful money unspent", spent, "=", budget, buyer=buyer)
    for buyer, good, bid in point.bids((point.signs > 0) & ~point.full, point.multipliers):
        condition = "at this price the buyer should buy more of it, and less of a worse good"
        yield report("(2.1)", condition, point.prices[good], ">=", bid, buyer=buyer, good=good)


def _rates_are_optimal(point: Point, report: Reporter) -> Iterator[Violation]:
    """At the rate r = u/M the middleman sells nothing at a loss, and everything that profits him.

    So r spends the budget. A higher rate reaches only segments that are full already, so it cannot.
    """
    market = point.market
    for buyer in np.flatnonzero(np.bincount(market.live.buyer)).tolist():
        if not point.utilities[buyer]:
            yield report("Section 3", "the buyer spends nothing", 0, "=", market.budgets[buyer], buyer=buyer)
    for buyer, good, bid in point.bids((point.signs < 0) & point.bought, point.multipliers):
        condition = "at this price the middleman sells at a loss"
        yield report("Section 3", condition, point.prices[good], "<=", bid, buyer=buyer, good=good)
    for buyer, good, bid in point.bids((point.signs > 0) & ~point.full, point.multipliers):
        condition = "at this price the middleman would sell more"
        yield report("Section 3", condition, point.prices[good], ">=", bid, buyer=buyer, good=good)
