"""A certificate: a market and an answer to it, none of it trusted. docs/formats.md defines it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from flint import fmpq

from verify import exact, guarantee
from verify.claim import Claim, read_holdings, read_per_party
from verify.errors import InputError, path_of, placed, quote
from verify.market import MarketData, check_keys, read_object
from verify.numbers import Number
from verify.numbers import exact as exact_number
from verify.point import Point
from verify.powers import read_field, read_powers
from verify.shapes import is_list, labelled
from verify.violation import Reporter, Violation

FORMAT = "marketcert-certificate"
VERSION = 1
_ANSWER_KEYS = ("prices", "allocation", "utilities")


@dataclass(frozen=True)
class Answer:
    market: MarketData
    claim: Claim
    utilities: list[Number]


@dataclass(frozen=True)
class Certificate:
    """Without `epsilon`, the answer is claimed to be an equilibrium. With it, only `vertex` is."""

    answer: Answer
    stats: Mapping[str, Any]
    epsilon: fmpq | None = None
    vertex: Answer | None = None


def violations(certificate: Certificate) -> list[Violation]:
    """The certificate is right if and only if there are none."""
    answer, vertex = certificate.answer, certificate.vertex
    point, found = exact.examine((vertex or answer).market, (vertex or answer).claim)
    if point is not None:
        found += islice(_misstatements(vertex or answer, point), exact.MOST_REPORTED)
    if vertex is None or point is None or found:
        return found
    if found := list(islice(exact.malformed(answer.market, answer.claim), exact.MOST_REPORTED)):
        return found
    short = exact.point_of(answer.market, answer.claim)
    checks = _misstatements(answer, short), guarantee.violations(short, point, certificate.epsilon)
    return [violation for check in checks for violation in islice(check, exact.MOST_REPORTED)]


def _misstatements(answer: Answer, point: Point) -> Iterator[Violation]:
    report = Reporter(answer.market, "certificate")
    for buyer, (stated, actual) in enumerate(zip(answer.utilities, point.utilities, strict=True)):
        if stated is None:
            yield report("", "the utility is missing", buyer=buyer)
        elif stated != actual:
            yield report("", "the utility is not the bundle's worth", stated, "=", actual, buyer=buyer)
    for good, (price, supply) in enumerate(zip(answer.claim.prices, answer.market.supplies, strict=True)):
        if price is not None and not supply:
            yield report("", "a good without supply has no price", good=good)
    for buyer, good, units, _ in point.excesses:
        yield report("", "units that are worth nothing are listed", units, "=", 0, buyer=buyer, good=good)


def read(document: Any) -> Certificate:
    """Read a certificate's JSON object. This says nothing about whether it is right."""
    named = document.get("format") if isinstance(document, Mapping) else None
    if not isinstance(named, str) or named != FORMAT:
        raise InputError(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    version = document.get("version")
    if type(version) is not int or version != VERSION:
        message = f"certificate version {quote(version)} is unknown; this release reads version {VERSION}"
        raise InputError(message, ("version",))
    check_keys(
        document, ("format", "version", "market", *_ANSWER_KEYS, "stats"), ("approximation",), "certificate"
    )
    if not isinstance(document["stats"], Mapping):
        raise InputError("stats must be an object", ("stats",))
    try:
        market = _read_whole_market(document["market"])
    except InputError as error:
        raise placed(error, "market", ("market", *path_of(error))) from None
    answer = _read_answer(document, market)
    if "approximation" not in document:
        return Certificate(answer, document["stats"])
    try:
        return Certificate(answer, document["stats"], *_read_approximation(document["approximation"], market))
    except InputError as error:
        raise placed(error, "approximation", ("approximation", *path_of(error))) from None


def read_epsilon(given: object) -> fmpq:
    try:
        epsilon = exact_number(given)
    except InputError as error:
        raise placed(error, "epsilon", ("epsilon",)) from None
    if epsilon <= 0:
        raise InputError("epsilon must be positive", ("epsilon",))
    return epsilon


def _read_whole_market(document: Any) -> MarketData:
    """A certificate relies on no default."""
    market = read_object(document)
    if "model" not in document:
        raise InputError("the model is missing")
    for key, names in (("budgets", market.buyers), ("supplies", market.goods)):
        if len(labelled(document.get(key), key, (key,))[1]) != len(names):
            raise InputError(f"{key} must cover every {names.kind}", (key,))
    return market


def _read_answer(document: Mapping[str, Any], market: MarketData) -> Answer:
    prices = read_per_party(document["prices"], market, market.goods, "prices")
    utilities = read_per_party(document["utilities"], market, market.buyers, "utilities")
    return Answer(market, Claim(prices, read_holdings(document["allocation"], market)), utilities)


def _read_approximation(document: Any, market: MarketData) -> tuple[fmpq, Answer]:
    check_keys(document, ("epsilon", "alpha", "exponents", *_ANSWER_KEYS), (), "approximation")
    if market.field is not None:
        raise InputError("the market's values are powers of alpha already")
    exponents = document["exponents"]
    if not is_list(exponents) or len(exponents) != len(market.segments):
        raise InputError(f"exponents must be a list of {len(market.segments)}, one a segment", ("exponents",))
    field = read_field(document["alpha"])
    powers = read_powers(field, exponents, lambda at: (f"exponent {at}", ("exponents", at)))
    return read_epsilon(document["epsilon"]), _read_answer(document, market.with_values(powers, field))
