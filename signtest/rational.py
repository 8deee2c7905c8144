"""The one boundary between Python's rationals and FLINT's. Internal to the project.

The two do not mix: ``fmpq(1, 2) == Fraction(1, 2)`` is silently False.
"""

import numbers
from fractions import Fraction

from flint import fmpq, fmpz

__all__ = ["to_fmpq", "to_fraction"]


class _LowestTerms:
    """A pair that `Fraction` copies without a gcd, because `numbers.Rational` promises lowest terms."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator = numerator
        self.denominator = denominator


numbers.Rational.register(_LowestTerms)


def to_fmpq(x: int | Fraction | fmpz | fmpq) -> fmpq:
    if isinstance(x, fmpq):
        return x
    if isinstance(x, (int, fmpz)):
        return fmpq(x)
    return fmpq(int(x.numerator), int(x.denominator))


def to_fraction(x: fmpq) -> Fraction:
    numerator, denominator = int(x.p), int(x.q)
    if denominator.bit_length() <= 64:  # here the gcd is cheaper than avoiding it
        return Fraction(numerator, denominator)
    return Fraction(_LowestTerms(numerator, denominator))  # type: ignore[call-overload, no-any-return]
