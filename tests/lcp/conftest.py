import pytest


@pytest.fixture(autouse=True)
def guiding_even_the_smallest_markets(monkeypatch):
    """Ties and idle parties are densest there. The tests outside lcp/ solve them by pivots alone."""
    monkeypatch.setattr("lcp.methods.auto._UNGUIDED", -1)
