"""Arithmetic on sparse polynomials, kept as a monomial times a normalised integer polynomial.

Normalised means: lowest exponent 0, coprime coefficients, and a positive leading coefficient. Two
polynomials that differ by a monomial factor therefore have equal normalised parts.
"""

from collections.abc import Collection, Iterable
from functools import reduce
from math import gcd
from typing import NamedTuple

from flint import fmpq, fmpz

from signtest.errors import SignTestError
from signtest.limits import Budget, check_number, check_polynomial

Pair = tuple[int, int]  # exponent, coefficient
Factor = frozenset[Pair]  # normalised; a frozenset remembers its hash

UNIT: Factor = frozenset({(0, 1)})
_LONG = 4096  # bits, past which FLINT's gcd and division beat Python's quadratic ones


class Form(NamedTuple):
    """scale · α^shift · factor(α). Equal polynomials have equal forms."""

    scale: fmpq
    shift: int
    factor: Factor

    def pairs(self) -> list[Pair]:
        """The terms divided by `scale`, by rising exponent."""
        if not self.scale:
            return []
        check_polynomial(len(self.factor), self.shift.bit_length())
        return [(exponent + self.shift, coefficient) for exponent, coefficient in sorted(self.factor)]

    def terms(self) -> list[tuple[int, fmpq]]:
        check_polynomial(len(self.factor), self.scale.height_bits())
        return [(exponent, self.scale * coefficient) for exponent, coefficient in self.pairs()]


ZERO = Form(fmpq(0), 0, UNIT)
ONE = Form(fmpq(1), 0, UNIT)
VARIABLE = Form(fmpq(1), 1, UNIT)


def constant(value: fmpq) -> Form:
    check_number(value.height_bits())
    return Form(value, 0, UNIT)


def normalise(terms: dict[int, int]) -> tuple[int, int, Factor]:
    """Split integer terms into content, lowest exponent and normalised part. Zero has content 0."""
    if 0 in terms.values():
        terms = {exponent: coefficient for exponent, coefficient in terms.items() if coefficient}
    if not terms:
        return 0, 0, UNIT
    low, high, coefficients = min(terms), max(terms), terms.values()
    bits = max(map(int.bit_length, coefficients))
    check_polynomial(len(terms), bits + (high - low).bit_length())
    if bits > _LONG:
        check_number(bits)
        divisor = reduce(fmpz.gcd, map(fmpz, coefficients), fmpz(0)) * (1 if terms[high] > 0 else -1)
        return int(divisor), low, frozenset([(e - low, int(c // divisor)) for e, c in terms.items()])
    content = gcd(*coefficients) if terms[high] > 0 else -gcd(*coefficients)
    if content != 1:
        return content, low, frozenset([(e - low, c // content) for e, c in terms.items()])
    return 1, low, frozenset([(e - low, c) for e, c in terms.items()] if low else terms.items())


def from_terms(terms: Iterable[tuple[int, fmpq]], budget: Budget | None = None) -> Form:
    """The sum of rational terms, whose exponents may repeat."""
    merged: dict[int, fmpq] = {}
    for exponent, coefficient in terms:
        total = merged[exponent] + coefficient if exponent in merged else coefficient
        check_number(total.height_bits())
        if budget:
            budget.spend(total.height_bits() // 256)  # a long total makes even short terms costly to add
        merged[exponent] = total
        check_polynomial(len(merged))
    denominator = fmpz(1)
    for coefficient in merged.values():
        if coefficient.q != 1:
            denominator = denominator.lcm(coefficient.q)
            check_number(denominator.bit_length())
            check_polynomial(len(merged), denominator.bit_length())
    content, shift, factor = normalise({e: int((c * denominator).p) for e, c in merged.items()})
    return Form(fmpq(content, denominator), shift, factor)


def _widths(factor: Collection[Pair]) -> tuple[int, int]:
    """The bits of the longest exponent and of the longest coefficient."""
    return max(factor)[0].bit_length(), max(coefficient.bit_length() for _, coefficient in factor)


def _multiply(left: Factor, right: Factor, budget: Budget) -> Factor:
    """The product, which is normalised already by Gauss's lemma."""
    if len(left) > len(right):
        left, right = right, left
    if len(left) == 1:
        return right
    (left_span, left_bits), (right_span, right_bits) = _widths(left), _widths(right)
    bits = max(left_span, right_span) + left_bits + right_bits
    check_number(left_bits + right_bits)
    budget.spend(len(left) * len(right) * (1 + bits // 512 + left_bits * right_bits // 2**17))
    terms: dict[int, int] = {}
    get = terms.get
    for shift, scale in left:
        for exponent, coefficient in right:
            exponent += shift
            terms[exponent] = get(exponent, 0) + scale * coefficient
        check_polynomial(len(terms), bits)
    return frozenset([term for term in terms.items() if term[1]])


def expand(powers: Collection[tuple[Factor, int]], budget: Budget | None = None) -> Factor:
    """Multiply out a product of positive powers."""
    budget = budget or Budget()
    product = UNIT
    for factor, count in powers:
        raised = factor
        if len(factor) > 1:
            for bit in bin(count)[3:]:
                raised = _multiply(raised, raised, budget)
                if bit == "1":
                    raised = _multiply(raised, factor, budget)
        product = _multiply(product, raised, budget)
    return product


def rational_power(base: fmpq, count: int) -> fmpq:
    if base.height_bits() <= 1:  # 0, 1 and −1, whose powers repeat
        return base ** (2 - count % 2) if count else fmpq(1)
    check_number((base.height_bits() - 1) * abs(count))
    result = base**count
    check_number(result.height_bits())
    return result


class Algebra:
    """Sums, products and powers of forms under one budget, for reading one expression."""

    def __init__(self) -> None:
        self._budget = Budget()

    def _charged(self, form: Form) -> Form:
        check_number(max(form.scale.height_bits(), form.shift.bit_length()))
        bits = form.scale.height_bits() + form.shift.bit_length() + sum(_widths(form.factor))
        self._budget.spend(len(form.factor) * (8 + bits // 64 + (bits // 2048) ** 2))
        return form if form.scale else ZERO

    def add(self, forms: Iterable[Form]) -> Form:
        terms = (term for form in forms for term in self._charged(form).terms())
        return self._charged(from_terms(terms, self._budget))

    def multiply(self, left: Form, right: Form) -> Form:
        factor = _multiply(left.factor, right.factor, self._budget)
        return self._charged(Form(left.scale * right.scale, left.shift + right.shift, factor))

    def power(self, base: Form, count: int) -> Form:
        if count < 0 and not base.scale:
            raise SignTestError("division by zero")
        if count < 0 and len(base.factor) > 1:
            raise SignTestError("a polynomial can be divided only by a single term")
        factor = expand([(base.factor, count)], self._budget) if count > 0 else UNIT
        return self._charged(Form(rational_power(base.scale, count), base.shift * count, factor))
