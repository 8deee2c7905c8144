import math
from fractions import Fraction

import pytest

from tests.verify.builders import (
    DISCRIMINATION,
    SPENDING,
    brief,
    claim,
    linear,
    market,
    middleman,
    one_unit_each,
    rational,
    rationals,
    spending,
)
from verify.conditions.residual import rounded_up, typical_takings
from verify.reading.markets import read_table
from verify.verdicts.residuals import measure, price_readings, sells_enough


def residuals(market, prices, rows, *kinds):
    """Kind, size, equation, buyer, good and comparison, for these kinds or for all but the gap."""
    return [
        (r.kind, str(r.size), r.equation, r.buyer, r.good, " ".join(map(str, r.comparison)))
        for r in measure(market, claim(prices, rows)).residuals
        if (r.kind in kinds if kinds else r.kind != "gap")
    ]


def test_equilibria_have_none():
    assert residuals(linear(), [3, 2], [[2, 0], [0, 5]]) == []
    assert residuals(spending(), [2, 3], [[3, 2]]) == []
    assert residuals(middleman(), [2, 3], [[3, 2]]) == []
    assert residuals(one_unit_each(2), [0], [[1], [1]]) == []
    assert residuals(market([[1, 0, 1]], supplies=[1, 1, 0]), [1, 0, None], [[1]]) == []


def test_too_much_and_too_little():
    assert residuals(linear(), [3, 2], [[3, 0], [0, 4]]) == [
        ("oversold", "1/2", "(2.5)", None, 0, "3 <= 2"),
        ("unsold", "1/5", "(2.5)", None, 1, "4 = 5"),
        ("budget", "1/2", "(2.6)", 0, None, "9 = 6"),
        ("regret", "1/5", "(2.1)", 1, 1, "12 >= 15"),
        ("budget", "1/5", "(2.6)", 1, None, "8 = 10"),
    ]
    found = measure(linear(), claim([3, 2], [[3, 0], [0, 4]])).residuals
    assert [r.condition.split()[-1] for r in found if r.kind == "budget"] == ["much", "little"]


def test_regret_names_the_last_good_of_the_best_bundle():
    three = market([[[[9, 1]], 1, 1, 1]], [3], model=SPENDING)
    assert residuals(three, [1] * 4, [], "regret") == [
        ("regret", "1", "(2.1)", 0, 3, "0 >= 11"),
        ("regret", "8/9", "(2.4)", 0, 0, "0 = 1"),
    ]


def test_the_middlemans_residuals():
    # At λ = 1/2 the buyer pays 10 for a utility of 8 + 12. The goods cost 8, and 4 could be made.
    assert residuals(middleman(), [2, 3], [[1, 2]]) == [
        ("unsold", "2/3", "(3.10)", None, 0, "1 = 3"),
        ("regret", "1/8", "Section 3", 0, None, "2 = 4"),
        ("budget", "3/8", "(3.11)", 0, None, "10 = 16"),
        ("regret", "1/6", "(3.9)", 0, 0, "1 = 2"),  # a third of the supply, at half of the bid
    ]


def test_prices_that_should_be_zero():
    unwanted = market([[1, 0, 0]], [12], [1, 2, 3])
    assert (typical_takings(unwanted), typical_takings(market([[0, 0]]))) == (4, rational("1/2"))
    assert residuals(unwanted, [12, "-1/2", "1/3"], [[1]]) == [
        ("negative", "1/4", "(2.2)", None, 1, "-1/2 >= 0"),
        ("unsold", "1/4", "(2.5)", None, 2, "1/3 = 0"),
    ]
    assert measure(unwanted, claim([12, -1, 0], [])).point.prices == [12, 0, 0]


def test_negative_amounts_add_up_and_the_worst_is_named():
    three = market([[1, 1]] * 3, supplies=[4, 0])
    rows = [["-1/2", 0], [-2, "-1/2"], ["-1/2", "1/2"]]
    assert residuals(three, [1, None], rows, "negative", "oversold") == [
        ("negative", "3/4", "(2.2)", 1, 0, "-2 >= 0"),
        ("negative", "1/2", "(2.2)", 1, 1, "-1/2 >= 0"),
        ("oversold", "1/2", "(2.5)", None, 1, "1/2 <= 0"),
    ]
    assert measure(three, claim([1, 7], rows)).point.prices == [1, 0]
    assert measure(three, claim([1, 7], rows)).point.sold == [0, rational("1/2")]


