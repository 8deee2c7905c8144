"""Rough potentials, by Sinkhorn's iteration at a falling temperature T.

Adding T times the flows' entropy to the program's objective makes each flow

    x = min(cap, size·exp(surplus/T)).

Each round moves the sources' potentials until they spend their stock, and then the sinks' toward their
totals.
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from lcp.arrays.blocks import in_blocks, where
from lcp.arrays.groups import Groups, largest
from lcp.guide.choices import Choices
from lcp.guide.program import Potentials, Program
from verify.numbers.column import Array

_STEP = 4.0  # the most that a potential moves at once, in temperatures
_LEAST_RESPONSE = 0.4  # the share of a node's flow that is taken to move with its potential
_TINY = 1e-300
_DOUBTFUL = 1 / 30  # an edge with this share counts as one in doubt, and a thinner one in proportion
_LEAST_SHARE = 1e-3  # that keeps an edge while cooling goes on, and less while the edges are many
_LAST_SHARE = 1e-9  # that keeps one in the end
# The factor on the temperature. It rises with the mean step, so cooling is slow while potentials still move.
_FASTEST_COOLING, _CAUTION, _SLOWEST_COOLING = 0.2, 2.5, 0.8
_SAMPLE = 4000  # edges, whose shares tell how far the cooling has come


class Cooled(NamedTuple):
    potentials: Potentials
    temperature: float
    settled: Array  # the edges whose sources have no other left
    edges: Array  # the others that still matter
    share: Array  # how much of its cap, or of one of its ends, each of those takes


def first_potentials(program: Program) -> Potentials:
    """Potentials at which every source has a tight edge."""
    sinks = program.first_sinks()
    potentials = Potentials(
        largest(program.log_value + sinks[program.sink], program.source, len(program.stock)), sinks
    )
    program.hold_the_ground(*potentials)
    return potentials


def anneal(
    program: Program, potentials: Potentials, temperature: float, coldest: float, wanted: float
) -> Cooled:
    """Cool until about `wanted` edges are in doubt, dropping those that are out of the question."""
    softmax, noise = _Softmax(program, potentials), np.random.default_rng(0)
    while True:
        mean_step, count = softmax.adjust(temperature), len(softmax.program)
        sample = noise.integers(count, size=_SAMPLE) if count > 2 * _SAMPLE else slice(None)
        share, has_room = softmax.shares(sample), softmax.flow[sample] < softmax.program.cap[sample]
        in_doubt = count * np.mean(np.minimum(share / _DOUBTFUL, 1) * has_room)
        if not (temperature > coldest and in_doubt > wanted):  # so that NaN ends it too
            return softmax.cooled(program, temperature)
        least_share = _LEAST_SHARE * min(1.0, max(wanted, len(softmax.program.stock)) / count)
        if np.mean(share > least_share) < 1 / 2:
            softmax.keep_above(least_share)
        temperature *= min(_FASTEST_COOLING + _CAUTION * mean_step, _SLOWEST_COOLING)


def _expected_flows(program: Program, potentials: Potentials) -> Array:
    """Each sink's. Edges are weighted by it, or sinks with little money converge slowly."""
    real = slice(-1 if program.grounded else None)
    money = program.sink_money(np.exp(potentials.sink[real].min() - potentials.sink))
    expected: Array = money * (program.stock[real].sum() / money[real].sum())
    expected[len(expected[real]) :] = np.inf
    return expected


