import math
from fractions import Fraction

import numpy as np
import pytest

from tests.verify.builders import place, rationals, refused
from verify import limits
from verify.errors import LimitError
from verify.numbers import column
from verify.numbers.column import Column


def read(entries):
    return Column.read(entries, place)


@pytest.mark.parametrize(
    ("entries", "meanings"),
    [
        ([1, 0.1, -2], [1, "1/10", -2]),
        ([1e23], [10**23]),
        ([2**53 + 1], [2**53 + 1]),
        ([-(2**53) - 1, 0.5], [-(2**53) - 1, "1/2"]),
        ([10**400], [10**400]),
        ([Fraction(-(2**53) - 1)], [-(2**53) - 1]),
        (["1/3", 0.1, "1/3", "0.25", "2/3"], ["1/3", "1/10", "1/3", "1/4", "2/3"]),
        (["9007199254740993", "0.10000000000000001"], [2**53 + 1, "0.10000000000000001"]),
        ([2.0**70, 2**70, Fraction(2**70), 2.0**70], [repr(2.0**70), 2**70, 2**70, repr(2.0**70)]),
        (np.array([2**53 + 1]), [2**53 + 1]),
        (np.array([2**53 + 1], dtype=np.uint64), [2**53 + 1]),
        (np.array([True, False]), [1, 0]),
        (np.array([0.3, 0.1, 0.3], dtype=np.float32), ["3/10", "1/10", "3/10"]),
        (np.array([0.1], dtype=np.float16), ["1/10"]),
        (np.array(["1/3"]), ["1/3"]),
        (
            np.array(["0.100000000000000001"], dtype=np.longdouble),
            [str(np.longdouble("0.100000000000000001"))],
        ),
    ],
)
def test_entries_keep_their_exact_meaning(entries, meanings):
    found = read(entries)
    assert found.numbers() == [found.number(at) for at in range(len(found))] == rationals(*meanings)


@pytest.mark.parametrize(
    "entries",
    [
        [2**53 - 1, 0.5],
        [1e300],
        np.array([1e300]),
        np.array([2**53 - 1]),
        [1e300, "0.25", "-7", Fraction(2**53 - 1)],
    ],
)
def test_numbers_that_floats_stand_for_make_no_objects(entries):
    assert read(entries).others is None


@pytest.mark.parametrize(
    "entries", [[1, math.inf], ["1", math.nan], np.array([1, -math.inf]), [1, True], [1, []]]
)
def test_a_bad_entry_is_placed(entries):
    with refused("entry 1: ", ("entries", 1)):
        read(entries)


def test_the_limit_on_all_bits_counts_a_repeated_text_once(monkeypatch):
    monkeypatch.setattr(limits, "TOTAL_BITS", 7)
    assert len(read(["1/7", "1/7", "1/15"])) == 3  # 3 bits and 4
    with refused("entry 2: over the limit", kind=LimitError):
        read(["1/7", "1/3", "2/7"])


def test_signs():
    assert read([0.5, 0, -0.5]).signs().tolist() == [1, 0, -1]
    assert read(["1e-400", "-1e-400", "1e400", "-1/3", 0]).signs().tolist() == [1, -1, 1, -1, 0]


def test_infinity_is_no_cap():
    assert Column(np.array([math.inf, 2])).numbers() == [None, 2]


def test_equality_is_exact():
    assert read([0.5]) == read(["1/2"]) == read([0.5]) == read([0.5]) == Column.of(rationals("1/2"))
    assert read(["1e400"]) == read([10**400])
    near = ["1/3"], [1 / 3], [Fraction(1, 3) + Fraction(1, 10**40)], [1], [1, 1]
    for i, left in enumerate(near):
        assert [read(left) == read(right) for right in near] == [i == j for j in range(len(near))]
    assert read([1]) != [1]


@pytest.mark.parametrize(
    "entries",
    [[2**53 - 1, 0.5], [7], [1e300], np.array([1e300]), np.array([2**53 - 1]), np.ones(1, np.float32)],
)
def test_plain_numbers_are_not_read_one_by_one(monkeypatch, entries):
    monkeypatch.delattr(column, "_split")
    assert read(entries).floats.tolist() == list(entries)


def test_a_row_of_an_array_is_no_number():
    with refused("entry 0: "):
        read(np.ones((1, 1)))


def test_a_short_fraction_has_its_nearest_float():
    column = Column.read(["1/3", "6/4"], lambda at: ("", ()))
    assert (column.floats.tolist(), list(map(str, column.numbers()))) == ([1 / 3, 1.5], ["1/3", "3/2"])


def test_numpy_booleans_among_other_entries_are_0_and_1():
    assert Column.read([np.True_, "1/2", np.False_], place).numbers() == rationals(1, "1/2", 0)
