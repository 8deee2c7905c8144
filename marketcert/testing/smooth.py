"""Strategies for Leontief, Cobb-Douglas and CES markets."""

import operator
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from marketcert.market import Market
from marketcert.testing.planted import Planted
from marketcert.testing.strategies import WIDE, on_backbone

_SIZES = st.sampled_from([Fraction(text) for text in ("1", "2", "1/2", "3", "1/3", "5")])
_RHOS = st.sampled_from([Fraction(text) for text in ("1/2", "-1", "0", "2/3", "-1/2", "-3")])
_STEEP_RHOS = st.sampled_from([Fraction(text) for text in ("99/100", "-30", "1/100")])


@st.composite
def markets(
    draw: st.DrawFn,
    model: str,
    max_buyers: int,
    max_goods: int,
    *,
    idle_parties: bool,
    wide_ranges: bool,
    exchange: bool,
) -> Market:
    """In an exchange market everybody wants every good, so that there is an equilibrium."""
    buyers, goods = draw(st.integers(1, max_buyers)), draw(st.integers(1, max_goods))
    ranges: list[st.SearchStrategy[Any]] = [st.integers(1, 3), st.integers(1, 100)]
    numbers = draw(st.sampled_from([*ranges, WIDE] if wide_ranges else ranges))
    sizes: st.SearchStrategy[Any] = _SIZES | WIDE if numbers is WIDE else _SIZES

    def table(cells: st.SearchStrategy[Any], is_covered: bool) -> list[list[Any]]:
        return [
            [
                draw(cells if is_covered and on_backbone(i, j, buyers, goods) else _seldom_zero(cells))
                for j in range(goods)
            ]
            for i in range(buyers)
        ]

    rho = None
    if model == "ces":
        rhos = _RHOS | _STEEP_RHOS if wide_ranges else _RHOS
        rho = draw(rhos | st.lists(rhos, min_size=buyers, max_size=buyers))
    if exchange:
        values = [[draw(numbers) for _ in range(goods)] for _ in range(buyers)]
        return Market(values, model=model, endowments=table(sizes, is_covered=True), rho=rho)
    sizes = _seldom_zero(sizes) if idle_parties else sizes
    budgets, supplies = [draw(sizes) for _ in range(buyers)], [draw(sizes) for _ in range(goods)]
    return Market(table(numbers, is_covered=not idle_parties), budgets, supplies, model, rho=rho)


@st.composite
def planted_markets(
    draw: st.DrawFn, model: str, max_buyers: int, max_goods: int, *, exchange: bool
) -> Planted:
    """Draw prices and bundles, and then the rows that make those bundles best. Every number is rational."""
    buyers, goods = draw(st.integers(1, max_buyers)), draw(st.integers(1, max_goods))
    prices = [draw(_SIZES) for _ in range(goods)]
    rows, rhos, bundles, utilities = [], [], [], []
    for buyer in range(buyers):
        wanted = [
            exchange or on_backbone(buyer, good, buyers, goods) or draw(st.booleans())
            for good in range(goods)
        ]
        rhos.append(draw(st.sampled_from([Fraction(1, 2), Fraction(-1), Fraction(-2)])))
        row, bundle, utility = _planted_buyer(draw, model, rhos[-1], prices, wanted)
        rows.append(row)
        bundles.append(bundle)
        utilities.append(utility)
    supplies = [sum(column) for column in zip(*bundles, strict=True)]
    budgets = [_cost(bundle, prices) for bundle in bundles]
    rho, money = rhos if model == "ces" else None, sum(budgets)
    if exchange:
        owned = [[supply * budget / money for supply in supplies] for budget in budgets]
        market, prices = (
            Market(rows, model=model, endowments=owned, rho=rho),
            [price / money for price in prices],
        )
    else:
        market = Market(rows, budgets, supplies, model, rho=rho)
    allocation = {
        at: {good: units for good, units in enumerate(bundle) if units} for at, bundle in enumerate(bundles)
    }
    return Planted(market, dict(enumerate(prices)), allocation, dict(enumerate(utilities)))


def _planted_buyer(
    draw: st.DrawFn, model: str, rho: Fraction, prices: list[Fraction], wanted: list[bool]
) -> tuple[list[Fraction], list[Fraction], Fraction]:
    """A row of the table, the bundle that is best at its own cost, and that bundle's utility."""
    sizes, scale = [draw(_SIZES) if is_wanted else Fraction(0) for is_wanted in wanted], draw(_SIZES)
    if model == "leontief":
        return sizes, [scale * need for need in sizes], scale
    if model == "ces":  # A marginal utility a·x^(ρ − 1) goes with its price. Each amount is a square.
        bundle = [(scale * size) ** 2 for size in sizes]
        row = [price * (scale * size) ** int(2 - 2 * rho) for price, size in zip(prices, sizes, strict=True)]
        return [value / _cost(bundle, prices) for value in row], bundle, Fraction(1)
    # A Cobb-Douglas utility is a geometric mean, which is rational if the amounts are equal.
    row = [price if size else Fraction(0) for price, size in zip(prices, sizes, strict=True)]
    return row, [scale if size else Fraction(0) for size in sizes], scale


def _seldom_zero(numbers: st.SearchStrategy[Any]) -> st.SearchStrategy[Any]:
    """One zero can make most buyers idle, since they need all their goods."""
    return st.builds(operator.mul, numbers, st.sampled_from([1, 1, 1, 0]))


def _cost(bundle: list[Fraction], prices: list[Fraction]) -> Fraction:
    return sum((units * price for units, price in zip(bundle, prices, strict=True)), Fraction(0))
