"""The two polynomial-time parts of the sign test. Both take integer terms by rising exponent."""

from collections.abc import Sequence

from flint import fmpq, fmpz

from signtest.sparse import Pair


def sign_at_integer(pairs: Sequence[Pair], point: fmpz) -> int:
    """Cucker, Koiran and Smale: Horner's rule from the top, until the rest cannot change the sign."""
    if point == 1:
        total = sum(coefficient for _, coefficient in pairs)
        return (total > 0) - (total < 0)
    rest = sum(abs(coefficient) for _, coefficient in pairs)
    head, previous = fmpz(0), 0
    for exponent, coefficient in reversed(pairs):
        if head:
            gap = previous - exponent
            # The terms to come add up to at most rest · point^exponent.
            if head.bit_length() - 1 + gap * (point.bit_length() - 1) >= rest.bit_length():
                break
            head *= point**gap
        head += coefficient
        rest -= abs(coefficient)
        previous = exponent
    return (head > 0) - (head < 0)


def split_vanishing(pairs: Sequence[Pair], alpha: fmpq) -> tuple[list[Sequence[Pair]], list[Pair]]:
    """Runs of neighbouring terms that vanish at α, and the other terms: none if and only if f(α) = 0.

    Let α = a/b > 1, and let the terms of a run so far add up to carry · α^e. If the run is to vanish, then
    a^gap divides the carry, since it divides all later terms once powers of b are cleared. So the next carry
    is an integer too, and is at most the sum of the coefficients' sizes. A gap too wide for that therefore
    ends the run, which is Lenstra's gap theorem, and no long number is ever formed.
    """
    if alpha == 1:
        vanishes = pairs and not sum(coefficient for _, coefficient in pairs)
        return ([pairs], []) if vanishes else ([], list(pairs))
    if alpha < 1:
        mirrored, others = split_vanishing(mirror(pairs), 1 / alpha)
        return [mirror(run) for run in reversed(mirrored)], mirror(others)
    a, b = alpha.p, alpha.q
    bits_per_step = a.bit_length() - 1
    runs: list[Sequence[Pair]] = []
    rest: list[Pair] = []
    carry: int | fmpz = 0
    start = previous = 0
    for index, (exponent, coefficient) in enumerate(pairs):
        if carry:
            gap = exponent - previous
            if gap * bits_per_step < carry.bit_length() and not carry % (divisor := a**gap):
                carry = carry // divisor * b**gap
            else:
                rest += pairs[start:index]
                start, carry = index, 0
        carry += coefficient
        previous = exponent
        if not carry:
            runs.append(pairs[start : index + 1])
            start = index + 1
    rest += pairs[start:]
    return runs, rest


def mirror(pairs: Sequence[Pair]) -> list[Pair]:
    """The terms of f(1/x)."""
    return [(-exponent, coefficient) for exponent, coefficient in reversed(pairs)]
