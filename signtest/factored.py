"""Products of powers of normalised polynomials: the part of a ratio that is not a monomial."""

from flint import fmpq

from signtest.limits import check_polynomial
from signtest.sparse import UNIT, Factor, expand, normalise

Powers = dict[Factor, int]  # no zero power, no constant factor; never changed once it is in a ratio


def combine(left: Powers, right: Powers, direction: int) -> Powers:
    """left · right^direction, with equal factors cancelled."""
    if not right:
        return left
    powers = left.copy()
    for factor, count in right.items():
        total = powers.get(factor, 0) + direction * count
        if total:
            powers[factor] = total
        else:
            del powers[factor]
    return powers


def _split_common(left: Powers, right: Powers) -> tuple[Powers, Factor, Factor]:
    """The greatest common part, and the polynomial that is left of each side."""
    if left == right:
        return left, UNIT, UNIT
    common: Powers = {}
    left_rest, right_rest = [], []
    for factor in left | right:
        mine, theirs = left.get(factor, 0), right.get(factor, 0)
        if mine > theirs:
            left_rest.append((factor, mine - theirs))
            mine = theirs
        elif theirs > mine:
            right_rest.append((factor, theirs - mine))
        if mine:
            common[factor] = mine
    return common, _product(left_rest), _product(right_rest)


def _product(powers: list[tuple[Factor, int]]) -> Factor:
    if not powers:
        return UNIT
    return powers[0][0] if len(powers) == 1 and powers[0][1] == 1 else expand(powers)


def add(left: Powers, multiplier: fmpq, shift: int, right: Powers) -> tuple[fmpq, int, Factor, Powers]:
    """Write left + multiplier · α^shift · right as scale · α^low · factor · common, and return those four."""
    common, first, second = _split_common(left, right)
    check_polynomial(max(len(first), len(second)), multiplier.height_bits() + shift.bit_length())
    numerator, denominator = int(multiplier.p), int(multiplier.q)
    terms = dict(first) if denominator == 1 else {e: c * denominator for e, c in first}
    get = terms.get
    for exponent, coefficient in second:
        exponent += shift
        terms[exponent] = get(exponent, 0) + numerator * coefficient
    content, low, factor = normalise(terms)
    return fmpq(content, denominator), low, factor, common
