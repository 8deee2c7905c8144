import pytest
from hypothesis import Phase, find, given, settings

from marketcert import InputError, Market, solve
from marketcert.testing import assert_equilibrium, assert_solver, markets, planted_markets
from tests.oracles import MODELS, is_equilibrium, worth


@given(planted_markets())
def test_planted_equilibria_are_equilibria(planted):
    assert is_equilibrium(planted.market, planted.prices, planted.allocation)
    assert worth(planted.market, planted.prices, planted.allocation) == planted.utilities


@given(markets(idle_parties=False))
def test_without_idle_parties_nothing_is_assumed_away(market):
    assert solve(market).notes == ()


def values(market):
    return [value for row in market.segments.values() for pieces in row.values() for value, _ in pieces]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "feature",
    [
        lambda market: 0 in market.budgets.values(),
        lambda market: any(len(row) < len(market.goods) for row in market.segments.values()),
        lambda market: len(set(values(market))) > 1 and market.segments[0] == market.segments.get(1),
        lambda market: max(values(market), default=0) > 10**9 * min(values(market), default=1),
    ],
    ids=["no-budget", "zero-value", "twins", "wide-range"],
)
def test_the_strategy_has_the_hard_cases_and_shrinks_them(model, feature):
    # As by default, but without the phase that explains the example, which nobody reads here.
    smallest = find(
        markets(model), feature, settings=settings(max_examples=2000, phases=[Phase.generate, Phase.shrink])
    )
    assert smallest.model == model
    assert len(smallest.buyers) * len(smallest.goods) <= 4


def test_assert_equilibrium_locates_the_mismatch():
    market = Market({"ann": {"tea": 1}})
    assert_equilibrium(market, [1.0000001], [[1]], tol=1e-6)
    with pytest.raises(AssertionError, match="buyer 'ann': the buyer spends too much"):
        assert_equilibrium(market, [1.0000001], [[1]])


@pytest.mark.parametrize("model", MODELS)
def test_a_right_solver_passes(model, capsys):
    assert_solver(solve, model, examples=20)
    assert capsys.readouterr().out == ""


def test_the_smallest_failure_is_printed_ready_to_paste(capsys):
    def forgets_supplies(market):
        result = solve(Market.from_dict(market.to_dict() | {"supplies": None}))
        return result.prices, None

    with pytest.raises(AssertionError, match="The solver fails on"):
        assert_solver(forgets_supplies, markets("linear", idle_parties=False), tol=1e-6)
    line = next(line for line in capsys.readouterr().out.splitlines() if "market = " in line)
    assert eval(line.removeprefix("    market = ")) == Market([[1]], supplies=[2])


def test_a_crash_is_a_failure_too():
    with pytest.raises(AssertionError, match=r"(?s)market = Market\(\[\[1\]\]\).*ZeroDivisionError"):
        assert_solver(lambda market: 1 / 0)
    with pytest.raises(InputError, match="unknown model"):
        assert_solver(solve, "translog")
