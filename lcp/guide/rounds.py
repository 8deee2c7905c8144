"""Column generation: solve the program on a few candidate edges, add those with surplus > 0, and repeat."""

from typing import NamedTuple

import numpy as np

from lcp.arrays.blocks import where
from lcp.arrays.groups import largest
from lcp.engine.basis import EMPTY, FLEXIBLE, FULL
from lcp.guide.annealing import anneal
from lcp.guide.blas import one_blas_thread
from lcp.guide.candidates import best_edges, with_room, worst_offenders
from lcp.guide.choices import Choices
from lcp.guide.interior import InteriorPoint
from lcp.guide.program import Potentials, Program
from verify.numbers.column import Array

TIE = 1e-9  # a smaller surplus is left to a magnified program
_SMALL = 400  # edges, up to which all are candidates
_WORTH_THINNING = 8000  # candidates, from which a rough solve that rules most of them out pays
_RIVAL = 1e-2  # the least soft flow of a candidate, beside its source's largest
_IN_DOUBT_PER_SINK = 100  # edges, with which even a small sink's potential is held in place
_MOST_ROUNDS = 30
_FINAL_GAP = 1e-13


class Estimate(NamedTuple):
    """The middle of the set of optima: where edges tie, the flexible ones have cycles."""

    edges: Array  # the candidates; all others are empty
    states: Array
    flow: Array
    potentials: Potentials


def solve_program(program: Program, potentials: Potentials, doubt: float, coldest: float = 1e-3) -> Estimate:
    """Start from potentials that may be off by `doubt`, and anneal to no less than `coldest`."""
    if len(program) <= _SMALL:
        cooled = anneal(program, potentials, doubt, doubt / 2, 0)
        return _rounds(program, cooled.potentials, cooled.temperature, np.ones(len(program), dtype=bool))
    with one_blas_thread:
        return _rounds(program, *_first_candidates(program, potentials, doubt, coldest))


def _first_candidates(
    program: Program, potentials: Potentials, doubt: float, coldest: float
) -> tuple[Potentials, float, Array]:
    """The annealed potentials, their temperature, and a mask of the edges."""
    sides = len(program.stock), len(program.base)
    mostly_decided = _is_lopsided(*sides) and not np.isfinite(program.cap).any()
    wanted = 1.5 * max(sides) + 4 * min(sides)
    if mostly_decided:
        wanted = min(wanted, _IN_DOUBT_PER_SINK * min(sides))
    potentials, temperature, settled, edges, share = anneal(program, potentials, doubt, coldest, wanted)
    if mostly_decided:
        # Most of these sources are plainly decided, and with one candidate they leave the program.
        source = program.source[edges]
        is_rival = share >= _RIVAL * largest(share, source, len(program.stock))[source]
        edges, share = edges[is_rival], share[is_rival]
    noise, near = np.random.default_rng(0), program[edges]
    merit = near.surplus(potentials) + temperature * noise.random(len(edges))
    # Among ties, a sample in proportion to the soft flows has room for the money of every set of nodes.
    sample = noise.random(len(edges)) < 3 * share
    chosen = np.zeros(len(program), dtype=bool)
    chosen[settled] = True
    chosen[edges] = sample | best_edges(near, merit, *_breadth(program))
    return potentials, temperature, with_room(program, chosen)


def _is_lopsided(larger: int, smaller: int) -> bool:
    """Then the nodes of the larger side mostly use one edge."""
    return larger > 3 * smaller


def _breadth(program: Program) -> tuple[int, int]:
    """The candidates that a source and a sink get."""
    sources, sinks = len(program.stock), len(program.base)
    return 2 if _is_lopsided(sources, sinks) else 5, 3 if _is_lopsided(sinks, sources) else 6


class _Restricted:
    """The program on some of its edges."""

    def __init__(self, program: Program, edges: Array, potentials: Potentials, doubt: float) -> None:
        self.edges, self.part = edges, program[edges]
        self.choices = Choices(self.part)
        self.point = InteriorPoint(self.choices.rest, self.choices.narrowed(potentials), doubt)

    def potentials(self) -> Potentials:
        return self.choices.widened(self.point.potentials())

    def estimate(self) -> Estimate:
        (empty, full), is_open = self.point.at_bounds(), ~self.choices.is_fixed
        states, flow = np.full(len(self.edges), FLEXIBLE, dtype=np.int8), self.part.stock[self.part.source]
        states[is_open] = np.where(full, FULL, np.where(empty, EMPTY, FLEXIBLE))
        flow[is_open] = np.where(full, self.point.program.cap, self.point.primal[: len(full)] * ~empty)
        return Estimate(self.edges, states, flow, self.potentials())


def _rounds(program: Program, potentials: Potentials, temperature: float, chosen: Array) -> Estimate:
    doubt = first_doubt = min(1.5 * temperature, 1)

    def unchosen_above(least: float) -> Array:
        return where(lambda block: (program.surplus(found, block) > least) & ~chosen[block], len(program))

    for number in range(_MOST_ROUNDS):
        restricted = _Restricted(program, np.flatnonzero(chosen), potentials, doubt)
        point = restricted.point
        for gap in (max(doubt * 1e-3, _FINAL_GAP), _FINAL_GAP):
            point.converge(gap)
            found = restricted.potentials()
            error = max(TIE, 100 * min(gap, point.gap))
            offending = unchosen_above(error)
            if len(offending) or (not number and point.count > _WORTH_THINNING):
                break
        if point.stalled and not max(point.gap, point.infeasibility) < 1e-9 and doubt < 1:
            doubt = min(30 * doubt, 1)  # the potentials were worse than they seemed
            continue
        potentials = found
        if not len(offending) and gap == _FINAL_GAP:
            break
        offences = program.surplus(found, offending) if len(offending) else np.array([error])
        doubt = min(float(np.median(offences)), 1)
        if not number:  # only once, or an edge could leave and join for ever
            unused = restricted.estimate().states == EMPTY
            chosen[restricted.edges[unused & (restricted.part.surplus(found) < -3 * doubt)]] = False
            chosen = with_room(program, chosen)
        # Potentials overshoot where edges are missing, so the offenders are most of what is needed.
        near = unchosen_above(-min(doubt, first_doubt))
        merit = program.surplus(found, near) + doubt * np.random.default_rng([1, number]).random(len(near))
        chosen[near[worst_offenders(program[near], merit, *_breadth(program))]] = True
        if number + 1 < _MOST_ROUNDS:
            del restricted, point  # so that two rounds' arrays are never held at once
    return restricted.estimate()
