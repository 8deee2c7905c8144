"""Judging other solvers' answers."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from benchmarks.families import generate, market_of
from marketcert import InputError, Market, check, solve
from marketcert.testing import markets, planted_markets
from tests.marketcert.claims.test_exact_verdicts import near_misses
from tests.oracles import MODELS, by_cvxpy, case, is_equilibrium, random_market, worth

NAMED = dict(zip(MODELS, ("three-heirs", "forced-segments", "middleman"), strict=True))
STOCKED = Market([[5, 1, 2], [1, 4, 1], [3, 3, 1]], budgets=[4, 1, 2], supplies=[2, 3, 5])


@pytest.mark.parametrize(("solver", "tol"), [("CLARABEL", 1e-3), ("SCS", 2e-2)])
@pytest.mark.parametrize("size", ["small", "larger"])
@pytest.mark.parametrize("model", MODELS)
def test_real_solvers_pass_at_a_tolerance_fail_as_exact_and_repair(model, size, solver, tol):
    market = case(NAMED[model]) if size == "small" else market_of(generate("integers", model, (12, 9)))
    prices, allocation = by_cvxpy(market, solver)
    known = solve(market, "basic")
    for claim in (
        {"prices": prices, "allocation": allocation},
        {"prices": prices},
        {"allocation": allocation},
    ):
        assert check(market, **claim, tol=tol).status == "within tolerance"
        assert check(market, **claim).status == "wrong"
        repaired = solve(market, start=claim)
        assert (repaired.prices, repaired.utilities) == (known.prices, known.utilities)


def test_the_contracts_example():
    market = Market([[1, 2], [2, 1]], budgets=[2, 1])
    verdict = check(market, prices=[1.0, 2.0], allocation=[[0, 1], [1, 0]], tol=1e-6)
    assert (verdict.ok, verdict.status, verdict.violations) == (True, "exact", ())


@pytest.mark.usefixtures("solving_each_market_once")
@given(planted_markets(), st.integers(0, 9))
def test_whatever_passes_as_exact_has_the_true_utilities_and_prices(planted, seed):
    market = planted.market
    assert check(market, planted.prices, planted.allocation).status == "exact"
    for prices, allocation in near_misses(market, seed):
        if check(market, prices, allocation):
            assert (prices, worth(market, prices, allocation)) == (planted.prices, planted.utilities)


@pytest.mark.parametrize("bad", [np.nan, np.inf, "NaN"])
def test_nan_never_passes(bad):
    market = Market([[1, 0]])
    for claim in ({"prices": [1, bad]}, {"prices": [1, 0], "allocation": [[1, bad]]}):
        verdict = check(market, **claim, tol=0.5)
        assert not verdict.ok
        assert "good 1" in str(verdict.violations[0])


def test_fairpy_shapes():
    market = Market({"ann": {"tea": 2, "rice": 1}, "bo": {"tea": 1, "rice": 2}})
    for bundles in ({"ann": {"tea": 1.0, "rice": 0.0}, "bo": {"rice": 1}}, {"ann": ["tea"], "bo": {"rice"}}):
        assert check(market, allocation=bundles).prices == {"tea": 1, "rice": 1}


@pytest.mark.usefixtures("solving_each_market_once")
@pytest.mark.parametrize("model", MODELS)
def test_partial_claims_are_completed_or_refuted(model):
    refuted = 0
    for seed in range(25):
        market = random_market(seed, model, size=4)
        right = solve(market)
        for prices, allocation in near_misses(market, seed):
            verdict = check(market, prices)
            assert verdict.ok == is_equilibrium(market, prices, right.allocation)
            if verdict.ok:
                assert is_equilibrium(market, prices, verdict.allocation)
            elif verdict.obstruction is None:
                assert "is free" in verdict.violations[0].condition, (market, prices)
            refuted += verdict.obstruction is not None
            verdict = check(market, allocation=allocation)
            assert verdict.ok == is_equilibrium(market, right.prices, allocation)
            assert not verdict.ok or is_equilibrium(market, verdict.prices, allocation)
    assert refuted > 50


@pytest.mark.usefixtures("solving_each_market_once")
@given(markets("linear", idle_parties=False, wide_ranges=False), st.data())
def test_an_obstruction_agrees_with_linear_programming(market, data):
    prices = {
        g: price * data.draw(st.sampled_from([1, 1, 2, Fraction(1, 2)]))
        for g, price in solve(market).prices.items()
    }
    obstruction = check(market, prices).obstruction
    assert (obstruction is None) == (prices == solve(market).prices)
    if obstruction is not None:
        rates = {b: {g: s[0][0] / prices[g] for g, s in row.items()} for b, row in market.segments.items()}
        best = [(b, g) for b, row in rates.items() for g, rate in row.items() if rate == max(row.values())]
        sense = 1 if obstruction.demand > obstruction.supply else -1
        spending = [[b == buyer for b, _ in best] for buyer in market.buyers]
        cost = [sense * (g in obstruction.goods) for _, g in best]
        optimum = linprog(cost, A_eq=spending, b_eq=list(map(float, market.budgets.values())))
        assert sense * optimum.fun == pytest.approx(float(obstruction.demand))
        assert obstruction.supply == sum(prices[good] * market.supplies[good] for good in obstruction.goods)


def test_an_obstruction_reads_well():
    market = Market({"ann": {"tea": 2, "rice": 1}, "bo": {"tea": 3, "rice": 1}})
    assert str(check(market, {"tea": 1, "rice": 1}).obstruction) == (
        "the demand of buyers 'ann', 'bo' for good 'tea' is at least 2, with a supply of 1"
    )


@pytest.mark.parametrize(
    ("mistake", "hints"),
    [
        (lambda p, x, s: (-p, x), ["negated"]),
        (lambda p, x, s: (p / 7, x), ["0.143 times"]),
        (lambda p, x, s: (-3 * p, None), ["negated", "3 times"]),
        (lambda p, x, s: (p, x.T), ["transposed"]),
        (lambda p, x, s: (p, x * p), ["money spent"]),
        (lambda p, x, s: (p * s, x / s), ["whole supply", "shares of each good's supply"]),
        (lambda p, x, s: (None, x / s), ["shares of each good's supply"]),
        (lambda p, x, s: (p[::-1], x), []),
    ],
)
def test_the_usual_mistakes_are_recognised(mistake, hints):
    verdict = check(STOCKED, *mistake(*by_cvxpy(STOCKED), np.array([2, 3, 5])), tol=1e-3)
    assert not verdict.ok
    assert len(verdict.hints) == len(hints)
    assert all(part in hint for part, hint in zip(hints, verdict.hints, strict=True))


def test_an_answer_to_another_market_is_recognised():
    def hints(market, other):
        answer = solve(other)
        return " ".join(check(market, answer, tol=1e-6).hints)

    middleman = case("middleman")
    on_money = Market.from_dict(middleman.to_dict() | {"model": "spending-constraint"})
    assert "the model spending-constraint" in hints(middleman, on_money)
    assert "the model price-discrimination" in hints(on_money, middleman)
    best_only = {b: {g: pieces[0][0] for g, pieces in row.items()} for b, row in middleman.segments.items()}
    assert "ignores the caps" in hints(middleman, Market(best_only, middleman.budgets))
    assert "one unit of each good" in hints(
        STOCKED, Market([[5, 1, 2], [1, 4, 1], [3, 3, 1]], budgets=[4, 1, 2])
    )
    ordinary = Market(
        [[[[3, "1/4"], ["1/2", None]], 2], [1, 0]], budgets=[9, 3], model="price-discrimination"
    )
    assert "ordinary Fisher market" in check(ordinary, [4, 8], [["1/4", 1], ["3/4", 0]]).hints[0]


def test_a_transposed_rectangle_is_refused_with_the_reason():
    with pytest.raises(InputError, match="looks transposed"):
        check(Market([[1, 2, 3], [3, 2, 1]]), allocation=np.ones((3, 2)))


def test_violations_come_worst_first_in_the_users_names():
    market = Market({"ann": {"tea": 1}, "bo": {"rice": 1}})
    verdict = check(market, {"tea": 1.01, "rice": 1.5}, {"ann": {"tea": 1}, "bo": {"rice": 1}}, tol=1e-3)
    assert [violation.buyer for violation in verdict.violations] == ["bo", "ann", None]


def test_true_errors():
    verdict = check(case("ye-2008"), [1.25, 2], [[0, 0.5], [1, 0]], compare=True)
    assert (verdict.price_error, verdict.utility_error) == (0.25, 0.5)
    assert check(case("price-interval"), [1], compare=True).price_error == 0


@given(markets(), markets())
def test_any_start_leads_to_the_same_equilibrium(market, other):
    cold, warm = solve(market), solve(market, start=solve(other))
    assert (warm.prices, warm.utilities) == (cold.prices, cold.utilities)


@pytest.mark.parametrize("model", MODELS)
def test_starting_again_after_a_change(model):
    market = market_of(generate("integers", model, (30, 30)))
    before = solve(market)
    assert solve(market, start=before).allocation == before.allocation
    changed = market.with_value(3, 4, 1100)
    assert solve(changed, start=before).prices == solve(changed).prices != before.prices
    nonsense = {"prices": np.logspace(-200, 200, 30), "allocation": -np.eye(30) + 0.5}
    assert solve(market, start=nonsense).prices == before.prices


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "nothing to check"),
        ({"prices": [1, 2], "tol": -1}, "tol must be at least 0"),
        ({"prices": [1, 2], "tol": float("nan")}, "tol: 'nan' is not a finite"),
        ({"prices": [1]}, "prices: 1 entries for 2 goods"),
        ({"allocation": {"zed": {}}}, "unknown buyer 'zed'"),
    ],
)
def test_unusable_claims(keywords, message):
    with pytest.raises(InputError, match=message):
        check(case("ye-2008"), **keywords)


def test_an_oversold_free_good_draws_no_false_hint():
    verdict = check(Market([[1, 0], [0, 0]]), [1, 0], [[1, 1], [0, 0.5]])
    assert (verdict.ok, verdict.hints) == (False, ())


def test_wrong_prices_in_alpha_meet_an_obstruction():
    found = check(Market.from_exponents([[10**20, 0], [10**20, 0]], 2), [1, 1]).obstruction
    assert (found.goods, found.demand, found.supply) == ((0,), 2, 1)


def test_the_fptas_promises_budgets_at_its_prices():
    near = solve(Market([[[[4, 2], [2, 3], [2, 1]]]], [4], [3], "price-discrimination"), "fptas", "1/10")
    assert near.prices[0] * near.allocation[0][0] <= 4
    assert "each bundle costs at most its budget at these prices" in str(near)


@pytest.mark.parametrize("model", [*MODELS, "quasi-linear", "piecewise-linear"])
@pytest.mark.parametrize("prices", [[0, 0], ["1e400", "1e400"]])
def test_hints_on_numbers_beyond_floats(model, prices):
    verdict = check(Market([["1e-400", "1e-400"]], model=model), prices, [[1, 1]])
    assert not verdict.ok
    assert "nan" not in " ".join(verdict.hints)
