"""`path`: how prices and utilities answer as one value varies."""

import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import fmpq, fmpq_mat

from lcp.engine.configurations import proposal
from lcp.engine.observer import Observer
from lcp.methods.parametric import Piece, pieces
from lcp.methods.scaling import sufficient_q
from lcp.methods.solvers import certified, first_accepted
from marketcert.documents.paths import Curve, figure, path_document, path_object
from marketcert.inputs import NumberLike
from marketcert.kinds.table import require
from marketcert.mappings import FrozenDict
from marketcert.market import Market, unwrap, wrap
from marketcert.render.document import Document, View
from marketcert.results.equilibrium import Equilibrium
from marketcert.results.presented import Presented
from marketcert.saving.targets import PATHS
from marketcert.solving import solve
from marketcert.varied_value import VariedValue
from verify.certificates.certificate import Certificate
from verify.errors import InputError
from verify.gate import Accepted
from verify.market.data import MarketData
from verify.numbers.rational import public, rational, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TERMS = 3  # on one piece, each price and utility is a ratio of two quadratics in the value


@dataclass(frozen=True, repr=False, eq=False)
class ValuePath(Presented):
    """The equilibria as one value varies. Between neighbouring breakpoints, one smooth formula holds.

    Attributes:
        breakpoints: The equilibrium at each, by rising value, with the range's two ends.

    Example:
        >>> path(Market([[1, 1]]), 0, 0, 1, 8).at(3).prices
        {0: Fraction(3, 4), 1: Fraction(1, 4)}
    """

    _formats = PATHS
    _varied: VariedValue
    _pieces: list[Piece]
    breakpoints: Mapping[Any, Equilibrium]

    @property
    def _curve(self) -> Curve:
        varied = self._varied
        return Curve(varied.market, varied.buyer, varied.good, varied.label, self.breakpoints, self.at)

    def at(self, value: NumberLike) -> Equilibrium:
        """The certified equilibrium at any value in the range."""
        number, ends = self._varied.read(value), list(self.breakpoints)
        if not ends[0] <= public(number) <= ends[-1]:
            raise InputError(
                f"{show(number)} is outside the path, which runs from {show(ends[0])} to {show(ends[-1])}"
            )
        return _equilibrium(self._varied, self._pieces, number)

    def plot(self) -> "Figure":
        """Prices and utilities against the value. This needs matplotlib."""
        return figure(self._curve)

    def _document(self, view: View) -> Document:
        return path_document(self._curve, view)

    def _json_text(self) -> str:
        return json.dumps(path_object(self._curve), indent=2) + "\n"

    def __repr__(self) -> str:
        return f"<ValuePath {self._varied.label}: {len(self.breakpoints)} breakpoints>"


def path(
    market: Market, buyer: Hashable, good: Hashable, low: NumberLike, high: NumberLike, *, segment: int = 0
) -> ValuePath:
    """Vary one value over a range, and find the exact breakpoints of the equilibrium.

    Args:
        market: A linear, spending-constraint or price-discrimination market.
        buyer: Whose value varies.
        good: For which good.
        low: One end of the range.
        high: The other end.
        segment: Which of the pair's segments, counted from 0.

    Returns:
        The certified equilibria at the breakpoints, and a way to ask for any between them.

    Raises:
        InputError: This kind of market has no path, or the range would put the segments out of order.

    Example:
        >>> list(path(Market([[1, 2], [2, 1]]), 0, 0, 1, 8).breakpoints)
        [Fraction(1, 1), Fraction(2, 1), Fraction(4, 1), Fraction(8, 1)]
    """
    return path_observed(VariedValue(unwrap(market), buyer, good, segment), low, high, Observer())


def path_observed(varied: VariedValue, low: NumberLike, high: NumberLike, observer: Observer) -> ValuePath:
    require(varied.market, "path")
    lowest, highest = sorted((varied.read(low), varied.read(high)))
    market = varied.holding(highest)
    segment, found, kinks = varied.live_position(market), [], []
    if segment is not None and lowest < highest:
        solved = certified(market, "auto", observer).forest
        # A value of 0 is no segment. No breakpoint lies between 0 and this, by the bound that recovery uses.
        floor = lowest or fmpq(1, sufficient_q(market))
        found = pieces(solved, segment, floor, observer)
        edges = [rational(piece.top) for piece in found] + [floor]
        kinks = [
            edges[at]
            for at in range(1, len(found))
            if _is_kink(varied, found, edges[at + 1], edges[at], edges[at - 1])
        ]
    values = sorted({lowest, highest, *kinks})
    observer.stage("checking")
    points: FrozenDict[Equilibrium] = FrozenDict(
        (public(value), _equilibrium(varied, found, value)) for value in values
    )
    return ValuePath(varied, found, points)


def _piece_at(found: list[Piece], value: fmpq) -> Piece:
    return next(piece for piece in reversed(found) if piece.top >= value)


def _answer(market: MarketData, piece: Piece) -> Accepted[Certificate]:
    states = np.zeros(len(market.live), dtype=np.int8)
    states[piece.segments] = piece.states
    return first_accepted(market, [proposal(market, states)], Observer(), lambda: {"method": "path"})


def _equilibrium(varied: VariedValue, found: list[Piece], value: fmpq) -> Equilibrium:
    market = varied.holding(value)
    if not found or not value:
        return solve(wrap(market))
    return Equilibrium(market, _answer(market, _piece_at(found, value)))


def _is_kink(varied: VariedValue, found: list[Piece], below: fmpq, value: fmpq, above: fmpq) -> bool:
    """Whether the formula changes here. Among ties, a pivot often changes the allocation alone.

    Samples on the two sides lie on one ratio of quadratics if and only if a matrix of them is singular.
    """
    steps = [fmpq(step, 2 * _TERMS) for step in range(1, 2 * _TERMS)]
    samples = [value, *(value + (end - value) * step for end in (below, above) for step in steps)]
    answers = [_answer(varied.holding(sample), _piece_at(found, sample)).answer for sample in samples]
    series: tuple[Any, ...]
    for series in zip(*([*answer.prices, *answer.utilities] for answer in answers), strict=True):
        if any(number != series[0] for number in series):
            pairs = zip(samples, series, strict=True)
            rows = [[x**power * factor for power in range(_TERMS) for factor in (1, y)] for x, y in pairs]
            if fmpq_mat(rows).rank() == 2 * _TERMS:
                return True
    return False
