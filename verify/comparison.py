"""The sign of U·λ − p on every segment, which every check turns on."""

import numpy as np
from flint import arb, ctx, fmpq

from verify.column import Array, Column
from verify.numbers import Number, nearest_float
from verify.segments import Segments

# U, λ and p are each rounded once, and so are U·λ and the product with the margin: five errors of at most
# 2^-53 each, as nothing within _RANGE overflows or underflows. The margin is 32 such errors.
_MARGIN = 1 + 2.0**-48
_RANGE = 1e-150, 1e150
_BALL_BITS = 512


def surplus_signs(segments: Segments, multipliers: list[Number], prices: list[Number]) -> Array:
    """+1 on forced segments, 0 on flexible ones and −1 on undesired ones (Section 2.2.2)."""
    bid = _in_range(segments.values.floats) * _rounded(multipliers)[segments.buyer]
    ask = _rounded(prices)[segments.good]
    signs: Array = (bid > ask * _MARGIN).astype(np.int8) - (ask > bid * _MARGIN)  # NaN decides nothing
    unsure = np.flatnonzero(signs == 0)
    parties = segments.buyer[unsure].tolist(), segments.good[unsure].tolist()
    signs[unsure] = _exact_signs(segments.values[unsure], *parties, multipliers, prices)
    return signs


def _rounded(numbers: list[Number]) -> Array:
    return _in_range(np.array([nearest_float(number) for number in numbers]))


def _in_range(floats: Array) -> Array:
    return np.where((floats >= _RANGE[0]) & (floats <= _RANGE[1]), floats, np.nan)


def _exact_signs(
    values: Column, buyers: list[int], goods: list[int], multipliers: list[Number], prices: list[Number]
) -> list[int]:
    signs = []
    with ctx.workprec(_BALL_BITS):
        multiplier_balls, price_balls = _balls(multipliers), _balls(prices)
        for value, buyer, good in zip(values.numbers(), buyers, goods, strict=True):
            # Balls contain the true numbers, and compare as True only when certain.
            if (left := multiplier_balls[buyer]) is not None and (right := price_balls[good]) is not None:
                difference = left * value - right
                if difference > 0 or difference < 0:
                    signs.append(1 if difference > 0 else -1)
                    continue
            bid, ask = value * multipliers[buyer], prices[good]
            signs.append(0 if bid == ask else 1 if bid > ask else -1)
    return signs


def _balls(numbers: list[Number]) -> list[arb | None]:
    """Short stand-ins for the numbers that are long enough to need one."""
    return [arb(n) if type(n) is fmpq and n.height_bits() > 2 * _BALL_BITS else None for n in numbers]
