"""Small noise on a true answer passes, and a good's whole supply in the wrong hands does not."""

import random
from collections import Counter

import numpy as np
import pytest

from marketcert import Market, audit, check, solve
from tests import tolerance_cases as cases

SEEDS = range(30)


@pytest.mark.usefixtures("solving_each_market_once")
@pytest.mark.parametrize("kind", cases.KINDS)
def test_check(kind):
    counts = sum((cases.assert_check(kind, seed) for seed in SEEDS), Counter())
    assert min(counts["noisy"], counts["moved"]) > len(SEEDS)


@pytest.mark.parametrize("assertion", [cases.assert_audit, cases.assert_audit_of_uneven_sizes])
def test_audit(assertion):
    counts = sum(map(assertion, SEEDS), Counter())
    assert len(counts) == 2
    assert min(counts.values()) >= len(SEEDS)


@pytest.mark.parametrize("price_of_f", [0, 1e-7])
def test_a_buyer_without_money_gets_no_cheap_good(price_of_f):
    values = {"r": {"a": 1}, "b": {"a": 1}, "z": {"g": 1, "f": 0}}
    market = Market(values, endowments={"r": {"a": 1}, "b": {"g": 1}, "z": {"f": 1}})
    allocation = {"r": {"a": 1}, "b": {"a": 1e-7}, "z": {"g": 1}}
    (violation,) = check(market, {"a": 1, "g": 1e-7, "f": price_of_f}, allocation, 1e-6).violations
    assert (violation.buyer, violation.good, violation.size) == ("z", "g", 1)


@pytest.mark.parametrize("value", [0, 0.5])
def test_nobody_buys_at_a_reserve_above_their_bid(value):
    market = Market([[1e7, value]], 2e7, model="quasi-linear", reserves=[0, 1])
    assert [violation.good for violation in check(market, [1e7, 1], [[1, 1]], 1e-6).violations] == [1]


def test_unsold_stock_does_not_multiply_an_error():
    assert check(Market([[2]], 1, 10**4, "quasi-linear", reserves=1), [1 + 1e-9], [[1]], 1e-6).ok
    market = Market([[2]], 1, 10**12, "quasi-linear", reserves="5/7")
    floats = solve(market).to_numpy()
    assert check(market, floats.prices, floats.allocation, 1e-6).ok
    assert not check(market, floats.prices * 1.001, floats.allocation / 1.001, 1e-6).ok


@pytest.mark.parametrize("cap", [1, 2])
def test_a_free_good_of_an_exchange_may_have_a_tiny_price(cap):
    """Good 1 is in surplus, or its caps take just its supply."""
    market = Market([[1, [[1, cap]]], [1, 0]], model="piecewise-linear", endowments=[[1, 0], [0, 2]])
    for allocation in ([[1, cap], [0, 0]], None):
        assert check(market, [1, 1e-12], allocation, 1e-6).ok
    assert not check(market, [1, 1e-12], [[1, 0], [0, cap]], 1e-6).ok
    assert not check(market, [1, 1e-3], [[1, cap], [0, 0]], 1e-6).ok


def test_specks_change_no_audit():
    assert audit(Market([[1, 5], [1, 5]]), [[1, 0], [1e-12, 1]], tol=1e-6).holds["efx"]
    assert audit(Market([[1], [1]], [1, 0]), [[0], [1 + 1e-12]], tol=1e-6).holds["ef1"]
    assert audit(Market([[1, 1]], supplies=[1, 0]), [[1, 1e-12]], tol=1e-6).feasible


@pytest.mark.parametrize(
    ("model", "equations"),
    [("piecewise-linear", "(P."), ("price-discrimination", ("(3.", "Section 3", "(convex"))],
)
def test_a_verdict_cites_its_own_models_equations(model, equations):
    market = Market([[[[2, 1]], 1, 0], [[[1, 1]], 4, 0]], 1, [1, 1, 1], model)
    for prices in ([1, 1, 1], [1, 0, -1]):
        violations = check(market, prices, [[-1, 2, 0], [2, 0, 0]], 1e-6).violations
        assert len(violations) > 4
        assert all(violation.equation.startswith(equations) for violation in violations)


