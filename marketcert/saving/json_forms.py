"""Markets and certificates as JSON objects and text. verify/ reads them back."""

import json
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from flint import fmpz

from verify.certificates.certificate import Certificate
from verify.certificates.json_form import FORMAT, VERSION
from verify.gate import Solution
from verify.market.base import AnyMarket
from verify.market.claim import Holding
from verify.market.names import Names
from verify.numbers.column import Column, objects
from verify.numbers.rational import Number
from verify.reading.powers import exponents_of, written


def market_object(market: AnyMarket) -> dict[str, Any]:
    document: dict[str, Any] = {"model": market.model, **_bases(market)}
    document[market.table_key] = _by_name(market.buyers, _rows(market))
    if market.endowments is not None:
        document["endowments"] = _by_name(market.buyers, _owned(market))
    for key, (names, numbers) in market.sizes().items():
        document[key] = _by_name(names, list(map(str, numbers)))
    return document | market.terms()


def certificate_object(certificate: Certificate) -> dict[str, Any]:
    vertex = certificate.vertex
    document = {
        "format": FORMAT,
        "version": VERSION,
        "market": market_object(certificate.market),
        **solution_members(certificate),
    }
    if vertex is not None:
        rounding = {**_bases(vertex.market), "exponents": _value_texts(vertex.market)}
        document["approximation"] = {
            "epsilon": str(certificate.epsilon),
            **rounding,
            **solution_members(vertex),
        }
    return document | {"stats": dict(certificate.stats)}


def json_text(document: dict[str, Any]) -> str:
    """ASCII, with a line for each buyer or good."""
    return _layout(document, "") + "\n"


def _layout(thing: Any, indent: str, is_table: bool = False) -> str:
    inner = indent + "  "

    def member(key: str, value: Any) -> str:
        return (
            json.dumps(value) if is_table else _layout(value, inner, key not in ("market", "approximation"))
        )

    if isinstance(thing, dict) and thing:
        lines = (f"{inner}{json.dumps(key)}: {member(key, value)}" for key, value in thing.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(thing, list) and thing and isinstance(thing[0], list | dict):
        return "[\n" + ",\n".join(inner + json.dumps(row) for row in thing) + f"\n{indent}]"
    return json.dumps(thing)


def solution_members(solution: Solution) -> dict[str, Any]:
    """The keys "prices", "allocation" and "utilities" of a certificate."""
    market = solution.market
    return {
        "prices": numbers_object(market.goods, solution.prices),
        "allocation": amounts_object(market, solution.holdings),
        "utilities": numbers_object(market.buyers, solution.utilities),
    }


def numbers_object(names: Names, numbers: Sequence[Number | None]) -> dict[str, Any]:
    pairs = zip(names.texts, numbers, strict=True)
    return {name: written(number) for name, number in pairs if number is not None}


def amounts_object(
    market: AnyMarket, holdings: Iterable[Holding], *, every_buyer: bool = True
) -> dict[str, Any]:
    buyers, goods = market.buyers.texts, market.goods.texts
    rows: dict[str, dict[str, Any]] = {buyer: {} for buyer in buyers} if every_buyer else {}
    for buyer, good, units in holdings:
        rows.setdefault(buyers[buyer], {})[goods[good]] = written(units)
    return rows


def _by_name(names: Names, entries: list[Any]) -> Any:
    return entries if names.numbered else dict(zip(names.texts, entries, strict=True))


def _rows(market: AnyMarket) -> list[Any]:
    segments, names, absent = market.segments, market.goods.texts, "0" if market.field is None else None
    cells: list[Any] = _value_texts(market)
    first = np.flatnonzero(np.diff(segments.pair, prepend=-1))
    if segments.capped.any():
        pieces = list(map(list, zip(cells, _texts(segments.caps), strict=True)))
        spans = zip(first.tolist(), [*first[1:].tolist(), len(cells)], strict=True)
        cells = [cells[begin] if pieces[begin][1] is None else pieces[begin:end] for begin, end in spans]
    good = segments.good[first]
    bounds = np.searchsorted(segments.buyer[first], np.arange(len(market.buyers) + 1)).tolist()

    # A reader learns the goods and their order from the rows, so the first may have to show them all.
    order_is_lost = market.goods.numbered or (np.diff(np.maximum.accumulate(good), prepend=-1) > 1).any()
    if "supplies" not in market.sizes() and good.max(initial=-1) < len(names) - 1:
        order_is_lost = True  # nothing else would name the last goods, which nobody values
    rows: list[Any] = []
    for begin, end in pairwise(bounds):
        in_full = (order_is_lost and not rows) or (market.goods.numbered and 2 * (end - begin) >= len(names))
        if end - begin == len(names):
            rows.append(_by_name(market.goods, cells[begin:end]))
            continue
        row = dict(zip(map(names.__getitem__, good[begin:end].tolist()), cells[begin:end], strict=True))
        rows.append(_by_name(market.goods, [row.get(name, absent) for name in names]) if in_full else row)
    return rows


def _owned(market: AnyMarket) -> list[Any]:
    names = market.goods.texts
    rows: list[dict[str, str]] = [{} for _ in market.budgets]
    for buyer, good, units in market.owned:
        rows[buyer][names[good]] = str(units)
    if market.goods.numbered and len(rows) * len(names) <= 4 * sum(map(len, rows)):
        return [[row.get(name, "0") for name in names] for row in rows]
    return rows


def _bases(market: AnyMarket) -> dict[str, str]:
    return {key: str(base) for key, base in market.bases().items()}


def _value_texts(market: AnyMarket) -> list[Any]:
    if market.field is None:
        return _texts(market.segments.values)
    return [str(fmpz(exponent)) for exponent in exponents_of(market.segments.values)]


def _texts(column: Column[Number | None]) -> list[Any]:
    if column.others is None:
        distinct, which = np.unique(column.floats, return_inverse=True)
        if len(distinct) < len(column):
            return list(objects(_texts(Column(distinct)))[which])
    return [None if number is None else str(number) for number in column.numbers()]
