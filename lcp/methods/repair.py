"""Exact pivots from any guess to the equilibrium, on as few segments as will do."""

import numpy as np

from lcp.arrays.logarithms import logarithms
from lcp.engine.basis import EMPTY
from lcp.engine.configurations import states_at
from lcp.engine.models import caps_of
from lcp.engine.observer import Run
from lcp.engine.recovery import basis_at, states_of
from lcp.engine.starts import solve_from
from lcp.guide.candidates import leading
from lcp.guide.program import log_surplus
from verify.conditions.comparison import surplus_signs
from verify.forest.point import ForestPoint
from verify.market.data import MarketData
from verify.numbers.column import Array
from verify.numbers.rational import ONE, ZERO, zeros

_SMALL = 200  # segments, up to which all take part from the start
_PER_NODE = 3


def repair(market: MarketData, guess: ForestPoint | None, run: Run) -> Array:
    """The equilibrium's states: solve the market of some edges, add those with Uλ > p, and repeat.

    The set only grows, so this ends. Nothing is assumed of the guess.
    """
    states = np.zeros(len(market.edges), dtype=np.int8) if guess is None else states_at(guess)
    chosen = (states != EMPTY) | (len(states) <= _SMALL)
    if guess is not None and not guess.unbalanced:
        with np.errstate(all="ignore"):
            log_levels = np.log(guess.balls.floats)
        chosen[_most_wanted(market, log_levels, guess.signs, np.flatnonzero(states == EMPTY))] = True
    chosen = _viable(market, chosen)
    while True:
        basis = basis_at(market, states, np.flatnonzero(chosen))
        solve_from(basis, run)
        states, levels = states_of(basis), basis.level
        signs = surplus_signs(market.edges, [*levels[: basis.buyer_count], ONE], levels[basis.buyer_count :])
        wanted = np.flatnonzero((signs > 0) & ~chosen)
        if not len(wanted):
            return states
        chosen[_most_wanted(market, logarithms(levels), signs, wanted)] = True


def _most_wanted(market: MarketData, log_levels: Array, signs: Array, segments: Array) -> Array:
    """Each node's few segments of most surplus, among the given ones."""
    edges = market.edges
    with np.errstate(invalid="ignore"):
        surplus = log_surplus(market, log_levels, segments)
    # A shuffle among ties, or tied buyers would all pick the same goods.
    merit = (
        np.nan_to_num(surplus)
        + 1e-11 * signs[segments]
        + 1e-12 * np.random.default_rng(0).random(len(segments))
    )
    shortlist = min(len(segments), 10 * len(log_levels))
    best = np.argpartition(-merit, shortlist - 1)[:shortlist]
    ranked = segments[best[np.argsort(-merit[best])]]
    return np.concatenate([leading(ranked, edges.buyer, _PER_NODE), leading(ranked, edges.good, _PER_NODE)])


def _viable(market: MarketData, chosen: Array) -> Array:
    """The mask, with all the segments of any node that has none, or too few to use up its stock."""
    edges = market.edges
    for node, count in ((edges.buyer, len(market.buyers) + 1), (edges.good, len(market.goods) + 1)):
        lacking = np.bincount(node[chosen], minlength=count) == 0
        lacking[-1] = False  # the ground
        chosen = chosen | lacking[node]
    source, stock = caps_of(market).sources(market)
    stock = [*stock, ZERO]  # the ground needs no room
    room = zeros(len(stock))
    for node, cap in zip(source[chosen].tolist(), edges.caps[chosen].numbers(), strict=True):
        room[node] += stock[node] if cap is None else cap
    cramped = np.array([available < needed for available, needed in zip(room, stock, strict=True)])
    viable: Array = chosen | cramped[source]
    return viable
