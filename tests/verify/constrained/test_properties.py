import random
from itertools import product

import pytest
from flint import fmpq

from tests.verify.constrained.worked import division, group, holdings, market, number
from verify.constrained import best_part as parts
from verify.constrained.best_part import best_part
from verify.constrained.findings import division_of
from verify.constrained.properties import SHORTFALLS
from verify.errors import LimitError
from verify.market.claim import Submission


def best(limited, *units):
    return best_part(limited, 0, dict(enumerate(map(number, units))))


def shortfalls(name, *arguments):
    return [tuple(short) for short in SHORTFALLS[name](division(*arguments))]


def test_the_best_part_keeps_each_upper_limit():
    values = [[1, 5, 4, 3, 9, 0]]
    assert best(market(values, supplies=9), 1, 1, 1, 1, 1, 1) == 22
    assert best(market(values, supplies=9, at_most=2, forbidden={0: [4]}), 1, 1, 1, 1, 1) == 9
    assert best(market(values, supplies=9, each=2, at_most=3), 0, 3, 3) == 14
    assert best(market(values, at_most=1), 1, "1/2") == 3
    nested = [group([1, 2]), group([1, 2, 3], 2)]
    assert best(market(values, supplies=9, groups=nested), 1, 1, 1, 2) == 1 + 5 + 3
    assert best(market(values, groups=nested), 0, "1/2", 1) == fmpq(9, 2)


def test_where_groups_overlap_the_best_good_may_be_left():
    assert best(market([[3, 4, 3]], groups=[group([0, 1]), group([1, 2])]), 1, 1, 1) == 6


@pytest.mark.parametrize("seed", range(25))
def test_the_best_part_is_the_best_of_all_parts(seed):
    draw = random.Random(seed)
    values, bundle = [draw.randint(0, 9) for _ in range(5)], [draw.randint(0, 2) for _ in range(5)]
    groups = [group(draw.sample(range(5), draw.randint(2, 3)), draw.randint(1, 2)) for _ in range(3)]
    assert best(market([values], supplies=2, at_most=4, groups=groups), *bundle) == max(
        sum(value * units for value, units in zip(values, part, strict=True))
        for part in product(*(range(units + 1) for units in bundle))
        if sum(part) <= 4 and all(sum(part[j] for j in g["goods"]) <= g["at_most"] for g in groups)
    )


def test_too_many_cases_are_refused(monkeypatch):
    monkeypatch.setattr(parts, "MOST_CASES", 5)
    with pytest.raises(LimitError, match="where groups overlap"):
        best(market([[1] * 9], groups=[group([j, j + 1]) for j in range(8)]), *[1] * 9)
    assert best(market([[1] * 9], groups=[group(list(range(9)))]), *[1] * 9) == 1


def test_envy_counts_only_what_the_buyer_could_hold():
    values, rows = [[3, 2, 2, 2], [1, 1, 1, 1]], [[1, 0, 0, 0], [0, 1, 1, 1]]
    assert shortfalls("envy-free", market(values, at_most=[1, 3]), rows) == []
    assert shortfalls("envy-free", market(values, at_most=[2, 3]), rows) == [(0, 3, 4, 1, None)]
    assert shortfalls("envy-free", market(values, forbidden={0: [1, 2]}), rows) == []


def test_the_item_is_taken_before_the_best_part_is_chosen():
    limited, rows = market([[3, 2, 2, 2], [1, 1, 1, 1]], at_most=[2, 3]), [[1, 0, 0, 0], [0, 1, 1, 1]]
    assert shortfalls("ef1", limited, rows) == [(0, 3, 4, 1, 1)]


def test_ef1_takes_the_item_that_helps_most_and_efx_the_one_that_helps_least():
    # Good 1 is the best, but good 2 can take its place.
    limited = market([[5, 6, 5, 4, 0], [0, 0, 0, 0, 0]], groups=[group([1, 2])])
    rows = [[1], [0, 1, 1, 1, 1]]
    assert shortfalls("ef1", limited, rows) == [(0, 5, 6, 1, 3)]
    assert shortfalls("efx", limited, rows) == [(0, 5, 10, 1, 2)]
    assert shortfalls("efx", limited, [[1], [0, 1, 0, 0, 1]]) == []


