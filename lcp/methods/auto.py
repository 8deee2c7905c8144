"""The default method: floats guide, and exact pivots finish."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from lcp.engine.basis import EMPTY, FULL
from lcp.engine.configurations import proposal
from lcp.engine.observer import Run
from lcp.guide.guesses import guesses
from lcp.methods.merging import with_plain_leaves_merged
from lcp.methods.repair import repair
from verify.certificates.certificate import Certificate, violations
from verify.forest.point import ForestPoint
from verify.market.claim import Claim
from verify.market.data import MarketData
from verify.market.segments import Segments
from verify.numbers.column import Array
from verify.numbers.rational import ONE

_MANY_LEAVES = 5000  # from which merging them saves more than it costs
_MARGINS = (1e-5, 1e-4, 1e-3, 1e-2)  # in log(Uλ/p)
_TINY = 40  # segments, up to which pivoting is quick from anywhere
_FEW_FAULTS = 10  # which pivots repair sooner than floats guess again
_BEARABLE_FAULTS = 100  # which pivots repair in fair time, once floats have stopped helping
_FAR_WORSE = 10  # times the faults of the best guess, which shows that floats have lost their way
# A pivot's cost grows with its tree's numbers. Below each length in bits, so many faults are quick to repair.
_QUICK_TO_REPAIR = {10_000: _FEW_FAULTS, 100_000: 2}
_BITS_PER_LEAF = 8  # a pivot visits a leaf in about the time that so many more bits would cost


def auto(market: MarketData, run: Run, start: Claim | Certificate | None = None) -> Iterator[Certificate]:
    """Ever better proposals, for as long as the checker refuses them. The last is an equilibrium."""
    best, fewest = None, math.inf
    run.observer.stage("estimating")
    for states in _usable(guesses(market, start), market.edges):
        guess = proposal(market, states)
        yield guess
        yield from _with_leaves_merged(guess.forest, run)
        faults = _faults(guess.forest)
        is_stuck = _is_stuck(fewest, faults)
        if best is None or faults < fewest:
            best, fewest = guess.forest, faults
        if len(states) <= _TINY or is_stuck or fewest <= _quick_to_repair(best):
            break
        run.observer.stage("estimating more closely")
    yield proposal(market, repair(market, best, run))


def _is_stuck(fewest: float, faults: int) -> bool:
    """Whether to stop guessing, given the faults of the best earlier guess and those of the latest."""
    is_close_and_no_better = fewest <= _FEW_FAULTS and faults >= fewest
    is_bearable_and_far_worse = fewest < _BEARABLE_FAULTS and faults > _FAR_WORSE * fewest
    return is_close_and_no_better or is_bearable_and_far_worse


def _with_leaves_merged(guess: ForestPoint, run: Run) -> Iterator[Certificate]:
    """Solve ever larger parts of a market that is mostly leaves, while they are much smaller than it."""
    for margin in _MARGINS if len(guess.trees.leaves) > _MANY_LEAVES else ():
        if (part := with_plain_leaves_merged(guess, margin)) is None:
            return
        answer = next(proposed for proposed in auto(part.market, run) if not violations(proposed))
        yield proposal(guess.market, part.states_of(answer.forest))


def _faults(guess: ForestPoint) -> int:
    """The edges whose state the levels or the flows contradict."""
    return len(guess.market.edges) if guess.unbalanced else len(guess.misjudged) + len(guess.out_of_bounds)


def _quick_to_repair(guess: ForestPoint) -> int:
    """The faults up to which pivoting beats guessing again."""
    trees = guess.trees
    leaves = np.bincount(trees.parent[trees.leaves], minlength=len(trees.parent)).tolist()
    bits: Counter[int] = Counter()
    for node, root in trees.root.items():
        bits[root] += trees.step.get(node, ONE).height_bits() + _BITS_PER_LEAF * leaves[node]
    most = max(bits.values())
    return max((faults for length, faults in _QUICK_TO_REPAIR.items() if most < length), default=0)


def _usable(guide: Iterator[Array], edges: Segments) -> Iterator[Array]:
    """The guide's guesses until its floats fail, with no uncapped segment marked full."""
    while True:
        try:
            with np.errstate(all="ignore"):
                states = next(guide)
        except (StopIteration, ArithmeticError, ValueError):
            return
        full = np.flatnonzero(states == FULL)
        usable = states.astype(np.int8)
        usable[full[~edges[full].capped]] = EMPTY
        yield usable
