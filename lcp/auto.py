"""The default method: floats guide, and exact pivots finish."""

from collections.abc import Iterator

import numpy as np

from lcp.basis import Basis
from lcp.guide.guesses import guesses
from lcp.observer import Run
from lcp.recovery import basis_at
from lcp.repair import Review, repair, review
from verify.column import Array
from verify.market import MarketData

_FEW = 2  # wrong segments, up to which pivoting is quicker than guessing again


def auto(market: MarketData, run: Run) -> Iterator[Basis]:
    """Ever better bases, for as long as the checker refuses them. The last is an equilibrium's."""
    best: Review | None = None
    run.observer.stage("estimating")
    for states in _survivable(guesses(market)):
        yield basis_at(market, states)
        reviewed = review(market, states)
        if best is None or reviewed.faults < best.faults:
            best = reviewed
        if best.faults <= _FEW:
            break
        run.observer.stage("separating near-ties")
    yield repair(market, best or review(market, np.zeros(len(market.live), dtype=np.int8)), run)


def _survivable(guide: Iterator[Array]) -> Iterator[Array]:
    """The guesses, until the guide's floats overflow or turn to NaN in a way that stops it."""
    while True:
        try:
            with np.errstate(all="ignore"):
                states = next(guide)
        except (StopIteration, ArithmeticError, ValueError):
            return
        yield states
