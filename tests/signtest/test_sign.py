import json
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from math import comb
from pathlib import Path

import numpy as np
import pytest
from flint import ctx, fmpq, fmpz
from hypothesis import given, settings
from hypothesis import strategies as st

from signtest import LimitError, Polynomial, SignTestError, check_witness, limits, sign, sign_witness

CASES = json.loads((Path(__file__).parents[1] / "cases" / "signs.json").read_text())
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=200)

alphas = st.one_of(
    st.builds(Fraction, st.integers(1, 6), st.integers(1, 6)),
    st.builds(Fraction, st.integers(1, 10**30), st.integers(1, 10**30)),
    st.integers(1, 10**30).map(lambda q: 1 + Fraction(1, q)),
    st.integers(2, 10**30).map(lambda q: 1 - Fraction(1, q)),
)
coefficients = st.one_of(
    st.integers(-4, 4), st.fractions(max_denominator=100), st.integers(-(10**40), 10**40)
)
small_terms = st.lists(st.tuples(st.integers(-12, 12), coefficients), max_size=8)
huge_exponents = st.builds(lambda n, k: n * 10**98 + k, st.integers(-100, 100), st.integers(0, 5))
huge_terms = st.lists(st.tuples(huge_exponents, coefficients), max_size=6)


def sign_of(x):
    return (x > 0) - (x < 0)


def value(terms, alpha):
    return sum(coefficient * alpha**exponent for exponent, coefficient in terms)


def times(left, right):
    return [(e + f, c * d) for e, c in left for f, d in right]


def assert_sign(terms, alpha, expected):
    assert sign(terms, alpha) == expected
    witness = sign_witness(terms, alpha)
    assert witness.sign == expected
    assert check_witness(terms, alpha, witness)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_cases(case):
    terms = [(int(exponent), int(coefficient)) for exponent, coefficient in case["terms"]]
    assert_sign(terms, 1 + Fraction(1, int(case["q"])), case["sign"])


@seeded
@given(small_terms, alphas)
def test_agrees_with_direct_evaluation(terms, alpha):
    assert_sign(terms, alpha, sign_of(value(terms, alpha)))


@seeded
@given(small_terms, alphas, st.integers(-1, 1), st.integers(0, 400))
def test_a_value_cancelled_to_the_last_digit(terms, alpha, side, places):
    assert_sign([*terms, (0, Fraction(side, 10**places) - value(terms, alpha))], alpha, side)


@pytest.mark.parametrize("alpha", [Fraction(2), Fraction(3), Fraction(1, 2), Fraction(3, 2), Fraction(2, 3)])
def test_every_gap_around_the_threshold(alpha):
    for gap in range(1, 12):
        for top in range(1, 5):
            for offset in (-1, 0, 1):
                terms = [(gap, top * alpha.denominator**gap), (0, offset - top * alpha.numerator**gap)]
                assert_sign(terms, alpha, offset)


@seeded
@given(huge_terms, alphas, st.integers(1, 5))
def test_hidden_zeros(cofactor, alpha, gap):
    assert_sign(times(cofactor, [(gap, 1), (0, -(alpha**gap))]), alpha, 0)


@seeded
@given(huge_terms, small_terms, alphas)
def test_cancelling_leading_terms_leave_the_rest_to_decide(cofactor, rest, alpha):
    terms = times(cofactor, [(1, 1), (0, -alpha)]) + rest
    assert_sign(terms, alpha, sign_of(value(rest, alpha)))


@seeded
@given(st.lists(st.integers(1, 10**60), min_size=1, max_size=6), huge_exponents, alphas)
def test_many_fold_roots_at_one(exponents, shift, alpha):
    terms = [(shift, 1)]
    for exponent in exponents:
        terms = times(terms, [(0, 1), (exponent, -1)])
    assert_sign(terms, alpha, sign_of(1 - alpha) ** len(exponents))


def test_a_hundred_fold_root_needs_thousands_of_bits():
    terms = [(10**100 + k, comb(101, k) * (-1) ** k) for k in range(102)]
    assert_sign(terms, 1 + Fraction(1, 10**30), -1)
    assert sign_witness(terms, 1 + Fraction(1, 10**30)).precision > 10_000


def test_integer_points_and_zeros_need_no_precision():
    exponent = 1 << (2 * limits.MAX_PRECISION)
    assert sign({exponent: 1, exponent - 1: -2, 0: -1}, 2) == -1
    assert sign({exponent: -1, 0: 1}, Fraction(1, 3)) == 1
    assert sign({exponent + 1: 2, exponent: -3, 1: 2, 0: -3}, Fraction(3, 2)) == 0
    with pytest.raises(LimitError, match="bits of precision"):
        sign({exponent: 1, 0: -1}, Fraction(3, 2))


def test_past_the_precision_limit_it_does_not_guess(monkeypatch):
    terms = [(k, comb(20, k) * (-1) ** k) for k in range(21)]
    monkeypatch.setattr(limits, "MAX_PRECISION", 1500)
    with pytest.raises(LimitError, match="more than 1,500 bits"):
        sign(terms, 1 + Fraction(1, 10**30))
    monkeypatch.setattr(limits, "MAX_PRECISION", 2100)
    assert sign(terms, 1 + Fraction(1, 10**30)) == 1


@pytest.mark.parametrize(
    "terms",
    [
        lambda: ((n, 1) for n in range(10**9)),
        lambda: [(n, Fraction(1, 10**300 + n)) for n in range(5000)],
        lambda: [(-(1 << 10**6), 1), *((n, 1) for n in range(5000))],
        lambda: {0: 1 << 10**6},
    ],
    ids=["terms", "denominators", "exponents", "coefficient"],
)
def test_oversized_polynomials_are_refused(terms):
    with pytest.raises(LimitError):
        sign(terms(), 2)


@pytest.mark.parametrize(
    "alpha", [Fraction(11, 10), fmpq(11, 10), 1.1, np.float64(1.1), Decimal("1.1"), "11/10"]
)
def test_every_kind_of_number(alpha):
    assert sign({np.int64(2): fmpz(100), "0": -121.0}, alpha) == 0
    assert sign(Polynomial([[1, 1], [0, "-1.1"]]), alpha) == 0


@pytest.mark.parametrize(
    ("terms", "alpha", "message"),
    [
        ({0: 1}, 0, "alpha must be positive"),
        ({}, -1, "alpha must be positive"),
        ({0: 1}, float("nan"), "alpha: .*'nan'"),
        ({0: 1}, True, "not bool"),
        ({0: 1}, 1j, "not complex"),
        ({0: 1, 1e23: 1}, 2, "term 2: the exponent must be an integer"),
        ({Fraction(1, 2): 1}, 2, "term 1: the exponent must be an integer"),
        ({0: None}, 2, "term 1: the coefficient"),
        ({0: Decimal("Infinity")}, 2, "term 1: the coefficient"),
        ([1, 2], 2, "term 1 must be"),
        ([(1, 2, 3)], 2, "term 1 must be"),
        (["12"], 2, "term 1 must be"),
        ("a - 1", 2, "Polynomial.parse"),
        (None, 2, "not NoneType"),
    ],
)
def test_bad_input(terms, alpha, message):
    with pytest.raises(SignTestError, match=message):
        sign(terms, alpha)


def test_flints_precision_is_neither_used_nor_changed():
    with ctx.workprec(2):
        assert_sign({10**40: 10**20, 0: -271828182845904523536}, 1 + Fraction(1, 10**40), 1)
        assert ctx.prec == 2


def test_importing_is_light():
    code = "import sys, signtest; print({'numpy', 'sympy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