def test_units_past_the_caps_are_paid_for():
    assert residuals(market([[[[1, 4]]]], [4], [5], SPENDING), [2], [[5]]) == [
        ("cap", "3/2", "(2.3)", 0, 0, "5 <= 2"),
        ("budget", "3/2", "(2.6)", 0, None, "10 = 4"),
        ("misplaced", "3/5", "(2.4)", None, 0, "3 = 0"),
    ]
    capped = market([[[[1, 4]]]], [4], [5], DISCRIMINATION)
    assert residuals(capped, [0], [[5]]) == [("cap", "1/4", "(3.8)", 0, 0, "5 <= 4")]


def test_units_of_buyers_without_money_add_up():
    broke = market([[0, 1, 0, 1], [0, 1, 0, 1], [1, 0, 0, 0]], [0, 0, 8], [8, 8, 8, 0])
    assert residuals(broke, [1, 0, 0, 0], [[2, 3, 4, 5], [4], [8]], "budget") == [
        ("budget", "1/4", "(2.3)", 0, 0, "2 = 0"),
        ("budget", "3/8", "(2.3)", 0, 1, "3 = 0"),
        ("budget", "5", "(2.3)", 0, 3, "5 = 0"),
        ("budget", "3/4", "(2.3)", 1, 0, "4 = 0"),
    ]
    assert residuals(market([[1, 0], [0, 1]], [2, 1]), [1, 1], [[1, 1]], "budget") == [
        ("budget", "1", "(2.6)", 1, None, "0 = 1")
    ]


def test_no_tolerance_excuses_a_free_wanted_good():
    measured = measure(linear(), claim([3, 0], [[2, 0], [0, 5]]))
    (endless,) = (residual for residual in measured.residuals if residual.size is None)
    assert measured.gap is None
    assert endless.exceeds(rational(10**9))
    assert brief([endless.violation(linear())]) == [("(2.1)", None, 1, "0 > 0")]
    assert endless.violation(linear()).size == math.inf


def test_the_gaps_residual_is_its_upper_end():
    measured = measure(linear(), claim([3, 2], [[3, 0], [0, 5]]))
    gap = measured.residuals[-1]
    assert (gap.kind, gap.comparison) == ("gap", (rational(measured.gap[1]), "=", 0))
    assert [gap.exceeds(rational(end)) for end in measured.gap] == [True, False]
    assert measured.gap == measure(linear(), claim([3, 2], [[3, 0], [0, 5]]), bits=128).gap
    assert residuals(linear(), [3, 2], [], "gap") == [
        ("gap", "None", "(convex program)", None, None, "None = 0")
    ]


@pytest.mark.parametrize(
    "size", [0, Fraction(1, 2), Fraction(1, 3), Fraction(1, 10), Fraction(1, 10**400), 10**300]
)
def test_a_size_is_the_least_float_that_is_not_below_it(size):
    rounded = rounded_up(rational(size))
    assert math.nextafter(rounded, -math.inf) < size <= rounded < math.inf


def test_huge_sizes_are_infinite():
    assert rounded_up(rational(10**300 + 1)) == math.inf


def test_a_free_wanted_good_hides_no_other_fault():
    assert residuals(linear(), [3, 0], [[3, 0], [0, 5]], "oversold") == [
        ("oversold", "1/2", "(2.5)", None, 0, "3 <= 2")
    ]


def test_the_gap_of_an_equilibrium_is_only_rounding():
    measured = measure(spending(), claim([2, 3], [[3, 2]]))
    assert [residual.size for residual in measured.residuals] == [rational(measured.gap[1])]


