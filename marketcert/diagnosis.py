"""The usual mistakes: undo each in turn, and see whether the claim is then about right.

These are hints. They never change a verdict.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
from flint import fmpq

from lcp.completion import exact_solution, price_error
from verify.claim import Claim
from verify.column import Column
from verify.market import LINEAR, PRICE_DISCRIMINATION, SPENDING_CONSTRAINT, MarketData
from verify.numbers import ONE, ZERO, Number, nearest_float
from verify.point import Point
from verify.purchases import Holding, units_sold
from verify.residuals import measure

_ABOUT = fmpq(1, 500)


def diagnose(solution: Point, claim: Claim, has_prices: bool, has_allocation: bool) -> list[str]:
    """The claim has the price 0 for each good without supply."""
    prices = claim.prices
    wrong_prices = has_prices and not _prices_fit(solution, prices)
    wrong_amounts = has_allocation and not _amounts_fit(solution, claim.holdings)
    price_hints = _price_mistakes(solution, prices) if wrong_prices else []
    amount_hints = _amount_mistakes(solution, claim.holdings) if wrong_amounts else []
    if (wrong_prices and not price_hints) or (wrong_amounts and not amount_hints):
        for hint, other in _other_markets(solution.market, prices if has_prices and has_allocation else None):
            answer = exact_solution(other)
            if (not has_prices or _prices_fit(answer, prices)) and (
                not has_allocation or _amounts_fit(answer, claim.holdings)
            ):
                return [hint]
    return price_hints + amount_hints


def _prices_fit(solution: Point, prices: list[Number]) -> bool:
    return bool(price_error(solution, prices) <= _ABOUT)


def _amounts_fit(solution: Point, holdings: list[Holding]) -> bool:
    market = solution.market
    sold = units_sold(market, holdings)
    if any(units < least * (1 - _ABOUT) for units, least in zip(sold, market.sellable, strict=True)):
        return False  # the quick way to refuse most
    residuals = measure(market, Claim(solution.prices, holdings)).residuals
    return not any(residual.exceeds(_ABOUT) for residual in residuals)


def _price_mistakes(solution: Point, prices: list[Number]) -> list[str]:
    supplies = solution.market.supplies
    takings = sum(price * supply for price, supply in zip(solution.prices, supplies, strict=True))
    negated = sum(prices) < 0
    for scaled, per_supply in product((False, True), repeat=2):
        undone = [
            (-price if negated else price) / (supply if per_supply and supply else 1)
            for price, supply in zip(prices, supplies, strict=True)
        ]
        claimed = sum(price * supply for price, supply in zip(undone, supplies, strict=True))
        factor = claimed / takings if scaled and takings and claimed > 0 else ONE
        if _prices_fit(solution, [price / factor for price in undone]):
            hints = {
                "negated, as some solvers' duals are: change their sign": negated,
                "for each good's whole supply: divide them by it, to get prices per unit": per_supply,
                f"off by one factor: they are {nearest_float(factor):.3g} times the true ones": scaled,
            }
            return [f"the prices are {hint}" for hint, applies in hints.items() if applies]
    return []


def _amount_mistakes(solution: Point, holdings: list[Holding]) -> list[str]:
    market, prices = solution.market, solution.prices
    repairs = {
        "the allocation is money spent: divide it by the prices, to get units": [
            (buyer, good, money / prices[good]) for buyer, good, money in holdings if prices[good]
        ],
        "the allocation is in shares of each good's supply: multiply by it, to get units": [
            (buyer, good, share * market.supplies[good]) for buyer, good, share in holdings
        ],
    }
    if len(market.buyers) == len(market.goods):
        swapped = [(good, buyer, units) for buyer, good, units in holdings]
        repairs["the allocation is transposed: its rows must be buyers"] = swapped
    return [hint for hint, repaired in repairs.items() if _amounts_fit(solution, repaired)]


def _other_markets(market: MarketData, prices: list[Number] | None) -> Iterator[tuple[str, MarketData]]:
    segments = market.segments
    if segments.capped.any():
        other = SPENDING_CONSTRAINT if market.discriminates else PRICE_DISCRIMINATION
        unit = "money" if market.discriminates else "units"
        yield f"this answers the model {other}, in which caps limit {unit}", replace(market, model=other)
        best = segments[np.flatnonzero(np.diff(segments.pair, prepend=-1))]
        uncapped = replace(best, caps=Column(np.full(len(best), np.inf)))
        yield (
            "this answers the model linear: it ignores the caps",
            replace(market, model=LINEAR, segments=uncapped),
        )
        if market.discriminates and prices is not None and min(prices) > 0:
            # At fixed prices, caps on units are caps on money.
            pairs = zip(segments.caps.numbers(), segments.good.tolist(), strict=True)
            money = Column.of([ZERO if cap is None else cap * prices[good] for cap, good in pairs])
            assert money.others is not None
            money.floats[~segments.capped], money.others[~segments.capped] = np.inf, None
            hint = (
                "this answers the ordinary Fisher market with piecewise-linear concave utilities, "
                "in which buyers pay the goods' prices; under price discrimination they pay a middleman "
                "by the utility that they get"
            )
            yield hint, replace(market, model=SPENDING_CONSTRAINT, segments=replace(segments, caps=money))
    if set(market.supplies) != {ONE}:
        yield (
            "this answers the market with one unit of each good",
            replace(market, supplies=[ONE] * len(market.goods)),
        )
    if set(market.budgets) != {ONE}:
        yield (
            "this answers the market with equal budgets of 1",
            replace(market, budgets=[ONE] * len(market.buyers)),
        )
