"""Immutable sparse polynomials with rational coefficients and integer exponents of any size and sign."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq

from signtest import sparse, symbolic
from signtest.errors import SignTestError
from signtest.expression import parse_polynomial
from signtest.inputs import Number, read_integer, read_number
from signtest.rational import to_fraction
from signtest.text import abridge, terms_text

Terms: TypeAlias = "Polynomial | Mapping[Any, Number] | Iterable[tuple[Any, Number]]"


class Polynomial:
    """Σ coefficient · α^exponent, from a mapping or from (exponent, coefficient) pairs.

    Terms with equal exponents are added. Equality is term by term: a polynomial knows no α.
    """

    __slots__ = ("_form",)
    _form: sparse.Form

    def __new__(cls, terms: Terms = ()) -> Polynomial:
        return from_form(read_terms(terms))

    @staticmethod
    def parse(text: str, q: Number | None = None) -> Polynomial:
        """Read an expression such as ``a^(10^100) - 2``. It may use the name q if `q` is given."""
        if not isinstance(text, str):
            raise SignTestError(f"an expression must be text, not {type(text).__name__}")
        return from_form(parse_polynomial(text, None if q is None else read_number(q, "q")))

    @staticmethod
    def from_sympy(expression: Any) -> Polynomial:
        """Read a SymPy expression in at most one symbol, which stands for α."""
        algebra = sparse.Algebra()
        return from_form(
            symbolic.fold(
                expression, sparse.constant, sparse.VARIABLE, algebra.add, algebra.multiply, algebra.power
            )
        )

    def to_sympy(self, symbol: Any = None) -> Any:
        """A SymPy expression in `symbol`, by default ``Symbol("alpha", positive=True)``."""
        return symbolic.to_sympy(self._form.terms(), symbol)

    @property
    def terms(self) -> tuple[tuple[int, Fraction], ...]:
        """The (exponent, coefficient) pairs by rising exponent. No coefficient is zero."""
        return tuple((exponent, to_fraction(coefficient)) for exponent, coefficient in self._form.terms())

    def __eq__(self, other: object) -> bool:
        return self._form == other._form if isinstance(other, Polynomial) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._form)

    def __bool__(self) -> bool:
        return bool(self._form.scale)

    def __reduce__(self) -> tuple[Any, ...]:
        return from_form, (self._form,)

    def __str__(self) -> str:
        return terms_text(self._form.terms())

    def __repr__(self) -> str:
        return f"<Polynomial {abridge(str(self))}>"


def from_form(form: sparse.Form) -> Polynomial:
    polynomial = object.__new__(Polynomial)
    polynomial._form = form
    return polynomial


def read_terms(terms: Terms) -> sparse.Form:
    if isinstance(terms, Polynomial):
        return terms._form
    if isinstance(terms, (str, bytes)):
        raise SignTestError("terms must be a mapping or pairs, not text; Polynomial.parse reads text")
    if not isinstance(terms, Iterable):
        raise SignTestError(f"terms must be a mapping or pairs, not {type(terms).__name__}")
    return sparse.from_terms(_read_pairs(terms.items() if isinstance(terms, Mapping) else terms))


def _read_pairs(pairs: Iterable[Any]) -> Iterator[tuple[int, fmpq]]:
    for place, pair in enumerate(pairs, 1):
        try:
            # Text, sets and mappings of length two would unpack, but not as a pair.
            exponent, coefficient = [] if isinstance(pair, (str, bytes, set, frozenset, dict)) else pair
        except (TypeError, ValueError):
            raise SignTestError(f"term {place} must be an (exponent, coefficient) pair") from None
        try:
            yield read_integer(exponent, "the exponent"), read_number(coefficient, "the coefficient")
        except SignTestError as error:
            raise type(error)(f"term {place}: {error}") from None
