"""Judging answers to quasi-linear markets."""

import random
from fractions import Fraction

import pytest

from marketcert import InputError, Market, check, solve
from tests.marketcert.claims.test_exact_verdicts import claim_of, near_misses
from tests.pacing_oracle import is_pacing_equilibrium, random_pacing_market
from verify.models.quasi_linear import QUASI_LINEAR
from verify.verdicts.exact import examine, point_of
from verify.verdicts.residuals import measure

# Prices are 3 and 2. Only the first buyer is paced, by 1/2, and the last is priced out.
PACED = Market([[6, 4], [3, 1], [1, "3/2"]], supplies=["1/4", "3/10"], model="quasi-linear")


@pytest.mark.usefixtures("solving_each_market_once")
def test_each_check_and_the_residuals_decide_as_the_definition_does():
    outcomes = []
    for seed in range(120):
        market = random_pacing_market(seed, 3)
        for prices, allocation in near_misses(market, seed):
            data, claim = claim_of(market, prices, allocation)
            point, right = point_of(data, claim), is_pacing_equilibrium(market, prices, allocation)
            assert (not examine(data, claim)[1]) == right, (market, prices, allocation)
            if not point.excesses:
                assert [not any(judge(point)) for judge in QUASI_LINEAR.checks.values()] == [right] * 3, seed
                outcomes.append(right)
            found = [residual for residual in measure(data, claim).residuals if residual.kind != "gap"]
            assert (not any(residual.exceeds(0) for residual in found)) == right, (market, prices, allocation)
    assert 500 < sum(outcomes) < len(outcomes) - 500


@pytest.mark.usefixtures("solving_each_market_once")
def test_rounded_answers_pass_a_tolerance_and_wrong_prices_meet_an_obstruction():
    for seed in range(150):
        market, draw = random_pacing_market(seed), random.Random(seed)
        result = solve(market)
        prices = {
            good: float(price) * (1 + draw.uniform(-1e-9, 1e-9)) for good, price in result.prices.items()
        }
        allocation = {
            buyer: {good: float(units) for good, units in row.items()}
            for buyer, row in result.allocation.items()
        }
        assert check(market, prices, allocation, tol=1e-6).ok, seed
        wrong = {
            good: max(market.reserves[good], price * draw.choice([Fraction(1, 2), 1, 2]))
            for good, price in result.prices.items()
        }
        verdict = check(market, wrong)
        assert verdict.ok == (wrong == result.prices)
        assert verdict.ok or verdict.obstruction, seed


def test_multipliers_alone():
    for seed in range(200):
        market = random_pacing_market(seed)
        result = solve(market)
        verdict = check(market, multipliers=result.multipliers)
        assert (verdict.status, verdict.prices) == ("exact", result.prices), seed
    assert check(PACED, multipliers=[0.5000001, 1, 0.9999999], tol=1e-6).status == "within tolerance"
    assert check(PACED, multipliers=[0.5, 1, 0.9999999], tol=1e-6).status == "within tolerance"
    assert not check(PACED, multipliers=[0.51, 1, 1], tol=1e-6).ok


def test_needless_pacing_is_wrong_even_where_it_changes_no_price():
    verdict = check(PACED, multipliers=["1/2", 1, "1/10"], tol=1e-3)
    assert (verdict.status, verdict.violations[0].buyer) == ("wrong", 2)
    assert verdict.residuals["pacing"] == pytest.approx(0.9)
    assert not check(PACED, [3, 2], multipliers=[1, 1, 1]).ok


def test_unusable_multipliers():
    with pytest.raises(InputError, match="buyer 1 has none"):
        check(PACED, multipliers={0: 1, 2: 1})
    with pytest.raises(InputError, match="a linear market has no pacing multipliers"):
        check(Market([[1]]), multipliers=[1])


def test_a_vast_budget_hides_no_bargain_that_was_passed_over():
    market = Market([[[[10, 1]], 1], [2, 0]], budgets=[10**12, 5], model="quasi-linear")
    assert not check(market, [2, 1 - Fraction(1, 10**9)], [[0, 1], [1, 0]], tol=1e-3).ok


def test_hints():
    values, budgets = [[1, 2], [2, 1]], [100, 100]
    market = Market(values, budgets, model="quasi-linear")
    assert "the linear market's answer" in check(market, solve(Market(values, budgets))).hints[0]
    assert (
        "the model quasi-linear"
        in check(Market([[1, 2], [3, 1]], budgets), [3, 2], [[0, 1], [1, 0]]).hints[0]
    )
    reserved = Market([[1, 2], [3, 1]], budgets, model="quasi-linear", reserves=["5/2", "5/2"])
    assert check(reserved, [3, 2], [[0, 1], [1, 0]]).hints == (
        "this answers the market without its reserves",
    )


def test_the_tables_say_who_is_paced_and_what_is_left():
    market = Market([[5, 1], [3, 2]], [2, 9], [1, 4], "quasi-linear", reserves=[0, 3])
    text = " ".join(str(solve(market)).split())
    assert "Revenue is 3. Paced: 1 of 2 buyers. Keeping money: 1 buyer, 8 in all." in text
    assert "Not sold out, at the reserve: 1 of 2 goods." in text
