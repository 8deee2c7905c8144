"""`assign`, `lottery`, `audit` and `check` under limits."""

import hashlib
import json
import multiprocessing
import os
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import accumulate
from pathlib import Path

import numpy as np
import pytest

from benchmarks.limits import aamas, ariel, conference
from lcp.constrained import interior, listing, nash, rounding
from marketcert import Infeasible, InputError, Market, assign, audit, check, check_certificate, lottery
from tests.limits_oracle import PARETO, examine
from verify.errors import NoAnswer

CASES = json.loads((Path(__file__).parents[1] / "cases" / "limits.json").read_text())
needs_data = pytest.mark.skipif("MARKETCERT_DATA" not in os.environ, reason="MARKETCERT_DATA is not set")


def cases(key):
    return pytest.mark.parametrize(
        "case", [case for case in CASES if key in case], ids=lambda case: case["name"]
    )


def welfare(result):
    return [float(end) for end in result.to_dict()["nash_welfare"].values()]


@cases("nash_utilities")
def test_the_lotterys_mean_has_the_greatest_nash_welfare(case):
    chances = lottery(Market.from_dict(case["market"]))
    expected = list(map(Fraction, case["nash_utilities"]))
    assert list(chances.utilities.values()) == pytest.approx(expected, rel=1e-9)
    assert list(chances.utilities.values()) == expected or case["name"] == "irrational-rooms"
    assert check_certificate(chances.to_dict())


@cases("ef1_and_fpo_utilities")
def test_assign_finds_ef1_where_it_exists(case):
    assigned, fair = assign(Market.from_dict(case["market"])), case["ef1_and_fpo_utilities"]
    properties = assigned.to_dict()["properties"]
    assert PARETO in properties
    assert ("ef1" in properties) == (list(assigned.utilities.values()) in fair) == bool(fair)
    assert ("No assignment was found" in str(assigned)) != bool(fair)


@cases("audit")
def test_audits(case):
    market, stated = Market.from_dict(case["market"]), case["audit"]
    found = audit(market, stated["allocation"])
    assert (found.holds["ef1"], found.holds[PARETO]) == (stated["ef1"], stated["fractionally_pareto_optimal"])
    if not found.holds[PARETO]:
        witness = found.to_dict()["properties"][PARETO]["witness"]
        assert witness["allocation"] == {"0": {"2": "1", "3": "1"}, "1": {"0": "1", "1": "1"}}
        assert len(witness["trades"]) == 4
        assert "gains 1, there is a gain for 1 other and nobody loses" in str(
            check(market, allocation=stated["allocation"])
        )


@pytest.mark.parametrize(
    ("market", "text", "witness"),
    [
        (
            CASES[-2]["market"],
            "6 units of the 3 goods 0, 1 and 2 must be assigned",
            ((0, 1), (0, 1, 2), 6, 4),
        ),
        (CASES[-1]["market"], "only buyer 0 may take any, and can take at most 1", ((0,), (0, 1), 2, 1)),
        (
            {"values": [[1, 1]] * 3, "limits": {"at_least": 1, "forbidden": {0: [1], 1: [1]}}},
            "the 2 buyers 0 and 1 must get 2 in all, but may take only good 0, and can get at most 1",
            ((0, 1), (0,), 2, 1),
        ),
        (
            {"values": [[1, 1]], "limits": {"must_assign": "all", "forbidden": {0: [1]}}},
            "1 unit of good 1 must be assigned, but nobody may take any",
            ((), (1,), 1, 0),
        ),
    ],
)
@pytest.mark.parametrize("task", [assign, lottery])
def test_impossible_limits_are_explained(task, market, text, witness):
    with pytest.raises(Infeasible, match=text) as raised:
        task(Market.from_dict(market))
    assert raised.value.witness == witness


@pytest.mark.parametrize("seed", range(15))
def test_random_markets_against_enumeration(seed):
    assert not any("missed" in what for what in examine(seed))


def clashes(*pairs):
    return [{"goods": pair, "at_most": 1} for pair in pairs]


def test_overlapping_groups_claim_only_what_is_proved():
    triangle = clashes([0, 1], [1, 2], [0, 2])
    assigned = assign(Market([[1, 1, 1]], limits={"groups": triangle}))
    assert assigned.utilities == {0: 1}
    assert PARETO not in assigned.to_dict()["properties"]
    assert "Pareto optimality is not proved" in str(assigned)
    with pytest.raises(NoAnswer, match="can be kept in shares"):
        assign(Market([[1, 1, 1]] * 2, limits={"groups": triangle, "must_assign": "all"}))


def test_nothing_unwanted_is_handed_out_without_need():
    market = Market(
        [[1, 0, 0, 0], [0, 0, 0, 0]], supplies=[1, 5, 5, 5], limits={"at_least": 1, "must_assign": {1: 1}}
    )
    assert assign(market).allocation == lottery(market).mean == {0: {0: 1}, 1: {1: 1}}


def test_a_saved_lottery_settles_each_draw():
    chances = lottery(Market.from_dict(CASES[2]["market"]))
    ends = list(accumulate(Fraction(outcome["probability"]) for outcome in chances.to_dict()["outcomes"]))
    for seed in range(8):
        point = Fraction(int(hashlib.sha256(str(seed).encode()).hexdigest(), 16), 2**256)
        _, expected = chances.outcomes[sum(end <= point for end in ends)]
        assert chances.draw(seed).allocation == expected.allocation


