"""``marketcert sign``: the exact sign of a sparse polynomial in α."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from flint import fmpq

    from signtest import Witness

_WORDS = {-1: "negative", 0: "zero", 1: "positive"}


# An expression may start with a minus sign. It is then no option, and "-alpha" must not be read as -h.
@click.command("sign", context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
@click.argument("expression")
@click.option("--q", metavar="Q", help="Evaluate at a = 1 + 1/Q, for a positive integer Q such as 10^30.")
@click.option("--alpha", metavar="A", help="Evaluate at a = A, a positive rational such as 3/2 or 1.001.")
@click.option("--witness", "explain", is_flag=True, help="Also show the evidence, after re-checking it.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(expression: str, q: str | None, alpha: str | None, explain: bool, as_json: bool) -> None:
    """Decide the exact sign of a polynomial with huge exponents.

    EXPRESSION is made of numbers, a, + - * / ^ and brackets; with --q it may use q too. Give - to read it
    from standard input. The answer is positive, zero or negative, and is never a guess.

    \b
    Examples:
      marketcert sign "a^(10^100) - 2" --q 1000
      marketcert sign "a^q - 2.718281828" --q "10^40" --witness
    """
    import signtest
    from signtest.expression import MAX_CHARACTERS

    point = _point(q, alpha)
    if expression == "-":
        # Enough bytes to see that the text is too long, at four bytes a character.
        data = click.open_file("-", "rb").read(4 * MAX_CHARACTERS + 8)
        expression = data.decode("utf-8-sig", errors="replace")
    polynomial = signtest.Polynomial.parse(expression, q=None if q is None else 1 / (point - 1))

    witness = signtest.sign_witness(polynomial, point) if explain else None
    if witness and not signtest.check_witness(polynomial, point, witness):
        raise signtest.SignTestError("the witness failed its re-check, which is a bug; please report it")
    sign = witness.sign if witness else signtest.sign(polynomial, point)

    if as_json:
        evidence = {"witness": _witness_json(witness)} if witness else {}
        click.echo(json.dumps({"sign": sign, "alpha": str(point), **evidence}, indent=2))
    else:
        click.echo("\n".join([_WORDS[sign], *(_witness_lines(witness) if witness else [])]))


def _point(q: str | None, alpha: str | None) -> fmpq:
    from signtest import SignTestError
    from signtest.inputs import read_alpha, read_number

    if (q is None) == (alpha is None):
        raise click.UsageError("give exactly one of --q and --alpha")
    if q is None:
        return read_alpha(read_number(alpha, "--alpha"))
    value = read_number(q, "--q")
    if value.q != 1 or value < 1:
        raise SignTestError("--q must be a positive integer")
    return 1 + 1 / value


def _digits(integer: int) -> str:
    from flint import fmpz

    return str(fmpz(integer))  # str(int) stops at 4,300 digits


def _witness_json(witness: Witness) -> dict[str, Any]:
    names = ("lower", "upper", "scale")
    return {
        "vanishing": [[_digits(low), _digits(high)] for low, high in witness.vanishing],
        "precision": witness.precision,
        "enclosure": witness.enclosure and dict(zip(names, map(_digits, witness.enclosure), strict=True)),
    }


def _witness_lines(witness: Witness) -> list[str]:
    from signtest import Field

    lines = [
        f"the terms from a^{_digits(low)} to a^{_digits(high)} add up to exactly 0"
        for low, high in witness.vanishing
    ]
    if witness.enclosure is None:
        return [*lines, "no terms are left"]
    lower, upper, scale = witness.enclosure
    estimate = (Field(2).power(scale - 1) * (lower + upper)).decimal(9)
    return [
        *lines,
        f"value: about {estimate}",
        f"enclosure: [{lower}, {upper}] * 2^{_digits(scale)}",
        f"precision: {witness.precision} bits",
    ]
