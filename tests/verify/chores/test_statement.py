import numpy as np
import pytest
from flint import fmpq

from tests.verify.builders import refused
from tests.verify.chores.examples import chores
from verify import limits
from verify.chores.nonexistence import Impasse, impasse
from verify.errors import InputError, LimitError, path_of
from verify.families import market_from, read_market_object
from verify.reading.long_form import read_long_form

NAMED = {"bo": {"mop": 0, "bins": 2}, "al": {"mop": 3}}


def read(values, **more):
    return read_market_object({"model": "chores", "values": values, **more})


def test_a_pair_has_a_cost_or_is_free_or_is_forbidden():
    market = read(NAMED, limits={"forbidden": {"al": ["bins"]}})
    assert market.costs == [{1: 2}, {0: 3}]
    assert market.costs_nothing.tolist() == [[True, False], [False, False]]
    assert market.forbidden.tolist() == [[False, False], [False, True]]
    assert market.paid == [1]
    assert market.terms() == {"limits": {"forbidden": {"al": ["bins"]}}}
    assert market.segments.caps.numbers() == [None, None]


@pytest.mark.parametrize("stated", [None, {}, {"forbidden": None}, {"forbidden": {0: []}}])
def test_limits_that_forbid_nothing_are_none(stated):
    assert read([[1]], limits=stated).terms() == {}


def test_terms_do_not_depend_on_the_order():
    one = read({"a": {"y": 1, "x": 1}}, limits={"forbidden": {"a": ["y", "x"]}})
    assert one.terms() == read({"a": {"x": 1, "y": 1}}, limits={"forbidden": {"a": {"x", "y"}}}).terms()


def test_the_cell_of_a_forbidden_pair_is_not_read():
    assert read(np.array([[np.inf, 2], [-1, 3]]), limits={"forbidden": {0: [0], 1: [0]}}).costs == [
        {1: 2},
        {1: 3},
    ]


def test_cells_may_come_in_any_order():
    assert read({"a": {"x": 1, "y": 2}, "b": {"y": 0, "x": 4}}).costs == [{0: 1, 1: 2}, {0: 4}]


def test_a_table_with_no_positive_number_loses_its_signs():
    assert read([[-1, 0], [-2.5, -3]]) == read([[1, 0], [2.5, 3]])
    assert read([["-1/3", 0]]).costs == [{0: fmpq(1, 3)}]


@pytest.mark.parametrize(
    ("values", "more", "message", "path"),
    [
        ([[0, 1], [-1, -2]], {}, "person 1, chore 0: .* person 0, chore 1 is positive", ("values", 1, 0)),
        (NAMED, {}, "person 'al', chore 'bins': there is no cost", ("values", "al", "bins")),
        ([[1, -1], [0, 1]], {}, "person 0, chore 0 is positive", ("values", 0, 1)),
        ([[1, [[1, 2]]]], {}, "no caps", ("values",)),
        ([[[[1, None], [1, None]]]], {}, "given twice", ("values", 0, 0)),
        ([[]], {}, "empty", ("values",)),
        (np.zeros((0, 1)), {}, "empty", ("values",)),
        ([[1]], {"limits": {"each": 1}}, "unknown key 'each'", ("each",)),
        ([[1]], {"limits": {"forbidden": [0]}}, "maps people", ("limits", "forbidden")),
        ([[1]], {"limits": {"forbidden": {0: "0"}}}, "needs a list", ("limits", "forbidden", 0)),
        ([[1]], {"limits": {"forbidden": {0: [1]}}}, "unknown chore 1", ("limits", "forbidden", 0, 1)),
        ([[1]], {"limits": {"forbidden": {1: [0]}}}, "unknown person 1", ("limits", "forbidden", 1)),
    ],
)
def test_refusals(values, more, message, path):
    with pytest.raises(InputError, match=message) as refusal:
        read(values, **more)
    assert path_of(refusal.value) == path


def test_masked_caps_are_none():
    caps = np.ma.masked_all(1)
    assert market_from(read_long_form(["a"], ["x"], [2], caps, model="chores")).costs == [{0: 2}]


def test_the_limit_counts_forbidden_pairs_too(monkeypatch):
    monkeypatch.setattr(limits, "SEGMENTS", 3)
    with pytest.raises(LimitError):
        read({"a": {"x": 1}, "b": {"y": 1}}, limits={"forbidden": {"a": ["y"], "b": ["x"]}})


def test_fair_shares():
    """A forbidden chore without supply spoils no share."""
    market = chores([[2, 3, None], [None, 1, 1], [None, 1, 1]], [1, 3, 0], [4, 2, 0])
    assert market.fair_shares == [fmpq(14, 4), None, 0]


def test_a_chore_that_is_free_only_to_the_idle_is_paid():
    assert chores([[0, 1, 1], [1, 0, 1]], [0, 1], [1, 1, 0]).paid == [0]


def test_impasses():
    nobody = impasse(chores([[1, 1], [1, None]], [0, 1]))
    assert (nobody, str(nobody)) == (Impasse(good=1), "nobody with a budget may do chore 1")
    unpaid = impasse(chores([[1, 1], [None, 0]]))
    assert unpaid == Impasse(buyers=(1,))
    assert str(unpaid).startswith("person 1 may do no chore that has a price")
    assert impasse(chores([[1, None], [None, 1]])) is None
    assert impasse(chores([[0], [None]])) is None


def test_the_first_limit_that_chores_lack_is_named():
    with refused("unknown key 'groups' in the limits of chores; every chore is done", ("groups",)):
        read([[1]], limits={"forbidden": {}, "groups": [], "at_most": 1})
    with refused("unknown key 'each' in the limits of chores; every chore is done"):
        read([[1]], limits={"each": 1})
    with refused("the limits of a chores market must be an object"):
        read([[1]], limits=["each"])