def faults(market, prices, allocation):
    violations = check(market, prices, allocation, 1e-6).violations
    return [(violation.buyer, violation.good, pytest.approx(violation.size)) for violation in violations]


@pytest.mark.parametrize(("model", "size"), [("quasi-linear", 0.99), ("spending-constraint", 1)])
def test_a_buyer_with_money_to_spare_gets_their_last_bargain(model, size):
    market = Market([[[[1e10, 1e7]], [[1, 1]]], [0, 1]], [1e9, 0.01], model=model)
    assert faults(market, [1e7, 0.01], [[1, 0], [0, 1]]) == [(0, 1, size)]
    floats = solve(market).to_numpy()
    assert check(market, floats.prices, floats.allocation, 1e-6).ok


@pytest.mark.parametrize(
    "money",
    [
        {"budgets": [1e7, 1, 1], "supplies": [1, 1, 2]},
        {"endowments": [[1, 0, 1], [0, 1, 0], [0, 0, 1]]},
    ],
)
def test_a_rich_buyer_takes_cheap_goods_in_order(money):
    """Whether the first buyer can afford any cheap good is within the tolerance. Which is better is not."""
    market = Market([[[[1e9, 1]], [[10, 1]], 1e-5], [0, 1, 0], [0, 0, 1]], model="piecewise-linear", **money)
    assert faults(market, [1e7, 1, 1], [[1, 0, 1], [0, 1, 0], [0, 0, 1]]) == [(None, 2, 0.5 * (1 - 1e-6))]


@pytest.mark.parametrize("price", [100, -100])
@pytest.mark.parametrize("supply", [1, 2])
@pytest.mark.parametrize(("model", "last"), [("piecewise-linear", 1), ("price-discrimination", 1 / 6)])
def test_a_poor_buyer_is_not_charged_for_a_free_good(model, last, supply, price):
    """With a supply of 1, it is the second reading that has the price 0."""
    market = Market([[1, 0, 0], [0, [[5, 1]], 1]], [1e9, 1], [1, supply, 1], model)
    allocation = [[1, 0, 0], [0, 1, 1]]
    assert not check(market, [1e9, price, last], allocation, 1e-6).ok
    assert check(market, [1e9, price * 1e-9, last], allocation, 1e-6).ok


def test_a_poor_owner_earns_nothing_from_a_free_good():
    values = [[1, [[1, 1]], 0], [0, 0, 1]]
    market = Market(values, model="piecewise-linear", endowments=[[1, 0, 0], [0, 2, 1]])
    allocation = [[1, 1, 0], [0, 0, 1]]
    assert faults(market, [1e9, 100, 1], allocation) == [(1, 1, 200)]
    assert faults(market, [1e9, 1e-7, 1], allocation) == []


@pytest.mark.parametrize("seed", range(12))
def test_nearly_right_prices_alone_where_the_rich_choose_among_cheap_goods(seed):
    draw, rich = random.Random(seed), 10**9
    cheap = [[[[draw.randint(1, 9), 1]] for _ in range(2)] for _ in range(2)]
    rows = [
        [[[100 * rich, 1]], 0, *cheap[0]],
        [0, [[100 * rich, 1]], *cheap[1]],
        *np.eye(4, dtype=int).tolist(),
    ]
    market = Market(rows, [rich + draw.randint(0, 3), rich + 1, rich, rich, 1, 1], 2, "piecewise-linear")
    noisy = [float(price) * (1 + draw.uniform(-1e-10, 1e-10)) for price in solve(market).prices.values()]
    assert check(market, noisy, tol=1e-6)