@pytest.mark.parametrize("gap", ["1e-7", "1e-12", "1e-30"])
def test_ties_that_are_too_close_for_floats(gap):
    market = Market([[1, 1 + Fraction(gap)], [1, 1]], limits={"at_most": 1})
    assert assign(market).allocation == {0: {1: 1}, 1: {0: 1}}
    assert audit(market, [[1, 0], [0, 1]]).witnesses[PARETO]["gain"] == Fraction(gap)
    assert check_certificate(lottery(market).to_dict())


def test_numbers_beyond_floats():
    values = [["1e400", "1e-400", 1], ["1e-500", "2e-500", 0]]
    market = Market(values, ["1e-400", 1], "1e30", limits={"at_most": 2, "each": 1})
    assigned = assign(market)
    assert assigned.allocation == {0: {0: 1, 2: 1}, 1: {0: 1, 1: 1}}
    assert check_certificate(json.loads(assigned.to_json()))
    assert "Nash welfare" in str(assigned)


def test_floats_need_a_tolerance():
    market = Market([[3, 1], [1, 2]], limits={"at_most": 1, "must_assign": "all"})
    noise = np.array([[1e-9, 2e-9], [-1e-9, -3e-9]])
    assert not audit(market, np.eye(2) + noise).feasible
    assert all(audit(market, np.eye(2) + noise, tol=1e-6).holds.values())
    assert check(market, allocation=np.eye(2) + noise, tol=1e-6).status == "within tolerance"
    assert not audit(market, 1 - np.eye(2) + noise, tol=1e-6).holds[PARETO]


def test_check_says_just_what_it_confirms():
    market = Market([[3, 1], [1, 2]], limits={"at_most": 1})
    assert str(check(market, allocation=np.eye(2))).endswith(
        "keeps every limit, and is Pareto optimal within them"
    )
    assert "the load is too large" in str(check(market, allocation=[[1, 1], [0, 0]]))
    assert check(market, assign(market))
    assert not check(Market([[3, 1], [1, 2]], limits={"at_most": 2}), assign(market))
    with pytest.raises(InputError, match="no equilibrium prices"):
        check(market, prices=[1, 1])


def test_a_cap_under_price_discrimination_is_a_limit_to_the_audit():
    market = Market([[[[5, 1]], [[1, 1]]], [[[4, 1]], [[2, 1]]]], supplies=2, model="price-discrimination")
    assert all(audit(market, np.ones((2, 2))).holds.values())
    assert not audit(market, 2 * np.eye(2)).feasible


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx", "html"])
def test_results_are_saved_and_travel(extension, tmp_path):
    market = Market.from_dict(CASES[5]["market"])
    for result in (assign(market), lottery(market), lottery(market).draw(0), audit(market, assign(market))):
        file = tmp_path / f"result.{extension}"
        result.save(file)
        assert file.stat().st_size
        file.unlink()
        assert str(pickle.loads(pickle.dumps(result))) == str(result)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forked_processes_give_the_same_result():
    market = Market.from_dict(CASES[5]["market"])
    expected = [assign(market)] * 3
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(assign, [market] * 3)) == expected
    if "fork" in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context("fork").Pool(1) as processes:
            assert processes.map_async(assign, [market] * 3).get(60) == expected


def test_printed_welfare_is_rounded_outwards():
    text = str(assign(Market([[4, 2], [2, 1]], limits={"at_most": 1})))
    # √(4·1) = 2, and √(3·3/2) = 2.121320...
    assert re.search(r"at least 1\.99999\. .* more than 2\.12133, so this has at least 94\.28%", text)


@pytest.mark.parametrize("top", [2, 1000])
def test_the_ways_of_a_large_market_on_a_small_one(top, monkeypatch):
    market = conference(24, 6, top)
    _, bound = welfare(assign(market))
    for module, name in [
        (interior, "_MOST_FACTORED"),
        (interior, "_MOST_DENSE"),
        (rounding, "_MOST_FOR_A_PROGRAM"),
        (listing, "_ALL_ARE_LISTED"),
        (nash, "_MOST_WITHOUT_FORESIGHT"),
        (nash, "_MOST_POLISHED"),
    ]:
        monkeypatch.setattr(module, name, 0)
    for _ in range(2):
        assigned = assign(market)
        assert PARETO in assigned.to_dict()["properties"]
        assert 0.9 * bound < welfare(assigned)[0] < welfare(assigned)[1] == pytest.approx(bound, rel=1e-3)
        monkeypatch.setattr(nash, "_DOUBTS", ())  # so that no tie is made exact


@needs_data
def test_aamas():
    assigned = assign(aamas())
    assert {"ef1", PARETO} <= set(assigned.to_dict()["properties"])
    assert welfare(assigned)[0] >= 4.39
    assert all(assigned.utilities[buyer] for buyer, bids in assigned.market.segments.items() if bids)


@needs_data
def test_ariel():
    assigned = assign(ariel())
    assert welfare(assigned)[0] >= 553
    for clash in assigned.market.limits["groups"]:
        assert not any(set(clash["goods"]) <= set(courses) for courses in assigned.allocation.values())
