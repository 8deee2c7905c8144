import gc
import os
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
