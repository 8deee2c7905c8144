"""The usual mistakes: undo each in turn, and see whether the claim is then about right.

These are hints. They never change a verdict.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from flint import fmpq

from lcp.clearing import nearest_clearing
from lcp.methods.completion import exact_solution, price_error
from verify.conditions.point import Point
from verify.conditions.purchases import units_sold
from verify.market.claim import Claim, Holding
from verify.market.data import MarketData
from verify.market.rules import Rules
from verify.models.linear import LINEAR
from verify.models.registry import MODELS, model_of
from verify.models.spending_constraint import SPENDING_CONSTRAINT
from verify.numbers.column import Column
from verify.numbers.rational import ONE, ZERO, Number, nearest_float, rational, show, total
from verify.verdicts.residuals import measure, sells_enough

_ABOUT = fmpq(1, 500)


def diagnose(solution: Point, prices: list[Number] | None, holdings: list[Holding] | None) -> list[str]:
    """None stands for a half that the claim lacks. A good without supply has the price 0."""
    price_hints = amount_hints = None
    if prices is not None and not _prices_fit(solution, prices):
        price_hints = _price_mistakes(
            solution.market, prices, _worth(solution.market, solution.prices), partial(_prices_fit, solution)
        )
    if holdings is not None and not _amounts_fit(solution, holdings):
        amount_hints = _amount_mistakes(
            solution.market, solution.prices, holdings, partial(_amounts_fit, solution)
        )
    # Where values are money, prices that are off by one factor are most likely the linear market's.
    is_unexplained = price_hints == [] or amount_hints == []
    if is_unexplained or (price_hints and solution.market.rules.values_are_money):
        for hint, other in _other_markets(solution.market, None if holdings is None else prices):
            if _answers(other, prices, holdings):
                return [hint]
    return (price_hints or []) + (amount_hints or [])


def diagnose_alone(market: MarketData, prices: list[Number], holdings: list[Holding] | None) -> list[str]:
    """Where no one equilibrium stands for all, a repaired claim must be about right by itself."""
    fit = partial(_is_about_right, market)
    if holdings is not None and (hints := _amount_mistakes(market, prices, holdings, partial(fit, prices))):
        return hints
    others = _other_markets(market, None) if market.endowments is None else _other_exchanges(market, prices)
    for hint, other in others:
        if _answers(other, prices, holdings):
            return [hint]
    takings = total(market.spendable) if market.endowments is None else ZERO
    return _price_mistakes(market, prices, takings, lambda repaired: fit(repaired, holdings))


def _answers(market: MarketData, prices: list[Number] | None, holdings: list[Holding] | None) -> bool:
    if prices is not None and not model_of(market).interchangeable:
        return _is_about_right(market, prices, holdings)
    answer = exact_solution(market)
    return (prices is None or _prices_fit(answer, prices)) and (
        holdings is None or _amounts_fit(answer, holdings)
    )


def _is_about_right(market: MarketData, prices: list[Number], holdings: list[Holding] | None) -> bool:
    holdings = nearest_clearing(market, prices, _ABOUT) if holdings is None else holdings
    residuals = measure(market, Claim(prices, holdings), tolerance=_ABOUT).residuals
    return not any(residual.exceeds(_ABOUT) for residual in residuals)


def _worth(market: MarketData, prices: list[Number]) -> Number:
    return total(price * supply for price, supply in zip(prices, market.supplies, strict=True))


def _prices_fit(solution: Point, prices: list[Number]) -> bool:
    return bool(price_error(solution, prices) <= _ABOUT)


def _amounts_fit(solution: Point, holdings: list[Holding]) -> bool:
    market = solution.market
    sold = units_sold(market, holdings)
    # The first test is the quick way to refuse most.
    return sells_enough(market, sold, 1 - _ABOUT) and _is_about_right(market, solution.prices, holdings)


def _price_mistakes(
    market: MarketData, prices: list[Number], takings: Number, fit: Callable[[list[Number]], bool]
) -> list[str]:
    """`takings` is what all goods should be worth, or 0 if any scale will do."""
    supplies, negated = market.supplies, total(prices) < 0
    for scaled, per_supply in product((False, True), repeat=2):
        undone = [
            (-price if negated else price) / (supply if per_supply and supply else 1)
            for price, supply in zip(prices, supplies, strict=True)
        ]
        claimed = _worth(market, undone)
        factor = claimed / takings if scaled and takings and claimed > 0 else ONE
        if fit([price / factor for price in undone]):
            hints = {
                "negated, as some solvers' duals are: change their sign": negated,
                "for each good's whole supply: divide them by it, to get prices per unit": per_supply,
                f"off by one factor: they are {_roughly(factor)} times the true ones": scaled,
            }
            return [f"the prices are {hint}" for hint, applies in hints.items() if applies]
    return []


def _roughly(factor: Number) -> str:
    rounded = nearest_float(factor)
    return show(factor, 3) if math.isnan(rounded) else f"{rounded:.3g}"


def _amount_mistakes(
    market: MarketData, prices: list[Number], holdings: list[Holding], fit: Callable[[list[Holding]], bool]
) -> list[str]:
    repairs: dict[str, list[Holding]] = {
        "the allocation is money spent: divide it by the prices, to get units": [
            (buyer, good, money / (prices[good] or ONE)) for buyer, good, money in holdings
        ],
        "the allocation is in shares of each good's supply: multiply by it, to get units": [
            (buyer, good, share * market.supplies[good]) for buyer, good, share in holdings
        ],
    }
    if len(market.buyers) == len(market.goods):
        swapped = [(good, buyer, units) for buyer, good, units in holdings]
        repairs["the allocation is transposed: its rows must be buyers"] = swapped
    return [hint for hint, repaired in repairs.items() if fit(repaired)]


def _under(market: MarketData, rules: Rules) -> MarketData:
    """The market read by another model, which drops the caps or the reserves if it has none."""
    segments = market.segments
    if rules.caps_limit is None:
        best = segments[np.flatnonzero(np.diff(segments.pair, prepend=-1))]
        segments = replace(best, caps=Column(np.full(len(best), np.inf)))
    reserves = market.reserves if rules.has_reserves else [ZERO] * len(market.goods)
    return replace(market, rules=rules, segments=segments, reserves=reserves)


def _other_models(market: MarketData) -> Iterator[tuple[str, MarketData]]:
    """Each model that reads the market differently, once."""
    capped = market.segments.capped.any()

    def meaning(rules: Rules) -> tuple[object, bool]:
        caps = (rules.caps_limit, rules.spends_all) if capped and rules.caps_limit else None
        return caps, rules.values_are_money

    seen = {meaning(market.rules)}
    for rules in (model.rules for model in MODELS.values() if model.interchangeable):
        if meaning(rules) not in seen:
            seen.add(meaning(rules))
            yield (
                f"this answers the model {rules.name}" + _difference(market.rules, rules),
                _under(market, rules),
            )


def _difference(own: Rules, other: Rules) -> str:
    if other.values_are_money:
        return ", in which buyers keep money rather than pay more than a value"
    if own.values_are_money:
        return f": it is the {other.name} market's answer, in which buyers spend all that they can"
    if other.caps_limit == own.caps_limit:
        return (
            ": this is the price-discrimination answer, which the Eisenberg-Gale program with caps gives. "
            "There buyers pay a middleman by the utility that they get, and not the goods' prices"
        )
    return (
        ": it ignores the caps" if other.caps_limit is None else f", in which caps limit {other.caps_limit}"
    )


def _other_exchanges(market: MarketData, prices: list[Number]) -> Iterator[tuple[str, MarketData]]:
    if market.segments.capped.any():
        yield "this answers the model linear: it ignores the caps", _under(market, LINEAR.rules)
    for budgets, which in (
        ([ONE] * len(market.buyers), "equal budgets"),
        (market.at([ONE] * len(prices)).budgets, "the budgets that prices of 1 give"),
    ):
        if (scale := rational(_worth(market, prices) / total(budgets))) > 0:
            yield (
                f"this answers the Fisher market with {which}, not budgets that follow the prices",
                replace(market, budgets=[scale * budget for budget in budgets], endowments=None),
            )


def _other_markets(market: MarketData, prices: list[Number] | None) -> Iterator[tuple[str, MarketData]]:
    segments = market.segments
    yield from _other_models(market)
    if segments.capped.any() and market.caps_limit_units and prices is not None and min(prices) > 0:
        # At fixed prices, caps on units are caps on money.
        pairs = zip(segments.caps.numbers(), segments.good.tolist(), strict=True)
        money: Column[Any] = Column.of([ZERO if cap is None else cap * prices[good] for cap, good in pairs])
        assert money.others is not None
        money.floats[~segments.capped], money.others[~segments.capped] = np.inf, None
        hint = (
            "this answers the ordinary Fisher market with piecewise-linear concave utilities, "
            "in which buyers pay the goods' prices; under price discrimination they pay a middleman "
            "by the utility that they get"
        )
        yield (
            hint,
            replace(market, rules=SPENDING_CONSTRAINT.rules, segments=replace(segments, caps=money)),
        )
    if any(market.reserves):
        yield (
            "this answers the market without its reserves",
            replace(market, reserves=[ZERO] * len(market.goods)),
        )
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