class _Softmax:
    """Its program shrinks, as edges fall out of the question and sources are left without a choice."""

    def __init__(self, program: Program, potentials: Potentials) -> None:
        self.program, self.capped = program, bool(np.isfinite(program.cap).any())
        self.potentials = Potentials(potentials.source.copy(), potentials.sink.copy())
        self.reductions: list[Choices] = []
        self.size = program.stock.take(program.source)
        np.minimum(self.size, _expected_flows(program, potentials).take(program.sink), out=self.size)
        if self.capped:
            np.minimum(self.size, program.cap, out=self.size)
        self._reset_edge_arrays()
        # The edges to the ground are the last.
        self.first_pin = (
            len(program) - np.count_nonzero(program.on_the_ground()) if program.grounded else len(program)
        )
        if program.grounded:
            self.size[self.first_pin :] = program[self.first_pin :].sizes(potentials)

    def _reset_edge_arrays(self) -> None:
        self.gain, self.flow = self.program.gain(), np.empty(len(self.program))
        self.ends: dict[tuple[int, int], tuple[Groups, Groups]] = {}

    def _ends(self, block: slice) -> tuple[Groups, Groups]:
        """The block's edges by source, and by sink."""
        if (key := (block.start, block.stop)) not in self.ends:
            program = self.program
            sources = Groups(program.source[block], len(program.stock))
            self.ends[key] = sources, Groups(program.sink[block], len(program.base))
        return self.ends[key]

    def shares(self, edges: Array | slice) -> Array:
        """How much of its cap, or of one of its ends, each edge takes."""
        flow = self.flow[edges]
        of_sink = flow * self.gain[edges] / self.total.take(self.program.sink[edges])
        return np.asarray(np.maximum(flow / self.size[edges], of_sink))

    def keep_above(self, least_share: float) -> None:
        def matters(block: slice) -> Array:
            return np.asarray((self.shares(block) > least_share) | self.program.from_the_ground(block))

        kept = where(matters, len(self.program))
        del self.flow, self.gain, self.ends  # first, as this is when a solve holds the most memory
        choices = Choices(self.program[kept])
        self.reductions.append(choices)
        kept = kept[~choices.is_fixed]
        self.program, self.potentials = choices.rest, choices.narrowed(self.potentials)
        self.size, self.first_pin = self.size[kept], int(np.searchsorted(kept, self.first_pin))
        self._reset_edge_arrays()

    def cooled(self, whole: Program, temperature: float) -> Cooled:
        share, potentials = self.shares(slice(None)), self.potentials
        kept = np.flatnonzero(share > _LAST_SHARE)
        for choices in reversed(self.reductions):
            potentials = choices.widened(potentials)
        fixed = np.concatenate([whole.segment[:0], *(choices.fixed.segment for choices in self.reductions)])
        settled, edges = map(whole.segment.searchsorted, (fixed, self.program.segment[kept]))
        return Cooled(potentials, temperature, settled, edges, share[kept])

    def adjust(self, temperature: float) -> float:
        """Move the sources' potentials, then the sinks'. Returns the mean step."""
        program, potentials = self.program, self.potentials
        log_factor = self._source_step(temperature)
        factor = np.exp(log_factor)

        def collect(block: slice) -> Array:
            sources, sinks = self._ends(block)
            self.flow[block] *= sources.to_members(factor)
            return self._sums(sinks, block, self.gain[block])

        collected, movable = self._added(collect, len(program.base))[[0, -1]]
        self.total = total = program.base + collected + _TINY
        error = np.log(program.budget / total) - potentials.sink
        program.hold_the_ground(error)
        common = self._common_step(error, total, temperature)
        response = np.maximum(movable / total, _LEAST_RESPONSE)
        step = np.clip((error - common) / (temperature + response), -_STEP, _STEP)
        potentials.sink[:] += temperature * step + common
        potentials.source[:] += common - temperature * log_factor
        program.hold_the_ground(*potentials)
        return float(np.abs(step).mean())

    def _source_step(self, temperature: float) -> Array:
        """Set the flows. Returns the log of the factor that makes each source's about use up its stock."""
        program, potentials, flow = self.program, self.potentials, self.flow

        def spread(block: slice) -> Array:
            sources, sinks = self._ends(block)
            surplus = sinks.to_members(potentials.sink)
            surplus += program.log_value[block]
            surplus -= sources.to_members(potentials.source)
            exponent = surplus.astype(np.float32)
            exponent *= 1 / temperature
            np.multiply(np.exp(np.clip(exponent, -60, 30, out=exponent)), self.size[block], out=flow[block])
            return self._sums(sources, block, None)

        total, movable = self._added(spread, len(program.stock))[[0, -1]] + _TINY
        step: Array = np.log(program.stock / total)
        if self.capped:  # edges at their caps do not respond
            step += np.clip(step / np.maximum(movable / total, _LEAST_RESPONSE) - step, -1, 1)
        program.hold_the_ground(step)
        return step

    def _sums(self, nodes: Groups, block: slice, gain: Array | None) -> Array:
        """A block's flows, cut off at the caps, by node; and, where there are caps, those below them.

        Given the gains, these are the final flows, and stay cut off.
        """
        flow, cap = self.flow[block], self.program.cap[block]
        if self.capped:
            flow = np.minimum(flow, cap, out=None if gain is None else flow)
        weighted = flow if gain is None else flow * gain
        parts = [weighted, weighted * (flow < cap)] if self.capped else [weighted]
        return np.array([nodes.sums(part) for part in parts])

    def _added(self, work: Callable[[slice], Array], nodes: int) -> Array:
        return reduce(operator.iadd, in_blocks(work, len(self.flow), 2 * nodes))

    def _common_step(self, error: Array, total: Array, temperature: float) -> float:
        """Adding one number to all potentials moves no flow but the ground's, so it is a much longer step."""
        program, pins = self.program, slice(self.first_pin, None)
        money = program.sink_money(total).copy()
        program.hold_the_ground(money)
        if not program.grounded:
            return float(error @ money / money.sum())
        pinned = self.flow[pins] @ program.flow_prices(self.potentials)[program.source[pins]]
        return float(error @ money / (money.sum() + pinned / temperature))
