"""Limits on size. Each is tested before the work, since FLINT aborts on an oversized allocation."""

from signtest.errors import LimitError

MAX_TERMS = 100_000
MAX_NUMBER_BITS = 2**19  # one coefficient, or the numerator or denominator of α
MAX_POLYNOMIAL_BITS = 2**27  # terms × the bits of the longest exponent and coefficient
MAX_PRODUCTS = 4_000_000  # products of two short terms in one expansion; long terms count for more
MAX_PRECISION = 2**20  # bits
MAX_EVALUATION_BITS = 2**27  # terms × precision


def check_number(bits: int) -> None:
    if bits > MAX_NUMBER_BITS:
        raise LimitError(f"a number would pass the limit of {MAX_NUMBER_BITS:,} bits")


def check_polynomial(terms: int, bits_per_term: int = 0) -> None:
    if terms > MAX_TERMS:
        raise LimitError(f"a polynomial would pass the limit of {MAX_TERMS:,} terms")
    if terms * bits_per_term > MAX_POLYNOMIAL_BITS:
        raise LimitError(f"a polynomial would pass the limit of {MAX_POLYNOMIAL_BITS:,} bits in all")


def precision_limit(terms: int) -> int:
    return min(MAX_PRECISION, MAX_EVALUATION_BITS // max(terms, 1))


def check_precision(bits: int, terms: int = 1) -> None:
    limit = precision_limit(terms)
    if bits > limit:
        scope = "" if limit == MAX_PRECISION else f" for {terms:,} terms"
        raise LimitError(f"the answer needs more than {limit:,} bits of precision, the limit{scope}")


class Budget:
    """The work left to one expansion, counted in products of two short terms."""

    __slots__ = ("_left",)

    def __init__(self) -> None:
        self._left = MAX_PRODUCTS

    def spend(self, products: int) -> None:
        self._left -= products
        if self._left < 0:
            raise LimitError(f"multiplying out would pass the limit of {MAX_PRODUCTS:,} products of terms")
