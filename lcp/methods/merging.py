"""A smaller market with the same core, so that closer looks and exact pivots need not visit every leaf.

Leaves that plainly stay with their parents are merged. A good's buyers become one with all their money, and a
buyer's goods become one with all their worth. The parent cannot tell the difference.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from flint import fmpq

from lcp.arrays.blocks import where
from lcp.engine.basis import EMPTY
from lcp.engine.configurations import states_at
from lcp.guide.program import log_surplus
from verify.forest.point import ForestPoint
from verify.market.data import MarketData
from verify.market.names import Names
from verify.market.segments import Segments
from verify.numbers.column import Array
from verify.numbers.rational import ZERO


class SmallerMarket(NamedTuple):
    market: MarketData
    origin: Array  # each of its edges' position in the whole market
    states: Array  # the whole market's, on the edges that it leaves out

    def states_of(self, answer: ForestPoint) -> Array:
        states = self.states.copy()
        states[self.origin] = states_at(answer)
        return states


def with_plain_leaves_merged(guess: ForestPoint, margin: float) -> SmallerMarket | None:
    """A leaf is plain if its other edges have log(Uλ/p) < −margin. None if too few are."""
    market, trees, edges = guess.market, guess.trees, guess.market.edges
    with np.errstate(all="ignore"):
        log_levels = np.log(guess.balls.floats)
        near = where(lambda block: ~(log_surplus(market, log_levels, block) < -margin), len(edges))
    states = states_at(guess)
    in_doubt = (
        np.bincount(np.concatenate(market.ends(near[states[near] == EMPTY])), minlength=market.ground + 1) > 0
    )
    plain = trees.leaves[~in_doubt[trees.leaves]]
    if len(plain) < market.ground / 2:
        return None

    # The first of each parent's plain leaves stands for them all. The ground's plain leaves are left out.
    members = plain[trees.parent[plain] != market.ground]
    stand_ins = members[np.unique(trees.parent[members], return_index=True)[1]]
    sizes, reserves = [*market.spendable, *market.supplies], list(market.reserves)
    is_buyer = members < trees.first_good
    worth = trees.money_of(members[is_buyer]) | trees.worth_of(members[~is_buyer])
    for leaf, (parent, step) in zip(stand_ins.tolist(), trees.in_the_core(stand_ins), strict=True):
        if leaf < trees.first_good:
            sizes[leaf] = worth[parent]
        else:
            sizes[leaf], reserves[leaf - trees.first_good] = worth[parent] / step, ZERO

    is_plain, in_core = np.zeros((2, market.ground + 1), dtype=bool)
    is_plain[plain], in_core[trees.order] = True, True
    inner = where(lambda block: np.logical_and(*(in_core[end] for end in market.ends(block))), len(edges))
    kept = np.union1d(inner, near[~np.logical_or(*(is_plain[end] for end in market.ends(near)))])
    kept = np.union1d(kept, trees.link[stand_ins])
    return _on_edges(market, kept[kept < len(market.live)], sizes, reserves, states)


def _on_edges(
    market: MarketData, kept: Array, sizes: list[fmpq], reserves: list[fmpq], states: Array
) -> SmallerMarket:
    segments, first_good = market.live[kept], len(market.buyers)
    buyers, buyer = np.unique(segments.buyer, return_inverse=True)
    goods, good = np.unique(segments.good, return_inverse=True)
    small = replace(
        market,
        buyers=Names("buyer", len(buyers)),
        goods=Names("good", len(goods)),
        segments=Segments(buyer, good, segments.values, segments.caps),
        budgets=[sizes[node] for node in buyers.tolist()],
        supplies=[sizes[first_good + at] for at in goods.tolist()],
        reserves=[reserves[at] for at in goods.tolist()],
    )
    # Edges to the ground stand in the order of their other ends.
    pinned, small_pinned = (
        np.minimum(*m.ends(np.arange(len(m.live), len(m.edges)))) for m in (market, small)
    )
    pins = len(market.live) + pinned.searchsorted(np.append(buyers, goods + first_good)[small_pinned])
    return SmallerMarket(small, np.append(kept, pins), states)
