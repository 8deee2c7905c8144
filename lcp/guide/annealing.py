"""Rough levels, from softmax choices at a falling temperature."""

from typing import NamedTuple

import numpy as np

from lcp.guide.program import Levels, Program, largest
from verify.column import Array

_STEP = 4.0  # the most that a level moves at once, in temperatures
_LEAST_RESPONSE = 0.4  # the share of a node's flow that is taken to move with its level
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
    """Cool until about `wanted` edges are in doubt, dropping those that are out of the question."""
    levels, edges = Levels(levels.threshold.copy(), levels.appeal.copy()), np.arange(len(program))
    # A borrower's likely flow. Without it, a poor one's level must sit many temperatures too low.
    money = program.budget if program.discriminates else np.exp(levels.appeal.min() - levels.appeal)
    portion = money * (program.stock.sum() / money.sum())
    softmax = _Softmax(program, portion)
    while True:
        flow, unrest = softmax.adjust(levels, temperature)
        share = softmax.shares(flow)
        # An edge that takes a thirtieth counts in full, and a thinner one in proportion.
        in_doubt = 30 * np.minimum(share * (flow < softmax.cap) if softmax.capped else share, 1 / 30).sum()
        if temperature <= coldest or in_doubt <= 1.5 * wanted:
            kept = share > 1e-9
            return Cooled(levels, temperature, edges[kept], share[kept])
        temperature *= min(0.35 + 2 * unrest, 0.8)  # slowly while the levels still move
        matters = share > 1e-3 * min(1.0, wanted / len(edges))
        if np.count_nonzero(matters) < 0.7 * len(edges):
            edges = edges[matters]
            softmax = _Softmax(program[edges], portion)


class _Softmax:
    """Each edge's flow is its size times exp(surplus/temperature), up to its cap."""

    def __init__(self, program: Program, portion: Array) -> None:
        self.program, self.cap, self.gain = program, program.cap, program.gain()
        self.capped = bool(np.isfinite(self.cap).any())
        self.size = np.minimum(
            np.minimum(self.cap, program.stock[program.chooser]), portion[program.borrower]
        )
        self.total = program.base

    def adjust(self, levels: Levels, temperature: float) -> tuple[Array, float]:
        """Move the choosers' levels, then the borrowers'. Returns the flows and the mean move."""
        program = self.program
        flow = program.surplus(levels)
        flow *= 1 / temperature
        np.exp(np.clip(flow, -60, 30, out=flow), out=flow)
        flow *= self.size
        log_factor = self._chooser_step(flow)
        flow *= np.exp(log_factor)[program.chooser]
        if self.capped:
            np.minimum(flow, self.cap, out=flow)

        collected = flow * self.gain if program.discriminates else flow
        self.total = total = program.base + program.per_borrower(collected) + _TINY
        movable = program.per_borrower(collected * (flow < self.cap)) if self.capped else total - program.base
        error = np.log(program.budget / total) - levels.appeal
        # A common factor in the appeals moves no flow, so it is corrected at once.
        money = program.budget if program.discriminates else total
        common = error @ money / money.sum()
        step = np.clip(
            (error - common) / (temperature + np.maximum(movable / total, _LEAST_RESPONSE)), -_STEP, _STEP
        )
        levels.appeal[:] += temperature * step + common
        levels.threshold[:] += common - temperature * log_factor
        return flow, float(np.abs(step).mean())

    def _chooser_step(self, flow: Array) -> Array:
        """The log of the factor on each chooser's flows that about uses up its stock."""
        program = self.program
        total = program.per_chooser(np.minimum(flow, self.cap) if self.capped else flow) + _TINY
        step: Array = np.log(program.stock / total)
        if not self.capped:
            return step
        response = np.maximum(program.per_chooser(flow * (flow < self.cap)) / total, _LEAST_RESPONSE)
        return step + np.clip(step / response - step, -1, 1)  # edges at their caps do not respond

    def shares(self, flow: Array) -> Array:
        of_borrower = flow / self.total[self.program.borrower]
        return np.maximum(
            flow / self.size, of_borrower * self.gain if self.program.discriminates else of_borrower
        )
