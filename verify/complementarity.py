"""The second check: LCP 1 (Table 1) or LCP 2 (Table 2), row by row.

The paper has one unit of each good; here (2.5) and (3.10) multiply the price by the supply. M is the money
that the buyer's segments admit. proofs/ derives these very rows from the convex programs.
"""

import operator
from collections.abc import Callable, Iterator
from typing import NamedTuple

from verify.numbers import ZERO, Number
from verify.point import Point
from verify.violation import Reporter, Violation

Row = tuple[str, str, Number, str, Number]  # equation, its text, left side, relation, right side

HOLDS: dict[str, Callable[[Number, Number], bool]] = {"=": operator.eq, "<=": operator.le, ">=": operator.ge}


class SegmentVariables(NamedTuple):
    bid: Number  # U·λ
    price: Number  # p
    spending: Number  # q
    supplement: Number  # γ
    cap: Number  # B or A; None if there is none, and then γ must be 0


def table_1(segment: SegmentVariables) -> list[Row]:
    return _segment_rows(segment, segment.cap, "B", "(2.2)", "(2.3)", "(2.4)")


def table_2(segment: SegmentVariables) -> list[Row]:
    limit = None if segment.cap is None else segment.cap * (segment.price + segment.supplement)
    return _segment_rows(segment, limit, "A(p + γ)", "(3.7)", "(3.8)", "(3.9)")


def _segment_rows(segment: SegmentVariables, limit: Number, name: str, *equations: str) -> list[Row]:
    signs, bounds, products = equations
    bid, price, spending, supplement, _ = segment
    slack = bid - price - supplement
    rows: list[Row] = [
        (signs, "q ≥ 0", spending, ">=", ZERO),
        (signs, "γ ≥ 0", supplement, ">=", ZERO),
        (bounds, "Uλ − p − γ ≤ 0", slack, "<=", ZERO),
        (products, "q(Uλ − p − γ) = 0", spending * slack, "=", ZERO),
    ]
    if limit is None:
        rows.append((products, "γ = 0 without a cap", supplement, "=", ZERO))
    else:
        rows.append((bounds, f"q ≤ {name}", spending, "<=", limit))
        rows.append((products, f"γ(q − {name}) = 0", supplement * (spending - limit), "=", ZERO))
    return rows


def passed_on(discriminates: bool, segment: SegmentVariables) -> Number:
    """The segment's term in its good's row. Moving Aγ to the left keeps sums over many buyers short."""
    if discriminates and segment.cap is not None:
        return segment.spending - segment.cap * segment.supplement
    return segment.spending


def good_row(discriminates: bool, received: Number, takings: Number) -> Row:
    """`takings` is the price of the whole supply."""
    return (
        ("(3.10)", "Σ(q − Aγ) = p", received, "=", takings)
        if discriminates
        else ("(2.5)", "Σq = p", received, "=", takings)
    )


def buyer_rows(discriminates: bool, multiplier: Number, spent: Number, budget: Number) -> list[Row]:
    signs, balance = ("(3.7)", "(3.11)") if discriminates else ("(2.2)", "(2.6)")
    return [(signs, "λ ≥ 0", multiplier, ">=", ZERO), (balance, "Σq = M", spent, "=", budget)]


def violations(point: Point) -> Iterator[Violation]:
    market, discriminates = point.market, point.market.discriminates
    report = Reporter(market, "LCP 2" if discriminates else "LCP 1")
    table = table_2 if discriminates else table_1
    spent, received = [ZERO] * len(market.buyers), [ZERO] * len(market.goods)

    for (_, buyer, good, value, cap, units, full), cost in zip(point.purchases, point.costs, strict=True):
        bid, price = value * point.multipliers[buyer], point.prices[good]
        spending = units * bid if discriminates and full else cost
        segment = SegmentVariables(bid, price, spending, bid - price if full else ZERO, cap)
        spent[buyer] += spending
        received[good] += passed_on(discriminates, segment)
        for row in table(segment):
            if not HOLDS[row[3]](row[2], row[4]):
                yield report(*row, buyer=buyer, good=good)

    # On the other segments q = γ = 0, which meets every row but Uλ − p − γ ≤ 0.
    for buyer, good, bid in point.bids((point.signs > 0) & ~point.bought, point.multipliers):
        equation = "(3.8)" if discriminates else "(2.3)"
        yield report(equation, "Uλ − p − γ ≤ 0", bid - point.prices[good], "<=", ZERO, buyer=buyer, good=good)

    for buyer, budget in enumerate(market.spendable):
        for row in buyer_rows(discriminates, point.multipliers[buyer], spent[buyer], budget):
            if not HOLDS[row[3]](row[2], row[4]):
                yield report(*row, buyer=buyer)

    for good, (price, supply) in enumerate(zip(point.prices, market.supplies, strict=True)):
        row = good_row(discriminates, received[good], price * supply)
        if not HOLDS[row[3]](row[2], row[4]):
            yield report(*row, good=good)
        # At price 0 the rows above say nothing about units, which is why Table 2 ends with p > 0.
        if not price and point.sold[good] > supply:
            yield report(row[0], "p > 0, or the supply suffices", point.sold[good], "<=", supply, good=good)
