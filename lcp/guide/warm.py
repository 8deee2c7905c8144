"""Guesses read off a start: an earlier answer, or a claim that may be rough, partial or nonsense."""

from collections.abc import Sequence

import numpy as np

from lcp.arrays.logarithms import logarithms
from lcp.engine.basis import FLEXIBLE, FULL
from lcp.guide.crossover import on_a_forest
from lcp.guide.forms import log_prices
from lcp.guide.program import Potentials, Program
from verify.certificates.certificate import Certificate
from verify.conditions.purchases import fill, worth
from verify.market.claim import Claim
from verify.market.data import MarketData
from verify.market.segments import Segments
from verify.numbers.column import Array, Column
from verify.numbers.rational import ONE, ZERO, Number

_DUST = 1e-6


def states_of_start(market: MarketData, start: Claim | Certificate) -> Array | None:
    return _states_of_claim(market, start) if isinstance(start, Claim) else _states_of_earlier(market, start)


def _states_of_earlier(market: MarketData, earlier: Certificate) -> Array:
    """The earlier configuration, on the edges that are still there. The two markets have the same parties."""
    old, new, trees = earlier.market.edges, market.edges, earlier.forest.trees
    states = np.zeros(len(new), dtype=np.int8)
    same = (
        len(old) == len(new) and np.array_equal(old.good, new.good) and np.array_equal(old.buyer, new.buyer)
    )
    for state, edges in ((FLEXIBLE, trees.flexible), (FULL, trees.full)):
        states[edges if same else _moved(edges, old, new)] = state
    return states


def _moved(edges: Array, old: Segments, new: Segments) -> Array:
    """The new positions of these edges, by their pairs and their ranks within them."""
    old_order, new_order = (np.argsort(segments.pair, kind="stable") for segments in (old, new))
    pairs = old.pair[edges]
    rank = edges - old_order[np.searchsorted(old.pair, pairs, sorter=old_order)]
    first, end = (np.searchsorted(new.pair, pairs, side, new_order) for side in ("left", "right"))
    return np.asarray(new_order[(first + rank)[first + rank < end]])


def _states_of_claim(market: MarketData, claim: Claim) -> Array | None:
    """The configuration that the claim's allocation shows, if it has one."""
    supplies = _floats(market.supplies)
    shares = _floats([units for _, _, units in claim.holdings]) / supplies[[h[1] for h in claim.holdings]]
    holdings = [claim.holdings[at] for at in np.flatnonzero(shares > _DUST).tolist()]
    if not holdings:
        return None
    prices = _rough_prices(market, Claim(claim.prices, holdings))
    purchases, _ = fill(market, prices, holdings)
    segments = np.array([purchase.segment for purchase in purchases], dtype=np.intp)
    bought = market.live[segments]
    price = _floats(prices)[bought.good]
    flow = _floats([purchase.units for purchase in purchases]) * price
    cap = market.money_under(bought.caps.floats, price)

    states = np.zeros(len(market.edges), dtype=np.int8)
    full = flow >= cap * (1 - _DUST)
    states[segments[full]] = FULL
    between = ~full & (flow > _DUST * supplies[bought.good] * price)
    # What is left of a budget, or of a good's takings at its price, goes to the ground.
    pins = np.arange(len(market.live), len(market.edges))
    whole = np.concatenate([_floats(market.spendable), supplies * _floats(prices)])
    left = whole - np.bincount(np.concatenate(market.ends(segments)), np.tile(flow, 2), market.ground)
    node = np.minimum(*market.ends(pins))
    used = left[node] > _DUST * whole[node]
    edges = np.concatenate([segments[between], pins[used]])
    flows, caps = (
        np.append(flow[between], left[node[used]]),
        np.append(cap[between], np.full(used.sum(), np.inf)),
    )
    states[edges] = on_a_forest(*market.ends(edges), flows, caps, market.ground)
    return states


def potentials_of_start(
    market: MarketData, program: Program, start: Claim | Certificate
) -> Potentials | None:
    """Potentials that agree with the start's prices, if it has positive ones."""
    if isinstance(start, Claim):
        per_unit = logarithms(price or ZERO for price in start.prices)
    else:
        per_unit = np.log(start.forest.balls.floats[len(market.buyers) : market.ground])
    log_price = log_prices(market, program, per_unit)
    if not np.isfinite(log_price).all():
        return None
    potentials = program.potentials_at(log_price)
    program.hold_the_ground(*potentials)
    return potentials


def _rough_prices(market: MarketData, claim: Claim) -> list[Number]:
    """The claimed prices where they are positive. Elsewhere, the lowest bid U·M/u of a holder."""
    prices = [price if price is not None and price > 0 else None for price in claim.prices]
    if all(price is not None for price in prices):
        return list(filter(None, prices))
    purchases, _ = fill(market, [ONE] * len(prices), claim.holdings)
    utilities = worth(market, purchases)
    bids: dict[int, Number] = {}
    for purchase in purchases:
        bid = purchase.value * market.spendable[purchase.buyer] / utilities[purchase.buyer]
        bids[purchase.good] = min(bid, bids.get(purchase.good, bid))
    return [bids.get(good, ONE) if price is None else price for good, price in enumerate(prices)]


def _floats(numbers: Sequence[Number]) -> Array:
    return Column.of(numbers).floats
