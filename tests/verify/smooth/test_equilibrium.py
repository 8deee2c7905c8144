import copy
import json
import operator
from dataclasses import replace
from pathlib import Path

import pytest
from flint import fmpq

from tests.verify.smooth.builders import (
    LINE_PRICES,
    LINE_UTILITIES,
    answer,
    cluster,
    complaints,
    interval,
    line,
    market,
    numbers,
)
from verify.errors import InputError, LimitError, path_of
from verify.families import read_certificate_object
from verify.numbers.rational import exact
from verify.smooth.intervals import Interval, unit

FROZEN = Path(__file__).parents[1] / "frozen"
STATUSES = {
    "leontief-exact": "exact",
    "leontief": "enclosed",
    "leontief-open-prices": "enclosed",
    "cobb-douglas": "exact",
    "cobb-douglas-exchange": "exact",
    "ces": "enclosed",
    "ces-exchange": "enclosed",
}
GONE = object()


def frozen(name):
    return json.loads((FROZEN / f"smooth-v1-{name}.json").read_text())


def altered(document, path, value):
    document = place = copy.deepcopy(document)
    for key in path[:-1]:
        place = place[key]
    if value is GONE:
        del place[path[-1]]
    else:
        place[path[-1]] = value
    return document


def leaves(thing, path=()):
    if not isinstance(thing, dict | list):
        yield path, thing
        return
    for key in thing if isinstance(thing, dict) else range(len(thing)):
        yield from leaves(thing[key], (*path, key))


@pytest.mark.parametrize(("name", "status"), STATUSES.items())
def test_frozen_certificates_keep_checking(name, status):
    document = frozen(name)
    read = read_certificate_object(document)
    assert (complaints(read), read.status, read.digits) == ([], status, 12)
    assert read.meaning.removesuffix(" except for its prices") == {"exact": "an exact equilibrium"}.get(
        status, "an equilibrium, enclosed to 12 digits"
    )
    assert read.meaning.endswith("except for its prices") == (name == "leontief-open-prices")
    assert read.encloses_prices == (name != "leontief-open-prices")
    assert list(map(str, read.utilities)) == list(document["utilities"].values())
    assert [list(map(str, pair)) for pair in read.utility_pairs] == list(
        document["enclosures"]["utilities"].values()
    )
    assert [str(units) for *_, units in read.holdings] == [text for _, text in leaves(document["allocation"])]


@pytest.mark.parametrize("name", ["leontief-exact", "leontief"])
@pytest.mark.parametrize("key", ["prices", "allocation", "utilities", "enclosures"])
def test_every_altered_or_missing_number_is_rejected(name, key):
    document = frozen(name)
    for path, text in leaves(document[key], (key,)):
        number = exact(text)
        changes = [str(number * (1 + by * unit(12)) or by * unit(50)) for by in (2, -2)]
        for change in changes if key == "enclosures" else [*changes, GONE]:
            assert complaints(read_certificate_object(altered(document, path, change))), (path, change)


@pytest.mark.parametrize(
    ("name", "path", "value", "complaint"),
    [
        ("leontief", ["status"], "exact", "not shown to clear"),
        ("leontief", ["prices", "0"], "17", "too far off"),
        ("leontief", ["digits"], 13, "too wide"),
        ("leontief", ["digits"], 1000, "too few digits"),
        ("leontief", ["enclosures", "prices", "0"], GONE, "has no enclosure"),
        ("leontief", ["enclosures", "utilities", "0"], GONE, "has no enclosure"),
        ("leontief", ["allocation", "1", "1"], "1e-50", "buys none"),
        ("ces", ["enclosures", "prices"], None, "have no enclosures"),
        ("leontief-open-prices", ["enclosures", "prices"], {}, "not proved unique"),
        ("leontief-exact", ["prices", "1"], "0", "without supply has a price"),
        ("leontief-exact", ["prices", "0"], "-1/5", "negative"),
        ("leontief-exact", ["enclosures", "prices", "1"], ["0", "0"], "without supply has an enclosure"),
        ("leontief-exact", ["utilities", "0"], "4.09090909090909090909", "utility is wrong"),
        ("leontief-exact", ["utilities", "0"], "4.09090909090909090910", "utility is wrong"),
        ("leontief-exact", ["allocation", "0", "0"], "4.09090909090909090909", "too small"),
    ],
)
def test_each_complaint(name, path, value, complaint):
    assert complaint in complaints(read_certificate_object(altered(frozen(name), path, value)))[0]


