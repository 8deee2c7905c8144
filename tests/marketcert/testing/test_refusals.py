"""What the strategies do not draw."""

import pytest
from hypothesis import find
from hypothesis.errors import InvalidArgument

from marketcert import InputError
from marketcert.testing import markets, planted_markets


def refusal(strategy):
    with pytest.raises(InputError) as caught:
        find(strategy, lambda drawn: True)
    return str(caught.value)


@pytest.mark.parametrize("strategy", [markets, planted_markets])
@pytest.mark.parametrize("model", ["limited", "ces exchange", "translog", 3])
def test_a_refusal_names_the_models_of_every_family(strategy, model):
    assert refusal(strategy(model)) == (
        f"unknown model {model!r}; the strategies draw the models linear, spending-constraint, "
        "price-discrimination, quasi-linear, piecewise-linear, leontief, cobb-douglas, ces and chores, "
        "and with exchange=True linear, piecewise-linear, cobb-douglas and ces. "
        "They draw no market with limits"
    )


@pytest.mark.parametrize("strategy", [markets, planted_markets])
@pytest.mark.parametrize("model", ["quasi-linear", "leontief", "chores"])
def test_a_model_without_endowments_draws_no_exchange(strategy, model):
    assert refusal(strategy(model, exchange=True)).startswith(f"a {model} market has no endowments; ")


@pytest.mark.parametrize("model", ["linear", "piecewise-linear", "cobb-douglas", "ces"])
def test_the_exchanges_that_a_refusal_offers_are_drawn(model):
    market = find(markets(model, exchange=True, max_buyers=1, max_goods=1), lambda market: True)
    assert market.model == model
    assert market.endowments


def test_a_refused_size_does_not_spoil_the_valid_one_that_equals_it():
    with pytest.raises(InvalidArgument, match="Expected int"):
        find(markets("linear", max_buyers=7.0), bool)
    assert len(find(markets("linear", max_buyers=7), bool).buyers) == 1
