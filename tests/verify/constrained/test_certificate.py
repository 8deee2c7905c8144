import json
from dataclasses import replace
from pathlib import Path

import pytest
from flint import fmpq

from tests.verify.constrained.worked import (
    ASSIGNMENT,
    LOTTERY,
    OPTIMAL,
    OUTCOME,
    altered,
    faults,
    holdings,
    market,
    proof,
    said,
)
from verify.constrained.certificate import Assigned, Evidence
from verify.errors import InputError, path_of
from verify.fairness.certificate import rounded_down
from verify.families import read_certificate_object
from verify.gate import Accepted
from verify.market.claim import Chance
from verify.numbers.rational import exact

KINDS = {"assignment": ASSIGNMENT, "outcome": OUTCOME, "lottery": LOTTERY}
each_kind = pytest.mark.parametrize("document", KINDS.values(), ids=KINDS)


@each_kind
def test_worked_certificates(document):
    accepted = Accepted(read_certificate_object(document)).answer
    assert (accepted.counted, accepted.prices) == ([0, 1], [3, 1, 0, 0])
    assert accepted.reaches_the_bound == (document is LOTTERY)
    assert 0 < accepted.welfare.bound**2 - fmpq(9, 2) < fmpq(1, 10**30)
    assert faults(document | {"bound": OPTIMAL}) == []
    assert faults(altered(document, "market", "limits", "at_least", to=[1, 0, 0])) == []


@pytest.mark.parametrize("kind", KINDS)
def test_frozen_certificates(kind):
    document = json.loads((Path(__file__).parents[1] / "frozen" / f"limits-v1-{kind}.json").read_text())
    assert (document["kind"], faults(document)) == (kind, [])


def test_what_they_mean():
    def meaning(document, **changes):
        return read_certificate_object(document | changes).meaning

    assert meaning(ASSIGNMENT, properties=[]) == "whole items that keep every limit"
    assert meaning(ASSIGNMENT).endswith("limit, Pareto optimal within them, envy-free up to one item")
    assert meaning(LOTTERY).startswith("a lottery of 2 outcomes,")
    assert meaning(LOTTERY, outcomes=LOTTERY["outcomes"][:1]).startswith("a lottery of 1 outcome,")
    assert meaning(LOTTERY, outcomes=[]).startswith("a lottery of 0 outcomes,")


def test_each_outcome_of_a_lottery_is_a_certificate():
    outcomes = [accepted.answer for accepted in Accepted(read_certificate_object(LOTTERY)).consequences()]
    assert [outcome.utilities for outcome in outcomes] == [[4, 1, 0], [2, 2, 0]]
    assert not any(outcome.reaches_the_bound for outcome in outcomes)
    assert not any(any(outcome.violations()) for outcome in outcomes)


@each_kind
@pytest.mark.parametrize(
    ("path", "to", "fault"),
    [
        (("market", "values", "ann", "y"), "9", "call for another number"),
        (("market", "values", "ann", "z"), "1", "call for another number"),
        (("market", "budgets", "bo"), "0", "has a weight, but no claim"),
        (("market", "budgets", "ann"), "5", "bound on Nash welfare is not proved"),
        (("market", "supplies", "x"), "2", "call for another number"),
        (("market", "limits", "at_most", "bo"), "0", "the load is too large"),
        (("market", "limits", "at_least", "bo"), "2", "the load is too small"),
        (("market", "limits", "each"), "0", "has a weight, but no claim"),
        (("market", "limits", "must_assign", "z"), "1", "fewer units are handed out"),
        (
            ("market", "limits", "must_assign", "w"),
            "0",
            "not shown to get nothing: claimed 5, required at most 0",
        ),
        (("market", "limits", "forbidden", "cy"), ["w"], "the pair is forbidden"),
        (("market", "limits", "groups", 0, "at_most"), "2", "call for another number"),
        (("weights", "ann"), "1/2", "call for another number"),
        (("weights", "ann"), "0", "has a claim, but no weight"),
        (("weights", "cy"), "1", "has a weight, but no claim"),
        (("prices", "z"), "1", "call for another number"),
        (("load_prices", "ann"), "1", "call for another number"),
        (("load_prices", "bo"), "1", "no upper limit has a price"),
        (("group_prices", 0, "price"), "2", "call for another number"),
        (("group_prices", 0, "buyer"), "cy", "call for another number"),
        (("idle",), None, "has a claim, but no weight"),
        (("idle", "weights", "cy"), "51/50", "not shown to get nothing"),
        (("idle", "weights", "ann"), "-1", "the weight is negative"),
        (("idle", "prices", "w"), "-4", "not shown to get nothing"),
        (("idle", "load_prices", "cy"), "4", "not shown to get nothing"),
        (("bound",), altered(OPTIMAL, "prices", "z", to="1"), "bound on Nash welfare is not proved"),
        (("bound",), altered(OPTIMAL, "weights", "bo", to="0"), "has a claim, but no weight"),
        (("bound",), altered(OPTIMAL, "load_prices", "bo", to="1"), "no upper limit has a price"),
        (("nash_welfare", "reached"), "2.1214", "less than is stated: claimed 10607/5000, required at most"),
        (("nash_welfare", "bound"), "2.1213", "not proved: claimed 21213/10000, required at least"),
    ],
)
def test_every_shared_field_is_checked(document, path, to, fault):
    assert fault in " ".join(faults(altered(document, *path, to=to)))


