import copy
import decimal
import math
import operator
import pickle
from fractions import Fraction

import pytest
import sympy
from flint import arb, ctx, fmpq, fmpz
from hypothesis import given, settings
from hypothesis import strategies as st

from signtest import Field, LimitError, Polynomial, Ratio, SignTestError
from signtest.rational import to_fmpq

Q = 10**30
ALPHA = 1 + Fraction(1, Q)
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv]
COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=200)

alphas = st.sampled_from([Fraction(x) for x in ("1", "2", "1/2", "3/2", "2/3", "10", ALPHA, 1 / ALPHA)])
terms = st.lists(st.tuples(st.integers(-2, 4), st.integers(-3, 3)), max_size=4)
steps = st.lists(st.tuples(st.sampled_from(ARITHMETIC), st.integers(0, 20), st.integers(0, 20)), max_size=8)


def value(pairs, alpha):
    return sum((coefficient * alpha**exponent for exponent, coefficient in pairs), Fraction(0))


def exact(ratio):
    alpha = ratio.field.alpha
    return value(ratio.numerator.terms, alpha) / value(ratio.denominator.terms, alpha)


def holds(ball, number):
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return middle - radius <= to_fmpq(number) <= middle + radius


@seeded
@given(alphas, st.lists(terms, min_size=2, max_size=3), steps)
def test_any_calculation_agrees_with_fractions(alpha, seeds, program):
    field = Field(alpha)
    pool = [(field.ratio(seed), value(seed, alpha)) for seed in seeds]
    for operation, i, j in program:
        (x, a), (y, b) = pool[i % len(pool)], pool[j % len(pool)]
        if operation is operator.truediv and b == 0:
            with pytest.raises(ZeroDivisionError):
                operation(x, y)
        else:
            pool.append((operation(x, y), operation(a, b)))
    for x, a in pool:
        assert exact(x) == a
        assert x == a
        assert a - Fraction(1, 10**500) < x < a + Fraction(1, 10**500)
        assert (bool(x), x.sign()) == (bool(a), (a > 0) - (a < 0))
        assert (exact(-x), exact(abs(x)), exact(x**2)) == (-a, abs(a), a**2)
        for bits in (1, 2000):
            assert holds(x.enclosure(bits), a)
            assert x.enclosure(bits).rel_accuracy_bits() >= bits
        for y, b in pool:
            assert [compare(x, y) for compare in COMPARISONS] == [compare(a, b) for compare in COMPARISONS]


@pytest.mark.parametrize("kind", [int, Fraction, fmpz, fmpq])
@pytest.mark.parametrize("number", [-2, 2, 3])
def test_rationals_mix_on_either_side(kind, number):
    x, a = Field(Fraction(3, 2)).ratio({1: 2, 0: -1}), Fraction(2)
    for operation in ARITHMETIC:
        assert exact(operation(x, kind(number))) == operation(a, number)
        assert exact(operation(kind(number), x)) == operation(number, a)
    for compare in COMPARISONS:
        assert compare(x, kind(number)) is compare(a, number)
        assert compare(kind(number), x) is compare(number, a)


def test_floats_do_not_mix():
    x = Field(2).power(1)
    for operation in ARITHMETIC + COMPARISONS:
        with pytest.raises(TypeError):
            operation(x, 2.0)
    assert x != "2"
    with pytest.raises(TypeError):
        hash(x)
    with pytest.raises(TypeError):
        Ratio()


def test_fields_mix_only_at_equal_alpha():
    assert Field(ALPHA).power(Q) / Field(ALPHA).power(Q) == 1
    field = Field(ALPHA)
    assert field(Field(ALPHA).power(1)).field is field
    for operation in [*ARITHMETIC, *COMPARISONS, lambda x, y: x.field(y)]:
        with pytest.raises(SignTestError, match="do not mix"):
            operation(field(0), Field(2)(1))


