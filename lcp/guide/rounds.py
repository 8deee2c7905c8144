"""Solve the program on a few candidate edges, price all the others, add the offenders, and repeat."""

from typing import NamedTuple

import numpy as np

from lcp.basis import EMPTY, FLEXIBLE, FULL
from lcp.guide.annealing import anneal
from lcp.guide.candidates import best_edges, with_room, worst_offenders
from lcp.guide.interior import InteriorPoint
from lcp.guide.program import Levels, Program
from verify.column import Array

_SMALL = 400  # edges, up to which all are candidates
_MOST_ROUNDS = 30
_FINAL_GAP = 1e-13
TIE = 1e-9  # a smaller surplus is left to a magnified program


class Estimate(NamedTuple):
    """The middle of the set of optima: where edges tie, the flexible ones have cycles."""

    states: Array
    flow: Array
    levels: Levels


def solve_program(program: Program, levels: Levels, doubt: float) -> Estimate:
    """Start from levels that may be off by `doubt`."""
    sides = len(program.stock), len(program.base)
    breadth = [2 if side > 3 * min(sides) else 4 for side in sides]
    noise = np.random.default_rng(0)
    chosen = np.full(len(program), len(program) <= _SMALL)
    coldest = doubt / 2 if chosen.all() else doubt / 1000
    levels, temperature, edges, share = anneal(program, levels, doubt, coldest, max(sides) + 4 * min(sides))
    if not chosen.all():
        near = program[edges]
        merit = near.surplus(levels) + temperature * noise.random(len(edges))
        # Among ties, a sample in proportion to the soft flows has room for the money of every set of nodes.
        chosen[edges] = best_edges(near, merit, breadth[0] - 1, breadth[1]) | (
            noise.random(len(edges)) < 3 * share
        )
        chosen = with_room(program, chosen)
    doubt = 3 * temperature

    for _ in range(_MOST_ROUNDS):
        edges = np.flatnonzero(chosen)
        point = InteriorPoint(program[edges], levels, min(doubt, 1))
        for gap in (max(doubt * 1e-3, _FINAL_GAP), _FINAL_GAP):
            point.converge(gap)
            levels = point.levels()
            surplus = program.surplus(levels)
            offending = (surplus > max(TIE, 100 * min(gap, point.gap))) & ~chosen
            if offending.any():
                break
        if not offending.any():
            break
        doubt = float(np.median(surplus[offending]))
        near_edges = np.flatnonzero((surplus > -doubt) & ~chosen)
        merit = surplus[near_edges] + doubt * noise.random(len(near_edges))
        chosen[near_edges[worst_offenders(program[near_edges], merit, breadth[0] - 1, breadth[1] - 1)]] = True

    empty, full = point.at_bounds()
    states, flow = np.full(len(program), EMPTY, dtype=np.int8), np.zeros(len(program))
    states[edges] = np.where(full, FULL, np.where(empty, EMPTY, FLEXIBLE))
    flow[edges] = np.where(full, program.cap[edges], point.primal[: len(edges)] * ~empty)
    return Estimate(states, flow, levels)
