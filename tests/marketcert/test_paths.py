from fractions import Fraction
from itertools import pairwise
from unittest.mock import patch

import pytest
import sympy

from marketcert import InputError, Market, path, solve
from tests.oracles import MODELS, random_market


def test_breakpoints_of_a_worked_market():
    # Buyer 0 buys both goods from the value 2, and at 4 buyer 1 starts to prefer good 1.
    found = path(Market([[1, 2], [2, 1]]), 0, 0, 0, 8)
    assert list(found.breakpoints) == [0, 2, 4, 8]
    assert found.at(3).prices == {0: Fraction(6, 5), 1: Fraction(4, 5)}
    assert "price 0" in str(found)


def varied(seed, model):
    market = random_market(seed, model, size=4)
    pieces = market.segments[0].get(0, ())
    return market, pieces[1][0] if len(pieces) > 1 else 0, 2 * (pieces[0][0] if pieces else 20)


def fresh_solve(market, value):
    """By exact pivots alone, which is quicker on so small a market."""
    with patch("lcp.methods.auto.guesses", lambda *_: iter(())):
        return solve(market.with_value(0, 0, value))


@pytest.mark.parametrize("model", MODELS)
def test_points_along_the_path_match_fresh_solves(model):
    inner = 0
    for seed in range(100):
        market, low, high = varied(seed, model)
        found = path(market, 0, 0, low, high)
        ends = list(found.breakpoints)
        assert (ends[0], ends[-1]) == (low, high)
        inner += len(ends) - 2
        for value in ends + [a + (b - a) * Fraction(k, 3) for a, b in pairwise(ends) for k in (1, 2)]:
            point, fresh = found.at(value), fresh_solve(market, value)
            assert (point.market, point.prices, point.utilities) == (
                fresh.market,
                fresh.prices,
                fresh.utilities,
            )
    assert inner > 20


def on_one_curve(market, values):
    """Whether fresh solves at these values lie on one ratio of quadratics, for every price and utility."""
    results = [fresh_solve(market, value) for value in values]
    for series in zip(*([*r.prices.values(), *r.utilities.values()] for r in results), strict=True):
        rows = [[1, x, x * x, y, x * y, x * x * y] for x, y in zip(values, series, strict=True)]
        if len(set(series)) > 1 and sympy.Matrix(rows).to_DM().rank() == 6:
            return False
    return True


def between(low, high):
    return [low + (high - low) * Fraction(k, 1000) for k in (1, 100, 300, 500, 700, 900, 999)]


@pytest.mark.parametrize("model", MODELS)
def test_no_breakpoint_is_missed_and_none_is_idle(model):
    for seed in range(40):
        market, low, high = varied(seed, model)
        spans = [between(*ends) for ends in pairwise(path(market, 0, 0, low, high).breakpoints)]
        assert all(on_one_curve(market, span) for span in spans), market
        assert not any(on_one_curve(market, below + above) for below, above in pairwise(spans)), market


def test_the_highest_price_has_a_kink_where_the_lowest_bid_changes_hands():
    values = [[[[4, "1/2"]], [[1, 1]]], [[[1, "1/2"]], 0], [0, [[1, 1]]]]
    market = Market(values, supplies=[1, 5], budgets=[2, 1, 1], model="price-discrimination")
    found = path(market, 0, 0, 1, 9)
    assert list(found.breakpoints) == [1, 2, 9]
    assert [point.prices[0] for point in found.breakpoints.values()] == [Fraction(4, 3), 2, 2]


def test_the_plot_has_a_line_for_each_party():
    figure = path(Market({"$a$": {"_x": 1, "y": 2}, "b": {"_x": 2, "y": 1}}), "$a$", "_x", 1, 8).plot()
    assert [[text.get_text() for text in axes.get_legend().get_texts()] for axes in figure.axes] == [
        ["_x", "y"],
        ["$a$", "b"],
    ]


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        ((0, 7, 1, 2), {}, "unknown good 7"),
        ((0, 0, 1, 9), {}, "at least 2, so that the segments stay best first"),
        ((0, 0, 1, 9), {"segment": 1}, "at most 5"),
        ((0, 0, 1, 9), {"segment": 2}, "no such segment"),
        ((0, 0, 3, "x"), {}, "'x' is not a number"),
    ],
)
def test_unusable_ranges_are_refused(arguments, keywords, message):
    with pytest.raises(InputError, match=message):
        path(Market([[[[5, 1], [2, None]]]], model="spending-constraint"), *arguments, **keywords)


def test_a_value_outside_the_path_is_refused():
    with pytest.raises(InputError, match="outside the path"):
        path(Market([[1]]), 0, 0, 1, 2).at(3)
