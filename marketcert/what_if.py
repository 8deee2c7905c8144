"""`path`: how prices and utilities answer as one value varies."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import fmpq, fmpq_mat

from lcp.auto import auto
from lcp.methods import first_accepted
from lcp.observer import Observer, Run
from lcp.parametric import Piece, pieces
from lcp.recovery import basis_at
from lcp.scaling import sufficient_q
from marketcert.equilibrium import Equilibrium
from marketcert.frozen import FrozenDict
from marketcert.market import Market, unwrap, wrap
from marketcert.slot import Slot
from marketcert.solving import solve
from verify.certificate import Answer, Certificate
from verify.errors import InputError
from verify.market import MarketData
from verify.numbers import public, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TERMS = 3  # on one piece, each price and utility is a ratio of two quadratics in the value


@dataclass(frozen=True, repr=False, eq=False)
class ValuePath:
    """The equilibria as one value varies. Between neighbouring breakpoints, one smooth formula holds."""

    _slot: Slot
    _pieces: list[Piece]
    breakpoints: Mapping[Any, Equilibrium]  # by rising value, with the range's two ends

    def at(self, value: Any) -> Equilibrium:
        """The certified equilibrium at any value in the range."""
        number, ends = self._slot.read(value), list(self.breakpoints)
        if not ends[0] <= public(number) <= ends[-1]:
            raise InputError(
                f"{show(number)} is outside the path, which runs from {show(ends[0])} to {show(ends[-1])}"
            )
        return _equilibrium(self._slot, self._pieces, number)

    def plot(self) -> "Figure":
        """Prices and utilities against the value. This needs matplotlib."""
        from marketcert.output.curves import figure

        return figure(self)

    def __str__(self) -> str:
        from marketcert.output.curves import path_text

        return path_text(self)

    def __repr__(self) -> str:
        return f"<ValuePath {self._slot.label}: {len(self.breakpoints)} breakpoints>"


def path(
    market: Market, buyer: Hashable, good: Hashable, low: Any, high: Any, *, segment: int = 0
) -> ValuePath:
    """Vary the buyer's value for the good from `low` to `high`, and find the exact breakpoints.

    >>> list(path(Market([[1, 2], [2, 1]]), 0, 0, 1, 8).breakpoints)
    [Fraction(1, 1), Fraction(2, 1), Fraction(4, 1), Fraction(8, 1)]
    """
    return path_observed(Slot(unwrap(market), buyer, good, segment), low, high, Observer())


def path_observed(slot: Slot, low: Any, high: Any, observer: Observer) -> ValuePath:
    lowest, highest = sorted((slot.read(low), slot.read(high)))
    market = slot.holding(highest)
    segment, found, kinks = slot.live_position(market), [], []
    if segment is not None and lowest < highest:
        solved, _ = first_accepted(market, auto(market, Run(observer)), observer)
        # A value of 0 is no segment. No breakpoint lies between 0 and this, by the bound that recovery uses.
        floor = lowest or fmpq(1, sufficient_q(market))
        found = pieces(solved, segment, floor, observer)
        edges = [piece.top for piece in found] + [floor]
        kinks = [
            edges[at]
            for at in range(1, len(found))
            if _is_kink(slot, found, edges[at + 1], edges[at], edges[at - 1])
        ]
    values = sorted({lowest, highest, *kinks})
    observer.stage("checking")
    points: FrozenDict[Equilibrium] = FrozenDict(
        (public(value), _equilibrium(slot, found, value)) for value in values
    )
    return ValuePath(slot, found, points)


def _piece_at(found: list[Piece], value: fmpq) -> Piece:
    return next(piece for piece in reversed(found) if piece.top >= value)


def _answer(market: MarketData, piece: Piece) -> Answer:
    states = np.zeros(len(market.live), dtype=np.int8)
    states[piece.segments] = piece.states
    return first_accepted(market, [basis_at(market, states)], Observer())[1]


def _equilibrium(slot: Slot, found: list[Piece], value: fmpq) -> Equilibrium:
    market = slot.holding(value)
    if not found or not value:
        return solve(wrap(market))
    return Equilibrium(Certificate(_answer(market, _piece_at(found, value)), {"method": "path"}))


def _is_kink(slot: Slot, found: list[Piece], below: fmpq, value: fmpq, above: fmpq) -> bool:
    """Whether the formula changes here. Among ties, a pivot often changes the allocation alone.

    Samples on the two sides lie on one ratio of quadratics if and only if a matrix of them is singular.
    """
    steps = [fmpq(step, 2 * _TERMS) for step in range(1, 2 * _TERMS)]
    samples = [value, *(value + (end - value) * step for end in (below, above) for step in steps)]
    answers = [_answer(slot.holding(sample), _piece_at(found, sample)) for sample in samples]
    for series in zip(*([*answer.claim.prices, *answer.utilities] for answer in answers), strict=True):
        if any(number != series[0] for number in series):
            pairs = zip(samples, series, strict=True)
            rows = [[x**power * factor for power in range(_TERMS) for factor in (1, y)] for x, y in pairs]
            if fmpq_mat(rows).rank() == 2 * _TERMS:
                return True
    return False
