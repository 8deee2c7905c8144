"""The verdict on a claim to be an exact equilibrium: it must pass all three checks."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from verify import complementarity, definition, optimality
from verify.claim import Claim
from verify.market import MarketData
from verify.numbers import ZERO
from verify.point import Point
from verify.segments import pair_keys
from verify.violation import Reporter, Violation

CHECKS = (definition.violations, complementarity.violations, optimality.violations)
MOST_REPORTED = 50  # from each check


def examine(market: MarketData, claim: Claim) -> tuple[Point | None, list[Violation]]:
    """The claim is an equilibrium if and only if the list is empty. The point is None if it is malformed."""
    if found := list(islice(malformed(market, claim), MOST_REPORTED)):
        return None, found
    point = point_of(market, claim)
    checks = (beyond_the_caps, *CHECKS)
    return point, [violation for check in checks for violation in islice(check(point), MOST_REPORTED)]


def point_of(market: MarketData, claim: Claim) -> Point:
    prices = [price if supply else ZERO for price, supply in zip(claim.prices, market.supplies, strict=True)]
    return Point(market, prices, claim.holdings)


def malformed(market: MarketData, claim: Claim) -> Iterator[Violation]:
    report = Reporter(market, "definition")
    equation = "(3.7)" if market.discriminates else "(2.2)"
    for good, (price, supply) in enumerate(zip(claim.prices, market.supplies, strict=True)):
        if supply and price is None:
            yield report(equation, "the good has no price", good=good)
        elif supply and price < 0:
            yield report(equation, "the price is negative", price, ">=", ZERO, good=good)
    listed = set()
    for buyer, good, units in claim.holdings:
        if (buyer, good) in listed:  # each amount would fill the same segments
            yield report(equation, "the amount is given twice", buyer=buyer, good=good)
        listed.add((buyer, good))
        if units < 0:
            yield report(equation, "the amount is negative", units, ">=", ZERO, buyer=buyer, good=good)


def beyond_the_caps(point: Point) -> Iterator[Violation]:
    """Units that no segment holds. Handing out a free good to a buyer who does not value it is harmless."""
    market = point.market
    report = Reporter(market, "definition")
    equation = "(3.8)" if market.discriminates else "(2.3)"
    for buyer, good, units, room in point.excesses:
        if room:
            yield report(
                equation, "the amount exceeds the caps", room + units, "<=", room, buyer=buyer, good=good
            )
        elif point.prices[good] or is_valued(market, buyer, good):
            condition = "the buyer has no use for the good, or no money"
            yield report(equation, condition, units, "=", ZERO, buyer=buyer, good=good)


def is_valued(market: MarketData, buyer: int, good: int) -> bool:
    key, keys = pair_keys(np.array(buyer), np.array(good)), market.segments.pair
    return bool(np.searchsorted(keys, key, "left") < np.searchsorted(keys, key, "right"))
