"""Linear exchange markets that are large enough to be tried without Lemke's method."""

import numpy as np
import pytest
from click.testing import CliRunner

from lcp.methods import exchange
from marketcert import Market, NoEquilibrium, solve
from marketcert.commands.main import cli
from tests.lemke_oracle import dense_market, is_equilibrium, random_market

SIZE = 18


def outcome(market):
    try:
        found = solve(market)
    except NoEquilibrium as none:
        return str(none)
    assert is_equilibrium(market, found.prices, found.allocation), market
    assert sum(price * market.supplies[good] for good, price in found.prices.items()) == 1
    return "solved"


@pytest.mark.parametrize("top", [2, 100, 10**12])
@pytest.mark.parametrize("share_owned", [0, 0.1, 1])
def test_dense_markets_need_no_lemke(top, share_owned, monkeypatch):
    random = np.random.default_rng(0)
    owned = np.eye(SIZE, dtype=int) + (random.random((SIZE, SIZE)) < share_owned) * random.integers(
        1, 9, SIZE
    )
    monkeypatch.delattr("lcp.lemke.solver.Solver.claims")
    assert outcome(Market(random.integers(1, top + 1, (SIZE, SIZE)).tolist(), endowments=owned)) == "solved"


def test_small_markets_with_idle_parties_and_without_equilibria_fare_as_under_lemke(monkeypatch):
    markets = [random_market(seed, "linear", 5) for seed in range(120)]
    expected = list(map(outcome, markets))
    monkeypatch.setattr(exchange, "_MANY_SEGMENTS", 0)
    assert list(map(outcome, markets)) == expected


@pytest.mark.parametrize("scale", ["1e-400", "1e400", "1e300"])
def test_endowments_beyond_floats_are_left_to_lemke(scale, monkeypatch):
    monkeypatch.setattr(exchange, "_MANY_SEGMENTS", 0)
    assert outcome(Market([[1, 2], [3, 1]], endowments=[[scale, 0], [0, 1]])) == "solved"
    assert outcome(Market([[1, scale], [3, 1]], endowments=[[1, 0], [0, 1]])) == "solved"


def test_rounds_count_against_the_pivot_limit():
    market = dense_market(1, SIZE, 1, True)
    found = solve(market)
    assert solve(market, max_pivots=found.stats["pivots"]) == found
    with pytest.raises(NoEquilibrium, match="pivot limit"):
        solve(market, max_pivots=found.stats["pivots"] - 1)


def test_a_trace_shows_lemkes_pivots(tmp_path, monkeypatch):
    monkeypatch.setattr(exchange, "_MANY_SEGMENTS", 0)
    (tmp_path / "m.json").write_text('{"values": [[1, 2], [3, 1]], "endowments": [[1, 0], [0, 1]]}')
    assert (
        "Lemke's method, on" in CliRunner().invoke(cli, ["solve", str(tmp_path / "m.json"), "--trace"]).output
    )
