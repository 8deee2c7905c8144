"""Each method's solver: the markets that it takes, and the claims that it proposes to the checker."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from flint import fmpq

from lcp.engine.basis import Basis
from lcp.engine.configurations import proposal
from lcp.engine.models import CAPS
from lcp.engine.observer import Observer, Run
from lcp.engine.recovery import claims_of, states_of
from lcp.methods.auto import auto
from lcp.methods.basic import basic
from lcp.methods.fptas import fptas
from lcp.methods.scaling import scaled_bases, scaling
from signtest import Field
from verify.certificates.certificate import Certificate, certificate_of
from verify.errors import InputError
from verify.gate import Accepted, Rejected
from verify.market.claim import Claim
from verify.market.data import MarketData
from verify.models.registry import model_of
from verify.numbers.column import Column

METHODS = ("auto", "basic", "scaling", "fptas")
_BUG = "the checker refused the solver's final answer. This is a bug; please report it with the market"


class Request(NamedTuple):
    market: MarketData
    run: Run
    epsilon: fmpq | None
    start: Claim | Certificate | None
    max_pivots: int | None


class Solver(NamedTuple):
    method: str
    takes: Callable[[MarketData], bool]
    # Each claim is judged before the next is asked for. A configuration or an approximation comes as a
    # certificate.
    claims: Callable[[Request], Iterable[Claim | Certificate]]


def _of_forests(market: MarketData) -> bool:
    return market.model in CAPS and market.endowments is None


def _of_rationals(market: MarketData) -> bool:
    return _of_forests(market) and market.field is None


def _of_unique_utilities(market: MarketData) -> bool:
    """Where utilities are not unique they can jump, so no rounding of the values is safe."""
    return _of_rationals(market) and "utilities" in model_of(market).unique


def _of_powers(market: MarketData) -> bool:
    return _of_forests(market) and market.field is not None


def _proposals(bases: Iterable[Basis]) -> Iterator[Certificate]:
    return (proposal(basis.market, states_of(basis)) for basis in bases)


def _in_alpha(method: Callable[[MarketData, Run], Basis], request: Request) -> Iterator[Claim]:
    market, run = request.market, request.run
    assert market.field is not None
    field = Field(market.field.alpha)  # a new one, whose counters count this run alone
    powers = Column.of([field(power) for power in market.segments.values.numbers()])
    basis = method(market.with_values(powers, field), run)
    run.count_signs(field)
    return claims_of([basis])


# Most markets need none of these three, and start sooner without their imports.


def _fisher_by_lemke(request: Request) -> Iterator[Claim]:
    from lcp.lemke.fisher import FisherSolver

    return FisherSolver(request.market, request.run, request.max_pivots).claims()


def _exchange_by_lemke(request: Request) -> Iterator[Claim]:
    from lcp.lemke.exchange import ExchangeSolver

    return ExchangeSolver(request.market, request.run, request.max_pivots).claims()


def _by_forests_or_lemke(request: Request) -> Iterator[Claim]:
    from lcp.methods.exchange import by_forests

    yield from by_forests(request.market, request.run, request.max_pivots)
    yield from _exchange_by_lemke(request)


SOLVERS = [
    Solver("auto", _of_rationals, lambda given: auto(given.market, given.run, given.start)),
    Solver("basic", _of_rationals, lambda given: _proposals([basic(given.market, given.run)])),
    Solver("scaling", _of_rationals, lambda given: _proposals(scaled_bases(given.market, given.run))),
    Solver("fptas", _of_unique_utilities, lambda given: [fptas(given.market, given.epsilon, given.run)]),
    Solver("auto", _of_powers, partial(_in_alpha, scaling)),
    Solver("basic", _of_powers, partial(_in_alpha, basic)),
    Solver("scaling", _of_powers, partial(_in_alpha, scaling)),
    Solver("auto", lambda market: market.kind == "piecewise-linear", _fisher_by_lemke),
    Solver("auto", lambda market: market.kind == "piecewise-linear exchange", _exchange_by_lemke),
    Solver("auto", lambda market: market.kind == "linear exchange", _by_forests_or_lemke),
]


def solver_for(market: MarketData, method: str) -> Solver:
    able = {solver.method: solver for solver in SOLVERS if solver.takes(market)}
    if method not in able:
        kind = f"a {market.kind} market"
        if market.field is not None:
            kind += " whose values are powers of alpha already"
        choices = f"; the methods for it are {', '.join(able)}" if able else ""
        raise InputError(f"the method {method} does not solve {kind}{choices}")
    return able[method]


def solved(
    market: MarketData,
    method: str,
    observer: Observer,
    epsilon: fmpq | None = None,
    start: Claim | Certificate | None = None,
    max_pivots: int | None = None,
) -> Accepted[Certificate]:
    run = Run(observer)
    claims = solver_for(market, method).claims(Request(market, run, epsilon, start, max_pivots))
    return first_accepted(market, claims, observer, lambda: {"method": method, **run.counts()})


def certified(
    market: MarketData, method: str, observer: Observer, epsilon: fmpq | None = None
) -> Certificate:
    """For those who go on to work with the answer, and do not give it out."""
    return solved(market, method, observer, epsilon).answer


def first_accepted(
    market: MarketData,
    claims: Iterable[Claim | Certificate],
    observer: Observer,
    stats: Callable[[], Mapping[str, Any]] = dict,
) -> Accepted[Certificate]:
    for claim in claims:
        observer.stage("checking")
        proposed = claim if isinstance(claim, Certificate) else certificate_of(market, claim)
        with suppress(Rejected):
            return Accepted(proposed.with_stats(stats()))
    raise RuntimeError(_BUG)
