"""Prices and amounts from a configuration of empty, flexible and full segments (Section 2.2.4)."""

from collections.abc import Iterable, Iterator

import numpy as np

from lcp.engine.basis import EMPTY, FLEXIBLE, FULL, Basis, State
from verify.market.claim import Claim
from verify.market.data import MarketData
from verify.numbers.column import Array
from verify.numbers.rational import ZERO, Number


def basis_at(market: MarketData, states: Array, chosen: Array | None = None) -> Basis:
    """The basis with these states of the market's edges, over the chosen edges or just those in use."""
    basis = Basis(market, np.flatnonzero(states) if chosen is None else chosen)
    known = list(State)
    for edge, state in enumerate(states[basis.segments].tolist()):
        if state:
            basis.mark(edge, known[state])
    return basis


def states_of(basis: Basis) -> Array:
    states = np.full(len(basis.market.edges), EMPTY, dtype=np.int8)
    states[basis.segments] = basis.state
    return states


def place_all(basis: Basis) -> dict[int, Number] | None:
    """Set every level, to 0 where it is free, and return the flexible flows. None if a tree has no money."""
    flows: dict[int, Number] = {}
    for tree in basis.trees():
        if tree.links and not tree.has_levels():
            return None
        tree.place(tree.scale() if tree.pinned or tree.weight else ZERO)
        flows.update(tree.flows())
    return flows


def claims_of(bases: Iterable[Basis]) -> Iterator[Claim]:
    return filter(None, map(claim_of, bases))


def claim_of(basis: Basis) -> Claim | None:
    """The basis's answer written out, as one in α must be. None if it is plainly no equilibrium."""
    flows = place_all(basis)
    if flows is None:
        return None
    level, first_good = basis.level, basis.buyer_count
    amounts: dict[tuple[int, int], Number] = {}
    for edge, (state, buyer, good) in enumerate(zip(basis.state, basis.buyer, basis.good, strict=True)):
        if basis.ground in (buyer, good):
            continue
        if state is FULL:
            money, units = basis.caps.limit(basis.full_cap(edge))
        elif state is FLEXIBLE and flows[edge]:
            money, units = flows[edge], ZERO
        else:
            continue
        if money:
            if money < 0 or not level[good]:
                return None
            units = money / level[good]
        pair = buyer, good - first_good
        amounts[pair] = amounts[pair] + units if pair in amounts else units
    prices = _highest_prices(basis)
    return Claim(prices, [(buyer, good, units) for (buyer, good), units in amounts.items()])


def _highest_prices(basis: Basis) -> list[Number | None]:
    """Where full segments take a good's whole supply, a range of prices clears it, up to their lowest bid."""
    highest: dict[int, Number] = {}
    for edge, (state, buyer, good) in enumerate(zip(basis.state, basis.buyer, basis.good, strict=True)):
        if state is FULL and not basis.slope[good]:
            bid = basis.value[edge] * basis.level[buyer]
            highest[good] = min(bid, highest.get(good, bid))
    goods = range(basis.buyer_count, basis.ground)
    return [highest.get(good, basis.level[good]) if basis.stock[good] else None for good in goods]
