"""The FPTAS: Algorithm 2.2 on coarsely rounded values, with its vertex rounded down to short decimals."""

from fractions import Fraction

from flint import fmpq

from lcp.observer import Run
from lcp.recovery import claim_of
from lcp.scaling import rounded, scaling
from signtest import Field, Ratio
from verify.claim import Claim
from verify.market import MarketData
from verify.numbers import Number, exact


def fptas(market: MarketData, epsilon: fmpq, run: Run) -> tuple[MarketData, Claim, Claim]:
    """The rounded market, its equilibrium, and short prices and amounts just below that.

    Each of the s values costs a factor α, true values one more, and short decimals a last one. As
    log(1 + ε) ≥ ε/(1 + ε), this q has α^(s+2) ≤ 1 + ε.
    """
    q = ((len(market.live) + 2) * (1 + epsilon) / epsilon).ceil()
    field = Field(Fraction(int(q) + 1, int(q)))
    coarse = rounded(market, field)
    vertex = claim_of(scaling(coarse, field, run))
    run.count_signs(field)
    assert vertex is not None
    digits = max(6, len(str(q)) + 2)
    prices = [None if price is None else _just_below(field(price), digits) for price in vertex.prices]
    holdings = [(buyer, good, _just_below(field(units), digits)) for buyer, good, units in vertex.holdings]
    return coarse, vertex, Claim(prices, holdings)


def _just_below(number: Ratio, digits: int) -> Number:
    """At most the number, and short of it by less than 2·10^(1 − digits) of it."""
    if len(number.denominator.terms) == 1:
        exponent, coefficient = (number.numerator.terms or ((0, Fraction(0)),))[-1]
        if not exponent and coefficient.denominator < 10**digits and coefficient == number:
            return exact(coefficient)
    nearest = exact(number.decimal(digits))
    if nearest <= number:
        return nearest
    return exact((number * (1 - fmpq(1, 10 ** (digits - 1)))).decimal(digits))
