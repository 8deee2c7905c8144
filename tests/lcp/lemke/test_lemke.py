"""Lemke's method against the definition, brute force, the Fisher solvers and floats that mislead."""

import json
import os
from collections import Counter
from fractions import Fraction
from itertools import count
from pathlib import Path
from random import Random

import pytest

from lcp.lemke import path, ratio_test
from lcp.lemke.line import Line
from marketcert import Market, NoEquilibrium, check, read_market, solve
from tests.lemke_oracle import PL, all_prices, dense_market, is_equilibrium, random_market

CASES = [
    case
    for case in json.loads((Path(__file__).parents[2] / "cases/more-models.json").read_text())
    if case["market"]["model"] != "quasi-linear"
]


def outcome(market):
    try:
        found = solve(market)
    except NoEquilibrium as none:
        return "none exists" if none.witness else "none found"
    assert is_equilibrium(market, found.prices, found.allocation), market
    return "solved"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_worked_cases(case):
    market = Market.from_dict(case["market"])
    assert outcome(market) == ("solved" if case["equilibria"] else "none exists")
    for known in case["equilibria"]:
        assert check(market, known["prices"], known["allocation"]).status == "exact"
        assert check(market, known["prices"]).status == "exact"
    if len(case["equilibria"]) == 1:
        prices = list(map(Fraction, case["equilibria"][0]["prices"]))
        scale = sum(prices) if market.endowments else 1
        assert list(solve(market).prices.values()) == [price / scale for price in prices]
    for prices in case.get("wrong_prices", ()):
        verdict = check(market, prices)
        assert not verdict.ok
        assert verdict.obstruction is not None


@pytest.mark.parametrize(
    ("kind", "outcomes"),
    [("fisher", {"solved"}), ("connected", {"solved"}), ("linear", {"solved", "none exists"})],
)
def test_every_market_that_is_promised_is_solved(kind, outcomes):
    assert {outcome(random_market(seed, kind, 5)) for seed in range(150)} == outcomes


@pytest.mark.parametrize("kind", ["fisher", "linear", "capped"])
def test_brute_force_agrees_on_existence_and_check_accepts_all_that_it_finds(kind):
    markets = (random_market(seed, kind, 3, 1 + (kind == "fisher")) for seed in count())
    tiny = (m for m in markets if 3 <= sum(len(c) for row in m.segments.values() for c in row.values()) <= 4)
    seen = Counter()
    while seen["solved"] < 12 or (kind != "fisher" and seen["none exists"] < 5):
        market = next(tiny)
        seen[result := outcome(market)] += 1
        if result == "solved" and seen[result] > 12:
            continue
        every = list(all_prices(market))
        assert bool(every) == (result == "solved"), market
        for rough in every:
            prices = {good: Fraction(price).limit_denominator(10_000) for good, price in rough.items()}
            verdict = check(market, prices)
            assert verdict.status == "exact", (market, prices)
            assert is_equilibrium(market, prices, verdict.allocation)


@pytest.mark.usefixtures("solving_each_market_once")
def test_check_agrees_with_the_definition_on_near_misses():
    verdicts = Counter()
    for seed in range(200):
        random, market = Random(seed), random_market(seed, ("fisher", "connected")[seed % 2], 3)
        found = solve(market)
        prices, allocation = dict(found.prices), {b: dict(row) for b, row in found.allocation.items()}
        if not prices:
            continue
        good = random.choice(list(prices))
        prices[good] = random.choice([0, prices[good] * 2, prices[good] * Fraction(9, 10), prices[good] + 1])
        verdicts[right := is_equilibrium(market, prices, allocation)] += 1
        assert check(market, prices, allocation).ok == right, (market, prices)
        alone = check(market, prices)
        if alone.ok:
            assert is_equilibrium(market, prices, alone.allocation)
        else:
            assert not right
            assert alone.obstruction or "a wanted good is free" in str(alone), (market, prices)
    assert min(verdicts[True], verdicts[False]) > 10


@pytest.mark.parametrize("seed", range(25))
def test_without_caps_and_with_equal_shares_the_prices_are_the_linear_fisher_markets(seed):
    random = Random(seed)
    values = [[random.randint(0, 3) for _ in range(4)] for _ in range(5)]
    values = [row if any(row) else [1] * 4 for row in values]
    budgets, supplies = ([random.randint(1, 3) for _ in range(size)] for size in (5, 4))
    prices = solve(Market(values, budgets, supplies)).prices
    assert solve(Market(values, budgets, supplies, PL)).prices == prices
    owned = [[Fraction(budget * supply, sum(budgets)) for supply in supplies] for budget in budgets]
    scaled = {good: price / sum(budgets) for good, price in prices.items()}
    assert solve(Market(values, endowments=owned)).prices == scaled


