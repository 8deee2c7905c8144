"""What a result's CSV file and workbook hold."""

from collections.abc import Callable, Iterator

import numpy as np

from marketcert.notes import notes_on
from marketcert.output import summary, tables
from marketcert.output.figures import FLOAT_DIGITS, exact_text, rounded
from marketcert.output.result import Result
from marketcert.output.sheets import CELL_LENGTH, Cell, Sheet, csv_bytes, workbook_bytes
from signtest.rational import to_fmpq
from verify.numbers import Number, show

_MOST_UNBOUGHT = 100_000  # flexible segments: with many ties, nearly every segment is one


def result_csv(result: Result) -> bytes:
    return csv_bytes(*_allocation(result, exact_text))


def result_workbook(result: Result) -> bytes:
    sheets = {"Allocation": _allocation(result, _exact_if_it_fits)}
    parts, remarks = [tables.prices(result), tables.utilities(result)], []
    if result.exact:
        listed = result.signs >= 0
        if np.count_nonzero(listed & ~result.point.bought) > _MOST_UNBOUGHT:
            listed = result.point.bought
            remarks.append("The flexible segments that are not bought are too many to list.")
        parts.append(tables.segments(result, np.flatnonzero(listed)))
    sheets |= {part.title: _in_floats(result, part) for part in parts}
    return workbook_bytes(
        sheets | {"About": ([result.verdict], [[line] for line in _about(result) + remarks])}
    )


def _allocation(result: Result, written: Callable[[Number], str]) -> Sheet:
    margins = result.market.discriminates
    decimals = ["amount", "price", "spending", "utility", *["margin"] * margins]
    header = ["buyer", "good", "amount", "price", *(f"{name}_rounded" for name in decimals), "status"]

    tail = [result.status]
    if result.market.field is not None:
        header.append("alpha")
        tail.append(written(to_fmpq(result.market.field.alpha)))

    def rows() -> Iterator[list[Cell]]:
        prices = [None if price is None else written(price) for price in result.prices]
        near = [None if price is None else rounded(price) for price in result.prices]
        for trade in result.trades:
            names = result.buyers[trade.buyer], result.goods[trade.good]
            money = [result.spending(trade), trade.utility, *([result.margin(trade)] if margins else [])]
            exact = written(trade.amount), prices[trade.good]
            yield [*names, *exact, rounded(trade.amount), near[trade.good], *map(rounded, money), *tail]
        for good, sold in enumerate(result.point.sold):
            if not sold:
                blanks = [None] * (len(decimals) - 2)
                yield [None, result.goods[good], None, prices[good], None, near[good], *blanks, *tail]

    return header, rows()


def _exact_if_it_fits(number: Number) -> str:
    text = exact_text(number)
    return text if len(text) <= CELL_LENGTH else show(number, FLOAT_DIGITS)


def _in_floats(result: Result, table: tables.Table) -> Sheet:
    def written(cell: tables.Cell) -> Cell:
        return cell if cell is None or isinstance(cell, str | int) else rounded(cell)

    marks = [] if result.exact else [result.status]
    return table.header + ["status"] * len(marks), ([*map(written, row), *marks] for row in table.rows)


def _about(result: Result) -> list[str]:
    market = result.market
    lines = [result.guarantee, result.subject]
    if market.discriminates:
        lines.append(summary.margin(result))
    return [
        *lines,
        *(f"Note: {note}" for note in notes_on(market)),
        "The columns amount and price of the sheet Allocation are text, in full. Other numbers are rounded.",
        "≈ marks a number rounded because a cell cannot hold it. The JSON certificate has it in full.",
    ]
