"""The default method: floats guide, and exact pivots finish."""

from collections.abc import Iterator

import numpy as np

from lcp.basis import EMPTY, FULL, Basis
from lcp.guide.guesses import guesses
from lcp.observer import Run
from lcp.recovery import basis_at
from lcp.repair import Review, repair, review
from verify.claim import Claim
from verify.column import Array
from verify.market import MarketData

_TINY = 40  # segments, up to which pivoting is quick from anywhere


def auto(market: MarketData, run: Run, start: Claim | None = None) -> Iterator[Basis]:
    """Ever better bases, for as long as the checker refuses them. The last is an equilibrium's."""
    best: Review | None = None
    run.observer.stage("estimating")
    for states in _survivable(guesses(market, start), market.live.capped):
        yield basis_at(market, states)
        reviewed = review(market, states)
        if best is None or reviewed.faults < best.faults:
            best = reviewed
        lost = best.faults < min(100, reviewed.faults / 10)  # a nearly right guess was followed by a bad one
        if len(states) <= _TINY or lost or _quick_to_repair(best):
            break
        run.observer.stage("estimating more closely")
    yield repair(market, best or review(market, np.zeros(len(market.live), dtype=np.int8)), run)


def _quick_to_repair(guess: Review) -> bool:
    """Whether pivoting would beat guessing again. A pivot's cost grows with the length of the levels."""
    if guess.placed is None:
        return False
    bits: int = max(level.height_bits() for level in guess.placed[0].level)
    return guess.faults <= (10 if bits < 3000 else 2)


def _survivable(guide: Iterator[Array], capped: Array) -> Iterator[Array]:
    """The guesses made usable, for floats may overflow or turn to NaN, and that may even stop the guide."""
    while True:
        try:
            with np.errstate(all="ignore"):
                states = next(guide)
        except (StopIteration, ArithmeticError, ValueError):
            return
        yield np.where((states == FULL) & ~capped, EMPTY, states).astype(np.int8)
