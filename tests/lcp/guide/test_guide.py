"""The float guide: it is usually right, and nothing depends on that."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import lcp.guide.newton
import lcp.guide.rounds
import lcp.methods.auto
from benchmarks.families import FAMILIES, SKEWED, float_bids, generate, market_of, shape_of
from lcp.engine.basis import EMPTY, FLEXIBLE, FULL
from lcp.engine.observer import Run
from lcp.guide.annealing import anneal, first_potentials
from lcp.guide.crossover import spanning_forest
from lcp.guide.forms import program_of
from lcp.guide.program import Potentials
from lcp.methods.auto import auto
from marketcert import Market, solve
from marketcert.market import unwrap
from tests.oracles import MODELS, is_equilibrium, random_market


def random_states(market, start=None):
    """Any states at all, so long as the flexible ones form a forest."""
    live, draw = market.edges, np.random.default_rng(len(market.live))
    states = draw.choice([EMPTY, FLEXIBLE, FULL], len(live)).astype(np.int8)
    ends = list(zip(live.buyer.tolist(), (live.good + len(market.buyers)).tolist(), strict=True))
    order = np.flatnonzero(states == FLEXIBLE).tolist()
    states[spanning_forest(ends, order, len(market.buyers) + len(market.goods))[1]] = EMPTY
    yield states


def overflowing(market, start=None):
    yield from ()
    raise OverflowError


@cache
def solved_cases(model):
    cases = [random_market(seed, model) for seed in range(150)]
    cases += [market_of(generate(family, model, (16, 16))) for family in ("integers", "ratings", "sparse")]
    return cases, [solve(market) for market in cases]


@pytest.mark.parametrize("nonsense", [random_states, overflowing])
@pytest.mark.parametrize("model", MODELS)
def test_a_useless_guide_costs_only_time(model, nonsense, monkeypatch):
    cases, expected = solved_cases(model)
    monkeypatch.setattr(lcp.methods.auto, "guesses", nonsense)
    results = [solve(market) for market in cases]
    assert [(r.prices, r.utilities) for r in results] == [(r.prices, r.utilities) for r in expected]
    assert results[-1].stats["pivots"] > 0


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("family", [*FAMILIES, *SKEWED])
def test_the_guide_leaves_few_pivots(family, model):
    market = market_of(generate(family, model, shape_of(family, 40)))
    result = solve(market)
    assert is_equilibrium(market, result.prices, result.allocation)
    assert result.stats["pivots"] <= 20


@pytest.mark.parametrize(
    "values",
    [
        lambda draw: draw.integers(0, 100, (30, 30)).astype(object) + 10**30,
        lambda draw: 1 + 1e-12 * draw.random((30, 30)),
        lambda draw: np.outer(draw.random(30), draw.random(30)),
        lambda draw: (rows := draw.integers(1, 9, (30, 30))) / rows.sum(axis=1, keepdims=True),
        lambda draw: draw.integers(1, 999, (30, 30)) * np.array([1, 10**400] * 15, dtype=object),
    ],
    ids=["thirty-digits", "float-noise", "rank-one", "normalised-rows", "two-scales"],
)
def test_values_beyond_floats_are_magnified_or_squeezed_rather_than_pivoted(values):
    market = Market(values(np.random.default_rng(0)))
    result = solve(market)
    assert is_equilibrium(market, result.prices, result.allocation)
    assert result.stats["pivots"] <= 20


@pytest.mark.parametrize("model", MODELS)
def test_conjugate_gradients_guide_as_well_as_cholesky(model, monkeypatch):
    market = market_of(generate("sparse", model, (120, 90)))
    expected = solve(market)
    monkeypatch.setattr(lcp.guide.newton, "_DENSE_SCHUR", 0)
    result = solve(market)
    assert (result.prices, result.stats["pivots"]) == (expected.prices, 0)


@pytest.mark.parametrize("model", MODELS)
def test_the_answer_is_the_same_on_any_number_of_cores(model, monkeypatch):
    market, answers = market_of(generate("ratings", model, (60, 50))), []
    monkeypatch.setattr("lcp.arrays.blocks._BLOCK", 128)
    for cores in (1, 2, 4):
        monkeypatch.setattr("os.cpu_count", lambda cores=cores: cores)
        answers.append(solve(market))
    assert answers[0] == answers[1] == answers[2]
    assert answers[0].stats["pivots"] == 0


def test_thinning_keeps_the_edges_that_share_a_tie():
    assert solve(market_of(generate("rank-one", "linear", (100, 100)))).stats["pivots"] <= 20


def test_the_first_guess_is_right_where_ties_close_the_gap_before_the_goods_are_paid_for():
    random = np.random.default_rng(0)
    values, owned = random.integers(1, 101, (1000, 1000)), random.integers(1, 11, (1000, 1000))
    market = unwrap(Market(values, (owned / owned.sum(axis=0)).sum(axis=1), owned.sum(axis=0)))
    assert not next(auto(market, Run())).violations()


@pytest.mark.parametrize("reserves", [0, 1])
@pytest.mark.parametrize(
    ("value", "supply"), [("1e-200", "1e-200"), ("1e-324", 1), ("1e-400", 1), ("1e400", 1)]
)
@pytest.mark.parametrize("size", [1, 25])
def test_a_worth_that_floats_cannot_hold(value, supply, reserves, size):
    market = Market([[value] * size] * size, supplies=supply, model="quasi-linear", reserves=reserves)
    by_bids = min(Fraction(value), 1 / Fraction(supply))
    assert set(solve(market).prices.values()) == {max(by_bids, reserves)}


def test_annealing_ends_when_its_numbers_fail():
    program, _ = program_of(unwrap(market_of(generate("floats", "quasi-linear", (30, 30)))))
    lost = Potentials(*(np.full_like(side, np.nan) for side in first_potentials(program)))
    with np.errstate(all="ignore"):
        assert not len(anneal(program, lost, 1.0, 1e-3, 0).edges)


def test_no_round_has_an_advertiser_bid_above_its_values(monkeypatch):
    """It would then seem to want far more impressions, and each would join the next round."""
    highest, potentials = [], lcp.guide.rounds._Restricted.potentials

    def watched(restricted):
        found = potentials(restricted)
        highest.append(np.exp(found.sink - first.sink).max())
        return found

    market = market_of(float_bids(100_000, advertisers=100))
    first = first_potentials(program_of(unwrap(market))[0])  # at which nobody is paced
    monkeypatch.setattr(lcp.guide.rounds._Restricted, "potentials", watched)
    solve(market)
    assert max(highest) == pytest.approx(1, abs=1e-3)
