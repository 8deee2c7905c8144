from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from signtest import Witness, check_witness, sign_witness

N = 10**100
ALPHA = Fraction(3, 2)
TERMS = {2 * N + 2: 4, 2 * N: -9, N + 1: 2, N: -3, 3: 1, 0: -5}  # −13/8
GOOD = sign_witness(TERMS, ALPHA)
LOWER, UPPER, SCALE = GOOD.enclosure


def test_the_witness_names_the_groups_and_encloses_the_value():
    assert (GOOD.sign, GOOD.vanishing) == (-1, ((N, N + 1), (2 * N, 2 * N + 2)))
    assert LOWER < Fraction(-13, 8) / Fraction(2) ** SCALE < UPPER
    assert check_witness(TERMS, ALPHA, GOOD)


@pytest.mark.parametrize(
    "change",
    [
        {"sign": 1},
        {"sign": 0},
        {"sign": -2},
        {"sign": 0, "enclosure": None},
        {"enclosure": None},
        {"sign": 1, "enclosure": (-UPPER, -LOWER, SCALE)},
        {"sign": 1, "enclosure": (LOWER, -LOWER, SCALE)},
        {"enclosure": (LOWER, -LOWER, SCALE)},
        {"enclosure": (UPPER, LOWER, SCALE)},
        {"enclosure": (UPPER, UPPER + 1, SCALE)},
        {"enclosure": (LOWER - 1, LOWER, SCALE)},
        {"enclosure": (LOWER, UPPER, SCALE + 1)},
        {"enclosure": (LOWER, UPPER, N)},
        {"enclosure": (LOWER, UPPER)},
        {"vanishing": ()},
        {"vanishing": GOOD.vanishing[:1]},
        {"vanishing": GOOD.vanishing[::-1]},
        {"vanishing": GOOD.vanishing * 2},
        {"vanishing": ((N, 2 * N), (2 * N + 2, 2 * N + 2))},
        {"vanishing": ((0, 3), *GOOD.vanishing), "sign": 0, "enclosure": None},
        {"vanishing": ((0, 3 * N),), "sign": 0, "enclosure": None},
        {"vanishing": (("0", "3"),)},
        {"vanishing": None},
        {"precision": 0},
        {"precision": N},
        {"precision": 64.0},
    ],
    ids=lambda change: "+".join(change),
)
def test_an_altered_witness_is_rejected(change):
    assert not check_witness(TERMS, ALPHA, replace(GOOD, **change))


def test_a_witness_proves_nothing_about_another_question():
    assert not check_witness(TERMS, Fraction(4, 3), GOOD)
    assert not check_witness(TERMS | {0: -6}, ALPHA, GOOD)
    assert not check_witness(TERMS | {N: -2}, ALPHA, GOOD)
    assert not check_witness(TERMS | {3 * N: 1}, ALPHA, GOOD)
    assert not check_witness({}, ALPHA, replace(GOOD, vanishing=()))
    assert not check_witness(TERMS, ALPHA, None)


def test_long_coefficients_that_cancel_at_one():
    terms = {N: 2**1000, 1: -(2**1000), 0: 1}
    assert check_witness(terms, 1, sign_witness(terms, 1))


@settings(derandomize=True, deadline=None, database=None, max_examples=500)
@given(
    st.dictionaries(st.integers(-2, 3), st.integers(-4, 4), max_size=4),
    st.builds(Fraction, st.integers(1, 3), st.integers(1, 3)),
)
def test_a_claim_is_accepted_exactly_when_it_is_true(terms, alpha):
    value = sum(coefficient * alpha**exponent for exponent, coefficient in terms.items())
    groups = ((-2, 3),) if any(terms.values()) else ()
    assert check_witness(terms, alpha, Witness(0, groups, 0, None)) == (value == 0)
    assert check_witness(terms, alpha, Witness(1, (), 64, (1, 2**40, -20))) == (value > 0)
    assert check_witness(terms, alpha, Witness(-1, (), 64, (-(2**40), -1, -20))) == (value < 0)