def test_a_right_amount_does_not_hide_an_earlier_one_of_the_same_pair():
    read = read_certificate_object(frozen("leontief-exact"))
    twice = read.stated._replace(holdings=[(0, 2, fmpq(99)), *read.holdings])
    (violation,) = replace(read, stated=twice).violations()
    assert (violation.condition, violation.buyer, violation.good) == ("the amount is given twice", 0, 2)


def test_weaker_statements_are_still_true():
    assert not complaints(
        read_certificate_object(altered(frozen("leontief"), ["enclosures", "prices"], None))
    )
    path, amount = ["allocation", "1", "0"], LINE_UTILITIES[1] * (1 - unit(12) * fmpq(9, 10))
    assert not complaints(read_certificate_object(altered(frozen("leontief"), path, str(amount))))


@pytest.mark.parametrize(
    ("path", "value", "error", "where"),
    [
        (["format"], "other", InputError, ()),
        (["format"], "certificate", InputError, ()),
        (["format"], GONE, InputError, ()),
        (["version"], 2, InputError, ("version",)),
        (["version"], 0, InputError, ("version",)),
        (["version"], True, InputError, ("version",)),
        (["status"], "proved", InputError, ("status",)),
        (["digits"], 11, InputError, ("digits",)),
        (["digits"], 12.0, InputError, ("digits",)),
        (["digits"], 1001, LimitError, ("digits",)),
        (["digits"], GONE, InputError, ()),
        (["stats"], [], InputError, ("stats",)),
        (["comment"], "", InputError, ("comment",)),
        (["market", "budgets"], GONE, InputError, ("market", "budgets")),
        (["enclosures", "allocation"], {}, InputError, ("allocation",)),
        (["enclosures", "prices", "0"], "12", InputError, ("enclosures", "prices", 0)),
        (["enclosures", "prices", "0"], [1], InputError, ("enclosures", "prices", 0)),
        (["enclosures", "prices", "0"], [1, 2, 3], InputError, ("enclosures", "prices", 0)),
    ],
)
def test_malformed_certificates(path, value, error, where):
    with pytest.raises(error) as raised:
        read_certificate_object(altered(frozen("leontief"), path, value))
    assert path_of(raised.value) == where


def test_the_numbers_that_are_handed_out():
    found = answer(line(), *LINE_PRICES, digits=20)
    assert not complaints(found)
    for true, utility, pair in zip(LINE_UTILITIES, found.utilities, found.utility_pairs, strict=True):
        assert pair.low < true < pair.high
        assert pair.has_digits(20)
        assert abs(utility / true - 1) < unit(22)
    assert all(map(Interval.holds, found.price_pairs, map(Interval.at, LINE_PRICES)))
    assert found.holdings[2] == (1, 0, found.utility_pairs[1].low)
    assert answer(cluster(), "1/5", "1/90", is_exact=True).utilities == numbers("45/11", "18/11")


def test_a_digit_is_kept_in_hand_for_writing():
    """At the price 1 + x, the utility's width is 2x and the price's about 72x."""
    one = market("leontief", [[1]])
    assert complaints(answer(one, 1 + 6 * unit(14))) == ["the prices prove too few digits"]
    assert not complaints(answer(one, 1 + 4 * unit(14)))
    assert [answer(one, 1 + unit(places)).encloses_prices for places in (14, 15)] == [False, True]
    document = frozen("leontief") | {
        "market": {"model": "leontief", "values": [[1]], "budgets": [1], "supplies": [1]}
    }
    document |= {"prices": [1 + unit(13)], "utilities": [1], "allocation": [[1 - 3 * unit(13)]]}
    document["enclosures"] = {"prices": None, "utilities": [[1 - 3 * unit(13), 1 + 3 * unit(13)]]}
    assert not complaints(read_certificate_object(document))


