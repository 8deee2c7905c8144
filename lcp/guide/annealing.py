"""Rough levels, from softmax choices at a falling temperature."""

from typing import NamedTuple

import numpy as np

from lcp.guide.program import Levels, Program, largest
from verify.column import Array

COOLING = 0.75
_STEP = 4.0  # the most that a level moves at once, in temperatures
_TINY = 1e-300


class Cooled(NamedTuple):
    levels: Levels
    temperature: float
    edges: Array  # those that still matter
    share: Array  # how much of its cap, or of one of its ends, each of them takes


def first_levels(program: Program) -> Levels:
    """Levels at which every node has a tight edge."""
    appeal = -largest(program.log_value, program.borrower, len(program.base))
    offered = program.log_value + appeal[program.borrower]
    return Levels(largest(offered, program.chooser, len(program.stock)), appeal)


def anneal(program: Program, levels: Levels, temperature: float, coldest: float, wanted: int) -> Cooled:
    """Cool until about `wanted` edges are in doubt."""
    threshold, appeal = levels.threshold.copy(), levels.appeal.copy()
    edges, log_budget = np.arange(len(program)), np.log(program.budget)
    while True:
        chooser, borrower, cap, gain = program.chooser, program.borrower, program.cap, program.gain()
        capped = bool(np.isfinite(cap).any())
        size = np.minimum(cap, program.stock[chooser])
        while True:
            flow = program.surplus(Levels(threshold, appeal))
            flow *= 1 / temperature
            np.exp(np.clip(flow, -60, 30, out=flow), out=flow)
            flow *= size
            factor = _chooser_factor(program, flow, capped)
            threshold -= temperature * np.log(factor)
            flow *= factor[chooser]

            if capped:
                free = flow < cap
                np.minimum(flow, cap, out=flow)
            collected = flow * gain if program.discriminates else flow
            total = program.base + program.per_borrower(collected) + _TINY
            movable = program.per_borrower(collected * free) if capped else total - program.base
            error = log_budget - appeal - np.log(total)
            # A common factor in the appeals moves no flow, so it is corrected at once.
            common = np.average(error, weights=total * np.exp(appeal) if program.discriminates else total)
            step = (error - common) / (1 + np.maximum(movable / total, 0.3) / temperature)
            appeal += np.clip(step, -_STEP * temperature, _STEP * temperature) + common
            threshold += common

            share = np.maximum(flow / size, collected / total[borrower])
            matters = share > 3e-4 * min(1.0, wanted / len(program))
            doubt = share * free if capped else share
            few = np.count_nonzero(doubt > 0.02) <= wanted and np.count_nonzero(doubt > 0.002) < 4 * wanted
            if temperature <= coldest or few:
                return Cooled(Levels(threshold, appeal), temperature, edges, share)
            temperature *= COOLING
            if np.count_nonzero(matters) < 0.6 * len(program):
                break
        kept = np.flatnonzero(matters)
        program, edges = program[kept], edges[kept]


def _chooser_factor(program: Program, flow: Array, capped: bool) -> Array:
    """The factor on each chooser's flows that about uses up its stock."""
    if not capped:
        return program.stock / (program.per_chooser(flow) + _TINY)
    free = program.per_chooser(flow * (flow < program.cap))
    total = program.per_chooser(np.minimum(flow, program.cap)) + _TINY
    response = np.maximum(free / total, 0.2)
    return np.exp(np.clip(np.log(program.stock / total) / response, -_STEP, _STEP))
