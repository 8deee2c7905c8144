"""Every equilibrium that one falling value passes through.

Each point on UpdateU's path is the equilibrium for the value (p + γ)/λ of the moving segment, so one update
visits all the configurations in a range.
"""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lcp.engine.basis import FLEXIBLE, FULL, MOVING, Basis, State
from lcp.engine.configurations import states_at
from lcp.engine.observer import Observer, Pivot, Run
from lcp.engine.recovery import basis_at
from lcp.engine.starts import solve_from
from lcp.engine.update import lower
from verify.forest.point import ForestPoint
from verify.numbers.column import Array
from verify.numbers.rational import Number


class Piece(NamedTuple):
    """A configuration that holds from the value `top` down to the next piece's."""

    top: Number
    segments: Array  # those in use
    states: Array


def pieces(solved: ForestPoint, segment: int, lowest: Number, observer: Observer) -> list[Piece]:
    """From a solution at the highest value, down to the positive value `lowest`."""
    basis = basis_at(solved.market, states_at(solved), np.arange(len(solved.market.live)))
    solve_from(basis, Run())
    observer.stage("following the path")
    recorder = _Recorder(basis, segment, observer)
    lower(basis, segment, lowest, Run(recorder))
    if not recorder.pivoted:  # the segment carries no money
        recorder.record(basis, recorder.pieces[0].top, basis.state[segment])
    following = [piece.top for piece in recorder.pieces[1:]] + [lowest]
    return [piece for piece, bottom in zip(recorder.pieces, following, strict=True) if piece.top > bottom]


class _Recorder(Observer):
    follows_pivots = True

    def __init__(self, basis: Basis, segment: int, outer: Observer) -> None:
        self.segment, self.outer, self.pivoted = segment, outer, False
        self.pieces: list[Piece] = []
        self.bid = basis.value[segment] * basis.level[basis.buyer[segment]]
        self.record(basis, basis.value[segment], basis.state[segment])

    def record(self, basis: Basis, top: Number, state: State) -> None:
        """Begin a piece in which the moving segment has this state."""
        states = np.array(basis.state, dtype=np.int8)
        states[self.segment] = self.state = state
        used = np.flatnonzero(states)
        self.pieces.append(Piece(top, used, states[used]))
        self.levels = list(basis.level)

    def pivot(self, basis: Basis, pivot: Pivot) -> None:
        edge, self.pivoted = self.segment, True
        buyer, bid = basis.buyer[edge], basis.level[basis.good[edge]]
        if pivot.event == "tight":
            bid = basis.value[edge] * basis.level[buyer]
        elif self.state is FULL and (units := _units_taken(basis, edge)):
            bid = pivot.spending / units
        last = self.pieces[-1]
        for share in sorted(self._crossings(basis, bid)):
            multiplier = self.levels[buyer] + share * (basis.level[buyer] - self.levels[buyer])
            self.pieces.append(last._replace(top=(self.bid + share * (bid - self.bid)) / multiplier))
        state = {"supplement": FLEXIBLE, "drained": State.EMPTY}.get(pivot.event, self.state)
        self.bid = bid
        self.record(basis, bid / basis.level[buyer], state)
        self.outer.step()

    def _crossings(self, basis: Basis, bid: Number) -> set[Number]:
        """How far along this edge the lowest bid changes hands, on goods that a range of prices clears.

        The reported price is that bid, so it has a kink there although no pivot does.
        """
        last = self.pieces[-1]
        bids: dict[int, list[tuple[Number, Number]]] = defaultdict(list)
        left = list(basis.stock)
        for edge in last.segments[last.states == FULL].tolist():
            if not (units := _units_taken(basis, edge)):
                continue
            buyer, value = basis.buyer[edge], basis.value[edge]
            ends = (
                (self.bid, bid)
                if basis.state[edge] is MOVING
                else (value * self.levels[buyer], value * basis.level[buyer])
            )
            bids[basis.good[edge]].append(ends)
            left[basis.good[edge]] -= units
        gaps = (
            (one[0] - other[0], one[1] - other[1])
            for good, offers in bids.items()
            if not left[good]
            for one, other in combinations(offers, 2)
        )
        return {before / (before - after) for before, after in gaps if before * after < 0}


def _units_taken(basis: Basis, edge: int) -> Number:
    """What a full segment takes off the supply at any price. A cap on money takes nothing."""
    return basis.caps.limit(basis.full_cap(edge))[1]
