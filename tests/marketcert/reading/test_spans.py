"""A clean rectangle is read without making its cells, and must mean just what it would otherwise."""

import random
from fractions import Fraction

import numpy as np
import pytest

from marketcert import InputError, Market, read_market, solve
from marketcert.doubts.raising import collected
from marketcert.reading.formats import delimited, numerals, spans
from marketcert.reading.markets import load_market
from verify.numbers import decimals

NUMBERS = [
    "1",
    "2",
    "3",
    "0",
    "2.5",
    "0.10000000000000001",
    "0.1",
    "1.250",
    "3.000000000000000000e+00",
    "1E3",
]
ODD = [
    "",
    "",
    "-",
    "-1",
    "2/3",
    "1,5",
    "$4",
    "NA",
    "x",
    " 7",
    "1e400",
    ".5",
    "1.2.3",
    '"4"',
    '"a,b"',
    "é",
    "\xa0",
]
HEADINGS = [
    "tea",
    "rice",
    "budget",
    "total",
    "id",
    "cap",
    "Tea",
    "2024",
    "",
    "e\u0301",
    '"figs"',
    "timestamp",
]
NAMES = ["ann", "bo", "supply", "total", "1", "2", "a name of over eight letters", "zoë", '"cy"', "", "# x"]
FLAGS = [{}] * 6 + [
    {"layout": "long"},
    {"layout": "transposed"},
    {"header": False},
    {"names": True},
    {"decimal": "comma"},
    {"ranks": True},
    {"map": {"x": 2, "2": 5}},
    {"model": "spending-constraint"},
]


def some_file(chance):
    height, width, oddness = chance.randint(1, 7), chance.randint(1, 4), chance.choice([0, 0, 0.1])

    def number():
        return chance.choice(ODD if chance.random() < oddness else NUMBERS)

    if chance.random() < 0.4:
        extra = chance.sample(["cap", "budget", "supply", "note"], chance.choice([0, 0, 1]))
        rows = [["buyer", "good", "value", *extra]]
        for _ in range(height):
            rows.append(
                [chance.choice(NAMES), chance.choice(HEADINGS), *(number() for _ in range(1 + len(extra)))]
            )
    else:
        rows = [[number() for _ in range(width)] for _ in range(height)]
        rows = [chance.sample(HEADINGS, width)] * chance.randint(0, 1) + rows
        if chance.random() < 0.6:
            rows = [[name, *row] for name, row in zip(chance.sample(NAMES, len(rows)), rows, strict=True)]
    return "\n".join(map(chance.choice(",,,;\t |").join, rows)) + "\n" * chance.randint(0, 2)


def outcome(name, flags):
    with collected() as doubts:
        try:
            reading = load_market(name, **flags)
        except InputError as error:
            return str(error)
    return reading.market.to_dict(), reading.account, doubts


def test_both_ways_give_the_same_market_account_doubts_and_errors(save, monkeypatch):
    chance, quick, read = random.Random(0), [], 0

    def watched(*given):
        quick.append(spans.split_clean(*given))
        return quick[-1]

    for _ in range(1200):
        text, flags = some_file(chance), chance.choice(FLAGS)
        with monkeypatch.context() as patch:
            patch.setattr(delimited, "split_clean", watched)
            found = outcome(save(text), flags)
            patch.setattr(delimited, "split_clean", lambda *_: None)
            patch.setattr(numerals, "WIDEST", -1)  # so each number goes through our own grammar
            assert outcome("m.csv", flags) == found, (text, flags)
        read += quick[-1] is not None and not isinstance(found, str)
    assert read > 250


@pytest.mark.parametrize("form", ["%r", "%.18e", "%.17g", "%.5f", "%.3f"])
def test_a_large_table_means_its_digits(save, monkeypatch, form):
    monkeypatch.setattr(decimals, "_BLOCK", 64)
    monkeypatch.setattr(decimals, "_FEW", 64)
    monkeypatch.setattr(spans, "_BLOCK", 256)
    rows = [[form % x for x in row] for row in (1 + np.random.default_rng(0).random((40, 30))).tolist()]
    meant = Market([list(map(Fraction, row)) for row in rows])
    assert read_market(save("\n".join(map(",".join, rows)))) == meant
    lines = [f"{b},{g},{text}" for b, row in enumerate(rows) for g, text in enumerate(row)]
    assert read_market(save("\n".join(["buyer,good,value", *lines]))) == meant


def test_two_decimals_with_one_float_are_no_tie(save):
    market = read_market(save("0.1,0.10000000000000001\n" * 30 + "0.10000000000000001,0.1\n" * 30))
    assert market != Market([[0.1, 0.1]] * 60)
    allocation = solve(market).allocation
    assert [list(allocation[buyer]) for buyer in range(60)] == [[1]] * 30 + [[0]] * 30
    assert market.with_value(0, 0, "1/3").segments[0][1] == ((Fraction("0.10000000000000001"), None),)


def test_names_that_share_a_slot_or_a_key_stay_apart(monkeypatch):
    monkeypatch.setattr(spans, "_SCRAMBLE", np.uint64(0))
    names, which = spans.split_clean("b\na\nc\na\nb", ",")[:, 0].distinct()
    assert (names, which.tolist()) == (["b", "a", "c"], [0, 1, 2, 1, 0])
    assert spans.split_clean("aaaaaaaa1\nbbbbbbbb1", ",")[:, 0].distinct() is None
