import gc
import os
from collections import deque
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def real_data():
    """Other people's files, which the repository does not hold."""
    if not os.environ.get("MARKETCERT_DATA"):
        pytest.skip("set MARKETCERT_DATA to the folder of real market data")
    return Path(os.environ["MARKETCERT_DATA"])


def pytest_collection_finish():
    """The libraries that were imported stay for good, so the garbage collector need not walk them again."""
    gc.freeze()
    gc.set_threshold(200_000, 20, 20)  # and it may run less often


@pytest.fixture
def solving_each_market_once(monkeypatch):
    """For tests that check many claims on one market, which `check` and its hints would solve for each.

    Their subject is the checker, so the smallest markets skip the floats, which halves their time.
    """
    from lcp.guide.guesses import guesses
    from lcp.methods.completion import exact_solution

    recent = deque(maxlen=12)  # markets have no hash

    def remembered(market):
        known = next((solution for solved, solution in recent if solved == market), None)
        if known is None:
            recent.appendleft((market, known := exact_solution(market)))
        return known

    monkeypatch.setattr(
        "lcp.methods.auto.guesses",
        lambda market, start: guesses(market, start) if len(market.edges) > 16 else iter(()),
    )
    for module in ("judging", "diagnosis"):
        monkeypatch.setattr(f"marketcert.claims.{module}.exact_solution", remembered)