def test_a_hidden_zero_is_zero():
    field = Field(ALPHA)
    hidden = {Q**3 + 1: Q, Q**3: -Q - 1}
    zero = field.power(Q**3 + 1) * Q - field.power(Q**3) * (Q + 1)
    assert not zero
    assert not field.ratio(hidden).numerator
    assert field.ratio(hidden | {0: -1}) == -1
    with pytest.raises(ZeroDivisionError):
        1 / zero
    with pytest.raises(ZeroDivisionError):
        zero**-1
    with pytest.raises(SignTestError, match="denominator is zero"):
        field.ratio({0: 1}, hidden)


def test_shared_factors_cancel_and_shared_denominators_stay():
    field = Field(ALPHA)
    weights = [field.power(7**k + Q) * (k + 1) for k in range(20, 35)]
    total = sum(weights)
    levels = [weight / total for weight in weights]
    assert str(sum(levels)) == "1"
    assert str((sum(-3 * weight / field.power(Q) for weight in weights[::-1])) * levels[0]) == str(
        -63 * field.power(7**20)
    )
    flow = Fraction(1, 3) - sum(levels[:7])
    assert flow.denominator == levels[0].denominator
    assert len(flow.numerator.terms) == len(flow.denominator.terms) == 15


def test_ties_and_near_ties_between_different_terms():
    x = Field(ALPHA).power(Q + 7)
    left, right = (x * x - 1) / (x - 1), x + 1
    assert left == right
    assert left < right + x.field.power(-(Q**2))
    assert x**Q + 1 < x**Q + 2  # the balls overlap, and only the factors differ


def test_normal_form():
    ratio = Field(2).ratio({5: 3, 4: 1}, {3: Fraction(-2, 3), 1: Fraction(4, 9)})
    assert ratio.denominator == Polynomial({2: 3, 0: -2})
    assert ratio.numerator == Polynomial({4: Fraction(-27, 2), 3: Fraction(-9, 2)})
    assert str(ratio) == "-9/2*a^3*(3*a + 1)/(3*a^2 - 2)"


def test_a_long_chain_keeps_its_accuracy():
    x = Field(ALPHA).ratio({Q: 1, 0: -3})
    y = x
    for _ in range(2000):
        y = y * y / y
    assert y.sign() == -1
    assert y.enclosure(1).rel_accuracy_bits() >= 64
    assert y.enclosure(1).overlaps(x.enclosure(1))


def test_counters():
    field = Field(ALPHA)
    assert (field.sign_tests, field.highest_precision) == (0, 0)
    assert min(field.power(n) for n in range(10)) == 1
    assert field.sign_tests == 10
    before = field.highest_precision
    assert field.ratio(Polynomial.parse("(a - 1)^30")) > 0
    assert field.highest_precision > 3000 > before > 0


def test_growth_ends_in_a_limit_error():
    field = Field(ALPHA)
    wide = field.ratio(dict.fromkeys(range(3000), 1)) * field.ratio({n * Q: 1 for n in range(3000)})
    assert wide > 1
    for attempt in (
        lambda: wide + 1,
        lambda: wide.numerator,
        lambda: (field.power(1) + 1) ** Q - 1,
        lambda: sum(1 / (field.power(3**k) + 1) for k in range(40)),
        lambda: field(3) ** Q,
        lambda: math.prod([field(3**100_000)] * 10),
        lambda: field.power(1 << 2**21),
        lambda: field.power(1).enclosure(Q),
        lambda: field.power(1).decimal(Q),
    ):
        with pytest.raises(LimitError):
            attempt()


@seeded
@given(alphas, terms, st.sampled_from([1, 3, 8, 400, 10**9]), st.integers(1, 40) | st.integers(1, 3))
def test_decimals_and_floats_agree_with_the_standard_library(alpha, pairs, divisor, digits):
    x, a = Field(alpha).ratio(pairs) / divisor, value(pairs, alpha) / divisor
    expected = decimal.Context(prec=digits).divide(a.numerator, a.denominator)
    assert decimal.Decimal(x.decimal(digits)) == expected
    assert abs(float(x) - float(a)) <= math.ulp(float(a))


