"""Floats spare the checker comparisons. Where they tie, mislead or do not exist, exact numbers decide."""

from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from tests.verify.builders import (
    DISCRIMINATION,
    SPENDING,
    claim,
    demands,
    market,
    place,
    rational,
    rationals,
)
from verify.conditions.demand import offers
from verify.numbers.column import Column
from verify.verdicts.exact import examine

PL = "piecewise-linear"
HAIR = Fraction(1, 10**30)
SCALES = ["1", "1e-400", "1e400"]


def tiers_of(one_buyer, prices):
    """The buyer's goods, in groups of equal price per value, best first."""
    ((_, tiers),) = offers(one_buyer, prices)
    return [[offer.good for offer in tier] for _, tier in tiers]


@pytest.mark.parametrize(
    "rising",
    [
        [1 - HAIR, 1, 1 + HAIR],
        ["0.99999999999999999999", "1.00000000000000000001", "2", "2.00000000000000000001"],
        ["1e-401", "1e-400", "1", "1e400", "1e401"],
        ["1e-400", "2", "3"],
        [5e-324, "6e-324", 1e-323, "1e-301"],  # those in text have no float, and lie among those that do
        [2**53, 2**53 + 1],
    ],
)
def test_the_extremes_hold_the_least_and_the_greatest_entry(rising):
    least, greatest = rationals(str(rising[0]), str(rising[-1]))
    for entries in permutations(rising):
        extremes = Column.read(entries, place).extremes()
        assert (min(extremes), max(extremes)) == (least, greatest)


def test_the_extremes_tell_apart_decimals_that_are_still_text():
    texts = [b"1", b"1.00000000000000000002", b"0.99999999999999999999", b"1.00000000000000000001"]
    extremes = Column.of_decimals(np.array(texts)).extremes()
    assert [min(extremes), max(extremes)] == rationals("0.99999999999999999999", "1.00000000000000000002")


def test_the_extremes_of_powers_of_alpha():
    values = market([[1, 3, -2, 0]], alpha=1 + HAIR).live.values
    assert (min(values.extremes()), max(values.extremes())) == (values.number(2), values.number(1))


def test_an_empty_market_has_no_extremes_and_no_offers():
    empty = market([[0]], model=PL)
    assert empty.live.values.extremes() == []
    assert list(offers(empty, rationals(0))) == []
    assert examine(empty, claim([0], []))[1] == []


@pytest.mark.parametrize("scale", SCALES)
def test_offers_are_ranked_by_differences_that_floats_lose(scale):
    values = [Fraction(scale) * value for value in (1, 1 + HAIR, 1 - HAIR, 1)]
    assert tiers_of(market([values]), rationals(1, 1, 1, 1)) == [[1], [0, 3], [2]]
    assert tiers_of(market([[1, 1, 1, 1]]), rationals(*values)) == [[2], [0, 3], [1]]


def test_offers_that_floats_misorder_are_ranked_exactly():
    assert 0.3 / 3 < 0.1 / 1
    one_buyer = market([[1, 3]])
    assert tiers_of(one_buyer, rationals("0.1", Fraction("0.3") + HAIR)) == [[0], [1]]
    assert tiers_of(one_buyer, rationals("0.1", "0.3")) == [[0, 1]]


def test_only_free_offers_come_first_where_a_quotient_of_floats_is_zero():
    one_buyer = market([[1e200, "1e-400", 1, 1e-200]])
    assert tiers_of(one_buyer, rationals("1e-200", 0, 0, "1e200")) == [[1, 2], [0], [3]]


def test_offers_of_powers_of_alpha_are_ranked_exactly():
    assert tiers_of(market([[0, 2, 1, 2]], alpha=1 + HAIR), rationals(1, 1, 1, 1)) == [[1, 3], [2], [0]]


@pytest.mark.parametrize("model", ["linear", SPENDING, DISCRIMINATION, "quasi-linear", PL])
def test_a_buyer_wants_only_the_good_that_is_better_by_a_hair(model):
    wanted = demands(market([[2, 2 + HAIR]], model=model), rationals(1, 1))[0]
    assert [offer.good for offer in wanted.flexible] == [1]
    assert wanted.multiplier == rational(1 / (2 + HAIR))


@pytest.mark.parametrize("scale", SCALES)
def test_a_piecewise_linear_verdict_turns_on_a_hair(scale):
    low, high = Fraction(scale), Fraction(scale) * (1 + HAIR)
    opposite = market([[low, high], [high, low]], model=PL)
    assert examine(opposite, claim([1, 1], [[0, 1], [1, 0]]))[1] == []
    violations = examine(opposite, claim([1, 1], [[1, 0], [0, 1]]))[1]
    assert {violation.buyer for violation in violations if violation.equation == "(P.1)"} == {0, 1}
