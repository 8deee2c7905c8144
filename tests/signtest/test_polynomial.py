import pickle
from fractions import Fraction

import pytest
import sympy
from flint import fmpq, fmpz
from hypothesis import given, settings
from hypothesis import strategies as st

from signtest import LimitError, Polynomial, SignTestError
from signtest.rational import to_fmpq, to_fraction

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=300)
t = sympy.Symbol("t")


@seeded
@given(st.lists(st.tuples(st.integers(-3, 3) | st.integers(), st.fractions()), max_size=6))
def test_terms_are_merged_and_survive_every_round_trip(pairs):
    totals = {exponent: sum(c for e, c in pairs if e == exponent) for exponent, _ in pairs}
    polynomial = Polynomial(pairs)
    assert polynomial.terms == tuple(sorted(term for term in totals.items() if term[1]))
    assert all(type(e) is int and type(c) is Fraction for e, c in polynomial.terms)
    clones = [
        Polynomial(totals),
        Polynomial.parse(str(polynomial)),
        pickle.loads(pickle.dumps(polynomial)),
        Polynomial.from_sympy(polynomial.to_sympy()),
    ]
    assert {polynomial, *clones} == {polynomial}
    assert polynomial != Polynomial([*pairs, (0, 1)])


def test_long_integers():
    polynomial = Polynomial({10**5000: Fraction(6 * 10**5000, 7), -(10**5000): -(10**5000)})
    assert polynomial.terms == ((-(10**5000), -(10**5000)), (10**5000, Fraction(6 * 10**5000, 7)))
    assert Polynomial.parse(str(polynomial)) == polynomial
    assert len(repr(polynomial)) < 120


def test_sympy():
    assert Polynomial({10**100: 1, -1: Fraction(1, 2)}).to_sympy(t) == t ** (10**100) + 1 / (2 * t)
    assert Polynomial.from_sympy(sympy.Poly((t + 1) ** 2)) == Polynomial({2: 1, 1: 2, 0: 1})
    with pytest.raises(SignTestError, match="Symbol"):
        Polynomial({10**100: 1}).to_sympy(2)


@pytest.mark.parametrize(
    "expression", ["t", t + sympy.Symbol("u"), sympy.sqrt(t), t + 0.5, sympy.pi, sympy.sin(t), 1 / (t + 1)]
)
def test_sympy_expressions_that_are_not_polynomials(expression):
    with pytest.raises(SignTestError):
        Polynomial.from_sympy(expression)


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("a^(10^100) - 2", {10**100: 1, 0: -2}),
        ("a^10^3", {1000: 1}),
        ("-a^2", {2: -1}),
        ("2^-1*a**-2", {-2: Fraction(1, 2)}),
        ("1 - -1 - 1 + -a", {0: 1, 1: -1}),
        ("1/2/a", {-1: Fraction(1, 2)}),
        ("(alpha − 1)^2 · α", {3: 1, 2: -2, 1: 1}),
        ("1.5e3 + .25*a + 1E-2*a^2 + 007.*a^3", {0: 1500, 1: Fraction(1, 4), 2: Fraction(1, 100), 3: 7}),
        ("(-1)^(10^100 + 1) + 0^(10^100)*a + a^(a - a)*a^2", {0: -1, 2: 1}),
        ("0 * (a + 1)", {}),
        ("(" * 50 + "a" + ")" * 50, {1: 1}),
    ],
)
def test_grammar(text, terms):
    assert Polynomial.parse(text) == Polynomial(terms)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "character 1: .*found the end"),
        ("2a", "character 2: expected an operator"),
        ("1 2/3", "character 3: expected an operator"),
        ("(a + 1", r"character 7: .*'\)'"),
        ("a + x", "character 5: .*found 'x'"),
        ("a^a", "character 2: an exponent must be an integer"),
        ("4^(1/2)", "an exponent must be an integer"),
        ("1/(a - a)", "character 2: division by zero"),
        ("1/(a + 1)", "only by a single term"),
        ("\u0663", "expected a number"),
        ("\x1b[2J", r"found '\\x1b'"),
    ],
)
def test_errors_name_the_place(text, message):
    with pytest.raises(SignTestError, match=message):
        Polynomial.parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "10^10^10^10",
        "1e" + "9" * 5000,
        "9" * 100_001,
        "(" * 10**6,
        "(" * 10**6 + "a" + ")" * 10**6,
        "a" + "^1" * 1000,
        "(a + 1)^(10^30)",
        "(a^(10^100000))^(10^100000)",
        "*".join(f"(1 + a^(2^{k}))" for k in range(40)),
        "1/3^300000" + "+1/2" * 10_000,
        "+".join(["3^200000/7^100000"] * 10_000),
    ],
    ids=lambda text: text[:20],
)
def test_limits(text):
    with pytest.raises(LimitError):
        Polynomial.parse(text)


def _join(parts):
    (left, x), symbol, (right, y) = parts
    return f"({left}){symbol}({right})", {"+": x + y, "-": x - y, "*": x * y}[symbol]


POINT = Fraction(101, 97)
expressions = st.recursive(
    st.just(("a", POINT)) | st.fractions(-9, 9, max_denominator=9).map(lambda x: (str(x), x)),
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*"), inner).map(_join)
        | st.builds(lambda base, n: (f"({base[0]})^{n}", base[1] ** n), inner, st.integers(0, 3))
    ),
    max_leaves=8,
)


@seeded
@given(expressions)
def test_an_expression_keeps_its_value(expression):
    text, value = expression
    assert sum(c * POINT**e for e, c in Polynomial.parse(text).terms) == value


@settings(seeded, max_examples=1000)
@given(st.text() | st.lists(st.sampled_from([*"aq0129+-*/^^(). e", "10^99", "(a-1)"])).map("".join))
def test_any_text_gives_a_polynomial_or_our_error(text):
    try:
        result = Polynomial.parse(text, q=3)
    except SignTestError as error:
        result = str(error)
    assert isinstance(result, Polynomial) or (result.startswith("at character") and result.isprintable())


@pytest.mark.parametrize(
    "number", [Fraction(0), Fraction(-3, 4), Fraction(-(3**20_000), 2**30_000)], ids="abc"
)
def test_the_conversion_boundary(number):
    back = to_fraction(to_fmpq(number))
    assert (type(back), type(back.numerator), type(back.denominator)) == (Fraction, int, int)
    assert (back.as_integer_ratio(), hash(back)) == (number.as_integer_ratio(), hash(number))
    assert to_fmpq(3) == to_fmpq(fmpz(3)) == to_fmpq(fmpq(3)) == fmpq(3)


def test_long_fractions_skip_the_gcd(monkeypatch):
    monkeypatch.setattr("math.gcd", None)
    assert to_fraction(fmpq(3**100, 2**100)).denominator == 2**100
