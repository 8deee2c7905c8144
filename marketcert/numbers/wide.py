"""Arrays of numbers to about 100 bits, which round nearly all of a large answer without a rational each.

A `Wide` number is high + low, two floats with |low| ≤ u·high, where u = 2^−53. The true number is not
negative, and differs from high + low by at most error·high. NaN means that nothing is known.

- A product's own relative error is under 9u². The product of the highs is split exactly (Dekker). Dropping
  that of the lows costs u², and the two cross products and two sums round off u², u², 2u² and 3u².
- A quotient's is under 13u². With q = high/high' rounded, the remainder high − q·high' is exact. Adding
  low − q·low' rounds off 6u²·high. The result is at most 3u·high, so dividing it by high' alone, and
  rounding, costs 6u².
- That of a sum of n numbers is under 16(n + 1)²u², as `sums` shows.

Each step is charged a further 64u², and the operands' errors with a thousandth to spare. That covers the
terms of second order, as no error reaches 2^−40, and the rounding of the bounds themselves. Nothing overflows
or underflows by enough to matter, since a number outside 2^±400, other than 0, becomes NaN at each step.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, fmpq

from marketcert.numbers.deferred import Amount
from marketcert.numbers.figures import to_float
from signtest.precision import working_precision
from verify.forest.decimals import TENS, decimals_of
from verify.forest.levels import BITS
from verify.numbers.column import Array, Column

_STEP_ERROR = 2.0**-100
_TO_SPARE = 1.001
_BALL_BITS = 90  # that a ball must have right to be of use
_LEAST, _MOST = 2.0**-400, 2.0**400
_PIECE = 2**14
_SPLITTER = 2.0**27 + 1


@dataclass(frozen=True)
class Wide:
    parts: Array  # three rows: high, low and error

    @staticmethod
    def unknown(count: int) -> "Wide":
        return Wide(np.full((3, count), np.nan))

    @staticmethod
    def of_balls(balls: Iterable[arb | fmpq]) -> "Wide":
        """The midpoint is within 2^−90 of the number, and two floats hold it to within 4u²."""
        highs, lows = [], []
        with working_precision(BITS):
            for ball in map(arb, balls):
                high = float(ball) if ball.rel_accuracy_bits() >= _BALL_BITS else math.nan
                highs.append(high if _LEAST < high < _MOST or ball.is_zero() else math.nan)
                lows.append(float(ball - high))
        return _normalised(np.array(highs), np.array(lows), 2.0 ** (1 - _BALL_BITS))

    @staticmethod
    def of_column(column: Column[Any]) -> "Wide":
        """No entry is negative. A power of α is left unknown."""
        digits, places, known = decimals_of(column)
        high = digits.astype(float)
        wide = _normalised(high, (digits - high.astype(np.int64)).astype(float), 0.0)
        if places.any():
            wide /= _normalised(TENS[places], 0.0, 0.0)
        if len(rest := np.flatnonzero(~known)):
            wide[rest] = Wide.of_balls(
                entry if isinstance(entry, fmpq) else arb.nan() for entry in column[rest]
            )
        return wide

    def __len__(self) -> int:
        return len(self.parts[0])

    def __getitem__(self, positions: Array) -> "Wide":
        return Wide(np.array([row.take(positions) for row in self.parts]))  # `parts` may be a slice

    def __setitem__(self, positions: Array, numbers: "Wide") -> None:
        self.parts[:, positions] = numbers.parts

    def __mul__(self, other: "Wide") -> "Wide":
        (high, low, error), (other_high, other_low, other_error) = self.parts, other.parts
        product, rest = _exact_product(high, other_high)
        return _normalised(product, rest + (high * other_low + low * other_high), error + other_error)

    def __truediv__(self, other: "Wide") -> "Wide":
        (high, low, error), (other_high, other_low, other_error) = self.parts, other.parts
        divisor = np.where(other_high == 0, np.nan, other_high)
        quotient = high / divisor
        product, rest = _exact_product(quotient, divisor)
        remainder = ((high - product) - rest) + (low - quotient * other_low)
        return _normalised(quotient, remainder / divisor, error + other_error)

    def sums(self, groups: Array, count: int) -> "Wide":
        """The sum of each group's numbers.

        Let S be a power of two, from 2 to 4 times the rough sum. Adding S to a high and taking it off again
        leaves a multiple of 2u·S, and those add up exactly. What each number has beyond that is at most
        1.5u·S, so adding n such rests in floats is off by under 1.5n²u²·S.
        """
        high, low, error = self.parts

        def added(numbers: Array | None) -> Array:
            return np.bincount(groups, numbers, count).astype(float)

        rough = added(high)
        scale = np.ldexp(2.0, np.frexp(rough)[1])[groups]
        head = (scale + high) - scale
        inherited = added(error * high) / np.maximum(rough, _LEAST)
        own = (added(None) + 1) ** 2 * 2.0**-102
        return _normalised(added(head), added((high - head) + low), inherited + own)

    def rounded(self, number: Callable[[int], Amount]) -> Array:
        """Correctly rounded floats. Where the bound leaves a doubt, the position's `number` decides.

        Rounding is monotone, so a number rounds to high if both ends of its interval do. The margin is
        doubled, which covers the rounding of low ± margin.
        """
        high, low, error = self.parts
        margin = 2 * error * high
        floats: Array = high.copy()
        is_sure = (high + (low + margin) == high) & (high + (low - margin) == high)
        unsure = np.flatnonzero(~is_sure)
        floats[unsure] = [to_float(number(at)) for at in unsure.tolist()]
        return floats


def in_pieces(positions: Array) -> Iterator[Array]:
    """Pieces that fit the cache, and whose working takes little memory. None is empty."""
    return (positions[begin : begin + _PIECE] for begin in range(0, len(positions), _PIECE))


def _normalised(leading: Array, rest: Array | float, inherited: Array | float) -> Wide:
    """The exact sum of two floats, of which the first is the larger, with the error of one more step."""
    parts = np.empty((3, len(leading)))
    high = leading + rest
    parts[0] = np.where((high < _MOST) & ((high > _LEAST) | (high == 0)), high, np.nan)
    parts[1] = rest - (parts[0] - leading)
    parts[2] = inherited * _TO_SPARE + _STEP_ERROR
    return Wide(parts)


def _exact_product(left: Array, right: Array) -> tuple[Array, Array]:
    """The rounded product, and what the rounding left out."""
    (left_top, left_bottom), (right_top, right_bottom) = _halves(left), _halves(right)
    product = left * right
    rest = (left_top * right_top - product) + left_top * right_bottom + left_bottom * right_top
    return product, rest + left_bottom * right_bottom


def _halves(floats: Array) -> tuple[Array, Array]:
    """Two floats of at most 26 bits each, whose products are therefore exact (Veltkamp)."""
    spread = floats * _SPLITTER
    top = spread - (spread - floats)
    return top, floats - top
