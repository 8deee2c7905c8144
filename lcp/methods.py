"""Each method proposes bases until the checker accepts one."""

from collections.abc import Iterable, Iterator
from dataclasses import fields, replace

from flint import fmpq

from lcp.auto import auto
from lcp.basic import basic
from lcp.basis import Basis
from lcp.fptas import fptas
from lcp.observer import Observer, Run
from lcp.recovery import claim_of
from lcp.scaling import scaled_bases, scaling
from signtest import Field
from verify import certificate
from verify.certificate import Answer, Certificate
from verify.claim import Claim
from verify.column import Column
from verify.exact import examine, point_of
from verify.market import MarketData
from verify.numbers import Number

METHODS = ("auto", "basic", "scaling", "fptas")
_BUG = "the checker refused the solver's final answer. This is a bug; please report it with the market"


def certified(
    market: MarketData,
    method: str,
    observer: Observer,
    epsilon: fmpq | None = None,
    start: Claim | None = None,
) -> Certificate:
    run = Run(observer)
    if epsilon is not None:
        coarse, vertex, short = fptas(market, epsilon, run)
        answers = [
            _answer(m, claim, point_of(m, claim).utilities)
            for m, claim in ((market, short), (coarse, vertex))
        ]
        result = Certificate(answers[0], _stats(method, run), epsilon, answers[1])
        observer.stage("checking")
        if refusals := certificate.violations(result):
            raise RuntimeError(f"{_BUG}: {refusals[0]}")
        return result

    _, answer = first_accepted(market, _bases(market, method, run, start), observer)
    return Certificate(answer, _stats(method, run))


def first_accepted(market: MarketData, bases: Iterable[Basis], observer: Observer) -> tuple[Basis, Answer]:
    for basis in bases:
        observer.stage("checking")
        claim = claim_of(basis)
        if claim is not None:
            point, refusals = examine(market, claim)
            if point is not None and not refusals:
                return basis, _answer(market, claim, point.utilities)
    raise RuntimeError(_BUG)


def _bases(market: MarketData, method: str, run: Run, start: Claim | None) -> Iterator[Basis]:
    if market.field is not None:
        field = Field(market.field.alpha)  # a new one, whose counters count this run alone
        market = market.with_values(
            Column.of([field(power) for power in market.segments.values.numbers()]), field
        )
        basis = basic(market, run) if method == "basic" else scaling(market, field, run)
        run.count_signs(field)
        yield basis
    elif method == "basic":
        yield basic(market, run)
    elif method == "scaling":
        yield from scaled_bases(market, run)
    else:
        yield from auto(market, run, start)


def _answer(market: MarketData, claim: Claim, utilities: list[Number]) -> Answer:
    """In a market of powers every number becomes a ratio, so that results have one type."""
    if (field := market.field) is None:
        return Answer(market, claim, utilities)
    prices = [None if price is None else field(price) for price in claim.prices]
    holdings = [(buyer, good, field(units)) for buyer, good, units in claim.holdings]
    return Answer(market, replace(claim, prices=prices, holdings=holdings), list(map(field, utilities)))


def _stats(method: str, run: Run) -> dict[str, object]:
    counts = {count.name: getattr(run, count.name) for count in fields(run) if count.name != "observer"}
    return {"method": method, **counts}