@pytest.mark.parametrize("exchange", [False, True])
def test_floats_follow_the_exact_path_through_ties(exchange, monkeypatch):
    market = dense_market(1, 6, 3, exchange, top=3)
    guided = solve(market)
    monkeypatch.setattr(path, "_TINY", 10**6)
    exact = solve(market)
    assert (guided, guided.stats) == (exact, exact.stats)


@pytest.mark.parametrize("seed", range(6))
def test_the_answer_is_right_when_floats_pick_wrong_slacks(seed, monkeypatch):
    honest, random, lies = ratio_test._first_in_floats, Random(seed), []

    def misleading(line):
        if random.random() < 0.9:
            return honest(line)
        lies.append(random.randrange(len(line.slacks) - 1))
        return line.slacks[lies[-1:]]

    monkeypatch.setattr(ratio_test, "_first_in_floats", misleading)
    assert outcome(dense_market(seed, 6, 2, seed % 2, top=4)) == "solved"
    assert lies


@pytest.mark.parametrize("seed", range(6))
def test_values_beyond_floats(seed):
    random = Random(seed)

    def value():
        return 10**30 + random.randint(0, 3) if seed < 2 else f"1e{random.randint(-70, 70) * seed}"

    rows = [[value() for _ in range(6)] for _ in range(6)]
    owned = [[value() if i == j else 0 for j in range(6)] for i in range(6)]
    assert outcome(Market(rows, endowments=owned) if seed % 2 else Market(rows, model=PL)) == "solved"


def test_every_vertex_of_the_path_is_lexicographically_feasible(monkeypatch):
    """So no basis comes twice. This holds the perturbation to its meaning, on markets full of ties."""
    ties = []

    def checked(line: Line):
        entering, shift = line.basis.entering, line.perturbation(1)
        shift = shift - line.rates * (shift[entering] / line.rates[entering])
        slacks = [slack for slack in line.slacks.tolist() if slack != entering]
        if entering != line.basis.z + 1:
            assert all((line.vertex[slack], shift[slack]) > (0, 0) for slack in slacks)
            ties.extend(slack for slack in slacks if not line.vertex[slack])
        return ratio_test.leaving(line)

    monkeypatch.setattr(path, "leaving", checked)
    for seed in range(60):
        solve(random_market(seed, ("fisher", "connected")[seed % 2]))
    assert len(ties) > 50


def test_a_component_is_priced_out_of_an_earlier_ones_reach():
    market = Market([[1, 6, 0], [0, 1, 2], [0, 0, 1]], endowments=[[1, 0, 0], [0, 1, 0], [0, 0, 1]])
    assert solve(market).prices == {0: Fraction(1, 19), 1: Fraction(6, 19), 2: Fraction(12, 19)}


def test_a_good_whose_caps_match_its_supply_gets_a_price_if_its_owner_needs_one():
    market = Market(
        [[0, 1, 0], [[[2, 1]], 0, 1], [0, 0, 1]], model=PL, endowments=[[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    )
    prices = solve(market).prices
    assert prices[0] == prices[1] > 0


def test_none_found_is_not_worded_as_none_exists():
    with pytest.raises(NoEquilibrium, match="no equilibrium was found, though one may exist") as none:
        solve(random_market(1378, "capped", 3))
    assert none.value.witness is None
    with pytest.raises(NoEquilibrium, match="within the pivot limit of 2; one may exist") as none:
        solve(dense_market(0, 3, 2, True), max_pivots=2)
    assert none.value.witness is None


def test_an_estimate_of_the_prices_saves_pivots(monkeypatch):
    market = dense_market(0, 18, 1, True)
    monkeypatch.setattr("lcp.methods.exchange._MANY_SEGMENTS", 10**6)
    guided = solve(market)
    monkeypatch.setattr("lcp.lemke.floors._MANY", 10**6)
    assert guided.stats["pivots"] < solve(market).stats["pivots"]
    assert is_equilibrium(market, guided.prices, guided.allocation)


@pytest.mark.skipif("MARKETCERT_DATA" not in os.environ, reason="needs other people's data")
def test_an_order_book():
    market = read_market(Path(os.environ["MARKETCERT_DATA"], "gnosis-orders.json"))
    assert sum(price * market.supplies[good] for good, price in solve(market).prices.items()) == 1
