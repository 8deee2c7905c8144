"""Polynomials as text. Digits come from FLINT, because Python refuses to print more than 4,300."""

import re
from collections.abc import Mapping, Sequence

from flint import fmpq, fmpz

from signtest.sparse import Factor

_LONG_NUMBER = re.compile(r"[0-9]{25,}")


def power_text(base: str, exponent: int) -> str:
    if exponent == 1:
        return base
    return f"{base}^{fmpz(exponent)}" if exponent >= 0 else f"{base}^({fmpz(exponent)})"


def terms_text(terms: Sequence[tuple[int, fmpq | int]]) -> str:
    """Terms by rising exponent, written from the highest down in the grammar of `expression`."""
    parts = []
    for exponent, coefficient in reversed(terms):
        size = str(abs(fmpq(coefficient)))
        if exponent:
            size = power_text("a" if size == "1" else f"{size}*a", exponent)
        parts.append(f"- {size}" if coefficient < 0 else f"+ {size}")
    text = " ".join(parts) or "+ 0"
    return text[2:] if text[0] == "+" else f"-{text[2:]}"


def abridge(text: str, width: int = 100) -> str:
    text = _LONG_NUMBER.sub(lambda match: f"{match[0][:6]}...({len(match[0])} digits)", text)
    return text if len(text) <= width else f"{text[: width - 24]} ... {text[-19:]}"


def factored_text(scale: fmpq, shift: int, powers: Mapping[Factor, int]) -> str:
    """scale · a^shift · Π factor^power, with nothing multiplied out."""
    above: list[str] = []
    below: list[str] = []
    for pairs, count in sorted((sorted(factor), count) for factor, count in powers.items()):
        text = power_text(f"({terms_text(pairs)})", abs(count))
        (above if count > 0 else below).append(text)
    monomial = terms_text([(shift, scale)] if scale else [])
    if above and monomial == "1":
        if list(powers.values()) == [1]:
            return above[0][1:-1]
        return "/".join(["*".join(above), *below])
    numerator = "-" + "*".join(above) if above and monomial == "-1" else "*".join([monomial, *above])
    return "/".join([numerator, *below])
