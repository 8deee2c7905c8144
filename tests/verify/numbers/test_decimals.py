import itertools
import re
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

from verify.numbers import decimals
from verify.numbers.column import Column, objects


def column(*texts):
    return Column.of_decimals(np.array(texts, dtype="S"))


def fractions(found):
    return [Fraction(int(number.p), int(number.q)) for number in found]


@pytest.fixture(params=[2, 2**16], ids=["scipy", "numpy"])
def either_parser(request, monkeypatch):
    monkeypatch.setattr(decimals, "_BLOCK", request.param)
    monkeypatch.setattr(decimals, "_FEW", request.param)


def test_the_grammar_is_that_of_the_manual():
    grammar = re.compile(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?")
    short = ("".join(letters) for size in range(5) for letters in itertools.product("9.e-x", repeat=size))
    longer = [
        "1.5E+07",
        "1e-100",
        "1e100",
        "1.5.5",
        "1e5e5",
        "1e5.5",
        "1e+-5",
        "1e5-5",
        "1.5-5",
        "1\x005",
        "1:",
        "1/",
        "1 ",
    ]
    for text in (*short, *longer):
        assert (column("1.5", text, "2e1") is not None) == bool(grammar.fullmatch(text)), text
    assert column("2e1", "1.5e3") is not None
    assert column("1" * 40) is not None
    assert column("1" * 41) is None
    assert column() is None
    assert column(b"1\xff") is None


def test_each_keeps_its_digits_and_is_correctly_rounded(either_parser):
    texts = [
        "0",
        "0.0e-99",
        "007",
        "0.1",
        "0.10000000000000001",
        "9007199254740993",
        "9007199254740993.00000000000000000001",
        "1.000000000000000111e+00",
        "1.0000000000000001110223024625157",
        "8.000000000000001",
        "900719925474099300000",
        "9.999999999999999999E-99",
    ]
    found = column(*texts)
    assert fractions(found) == list(map(Fraction, texts))
    assert found.floats.tolist() == [float(Fraction(text)) for text in texts]
    assert column("1", "2", "3", "x") is None


def test_short_decimals_need_no_text(either_parser):
    assert column("123456789012345", "2.500000000000000000e+00", "2.50000000000000000", "1").others is None
    assert column(*["0.3333333333333333"] * 3000, "0.30000000000000004").others is None
    assert column("0.1", "0.10000000000000001").others.tolist() == [b"", b"0.10000000000000001"]


def test_many_different_long_decimals_are_left_as_they_are():
    texts = [f"{9007199254740993 + 20 * at}" for at in range(1500)]
    found = column("123456789012345", *texts)
    assert found.others.tolist() == [b"", *map(str.encode, texts)]


def test_equal_floats_are_not_equal_numbers():
    long, short = column("1", "0.10000000000000001"), column("1", "0.1")
    held = Column(long.floats, objects([None, b"0.10000000000000001"]))
    alike = [long, column("1", "1.0000000000000001e-1"), held, Column.of([fmpq(1), fmpq(10**16 + 1, 10**17)])]
    unlike = [short, column("1", "0.10000000000000002"), column("2", "0.10000000000000001"), long[:1]]
    for one in alike:
        assert all(one == other for other in alike)
        assert not any(one == other or other == one for other in unlike)
    assert [found.has_other().tolist() for found in (long, held, short)] == [[False, True]] * 2 + [
        [False] * 2
    ]
    assert long != column("1", "0.100000000000000011") != long
    assert Column.read(long, None) is long


def test_a_difference_is_found_in_any_block():
    same = ["0.10000000000000001"] * 5000
    assert column(*same, "1") != Column(
        np.array([0.1] * 5000 + [2.0]), objects([*map(str.encode, same), None])
    )