def test_units_in_the_wrong_hands():
    # The first buyer bids 3/4 for the second good and the other 2/3 for the first, at prices 3 and 2.
    assert residuals(linear(), [3, 2], [[0, 4], [2, 0]], "misplaced") == [
        ("misplaced", "7/9", "(2.4)", None, 0, "14/9 = 0"),
        ("misplaced", "1/2", "(2.4)", None, 1, "5/2 = 0"),
    ]
    # At λ = 1/2 the gain on the first segment does not make up for the 1 lost on the second.
    assert residuals(middleman(), [3, 3], [[3, 2]], "misplaced") == [
        ("misplaced", "1/9", "(3.9)", None, 0, "1/3 = 0")
    ]


def test_losses_on_a_good_add_up():
    three = market([[2, 1], [2, 1], [0, 0]], supplies=[1, 8])
    assert residuals(three, [2, 2], [[0, 2], [0, 4], [0, 1]], "misplaced") == [
        ("misplaced", "1/2", "(2.4)", None, 1, "4 = 0")  # half of 2 and of 4, and all of 1
    ]


def test_a_good_that_cannot_sell_out_is_not_misplaced():
    assert residuals(market([[1, 0]]), [1, 1], [[1, 1]], "misplaced") == []


def test_goods_whose_caps_take_just_their_supply_may_be_read_as_free():
    def readings(prices, tolerance, model=DISCRIMINATION):
        """The caps are the supply, more and less. The money per good is 4."""
        built = market([[[[1, 2]], [[1, 3]], [[1, 1]], 1]], [16], 2, model)
        return list(price_readings(built, rationals(*prices), rational(tolerance)))

    assert readings([1, 1, 1, 1], "1/2") == [[1, 1, 0, 1], [0, 1, 0, 1]]
    assert readings([1, 1, 1, 1], "49/100") == readings([1, 1, 1, 1], 0) == [[1, 1, 0, 1]]
    assert readings([-1, 1, 1, 1], "1/2") == [[0, 1, 0, 1]]
    assert readings([1, 1, 1, 1], "1/2", SPENDING) == [[1, 1, 1, 1]]


def test_the_second_reading_counts_only_if_it_passes():
    """The owner of good 1 should spend what it earns, unless it is free."""
    built = read_table([[1, [[1, 2]]], [1, 0]], None, None, "piecewise-linear", endowments=[[1, 0], [0, 2]])

    def read_as(rows):
        return measure(built, claim([1, "1/1000"], rows), tolerance=rational("1/100")).point.prices[1]

    assert read_as([[1, 2]]) == 0
    assert read_as([["998/1000", 2], ["2/1000"]]) == read_as([["1/2", 2]]) == rational("1/1000")


def test_selling_enough():
    def enough(sold, built=None):
        return sells_enough(built or linear(), rationals(*sold), rational("1/2"))

    assert (enough([1, "5/2"]), enough([2, 5]), enough([1, 2])) == (True, True, False)
    assert enough([0], market([[1]], model="quasi-linear"))


def test_charges_for_free_goods_add_up_whatever_their_signs():
    """The second buyer has no budget to measure them against."""
    unwanted = market([[1, 0, 0], [1, 0, 0]], [12, 0], [1, 4, 4])
    assert residuals(unwanted, [12, "-1/2", 1], [[1, 2, 3], [0, 1, 1]], "budget") == [
        ("budget", "1/12", "(2.5)", 0, 1, "-1/2 = 0"),
        ("budget", "1/3", "(2.5)", 0, 2, "1 = 0"),
    ]


def test_an_owner_is_charged_only_for_what_they_trade():
    built = read_table([[1, 0], [1, 0]], None, None, "linear", endowments=[[2, 3], [4, 5]])
    assert residuals(built, [1, 1], [[2, 3], [4, 2]], "budget") == [("budget", "3/4", "(P.5)", 1, 1, "1 = 0")]


def test_an_owner_who_sells_all_of_a_free_good_is_charged_for_it():
    built = read_table([[1, 0], [1, 0]], None, None, "linear", endowments=[[2, 3], [4, 0]])
    assert residuals(built, [1, 1], [[2, 0], [4, 0]], "budget") == [("budget", "3/2", "(P.5)", 0, 1, "1 = 0")]


def test_a_good_that_is_given_as_free_charges_nobody():
    assert residuals(market([[1, 0]], [12], [1, 4]), [12, 0], [[1, 2]], "budget") == []
