from fractions import Fraction

import pytest

from tests.verify.builders import market, rational
from verify.conditions.violation import Reporter, Violation


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ({}, "bad"),
        ({"buyer": 0, "good": "tea"}, "buyer 0, good 'tea': bad"),
        ({"claimed": 1}, "bad"),
        ({"required": 1}, "bad"),
        ({"claimed": 1, "required": 0, "relation": "<="}, "bad: claimed 1, required at most 0"),
        ({"claimed": 2, "required": 2, "relation": "<"}, "bad: claimed 2, required less than 2"),
        ({"claimed": 0, "required": 0, "relation": ">"}, "bad: claimed 0, required more than 0"),
        ({"claimed": 1, "required": 3, "relation": ">="}, "bad: claimed 1, required at least 3 (off by 2)"),
        ({"claimed": 1, "required": -3}, "bad: claimed 1, required -3 (off by 4)"),
        (
            {"claimed": Fraction(10**20, 3), "required": 1},
            "bad: claimed ≈3.33333e+19, required 1 (off by ≈3.33e+19)",
        ),
    ],
)
def test_the_sentence(fields, text):
    assert repr(Violation("LCP 1", "(2.3)", "bad", **fields)) == f"<Violation {text} [LCP 1 (2.3)]>"


def test_a_report_is_in_the_users_names():
    report = Reporter(market({"ann": {"tea": 1}}), "check")
    found = report("", "bad", rational("1/2"), buyer=0, good=0, size=0.5)
    assert found == Violation("check", "", "bad", "ann", "tea", Fraction(1, 2), "=", None, 0.5)
    assert str(report("", "bad")) == "bad [check]"


def test_the_nouns_are_no_part_of_a_violation():
    assert Violation("a", "b", "c", _nouns=("person", "chore")) == Violation("a", "b", "c")
