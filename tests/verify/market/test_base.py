import pytest

from tests.verify.builders import market, rational, rationals
from verify.market.names import Names
from verify.reading.markets import read_object

PLAIN = {"values": [[2, 4]], "budgets": [3], "supplies": [5, 6]}
OTHERS = [
    PLAIN,
    PLAIN | {"values": [[2, 3]]},
    PLAIN | {"values": {"ann": [2, 4]}},
    PLAIN | {"budgets": [4]},
    PLAIN | {"supplies": [5, 7]},
    PLAIN | {"model": "quasi-linear"},
    PLAIN | {"model": "quasi-linear", "reserves": [0, 1]},
    {"values": [[2, 4]], "endowments": [[5, 6]]},
    {"values": [[2, 4]], "endowments": [[5, 7]]},
    {"alpha": 2, "exponents": [[0, 0]]},
    {"alpha": 3, "exponents": [[0, 0]]},
    {"values": [[1, 1]]},
]


@pytest.mark.parametrize("document", OTHERS)
def test_a_market_equals_only_itself(document):
    market = read_object(document)
    assert [other for other in OTHERS if read_object(other) == market] == [document]
    assert market != document


def test_what_a_market_states():
    plain, ads, exchange, powers = (read_object(OTHERS[at]) for at in (0, 6, 7, 9))
    assert [list(market.sizes()) for market in (plain, ads, exchange)] == [
        ["budgets", "supplies"],
        ["budgets", "supplies", "reserves"],
        [],
    ]
    assert (ads.sizes()["reserves"], plain.terms()) == ((ads.goods, [0, 1]), {})
    assert [(m.table_key, m.alpha) for m in (plain, powers)] == [("values", None), ("exponents", 2)]
    assert (list(plain.owned), exchange.owned) == ([], [(0, 0, 5), (0, 1, 6)])
    assert exchange.at(rationals(1, 2)).budgets == [17]


def test_names_count_by_their_text():
    market = read_object(PLAIN)
    renamed = market.renamed(Names("buyer", ["0"]), Names("good", ["0", "1"]))
    assert (renamed, renamed.buyers[0], renamed.goods[1]) == (market, "0", "1")


def test_a_market_gives_its_size_and_its_base():
    plain, powers = market([[1, 0, 2], [0, 3, 0]]), market([[1]], alpha="3/2")
    assert list(plain.counts().items()) == [("buyer", 2), ("good", 3), ("segment", 3)]
    assert (plain.bases(), powers.bases()) == ({}, {"alpha": rational("3/2")})
