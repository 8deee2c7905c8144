"""A row for each amount: exact for a CSV file or a workbook, and in floats for a frame."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from marketcert.documents.equilibrium import summary
from marketcert.documents.equilibrium.ledger import Ledger
from marketcert.documents.equilibrium.models import presentation
from marketcert.numbers.figures import rounded
from marketcert.render.document import Cell, InFull, NamesAt, Records
from verify.numbers.column import Array

_IN_FULL = (
    "The columns amount and price of the sheet Allocation are text, in full. Other numbers are rounded."
)


def records(ledger: Ledger) -> Records:
    extra = presentation(ledger.market).trade_columns
    decimals = ["amount", "price", "spending", "utility", *extra]
    header = ["buyer", "good", "amount", "price", *(f"{name}_rounded" for name in decimals), "status"]
    tail: list[Cell] = [summary.status(ledger)]
    header += ledger.market.bases()
    tail += map(InFull, ledger.market.bases().values())

    def rows() -> Iterator[list[Cell]]:
        given = list(map(ledger.price, range(len(ledger.goods))))
        prices = [None if price is None else InFull(price) for price in given]
        near = [None if price is None else rounded(price) for price in given]
        for trade in ledger.trades():
            names = ledger.buyers[trade.buyer], ledger.goods[trade.good]
            in_full = InFull(trade.amount), prices[trade.good]
            money = [
                ledger.spending(trade),
                trade.utility,
                *(column(ledger, trade) for column in extra.values()),
            ]
            yield [*names, *in_full, trade.amount, near[trade.good], *money, *tail]
        for good, sold in enumerate(np.bincount(ledger.traded.good, minlength=len(given)).tolist()):
            if not sold:
                blanks = [None] * (len(decimals) - 2)
                yield [None, ledger.goods[good], None, prices[good], None, near[good], *blanks, *tail]

    return Records("Allocation", header, rows, [_IN_FULL])


def frame(ledger: Ledger) -> dict[str, Any]:
    market = ledger.market
    return {
        "buyer": NamesAt(market.buyers, ledger.traded.buyer),
        "good": NamesAt(market.goods, ledger.traded.good),
        "amount": ledger.float_amounts.copy(),
        "price": float_prices(ledger)[ledger.traded.good],
        "spending": ledger.float_spending(),
        "utility": ledger.float_worth(),
    }


def float_prices(ledger: Ledger) -> Array:
    """NaN for a good without supply."""
    return np.where(ledger.market.supply_column.signs(), ledger.float_prices, np.nan)
