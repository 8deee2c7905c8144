"""The few edges of each node that may carry flow: those of the highest surplus, log(Uλ/p)."""

import numpy as np

from lcp.guide.program import Program
from verify.numbers.column import Array


def best_edges(program: Program, merit: Array, per_source: int, per_sink: int) -> Array:
    """A mask: the edges that use up each source's stock, and the next few of every node, by merit."""
    by_merit = np.argsort(-merit)
    order, first = _grouped(by_merit, program.source)
    share = np.minimum(program.cap / program.stock[program.source], 1.0)[order]
    before = np.cumsum(share) - share
    needed = before - before[first] < 1 - 1e-6
    needed_count = np.bincount(program.source[order], needed)[program.source[order]]
    chosen = np.zeros(len(program), dtype=bool)
    chosen[order[np.arange(len(order)) - first < needed_count * 1.1 + per_source - 0.5]] = True
    # Edges well inside a source's stock are taken anyway, and do not count against their sink.
    inside = np.zeros(len(program), dtype=bool)
    inside[order[np.arange(len(order)) - first < needed_count - 1]] = True
    chosen[leading(by_merit[~inside[by_merit]], program.sink, per_sink)] = True
    return chosen


def worst_offenders(program: Program, surplus: Array, per_source: int, per_sink: int) -> Array:
    """The positions of each node's few edges of most surplus."""
    by_surplus = np.argsort(-surplus)
    both = (
        leading(by_surplus, program.source, per_source),
        leading(by_surplus, program.sink, per_sink),
    )
    return np.concatenate(both)


def with_room(program: Program, chosen: Array) -> Array:
    """The mask, with all the edges of any node that could not trade on the chosen ones."""
    chosen = chosen | program.from_the_ground()
    part = program[np.flatnonzero(chosen)]
    cramped = part.per_source(part.cap) < program.stock * (1 + 1e-3)
    cut_off = part.per_sink(None) == 0
    program.hold_the_ground(cramped, cut_off)
    if cramped.any() or cut_off.any():
        chosen = chosen | cramped[program.source] | cut_off[program.sink]
    return chosen


def leading(ranked: Array, owner: Array, count: int) -> Array:
    order, first = _grouped(ranked, owner)
    front: Array = order[np.arange(len(order)) - first < count]
    return front


def _grouped(ranked: Array, owner: Array) -> tuple[Array, Array]:
    """The ranked edges, grouped by owner, and for each the place where its group begins."""
    owners = owner[ranked]
    counts = np.bincount(owners)
    narrow = owners.astype(np.uint16) if len(counts) <= 2**16 else owners  # numpy sorts these by radix
    return ranked[np.argsort(narrow, kind="stable")], np.repeat(np.cumsum(counts) - counts, counts)
