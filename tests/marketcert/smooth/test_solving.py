"""Results against known answers and an independent oracle."""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from lcp.engine.observer import Observer
from lcp.smooth.ces_floats import LogMarket
from lcp.smooth.ces_paths import end_of_path
from lcp.smooth.endowments import Endowments
from marketcert import InputError, LimitError, Market, NoEquilibrium, assign, check, check_certificate, solve
from marketcert.market import unwrap
from marketcert.testing import assert_solver, markets, planted_markets
from tests.smooth_oracle import SHAPES, faults, random_market

CASES = json.loads((Path(__file__).parents[2] / "cases" / "smooth.json").read_text())
KINDS = [("leontief", False), ("cobb-douglas", False), ("ces", False), ("cobb-douglas", True), ("ces", True)]


def holds(pairs, decimals):
    """The decimals have 50 digits."""
    blur = Fraction(1, 10**48)
    true = {at: Fraction(text) for at, text in enumerate(decimals) if text is not None}
    return pairs.keys() == true.keys() and all(
        low * (1 - blur) <= true[at] <= high * (1 + blur) and high - low <= high / 10**30
        for at, (low, high) in pairs.items()
    )


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_every_case_at_30_digits(case):
    market = Market.from_dict(case["market"])
    result = solve(market, digits=30)
    prices, utilities = result.enclosures["prices"], result.enclosures["utilities"]
    (true,) = (known for known in case["equilibria"] if holds(utilities, known["utilities"]))
    if true["prices"] is None or case["name"] == "leontief-unique-by-signs":
        assert prices is None
    else:
        assert holds(prices, true["prices"])
    if "exact_prices" in case:
        assert result.prices == {
            at: Fraction(p) for at, p in enumerate(case["exact_prices"]) if p is not None
        }
        assert check(market, result.prices, result.allocation).status == "exact"
    assert check_certificate(json.loads(result.to_json())).status == check(market, result).status != "wrong"
    assert check(market, result.prices, tol=1e-25)
    assert check(market, allocation=result.allocation, tol=1e-25)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("model", "exchange"), KINDS)
def test_against_the_oracle(model, exchange, shape):
    for seed in range(3):
        stated = random_market(seed, model, shape, exchange)
        assert list(faults(stated, solve(Market.from_dict(stated), digits=20), 20)) == []


@pytest.mark.parametrize(("model", "exchange"), KINDS)
def test_planted_markets_are_solved_exactly(model, exchange):
    @settings(max_examples=15, deadline=None, derandomize=True, database=None)
    @given(planted_markets(model, exchange=exchange))
    def run(planted):
        assert check(planted.market, planted.prices, planted.allocation).status == "exact"
        result = solve(planted.market)
        assert check(planted.market, result).status == "exact"
        if not exchange:
            assert result.allocation == planted.allocation
            pairs = result.enclosures["utilities"]
            assert all(low <= planted.utilities[at] <= high for at, (low, high) in pairs.items())

    run()


@pytest.mark.parametrize("model", ["leontief", "cobb-douglas", "ces"])
def test_the_kit_tells_a_right_solver_from_a_wrong_one(model):
    assert_solver(solve, model, tol=1e-9, examples=15)
    with pytest.raises(AssertionError, match="REJECTED"):
        assert_solver(
            lambda market: ([0] * len(market.goods), None),
            markets(model, idle_parties=False),
            tol=1e-3,
            examples=5,
        )


def test_a_thousand_digits():
    line = Market([[1, 1], [1, 0], [0, 1]], supplies=[1, 2], model="leontief")
    low, high = solve(line, digits=1000).enclosures["prices"][0]
    assert low**2 < 3 < high**2 < 3 + Fraction(1, 10**999)


def test_a_sparse_network_with_twin_links():
    random = np.random.default_rng(0)
    flow = np.repeat(np.arange(1500), 3)
    link = (flow * 7 + np.tile([0, 11, 29], 1500) + random.integers(0, 10, len(flow))) % 60
    for twins in (False, True):
        pairs = (
            (np.append(flow, flow[link == 0]), np.append(link, link[link == 0] + 60))
            if twins
            else (flow, link)
        )
        result = solve(Market.from_segments(*pairs, np.ones(len(pairs[0])), model="leontief"))
        arrays = result.to_numpy()
        assert (result.enclosures["prices"] is None) == twins
        assert np.allclose(arrays.allocation @ arrays.prices, 1, rtol=1e-11)
        assert np.allclose(arrays.allocation.sum(axis=0), 1, rtol=1e-11)


def test_many_goods_and_few_buyers():
    values = np.random.default_rng(0).integers(1, 10, (2, 5_100))
    arrays = solve(Market(values, model="ces", rho=-0.5)).to_numpy()
    assert np.allclose(arrays.allocation.sum(axis=0), 1, rtol=1e-11)


def test_the_path_from_cobb_douglas_reaches_scarfs_prices():
    (case,) = (case for case in CASES if case["name"] == "scarf-10-goods")
    market = unwrap(Market.from_dict(case["market"]))
    in_logs = LogMarket(market, Endowments(market.core))
    prices = np.exp(end_of_path(in_logs, Observer()) - in_logs.supplies)
    assert np.allclose(prices, np.array(case["equilibria"][0]["prices"], dtype=float), rtol=1e-9)


def test_numbers_beyond_floats():
    needs = [["1e400", "1e-400"], ["1e400", 0], [0, "1e-400"]]
    result = solve(Market(needs, "1e-350", ["1e400", "2e-400"], "leontief"))
    assert float(result.utilities[1]) == pytest.approx(3**-0.5, rel=1e-12)


@pytest.mark.parametrize(
    ("attempt", "error", "message"),
    [
        (lambda: solve(Market([[1]], model="leontief"), digits=1001), LimitError, "limit of 1,000"),
        (lambda: check(Market([[1]], model="leontief"), [2], tol="1e-2000"), LimitError, "tol is too small"),
        (lambda: solve(Market([[1, 2]], model="ces", rho=1e-9)), LimitError, "beyond 1e±100,000"),
        (lambda: solve(Market([[1, 2]], 1, [1, 9], "ces", rho=-900_000)), LimitError, "beyond 1e±100,000"),
        (lambda: assign(Market([[1]], model="leontief")), InputError, "rest of the bundle"),
        (
            lambda: solve(Market([[1, 0], [1, 1]], model="ces", rho=0.5, endowments=[[1, 0], [0, 1]])),
            NoEquilibrium,
            "buyer 1 wants goods that must be free",
        ),
        (
            lambda: solve(Market([[1, 1]], model="cobb-douglas", endowments=[[1, 0]])),
            NoEquilibrium,
            "no good can",
        ),
    ],
)
def test_refusals(attempt, error, message):
    with pytest.raises(error, match=message):
        attempt()