@pytest.mark.parametrize(
    ("document", "path", "to", "fault"),
    [
        (ASSIGNMENT, ("allocation",), OUTCOME["mean"], "the amount is not whole"),
        (ASSIGNMENT, ("allocation", "bo"), {}, "call for another number"),
        (ASSIGNMENT, ("properties",), ["envy-free"], "not envy-free: claimed 1, required at least 2"),
        (ASSIGNMENT, ("properties",), ["ef1", "proportional"], "not proportional"),
        (OUTCOME, ("allocation",), OUTCOME["mean"], "the amount is not whole"),
        (OUTCOME, ("allocation", "ann", "z"), "1", "not rounded up or down"),
        (OUTCOME, ("mean", "bo", "z"), "1", "not rounded up or down"),
        (OUTCOME, ("mean", "bo", "z"), "1/2", None),
        (OUTCOME, ("mean", "bo", "x"), "1/4", "call for another number"),
        (OUTCOME, ("mean", "bo", "x"), "3/4", "more is given out than there is"),
        (LOTTERY, ("properties",), [], "and no other"),
        (LOTTERY, ("properties",), ["prop1", "pareto-optimal"], "and no other"),
        (LOTTERY, ("outcomes", 0, "probability"), "1/4", "do not add up to 1: claimed 3/4, required 1"),
        (LOTTERY, ("outcomes", 0, "probability"), "3/4", "do not add up to 1"),
        (
            LOTTERY,
            ("outcomes", 1, "probability"),
            "0",
            "outcome 2 is not positive: claimed 0, required more than 0",
        ),
        (LOTTERY, ("outcomes", 1, "probability"), "-1", "outcome 2 is not positive"),
        (LOTTERY, ("outcomes", 0, "extra", "bo", "z"), "1/2", "outcome 1 adds something other than one unit"),
        (LOTTERY, ("outcomes", 0, "extra", "bo", "z"), "2", "adds something other than one unit"),
        (LOTTERY, ("outcomes", 0, "extra", "bo"), {}, "call for another number"),
        (LOTTERY, ("sure", "bo", "z"), "1/2", "not the mean's amounts, rounded down"),
        (LOTTERY, ("sure", "cy", "w"), "3/2", "not the mean's amounts, rounded down"),
        (LOTTERY, ("sure", "cy"), {}, "fewer units are handed out"),
    ],
)
def test_each_kinds_own_fields_are_checked(document, path, to, fault):
    found = faults(altered(document, *path, to=to))
    assert fault in " ".join(found) if fault else not found


def test_a_proof_is_stated_only_if_it_is_used():
    assert faults(ASSIGNMENT | {"properties": []}) == []
    assert "shows nothing" in faults(ASSIGNMENT | {"properties": [], "bound": OPTIMAL})[0]


def test_a_mean_that_keeps_the_limits_does_not_excuse_its_outcomes():
    both = [{"probability": "1/2", "extra": {buyer: {"x": "1", "y": "1"}}} for buyer in ("ann", "bo")]
    assert "too many units are of the group" in " ".join(faults(LOTTERY | {"outcomes": both}))


def test_a_unit_that_is_sure_is_listed_as_sure_and_an_extra_only_once():
    read = read_certificate_object(LOTTERY)
    late = [Chance(probability, extra + read.sure) for probability, extra in read.outcomes]
    assert "rounded down" in said(replace(read, sure=[], outcomes=late).violations())[0]
    twice = [Chance(probability, extra * 2) for probability, extra in read.outcomes]
    assert "other than one unit" in " ".join(said(replace(read, outcomes=twice).violations()))
    assert rounded_down(holdings([["1/2", 1, "5/2"]])) == holdings([[0, 1, 2]])


def test_welfare_is_weighted_by_budgets_and_may_be_stated_exactly():
    limited, evidence = market([[3, 0], [0, 3]], [1, 2]), Evidence(proof([1, 2], [3, 6]))
    assigned = Assigned(
        market=limited, evidence=evidence, holdings=holdings([[1], [0, 1]]), stated_welfare=(3, 3)
    )
    assert assigned.reaches_the_bound
    assert not any(assigned.violations())


@each_kind
def test_no_key_is_missing_or_unknown(document):
    def objects(thing, path):
        if isinstance(thing, dict):
            yield path, thing
        for key in (
            "market",
            "limits",
            "nash_welfare",
            "idle",
            "weights",
            "prices",
            "load_prices",
            "budgets",
        ):
            if key in thing:
                yield from objects(thing[key], (*path, key))
        for key in {"at_most", "at_least", "must_assign"} & set(thing):
            yield (*path, key), thing[key]
        for key in {"group_prices", "outcomes"} & set(thing):
            yield from (((*path, key, 0), entry) for entry in thing[key][:1])

    for path, thing in objects(document, ("all",)):
        lacking = [{key: thing[key] for key in thing if key != gone} for gone in thing]
        for changed in [*lacking, thing | {"unknown": "1"}]:
            with pytest.raises(InputError):
                read_certificate_object(altered({"all": document}, *path, to=changed)["all"])


