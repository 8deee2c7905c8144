import numpy as np
import pandas as pd
import pytest

from tests.verify.builders import DISCRIMINATION, SPENDING, market, rationals, refused
from verify.errors import InputError
from verify.reading.endowments import never_sated
from verify.reading.markets import read_object
from verify.reading.statement import check_keys


def test_defaults():
    data = read_object({"values": [[2, 3]]})
    assert (data.model, data.budgets, data.supplies, data.field) == ("linear", [1], [1, 1], None)
    assert market({"ann": [1], "bo": [1]}, {"bo": "1/2"}).budgets == rationals(1, "1/2")
    assert read_object({"alpha": 3, "exponents": [[2]]}).segments.values.numbers() == [9]


def test_markets_differ_in_every_part():
    def variants():
        return [
            market([[1]]),
            market([[2]]),
            market([[1]], [2]),
            market([[1]], None, [2]),
            market([[1]], model=SPENDING),
            market({"ann": [1]}),
            market([{"tea": 1}]),
            market([[0]], alpha=2),
            market([[0]], alpha=3),
            "market",
        ]

    for i, left in enumerate(variants()):
        assert [left == right for right in variants()] == [i == j for j in range(10)]


@pytest.mark.parametrize(
    ("budgets", "supplies", "live"),
    [
        ([1, 1], [1, 1], [1, 2, 3, 4]),
        ([0, 1], [1, 1], [3, 4]),
        ([1, 1], [1, 0], [1, 3]),
        ([0, 1], [1, 0], [3]),
    ],
)
def test_live_segments_have_money_and_supply(budgets, supplies, live):
    assert market([[1, 2], [3, 4]], budgets, supplies).live.values.numbers() == live


@pytest.mark.parametrize(
    ("model", "spendable", "sellable"),
    [(SPENDING, [2 + 3, 6, 20, 0], [30, 5, 40, 0]), (DISCRIMINATION, [10, 6, 20, 0], [2 + 3 + 4, 5, 40, 0])],
)
def test_caps_bound_what_is_spent_or_sold(model, spendable, sellable):
    values = [
        [[[2, 2], [1, 3]], 0, 0, 0],
        [[[1, 4]], [[1, 7]], 0, 0],
        [0, 0, [[2, 1], [1, None]], 0],
        [0] * 4,
    ]
    data = market(values, [10, 6, 20, 8], [30, 5, 40, 9], model)
    assert (data.spendable, data.sellable) == (spendable, sellable)


def test_supplies_add_goods_only_if_they_name_all_the_others():
    values = {"ann": {"tea": 1, "rice": 1}}
    assert market(values, None, {"sand": 3, "rice": 2, "tea": 1}).goods.names == ("tea", "rice", "sand")
    with refused("unknown good 'rise'"):
        market(values, None, {"tea": 1, "rise": 2})


@pytest.mark.parametrize(
    ("document", "message", "path"),
    [
        ([], "a market is an object", ()),
        ({}, "lacks the key 'values'", ()),
        ({"alpha": 2}, "lacks the key 'exponents'", ()),
        ({"exponents": [[1]]}, "lacks the key 'alpha'", ()),
        ({"exponents": [[1]], "alpha": None}, "None is not a number", ("alpha",)),
        ({"exponents": 1, "alpha": 2}, "exponents must be", ("exponents",)),
        ({"exponents": [[[[1, 1]]]], "alpha": 2}, "has no caps", ("exponents", 0, 0, 0)),
        ({"values": 1}, "values must be", ("values",)),
        ({"values": [[1]], "x": 1}, "the keys are values, model, budgets, supplies", ("x",)),
        ({"values": [[1]], "model": "splc"}, "unknown model", ("model",)),
        ({"values": [[1]], "model": np.array(["linear"])}, "unknown model", ("model",)),
        ({"values": [[]]}, "is empty", ("values",)),
        ({"values": [], "supplies": {"tea": 1}}, "is empty", ("values",)),
        (
            {"values": [[1], [1]], "budgets": {1: "-1/2"}},
            "budgets, buyer 1: the number is negative",
            ("budgets", 1),
        ),
    ],
)
def test_refusals(document, message, path):
    with refused(message, path):
        read_object(document)


def test_keys_need_an_object():
    with refused("the thing must be an object, not ['a']"):
        check_keys(["a"], ("a",), (), "thing")


def test_exponents_may_have_caps():
    assert market([[[[2, 5]]]], model=SPENDING, alpha=3).segments.caps.numbers() == [5]


def test_a_default_index_adds_no_goods():
    with refused("2 entries for 1 goods"):
        market([[1]], None, pd.Series([1, 1]))


@pytest.mark.parametrize("sizes", [{"budgets": 1}, {"supplies": 1}])
def test_endowments_leave_no_room_for_budgets_or_supplies(sizes):
    with pytest.raises(InputError, match="take the place of budgets and supplies"):
        read_object({"values": [[1]], "endowments": [[1]]} | sizes)


def test_exponents_need_a_model_with_a_forest():
    with pytest.raises(InputError, match="needs values that are rationals"):
        read_object({"alpha": 2, "exponents": [[1]], "model": "piecewise-linear"})


def test_named_parties_are_limited_too(monkeypatch):
    monkeypatch.setattr("verify.limits.PARTIES", 1)
    with pytest.raises(InputError, match="over the limit of 1 buyers, or goods"):
        read_object({"values": {"ann": {"tea": 1, "rice": 2}}})


def test_one_number_for_all_may_be_zero_but_not_negative():
    assert read_object({"values": [[1], [2]], "budgets": 0}).budgets == [0, 0]
    with pytest.raises(InputError, match="budgets: the number is negative"):
        read_object({"values": [[1]], "budgets": "-1/2"})


def test_the_models_with_reserves_are_named():
    with pytest.raises(InputError, match=r"choose the model quasi-linear$"):
        read_object({"values": [[1]], "reserves": 1})


def test_many_goods_are_sorted_for_few_buyers():
    values = {"ann": dict.fromkeys(range(300), 1), "bo": {256: 2, 1: 3}}
    assert read_object({"values": values}).segments.good[300:].tolist() == [1, 256]


@pytest.mark.parametrize(
    "stated", [{"values": [[1]], "limits": {}}, {"values": [[1]], "rho": 0}, {"shares": [[1]]}]
)
def test_the_terms_of_other_families_are_not_passed_over(stated):
    with refused("has no limits, rho or shares"):
        read_object(stated)


def test_shares_beside_values_are_the_unknown_key():
    with refused("unknown key 'shares'"):
        read_object({"values": [[1]], "shares": [[1]]})


def test_a_faulty_table_of_exponents_is_called_so():
    with refused("exponents must be a mapping or a list"):
        market(3, alpha="3/2")


def test_a_buyer_with_a_budget_may_be_sated():
    capped = market([[[[1, 1]]]], model=SPENDING)
    assert never_sated(capped) is capped


def test_an_array_is_no_model():
    with refused("unknown model"):
        read_object({"values": [[1]], "model": np.array(["chores", "linear"])})
