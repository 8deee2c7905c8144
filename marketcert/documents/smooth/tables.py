"""Who gets what, the prices and the utilities, for the eye and for files."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from flint import fmpq

from marketcert.documents.smooth.ledger import Ledger, Quantity
from marketcert.documents.smooth.models import presentation
from marketcert.numbers.decimals import Enclosed, figure, proved_decimal
from marketcert.numbers.figures import rounded, to_float
from marketcert.numbers.ranking import by_money
from marketcert.render.document import Cell, InFull, NamesAt, Records, Table
from verify.numbers.column import Array, Column
from verify.numbers.rational import ZERO

_MOST_GOODS, _MOST_BUYERS, _MOST_AMOUNTS = 60, 30, 60  # that are listed in full at a glance
_SHEET_DIGITS = 12
_ROUNDED = (
    "The rounded columns have up to 12 digits of the numbers marked ≈, and are proved as far as those are."
)


def allocation(ledger: Ledger) -> Table:
    def row(entry: int) -> list[Cell]:
        buyer, good = ledger.pair(entry)
        return [ledger.buyers[buyer], ledger.goods[good], ledger.amount(entry), ledger.spending(entry)]

    return Table(
        title="Who gets what",
        header=["buyer", "good", "amount", "spending"],
        numbers=range(2, 4),
        count=len(ledger.core.row),
        row=row,
        noun="amount",
        most_in_full=_MOST_AMOUNTS,
        if_empty="Nobody gets anything.",
    )


def prices(ledger: Ledger) -> Table:
    market = ledger.market
    columns: dict[str, Callable[[int], Cell]] = {"price": ledger.price, "supply": market.supplies.__getitem__}
    columns |= {name: partial(column, ledger) for name, column in presentation(market).good_columns.items()}
    takings = [
        (price or ZERO) * supply
        for price, supply in zip(ledger.solution.prices, market.supplies, strict=True)
    ]
    return Table(
        title="Prices",
        header=["good", *columns],
        numbers=range(1, len(columns) + 1),
        count=len(market.goods),
        row=lambda good: [ledger.goods[good], *(column(good) for column in columns.values())],
        noun="good",
        most_in_full=_MOST_GOODS,
        ranking=by_money(lambda: Column.of(takings).floats, takings.__getitem__),
    )


def utilities(ledger: Ledger) -> Table:
    market = ledger.market
    columns: dict[str, Callable[[int], Cell]] = {"utility": ledger.utility, "budget": ledger.budget}
    columns |= {name: partial(column, ledger) for name, column in presentation(market).buyer_columns.items()}
    return Table(
        title="Utilities",
        header=["buyer", *columns],
        numbers=range(1, 3),
        count=len(market.buyers),
        row=lambda buyer: [ledger.buyers[buyer], *(column(buyer) for column in columns.values())],
        noun="buyer",
        most_in_full=_MOST_BUYERS,
        ranking=ledger.richest_first(),
    )


def records(ledger: Ledger, status: str) -> Records:
    """The columns are those of the other models, but for the utility of one amount, which has no meaning."""
    digits = ledger.solution.digits
    header = [
        "buyer",
        "good",
        "amount",
        "price",
        "amount_rounded",
        "price_rounded",
        "spending_rounded",
        "status",
    ]

    def in_full(number: Quantity | None) -> Cell:
        if isinstance(number, Enclosed):
            return figure(number, digits).decimal.replace(",", "")
        return None if number is None else InFull(number)

    def near(number: Quantity | None) -> Cell:
        if not isinstance(number, Enclosed):
            return number
        mantissa, place = proved_decimal(number, _SHEET_DIGITS)
        as_number = rounded(mantissa * fmpq(10) ** place)
        return as_number if isinstance(as_number, float) else number

    def rows() -> Iterator[list[Cell]]:
        price_cells = [(in_full(price), near(price)) for price in map(ledger.price, range(len(ledger.goods)))]
        for entry, (buyer, good) in enumerate(ledger.core.pairs()):
            amount, (price, near_price) = ledger.amount(entry), price_cells[good]
            names = ledger.buyers[buyer], ledger.goods[good]
            yield [
                *names,
                in_full(amount),
                price,
                near(amount),
                near_price,
                near(ledger.spending(entry)),
                status,
            ]
        for good, (price, near_price) in enumerate(price_cells):
            if good not in ledger.core.column_of:
                yield [None, ledger.goods[good], None, price, None, near_price, None, status]

    return Records("Allocation", header, rows, [_ROUNDED])


def frame(ledger: Ledger) -> dict[str, Any]:
    core = ledger.core
    goods, amounts = core.goods[core.column], float_amounts(ledger)
    paid = float_prices(ledger)[goods]
    spending = [
        to_float(units * (ledger.solution.prices[good] or ZERO))
        for _, good, units in sorted(ledger.solution.holdings)
    ]
    return {
        "buyer": NamesAt(ledger.market.buyers, core.buyers[core.row].tolist()),
        "good": NamesAt(ledger.market.goods, goods.tolist()),
        "amount": amounts,
        "price": paid,
        "spending": np.array(spending),
    }


def float_amounts(ledger: Ledger) -> Array:
    """By entry."""
    return np.array([to_float(units) for _, _, units in sorted(ledger.solution.holdings)])


def float_prices(ledger: Ledger) -> Array:
    return np.array([np.nan if price is None else to_float(price) for price in ledger.solution.prices])