@pytest.mark.parametrize(
    ("number", "digits", "text"),
    [
        ("0", 5, "0"),
        ("1", 3, "1.00"),
        ("100", 3, "100"),
        ("1000", 3, "1.00e+3"),
        ("0.125", 2, "0.12"),
        ("-0.135", 2, "-0.14"),
        ("9.995", 3, "10.0"),
        ("0.99949", 3, "0.999"),
        ("0.0001", 2, "0.00010"),
        ("0.00001", 1, "1e-5"),
    ],
)
def test_decimal_layout(number, digits, text):
    assert Field(ALPHA)(number).decimal(digits) == text


@pytest.mark.parametrize(("alpha", "exponent"), [(10, Q), (Fraction(1, 100), -Q // 2)])
def test_rounding_ties_at_a_huge_magnitude(alpha, exponent):
    power = Field(alpha).power(exponent)
    assert (power * Fraction(5, 2)).decimal(1) == f"2e+{Q}"
    assert (power * Fraction(5, 2) + 1).decimal(1) == f"3e+{Q}"
    assert (power * 35).decimal(1) == f"4e+{Q + 1}"
    assert (power * 35 - 1).decimal(1) == f"3e+{Q + 1}"
    assert (power - 1).decimal(3) == f"1.00e+{Q}"
    assert (1 / power).decimal(2) == f"1.0e-{Q}"


def test_decimals_of_huge_powers():
    assert Field(ALPHA).power(Q).decimal(21) == "2.71828182845904523536"
    with decimal.localcontext(prec=80):
        whole, part = divmod(decimal.Decimal(2).log10() * Q, 1)
        assert Field(2).power(Q).decimal(20) == f"{10**part:.19f}e+{whole}"
    assert Field(3).power(-1).decimal(5000) == "0." + "3" * 5000
    assert float(Field(2).power(-Q)) == 0
    with pytest.raises(OverflowError):
        float(Field(2).power(Q))
    with pytest.raises(SignTestError, match="at least 1"):
        Field(2)(1).decimal(0)


def test_pickling_and_text_survive_long_integers():
    field = Field(1 + Fraction(1, 10**5000))
    x = field.ratio({10**5000: 10**5000, 0: 1}, {1: 1, 0: 1})
    for clone in (pickle.loads(pickle.dumps(x)), copy.deepcopy(x)):
        assert clone == x
        assert (clone.numerator, clone.denominator) == (x.numerator, x.denominator)
    assert pickle.loads(pickle.dumps(field(0))) == 0
    assert "1" + "0" * 5000 in str(x)
    assert max(len(repr(x)), len(repr(field))) < 120
    with pytest.raises(AttributeError):
        x.numerator = 1


def test_sympy_both_ways():
    t = sympy.Symbol("t")
    field = Field(ALPHA)
    x = field.from_sympy((t**Q - sympy.Rational(1, 3)) / (t + 1) ** 2 + 1 / t)
    assert x == (field.power(Q) - Fraction(1, 3)) / (ALPHA + 1) ** 2 + 1 / ALPHA
    assert field.from_sympy(x.to_sympy()) == x
    assert field.ratio({2: 3}, {1: 1, 0: 1}).to_sympy(t) == 3 * t**2 / (t + 1)
    with pytest.raises(SignTestError, match="zero at alpha"):
        Field(2).from_sympy(1 / (t - 2))


def test_flints_precision_is_neither_used_nor_changed():
    with ctx.workprec(2):
        field = Field(ALPHA)
        x = -(field.power(Q) + 1) / 3
        assert x.decimal(10) == "-1.239427276"
        assert x.enclosure(100).overlaps(arb(-1.2394272761, 1e-9))
        assert float(x) == pytest.approx(-(math.e + 1) / 3, rel=1e-15)
        assert ctx.prec == 2
