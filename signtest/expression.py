"""A parser for polynomials in α. It evaluates no Python.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = {"+" | "-"} atom [("^" | "**") signed]
atom    = number | "a" | "alpha" | "α" | "q" | "(" sum ")"
"""

import re
from collections.abc import Iterator, Mapping

from flint import fmpq, fmpz

from signtest.errors import LimitError, SignTestError
from signtest.sparse import UNIT, VARIABLE, Algebra, Form, constant

MAX_CHARACTERS = 1_000_000
MAX_DIGITS = 100_000
MAX_NESTING = 50

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*)|\*\*|\S"
)
_SYNONYMS = {"**": "^", "−": "-", "·": "*", "×": "*"}


def parse_polynomial(text: str, q: fmpq | None = None) -> Form:
    """The polynomial that `text` spells. The name q is known only if its value is given."""
    names = {"a": VARIABLE, "alpha": VARIABLE, "α": VARIABLE}
    if q is not None:
        names["q"] = constant(q)
    return _Parser(text, names).parse()


def parse_number(text: str) -> fmpq:
    """The value of an expression with no names in it, such as ``1 + 1/10^30``."""
    return _Parser(text, {}).parse().scale


class _Parser:
    def __init__(self, text: str, names: Mapping[str, Form]) -> None:
        if len(text) > MAX_CHARACTERS:
            raise LimitError(f"the expression passes the limit of {MAX_CHARACTERS:,} characters")
        self._names = names
        self._algebra = Algebra()
        self._matches = _TOKEN.finditer(text)
        self._end = len(text)
        self._place = 0  # where an error would be reported
        self._depth = 0
        self._advance()

    def parse(self) -> Form:
        try:
            form = self._sum()
            if self._token:
                raise self._unexpected("an operator")
        except SignTestError as error:
            raise type(error)(f"at character {self._place + 1}: {error}") from None
        return form

    def _advance(self) -> None:
        match = next(self._matches, None)
        self._token = _SYNONYMS.get(match[0], match[0]) if match else ""
        self._kind = match.lastgroup if match else None
        self._start = match.start() if match else self._end

    def _unexpected(self, wanted: str) -> SignTestError:
        self._place = self._start
        found = repr(self._token[:20]) if self._token else "the end"
        return SignTestError(f"expected {wanted}, found {found}")

    def _sum(self) -> Form:
        return self._algebra.add(self._summands())

    def _summands(self) -> Iterator[Form]:
        yield self._product()
        while self._token in ("+", "-"):
            yield self._product()  # which reads the sign

    def _product(self) -> Form:
        product = self._signed()
        while (operator := self._token) in ("*", "/"):
            place = self._start
            self._advance()
            operand = self._signed()
            self._place = place
            if operator == "/":
                operand = self._algebra.power(operand, -1)
            product = self._algebra.multiply(product, operand)
        return product

    def _signed(self) -> Form:
        self._place = self._start
        if self._depth > MAX_NESTING:
            raise LimitError(f"brackets and powers pass the limit of {MAX_NESTING} levels")
        self._depth += 1
        negative = False
        while self._token in ("+", "-"):
            negative ^= self._token == "-"
            self._advance()
        form = self._atom()
        if self._token == "^":
            place = self._start
            self._advance()
            count = self._signed()
            self._place = place
            if count.shift or count.factor != UNIT or count.scale.q != 1:
                raise SignTestError("an exponent must be an integer")
            form = self._algebra.power(form, int(count.scale.p))
        self._depth -= 1
        return form._replace(scale=-form.scale) if negative else form

    def _atom(self) -> Form:
        if self._kind == "number":
            form = self._number(self._token)
        elif self._token in self._names:
            form = self._names[self._token]
        elif self._token == "(":
            self._advance()
            form = self._sum()
            if self._token != ")":
                raise self._unexpected("an operator or ')'")
        else:
            names = "".join(f", '{name}'" for name in ("a", "q") if name in self._names)
            raise self._unexpected(f"a number{names} or '('")
        self._advance()
        return form

    def _number(self, text: str) -> Form:
        if len(text) > MAX_DIGITS:
            raise LimitError(f"a number passes the limit of {MAX_DIGITS:,} digits")
        digits, _, exponent = text.lower().partition("e")
        whole, _, decimals = digits.partition(".")
        mantissa = constant(fmpq(fmpz(whole + decimals)))  # int() refuses more than 4,300 digits
        places = int(fmpz(exponent.lstrip("+") or "0")) - len(decimals)
        if not places:
            return mantissa
        return self._algebra.multiply(mantissa, self._algebra.power(constant(fmpq(10)), places))
