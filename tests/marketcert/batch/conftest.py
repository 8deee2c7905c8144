import json
import signal

import numpy as np
import pytest

from marketcert import Market
from marketcert.batch import many


@pytest.fixture
def markets():
    def make(count, size=4):
        random = np.random.default_rng(count)
        return [Market(random.integers(1, 1000, (size, size))) for _ in range(count)]

    return make


@pytest.fixture
def market_files(tmp_path, monkeypatch, markets):
    """Writes m0.json, m1.json, ... in the working folder, and returns their markets by name."""
    monkeypatch.chdir(tmp_path)

    def write(count, size=4):
        made = {f"m{at}.json": market for at, market in enumerate(markets(count, size))}
        for name, market in made.items():
            (tmp_path / name).write_text(json.dumps(market.to_dict()))
        return made

    return write


@pytest.fixture
def fatal_market(monkeypatch):
    """Stands for a market that crashes its solver: the process that unpickles it is killed."""

    class Fatal:
        def __reduce__(self):
            return signal.raise_signal, (signal.SIGKILL,)

    fatal, ordinary = Fatal(), many._named_in_text
    monkeypatch.setattr(many, "_named_in_text", lambda given: given if given is fatal else ordinary(given))
    return fatal
