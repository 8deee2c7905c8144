"""A result's tables, before any number is formatted. The terminal, the page and the workbook share them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from marketcert.output.result import Result, Trade
from verify.column import Array
from verify.market import LINEAR

# Text, a count (an int), an exact number, or None where there is nothing to show.
Cell = Any

_MOST_IN_FULL = {"good": 60, "buyer": 30, "amount": 60}
_SAMPLE = 10


@dataclass(frozen=True)
class Table:
    """Rows are computed as they are read, once, so that a sample of a large market costs little."""

    title: str
    noun: str  # what one row is
    header: list[str]
    text_columns: int  # these come first, and numbers fill the rest
    count: int
    rows: Iterator[list[Cell]]


def summary_length(table: Table) -> int:
    """How many of its rows a summary shows."""
    return table.count if table.count <= _MOST_IN_FULL[table.noun] else _SAMPLE


def overview(result: Result) -> list[Table]:
    return [prices(result), utilities(result), allocation(result)]


def prices(result: Result) -> Table:
    market, sold = result.market, result.point.sold
    holders = Counter(good for _, good, _ in result.point.holdings)
    leaves_some = market.sellable != market.supplies

    def row(good: int) -> list[Cell]:
        unsold = [market.supplies[good] - sold[good]] if leaves_some else []
        return [result.goods[good], result.prices[good], market.supplies[good], *unsold, holders[good]]

    header = ["good", "price", "supply", *["unsold"] * leaves_some, "buyers"]
    return Table("Prices", "good", header, 1, len(result.goods), map(row, range(len(result.goods))))


def utilities(result: Result) -> Table:
    market = result.market
    keeps_some = market.spendable != market.budgets

    def row(buyer: int) -> list[Cell]:
        budget, utility = market.budgets[buyer], result.utilities[buyer]
        cells = [result.buyers[buyer], utility, budget]
        if keeps_some:
            cells.append(budget - result.spent[buyer])
        if market.discriminates:
            cells += [
                utility / budget if utility else None,
                result.spent[buyer] - result.point.outlays[buyer],
            ]
        return cells

    header = ["buyer", "utility", "budget", *["unspent"] * keeps_some]
    header += ["rate", "margin"] * market.discriminates
    return Table("Utilities", "buyer", header, 1, len(result.buyers), map(row, range(len(result.buyers))))


def allocation(result: Result) -> Table:
    rows = (
        [result.buyers[trade.buyer], result.goods[trade.good], trade.amount, result.spending(trade)]
        for trade in result.trades
    )
    return Table(
        "Who gets what", "amount", ["buyer", "good", "amount", "spending"], 2, len(result.trades), rows
    )


def segments(result: Result, chosen: Array) -> Table:
    """These forced or flexible segments of an exact equilibrium, given as positions among the live ones."""
    market, live = result.market, result.market.live
    has_caps = market.model != LINEAR

    def row(at: int, rank: int, trade: Trade) -> list[Cell]:
        cells: list[Cell] = [result.buyers[trade.buyer], result.goods[trade.good]]
        cells.append("forced" if result.signs[at] > 0 else "flexible")
        if has_caps:
            cells += [rank, live.values.number(at), live.caps.number(at) if live.capped[at] else None]
        else:
            cells.append(live.values.number(at))
        cells += [trade.amount, result.spending(trade)]
        return [*cells, result.margin(trade)] if market.discriminates else cells

    ranks = chosen - np.searchsorted(live.pair, live.pair[chosen]) + 1
    rows = map(row, chosen.tolist(), ranks.tolist(), result.segment_trades(chosen))
    cap = "cap (units)" if market.discriminates else "cap (money)"
    header = ["buyer", "good", "kind", *(["segment", "value", cap] if has_caps else ["value"])]
    header += ["amount", "spending", *["margin"] * market.discriminates]
    return Table("Segments", "segment", header, 3, len(chosen), rows)
