"""The sections of an equilibrium's document, and the media that show each."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from marketcert.documents.equilibrium import segment_tables, summary, tables
from marketcert.documents.equilibrium.ledger import Ledger
from marketcert.documents.equilibrium.models import presentation
from marketcert.documents.opinions import opinions_section
from marketcert.language.user_text import UserText
from marketcert.numbers.deferred import Amount, written_out
from marketcert.numbers.figures import to_float
from marketcert.numbers.ranking import extremes, largest
from marketcert.render.document import (
    SAMPLE,
    Aside,
    Block,
    Bundle,
    Cell,
    Medium,
    Section,
    Table,
    listed_table,
)
from verify.market.claim import Holding

_MOST_ITEMS = 1_000  # in all the bundles together, if each is to be listed in full
_MATRIX_BUYERS, _MATRIX_GOODS = 20, 10
_SAFE_FLOATS = 1e-300, 1e300  # between which a quotient of floats keeps its digits


def sections(ledger: Ledger, digits: int) -> list[Section]:
    shown, plain = presentation(ledger.market), partial(Section, speaks_for_itself=True)
    found = [plain("Summary", lambda: summary.totals(ledger, digits), Medium.GLANCE | Medium.PAGE)]
    if (flow := shown.money_flow) is not None:
        found.append(plain(flow.title, lambda: [*flow.sentences(ledger, digits), Aside(flow.meaning)]))
    if (exchanges := shown.exchanges) is not None:
        found.append(plain("Who sells and buys what", lambda: [Aside("In units."), exchanges(ledger)]))
    else:
        found.append(plain("Who gets what", lambda: [tables.allocation(ledger)], Medium.GLANCE))

    def small_holdings() -> list[Holding] | None:
        if tables.is_large(ledger):
            return None
        return [(trade.buyer, trade.good, written_out(trade.amount)) for trade in ledger.trades()]

    return [
        *found,
        Section("Who gets what", lambda: _who_gets_what(ledger), Medium.PAGE),
        plain("Prices", lambda: [Aside("Per unit of each good."), _prices_with_bars(ledger)]),
        plain("Utilities", lambda: [tables.utilities(ledger)], Medium.GLANCE | Medium.WORKBOOK),
        opinions_section(ledger.market, small_holdings),
        *(segment_tables.sections(ledger) if ledger.exact else ()),
    ]


def _prices_with_bars(ledger: Ledger) -> Table:
    price, floats = ledger.numbers.price, ledger.float_prices
    top = float(floats.max())
    is_safe = _SAFE_FLOATS[0] < top < _SAFE_FLOATS[1]

    @cache
    def highest() -> Amount:
        return extremes(np.arange(len(floats)), floats, price, ledger.numbers.without_repeated_prices)[1]

    def bar(good: int) -> float:
        return float(floats[good] / top) if is_safe else _share(price(good), highest())

    return replace(tables.prices(ledger), bar=bar)


def _share(part: Amount, whole: Amount) -> float:
    return to_float(part / whole) if part else 0.0


def _who_gets_what(ledger: Ledger) -> list[Block]:
    utilities = tables.utilities(ledger)
    meaning = "Utility is what the bundle is worth, in its buyer's own values."
    if len(ledger.buyers) <= _MATRIX_BUYERS and len(ledger.goods) <= _MATRIX_GOODS:
        return [_matrix(ledger), Aside(meaning), utilities]
    with_bundles = replace(
        utilities,
        header=[*utilities.header, "gets"],
        row=lambda buyer: [*utilities.row(buyer), _bundle(ledger, buyer)],
    )
    return [Aside(f"A good with no number is one unit. {meaning}"), with_bundles]


def _matrix(ledger: Ledger) -> Table:
    rows: list[list[Cell]] = [[buyer, *[""] * len(ledger.goods)] for buyer in ledger.buyers]
    shades = {}
    for buyer, good, amount, *_ in ledger.trades():
        rows[buyer][good + 1] = amount
        shades[buyer, good + 1] = _share(amount, ledger.market.supplies[good])
    header = ["buyer", *(_good(ledger, good) for good in range(len(ledger.goods)))]
    shading = "In units. A stronger colour is a larger share of the good's supply."
    return listed_table("Who gets what", header, range(1, len(header)), rows, shades=shades, shading=shading)


def _good(ledger: Ledger, good: int) -> UserText:
    """A bare number would look like an amount."""
    return UserText(f"good {good}") if ledger.market.goods.numbered else ledger.goods[good]


def _bundle(ledger: Ledger, buyer: int) -> Bundle:
    """Of a long one, the goods that take the most money."""
    begin, end = ledger.traded.buyer.searchsorted([buyer, buyer + 1]).tolist()
    shown: Sequence[int] = range(end - begin)

    def spending(at: int) -> Amount:
        return ledger.spending(ledger.trade(begin + at))

    if len(ledger.traded) > _MOST_ITEMS and len(shown) > SAMPLE:
        shown = largest(ledger.money.trades[begin:end], spending, SAMPLE)
    trades = (ledger.trade(begin + at) for at in shown)
    return Bundle([(_good(ledger, trade.good), trade.amount) for trade in trades], end - begin - len(shown))