def test_goods_outside_the_core():
    read = market("cobb-douglas", [[1, 0, 0], [0, 1, 0]], [1, 0], [1, 1, 0])
    found = answer(read, 1, 0, None, is_exact=True)
    assert (complaints(found), found.price_pairs) == ([], [interval(1, 1), interval(0, 0), None])
    assert [found.true_sales(good) for good in (0, 1)] == [interval(1, 1), interval(0, 0)]
    assert complaints(answer(read, 1, "1e-99", None)) == ["the good cannot sell out, yet has a price"]
    assert complaints(answer(read, 1, None, None)) == ["the good has no price"]
    nothing = answer(market("leontief", [[0]]), 0, is_exact=True)
    assert (complaints(nothing), nothing.price_pairs, nothing.utilities) == ([], [interval(0, 0)], [0])


def test_exchanges_without_an_equilibrium():
    greedy = market("ces", [[1, 0], [1, 1]], rho="1/2", endowments=[[1, 0], [0, 1]])
    assert "any utility" in complaints(answer(greedy, 1, 0, is_exact=True))[0]
    stuck = market("cobb-douglas", [[1, 1]], endowments=[[1, 0]])
    assert complaints(answer(stuck, 0, None, is_exact=True)) == ["no good can have a price"]


def test_a_certificates_own_numbers_are_the_ones_handed_out():
    document, pair = frozen("leontief"), interval("0.5773502691894", "0.5773502691898")
    price_pair = interval("1.732050807568", "1.732050807569")
    document["enclosures"]["utilities"]["1"], document["enclosures"]["prices"]["0"] = pair, price_pair
    document["utilities"]["1"] = document["allocation"]["1"]["0"] = pair.low
    read = read_certificate_object(document)
    assert not complaints(read)
    assert (read.utility_pairs[1], read.price_pairs[0]) == (pair, price_pair)
    assert read.utilities[1] == read.holdings[2][2] == pair.low


def test_prices_are_enclosed_all_together_or_not_at_all():
    assert answer(market("leontief", [[1, 1]]), 1, 0, is_exact=True).price_pairs is None
    assert answer(market("leontief", [[1, 1], [1, 0]], supplies=[2, 1]), 1 + unit(40), 0).price_pairs is None


def test_each_stated_comparison_is_a_failure():
    relations = {"=": operator.eq, "<=": operator.le, ">=": operator.ge}
    wanted = {
        "too large": "<=",
        "too small": ">=",
        "lower": "<=",
        "upper": ">=",
        "few": "<=",
        "negative": ">=",
    }
    wrong = [answer(market("cobb-douglas", [[1, 0]]), 1, 1), answer(line(), "1.73", "0.63")]
    for path in (["prices", "0"], ["utilities", "0"], ["allocation", "0", "0"], ["allocation", "1", "0"]):
        wrong += [read_certificate_object(altered(frozen("leontief-exact"), path, new)) for new in (-1, 9)]
    for pair in ([0, 1], [8, 9]):
        wrong += [
            read_certificate_object(altered(frozen("leontief-exact"), ["enclosures", "utilities", "0"], pair))
        ]
    compared = [found for each in wrong for found in each.violations() if found.claimed is not None]
    assert all(any(word in violation.condition for violation in compared) for word in wanted)
    for violation in compared:
        words = [relation for word, relation in wanted.items() if word in violation.condition]
        assert [violation.relation] == (words or ["="])
        assert not relations[violation.relation](violation.claimed, violation.required)
