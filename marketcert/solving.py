"""`solve`: choose a method, and return only what the checker accepts."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

from flint import fmpq

from lcp.engine.observer import Observer
from lcp.methods.solvers import METHODS
from marketcert.claims.shapes import read_start
from marketcert.doubts.answers import with_doubts_on_answer
from marketcert.failures import one_error_family
from marketcert.inputs import NumberLike
from marketcert.kinds.family import SolveRequest, solving
from marketcert.kinds.table import Task, can, require
from marketcert.market import Market, unwrap
from marketcert.results.equilibrium import Equilibrium
from verify.certificates.json_form import read_epsilon
from verify.errors import InputError, quote
from verify.gate import Accepted, EquilibriumSolution, answer_to

LEAST_DIGITS = 12


def solve(
    market: Market,
    method: str = "auto",
    epsilon: NumberLike | None = None,
    *,
    start: Equilibrium | Mapping[str, Any] | None = None,
    max_pivots: int | None = None,
    digits: int = LEAST_DIGITS,
) -> Equilibrium:
    """The market's equilibrium, certified. It is exact wherever it is found to be rational.

    Args:
        market: Of any kind but one with limits.
        method: "auto" lets floats guide exact steps. "basic" and "scaling" are Algorithms 2.1 and 2.2 of
            Garg, Mehta, Sohoni and Vishnoi. "fptas" gives each buyer
            at least 1/(1 + ε) of the equilibrium utility.
        epsilon: The ε of "fptas", which no other method takes.
        start: Where "auto" begins: a similar market's Equilibrium, or a mapping with "prices", "allocation"
            or both. It can change the time taken, and which of several allocations is returned.
        max_pivots: When to give up on a piecewise-linear or a linear exchange market.
        digits: How many significant digits to prove, and 12 at least, where a Leontief, Cobb-Douglas or
            CES market's answer is irrational.

    Returns:
        An equilibrium that the checker has accepted. Where ties allow several, it is any one of them.

    Raises:
        InputError: An argument is unusable, or does not apply to this kind of market.
        NoEquilibrium: None exists, or none was found.

    Example:
        >>> solve(Market([[1, 2], [2, 1]], budgets=[2, 1])).prices
        {0: Fraction(1, 1), 1: Fraction(2, 1)}
    """
    return solve_observed(market, Observer(), method, epsilon, start, max_pivots, digits)


def solve_observed(
    market: Market,
    observer: Observer,
    method: str,
    epsilon: NumberLike | None,
    start: object = None,
    max_pivots: int | None = None,
    digits: int = LEAST_DIGITS,
) -> Equilibrium:
    data = unwrap(market)
    family, accuracy = solving(data), accuracy_for(method, epsilon)
    asked: dict[Task, bool] = {
        "method": method != "auto",
        "start": start is not None,
        "max_pivots": max_pivots is not None,
    }
    for task, is_asked in asked.items():
        if is_asked:
            require(data, task)
    if start is not None and method != "auto":
        raise InputError("a start is for the method auto")
    check_pivot_limit(max_pivots)
    proved = digits_to_prove(digits)
    if isinstance(start, Equilibrium):
        start = start._solution
    begin = None if start is None else read_start(data, start)
    with one_error_family():
        accepted = family.solve(data, SolveRequest(observer, method, accuracy, begin, max_pivots, proved))
    return equilibrium_of(market, accepted)


def equilibrium_of(market: Market, accepted: Accepted[EquilibriumSolution]) -> Equilibrium:
    data = unwrap(market)
    return Equilibrium(data, accepted, with_doubts_on_answer(market._doubts, answer_to(data, accepted)))


def check_pivot_limit(max_pivots: object) -> None:
    if max_pivots is not None:
        _positive_integer("max_pivots", max_pivots)


def digits_to_prove(digits: object) -> int:
    return max(LEAST_DIGITS, _positive_integer("digits", digits))


def _positive_integer(keyword: str, given: object) -> int:
    if isinstance(given, bool) or not isinstance(given, Integral) or int(given) < 1:
        raise InputError(f"{keyword} must be a positive integer, not {quote(given)}")
    return int(given)


def limit_for(market: Market, max_pivots: int | None) -> int | None:
    """A batch's limit, which passes over the markets that take none."""
    return max_pivots if max_pivots is not None and can(unwrap(market), "max_pivots") else None


def accuracy_for(method: str, epsilon: object) -> fmpq | None:
    """Epsilon, exactly, once the method and it are known to go together."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"unknown method {quote(method)}; the methods are {', '.join(METHODS)}")
    if (method == "fptas") != (epsilon is not None):
        raise InputError("the method fptas needs an epsilon, and no other method takes one")
    return None if epsilon is None else read_epsilon(epsilon)
