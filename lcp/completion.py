"""The missing half of a partial claim, or the goods that prove there is none.

Equilibria form a product: any equilibrium prices go with any equilibrium allocation. So one exact solution
supplies the other half of every partial claim that has one.
"""

from collections.abc import Iterator

import numpy as np

from lcp.methods import certified
from lcp.observer import Observer
from verify.exact import point_of
from verify.market import MarketData
from verify.numbers import ZERO, Number
from verify.point import Point
from verify.residuals import typical_takings


def exact_solution(market: MarketData) -> Point:
    return point_of(market, certified(market, "auto", Observer()).answer.claim)


def nearest_prices(solution: Point, claimed: list[Number]) -> list[Number]:
    """The equilibrium prices nearest to the claimed ones. Only price discrimination leaves a choice."""
    market, live = solution.market, solution.market.live
    if not market.discriminates:
        return solution.prices
    ranged = np.ones(len(market.goods), dtype=bool)
    ranged[live.good[solution.bought & ~solution.full]] = False
    lowest = [ZERO if free else price for free, price in zip(ranged.tolist(), solution.prices, strict=True)]
    for _, good, bid in solution.bids(ranged[live.good] & ~solution.bought, solution.multipliers):
        lowest[good] = max(lowest[good], bid)
    return [
        min(max(price, low), high) for price, low, high in zip(claimed, lowest, solution.prices, strict=True)
    ]


def price_error(solution: Point, claimed: list[Number]) -> Number:
    """The largest relative error. A price that should be 0 is measured against the money per good."""
    market, typical = solution.market, typical_takings(solution.market)
    triples = zip(claimed, nearest_prices(solution, claimed), market.supplies, strict=True)
    return max(abs(p - true) / true if true else abs(p) * supply / typical for p, true, supply in triples)


def suspects(solution: Point, claimed: list[Number]) -> Iterator[set[int]]:
    """Sets of goods of which one breaks Hall's condition, if the prices are wrong and none is negative.

    Against the true prices, the goods that are cheapest lose no demand, and the dearest gain none.
    """
    pairs = list(enumerate(zip(claimed, nearest_prices(solution, claimed), strict=True)))
    yield from ({good} for good, (price, true) in pairs if bool(price) != bool(true))
    ratios = {good: price / true for good, (price, true) in pairs if price and true}
    for extreme in (min(ratios.values(), default=1), max(ratios.values(), default=1)):
        if extreme != 1:
            yield {good for good, ratio in ratios.items() if ratio == extreme}
