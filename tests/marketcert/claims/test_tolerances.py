"""Tolerances: each residual on a claim worked by hand, and the gap against mpmath."""

import math
import random
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from marketcert import Market, check, solve
from marketcert.testing import markets
from tests.marketcert.claims.test_exact_verdicts import near_misses
from tests.oracles import MODELS, case, is_equilibrium, live_segments, random_market, spread

TWO = Market([[1, 0], [0, 1]], budgets=[4, 2], supplies=[2, 1])  # both prices are 2
CAPPED = Market([[[[2, 1]], 1]], budgets=[3], model="spending-constraint")  # prices 1 and 2


@pytest.mark.parametrize(
    ("market", "prices", "allocation", "expected"),
    [
        (TWO, [2, 2], [["5/2", 0], [0, 1]], {"oversold": 1 / 4, "budget": 1 / 4}),
        (TWO, [2, 2], [["3/2", 0], [0, 1]], {"unsold": 1 / 4, "budget": 1 / 4, "regret": 1 / 4}),
        (TWO, [2, 3], [[2, 0], [0, 1]], {"budget": 1 / 2}),
        (TWO, [2, 2], [[2, 0], ["-1/4", 1]], {"negative": 1 / 8}),
        (TWO, [2, 2], [["3/2", "1/2"], ["1/2", "1/2"]], {"regret": 1 / 2, "misplaced": 1 / 2}),
        (TWO, [2, 0], [[2, 0], [0, 1]], {"regret": math.inf}),
        (
            CAPPED,
            ["3/2", "3/2"],
            [[1, 1]],
            {"cap": 1 / 2, "regret": 1 / 8, "misplaced": math.nextafter(1 / 3, 1)},
        ),
        (Market([[1, 0]]), [1, "1/8"], [[1, 0]], {"unsold": 1 / 4}),
        (Market([[1, 0]]), [1, "-1/8"], [[1, 0]], {"negative": 1 / 4}),
        (Market([[1, 0], [0, 1]], [1, 0], [1, 4]), [1, 0], [[1, 0], [0, 1]], {"budget": 1 / 4}),
        (case("price-interval"), [4], [["1/2"], ["1/2"]], {"budget": 1}),
    ],
)
def test_residuals_worked_by_hand(market, prices, allocation, expected):
    verdict = check(market, prices, allocation, tol="1/100")
    assert {kind: size for kind, size in verdict.residuals.items() if size and kind != "gap"} == expected
    assert verdict.status == "wrong"
    assert verdict.violations[0].size == max(expected.values())


def test_the_tolerance_is_a_closed_bound():
    claim = [2, 2], [[2, 0], [-1e-12, 1]]
    assert check(TWO, *claim, tol=5e-13).status == "within tolerance"
    assert not check(TWO, *claim, tol=Fraction(5, 10**13) - Fraction(1, 10**60))
    assert not check(TWO, *claim)
    assert not check(TWO, *claim, tol=0)


@pytest.mark.usefixtures("solving_each_market_once")
@pytest.mark.parametrize("model", MODELS)
def test_residuals_vanish_on_equilibria_and_nowhere_else(model):
    for seed in range(25):
        market = random_market(seed, model, size=3)
        for prices, allocation in near_misses(market, seed):
            verdict = check(market, prices, allocation, tol="1e-200")
            assert verdict.status == ("exact" if is_equilibrium(market, prices, allocation) else "wrong")


def shaken(result, seed):
    draw = random.Random(seed)

    def shake(number):
        return number * Fraction(draw.randint(80, 120), 100)

    prices = {good: shake(price) for good, price in result.prices.items()}
    return prices, {b: {g: shake(units) for g, units in row.items()} for b, row in result.allocation.items()}