@pytest.mark.parametrize(
    ("path", "to", "message", "place"),
    [
        (("format",), "marketcert", "lacks", ()),
        (("version",), 2, "version 2 is unknown", ("version",)),
        (("version",), 0, "version 0 is unknown", ("version",)),
        (("version",), True, "is unknown", ("version",)),
        (("kind",), ["lottery"], "unknown kind", ("kind",)),
        (("kind",), "mean", "unknown kind", ("kind",)),
        (("market", "colour"), 1, "market: unknown key", ("market", "colour")),
        (
            ("market", "limits", "at_most"),
            "2",
            "must be a mapping or a list",
            ("market", "limits", "at_most"),
        ),
        (("properties",), ["pareto-optimal", "ef1"], "in that order", ("properties",)),
        (("properties",), ["ef1", "envy-free"], "in that order", ("properties",)),
        (("properties",), ["fair"], "must list some of", ("properties",)),
        (("properties",), "", "must list some of", ("properties",)),
        (("group_prices",), {}, "expected a list", ("group_prices",)),
        (("group_prices", 0, "buyer"), "bo", "given twice", ("group_prices",)),
        (("group_prices", 0, "buyer"), "di", "not for a buyer and a group", ("group_prices",)),
        (("group_prices", 0, "goods"), ["x"], "not for a buyer and a group", ("group_prices",)),
        (("outcomes",), {}, "must be a list", ("outcomes",)),
        (
            ("outcomes", 1, "extra"),
            {"di": {}},
            "outcome 2: extra: .* unknown buyer",
            ("outcomes", 1, "extra", "di"),
        ),
    ],
)
def test_unreadable(path, to, message, place):
    with pytest.raises(InputError, match=message) as raised:
        read_certificate_object(altered(LOTTERY, *path, to=to))
    assert path_of(raised.value) == place


def lottery_of(limited, chances, weights, prices, load_prices):
    """Each load is at most 1. A certificate states every size and limit."""
    sizes = {"budgets": dict.fromkeys(weights, "1"), "supplies": dict.fromkeys(prices, "1")}
    loads = {"at_most": dict.fromkeys(weights, "1"), "at_least": dict.fromkeys(weights, "0")}
    others = {"each": None, "must_assign": dict.fromkeys(prices, "0"), "forbidden": {}, "groups": []}
    whole = sizes | limited | {"model": "linear", "limits": loads | others | limited.get("limits", {})}
    outcomes = [{"probability": str(chance), "extra": extra} for chance, extra in chances]
    proved = {"weights": weights, "prices": prices, "load_prices": load_prices, "group_prices": []}
    stated = {"market": whole, "sure": {}, "outcomes": outcomes, "idle": None}
    return LOTTERY | stated | proved | {"nash_welfare": {"reached": "0", "bound": "1"}}


@pytest.mark.parametrize(
    ("chance", "is_fair"),
    [("0.1", True), ("0.1001", True), ("0.0999", True), ("0.10010001", False), ("0.09989999", False)],
)
def test_a_chance_is_within_a_thousandth_of_what_is_due(chance, is_fair):
    """There is one room, and Bo has a tenth of the money."""
    values, budgets = {"ann": {"room": "1"}, "bo": {"room": "1"}}, {"ann": "9", "bo": "1"}
    limited = {"values": values, "budgets": budgets}
    chances = [(1 - exact(chance), {"ann": {"room": "1"}}), (exact(chance), {"bo": {"room": "1"}})]
    document = lottery_of(limited, chances, {"ann": "1", "bo": "1"}, {"room": "1"}, {"ann": "0", "bo": "0"})
    if is_fair:
        assert faults(document) == []
    else:
        (fault,) = faults(document)
        assert fault.startswith("buyer 'bo': the mean is not shown to have the greatest Nash welfare")
        assert "required 1/10" in fault


def test_a_lottery_must_prove_that_somebody_is_idle():
    """Ann has room for just the chore, which she must take."""
    limits = {"must_assign": {"cake": "0", "chore": "1"}}
    limited = {"values": {"ann": {"cake": "1", "chore": "0"}}, "limits": limits}
    document = lottery_of(limited, [(1, {})], {"ann": "1"}, {"cake": "0", "chore": "-1"}, {"ann": "1"})
    (fault,) = faults(document | {"sure": {"ann": {"chore": "1"}}})
    assert "the mean is not shown" in fault


def test_a_certificate_states_every_part_of_its_market():
    partial = {key: part for key, part in ASSIGNMENT["market"].items() if key != "budgets"}
    with pytest.raises(InputError, match="the market lacks the key 'budgets'"):
        read_certificate_object(ASSIGNMENT | {"market": partial})