def test_an_item_is_one_unit_or_all_that_there_is():
    limited = market([[2], [0]], supplies=9)
    assert shortfalls("ef1", limited, [[1], [2]]) == shortfalls("ef1", limited, [[0], ["1/2"]]) == []
    assert shortfalls("ef1", limited, [[1], [3]]) == [(0, 2, 4, 1, 0)]
    assert shortfalls("efx", market([[2, 1], [0, 0]]), [[0], ["1/2", "1/2"]]) == [(0, 0, 1, 1, 1)]


def test_bundles_are_weighted_by_budgets():
    limited = market([[3], [0], [0]], [2, 4, 3], 20)
    assert shortfalls("envy-free", limited, [[2], [4], [3]]) == []
    assert shortfalls("envy-free", limited, [[2], [4], [4]]) == [(0, 6, 8, 2, None)]
    assert shortfalls("envy-free", limited, [[2], [6], [4]]) == [(0, 6, 9, 1, None)]
    small = market([["1/3"], [0]], ["1/2", "1/4"], 20)
    assert shortfalls("envy-free", small, [[3], [2]]) == [(0, 1, fmpq(4, 3), 1, None)]
    assert shortfalls("envy-free", market([[1], [1]], [1, 0], 9), [[5], [1]]) == [(0, 5, None, 1, None)]


def test_a_full_load_of_the_best_can_still_envy_a_smaller_budget():
    limited = market([[3, 1], [0, 0]], ["1/2", "1/4"], 20, at_most=2)
    assert shortfalls("envy-free", limited, [[2], [2]]) == [(0, 6, 12, 1, None)]


def test_a_share_is_of_the_most_that_the_buyer_could_hold():
    limited = market([[6, 4, 2, 1], [0, 0, 0, 0]], [2, 3], at_most=2)
    assert shortfalls("proportional", limited, [[0, 1]]) == []
    assert shortfalls("proportional", limited, [[0, 0, 1, 1]]) == [(0, 3, 4, None, None)]
    assert shortfalls("proportional", market([["1/2"], [0]], supplies=4), [[1]]) == [
        (0, fmpq(1, 2), 1, None, None)
    ]
    assert shortfalls("proportional", market([[3], [0]], supplies=4), [[1]]) == [(0, 3, 6, None, None)]


def test_the_added_item_is_one_that_the_buyer_may_still_take():
    limited = market([[10, 2, 2, 2]], supplies=9, each=2)
    assert shortfalls("prop1", limited, [[2, 0, 0, 0]]) == [(0, 22, 32, None, 3)]
    assert shortfalls("prop1", limited, [[1, 2, 2, 2]]) == []
    assert shortfalls("prop1", limited, [["3/2", 2, 2, 1]]) == [(0, 30, 32, None, 0)]
    assert shortfalls("prop1", market([[3]], supplies=3), [[0]]) == [(0, 3, 9, None, 0)]


def test_a_tolerance_excuses_specks_and_small_shortfalls():
    limited = market([[1, 5], [1, 5]])
    assert shortfalls("efx", limited, [[1, 0], ["1/100", 1]], "1/100") == []
    assert shortfalls("efx", limited, [[1, 0], ["2/100", 1]], "1/100") != []
    # With 2 units the allowance is (6 + 3)/9, which is a third of a unit.
    limited = market([[3, 1], [0, 0]], supplies=[5, 1])
    assert shortfalls("envy-free", limited, [[2], ["7/3"]], "1/9") == []
    assert shortfalls("envy-free", limited, [[2], ["12/5"]], "1/9") != []
    assert shortfalls("proportional", limited, [[2]], "2/9") == []
    assert shortfalls("proportional", limited, [[2]], "1/5") != []


def test_where_groups_overlap_noise_is_rounded_away():
    limited = market([[3, 4, 3, 4], [0] * 4], groups=[group([0, 1]), group([1, 2])])
    assert shortfalls("envy-free", limited, [[0, 0, 0, 1], ["999/1000"] * 3], "1/100") == [(0, 4, 6, 1, None)]


def test_a_debt_within_the_tolerance_counts_as_nothing():
    rows = [["-1/10", "-1/20", "-1/9", "1/20"]]
    claimed = Submission(market([[1, 1, 1, 1]]), None, holdings(rows), None, number("1/10"))
    assert division_of(claimed).amounts[0] == {2: number("-1/9"), 3: number("1/20")}


def test_the_speck_that_an_item_leaves_is_not_envied():
    limited = market([[1], [1]], [1, "1/1000"], supplies=2)
    assert shortfalls("ef1", limited, [[0], ["11/10"]], "1/10") == []
    assert shortfalls("ef1", limited, [[0], ["12/10"]], "1/10") != []