@pytest.mark.usefixtures("solving_each_market_once")
@given(markets(), st.integers(0, 99))
def test_residuals_do_not_depend_on_units(market, seed):
    prices, allocation = shaken(solve(market), seed)
    money, unit, utility = 1000, Fraction(1, 7), 5
    cap = unit if market.model == "price-discrimination" else money
    rows = [
        [[[v * utility, c and c * cap] for v, c in row.get(good, ())] for good in market.goods]
        for row in market.segments.values()
    ]
    sizes = [b * money for b in market.budgets.values()], [s * unit for s in market.supplies.values()]
    other = check(
        Market(rows, *sizes, market.model),
        {good: price * money / unit for good, price in prices.items()},
        {buyer: {good: units * unit for good, units in row.items()} for buyer, row in allocation.items()},
    )
    assert other.residuals == pytest.approx(check(market, prices, allocation).residuals, rel=1e-12, abs=1e-30)


def real(number):
    return mpmath.mpf(number.numerator) / number.denominator


def utility_gap(market, prices, allocation):
    """The dual is minimised over every λ at which it could have a kink or a zero derivative."""
    segments, taken = live_segments(market), spread(market, prices, allocation)[0]
    sold = {good: sum(row.get(good, 0) for row in allocation.values()) for good in prices}
    excess = max(1, *(sold[good] / market.supplies[good] for good in prices))
    gap = real(sum(price * market.supplies[good] for good, price in prices.items()))
    for buyer, budget in market.budgets.items():
        own = [(value, cap, prices[good]) for owner, good, value, cap in segments if owner == buyer]
        kinks = [price / value for value, _, price in own]
        flats = [
            budget / total for k in kinks if (total := sum(v * (c or 0) for v, c, p in own if p <= k * v))
        ]
        gap += min(
            real(budget) * (mpmath.log(real(budget / k)) - 1)
            + real(sum((c or 0) * max(0, v * k - p) for v, c, p in own))
            for k in kinks + flats
            if all(c is not None or v * k <= p for v, c, p in own)
        )
        utility = sum(s[2] * units for s, units in zip(segments, taken, strict=True) if s[0] == buyer)
        gap -= real(budget) * mpmath.log(real(utility / excess))
    return gap


def spending_gap(market, prices, allocation):
    segments, taken = live_segments(market), spread(market, prices, allocation)[0]
    gap = real(
        sum(price * market.supplies[good] for good, price in prices.items()) - sum(market.budgets.values())
    )
    received = dict.fromkeys(prices, 0)
    for buyer, budget in market.budgets.items():
        own = [
            (*s[1:], units * prices[s[1]]) for s, units in zip(segments, taken, strict=True) if s[0] == buyer
        ]
        spent = sum(segment[3] for segment in own)
        left, missing = budget, max(0, budget - spent)
        for good, value, cap, money in sorted(own, key=lambda segment: prices[segment[0]] / segment[1]):
            best, added = (left, missing) if cap is None else (min(left, cap), min(missing, cap - money))
            left, missing, feasible = left - best, missing - added, money * min(1, budget / spent) + added
            gap += real(best) * mpmath.log(real(value / prices[good]))
            gap -= real(feasible) * mpmath.log(real(value * market.supplies[good]))
            received[good] += feasible
    return gap + sum(real(money) * mpmath.log(real(money)) for money in received.values() if money)


@pytest.mark.usefixtures("solving_each_market_once")
@pytest.mark.parametrize("model", MODELS)
@given(data=st.data(), seed=st.integers(0, 99))
def test_the_enclosure_holds_the_true_gap(model, data, seed):
    market = data.draw(markets(model, idle_parties=False, max_buyers=3, max_goods=3))
    prices, allocation = shaken(solve(market), seed)
    lower, upper = check(market, prices, allocation).gap
    with mpmath.workprec(600):
        gap = (spending_gap if model == "spending-constraint" else utility_gap)(market, prices, allocation)
        gap /= real(sum(market.budgets.values()))
        assert real(lower) - mpmath.mpf(10) ** -120 <= gap <= real(upper) + mpmath.mpf(10) ** -120
    assert upper - lower < 1e-30 * max(1, upper)
