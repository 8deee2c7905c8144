"""What each kind of market of segments adds to its tables and sentences."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from marketcert.documents.equilibrium.exchanges import exchanges
from marketcert.documents.equilibrium.ledger import Ledger, Trade
from marketcert.documents.equilibrium.pacing import pacing_sentences
from marketcert.numbers.deferred import Amount, added
from marketcert.numbers.figures import brief
from marketcert.render.document import Table
from verify.market.data import MarketData

_SEVERAL = "There may be other equilibria, with other prices and utilities."


class MoneyFlow(NamedTuple):
    """Where the money goes, in models where that is not simply from the budgets to the sellers."""

    title: str
    sentences: Callable[[Ledger, int], Iterable[str]]  # given the digits of rounded numbers
    meaning: str


@dataclass(frozen=True, kw_only=True)
class Presentation:
    """The defaults are those of a linear market."""

    buyer_columns: Mapping[str, Callable[[Ledger, int], Amount | None]] = field(default_factory=dict)
    good_columns: Mapping[str, Callable[[Ledger, int], Amount | None]] = field(default_factory=dict)
    trade_columns: Mapping[str, Callable[[Ledger, Trade], Amount]] = field(default_factory=dict)
    multiplier: Callable[[Ledger, int], Amount] | None = None  # as in `Equilibrium.multipliers`
    money_flow: MoneyFlow | None = None
    exchanges: Callable[[Ledger], Table] | None = None  # leads, in place of who gets what
    provisos: Callable[[Ledger], Sequence[str]] = lambda ledger: ()
    cap_heading: str | None = None
    marginal: str = "the last money that the buyer spends"  # what utility for the price is compared with
    without_means: str = "no budget"
    least_price: str = "price 0"
    notes_what_caps_leave: bool = True  # where money may be kept in any case, the tables say what is left
    before_lemke: Sequence[str] = ()  # in a trace


def _middlemans_margin(ledger: Ledger, digits: int) -> Iterator[str]:
    paid, cost = added(map(ledger.numbers.spent, range(len(ledger.buyers)))), ledger.numbers.revenue()
    yield (
        f"Buyers pay {brief(paid, digits)}, sellers receive {brief(cost, digits)}, "
        f"and the middleman's margin is {brief(paid - cost, digits)}."
    )


def _rate(ledger: Ledger, buyer: int) -> Amount | None:
    utility = ledger.numbers.utility(buyer)
    return utility / ledger.market.budgets[buyer] if utility else None


def _provisos_of_an_exchange(ledger: Ledger) -> list[str]:
    provisos = [_SEVERAL, "Only the ratios of prices matter. A budget is the worth of what its buyer owns."]
    if len(ledger.unsold_goods):
        provisos.append("Free goods count as sold even if nobody takes them.")
    return provisos


_EXCHANGE = Presentation(
    exchanges=exchanges,
    provisos=_provisos_of_an_exchange,
    without_means="owns nothing",
    before_lemke=["Only ratios of prices matter. They are scaled at the end."],
)
PRESENTATIONS = {
    "linear": Presentation(),
    "spending-constraint": Presentation(cap_heading="cap (money)"),
    "price-discrimination": Presentation(
        buyer_columns={
            "rate": _rate,
            "margin": lambda ledger, buyer: ledger.numbers.spent(buyer) - ledger.outlay(buyer),
        },
        trade_columns={"margin": lambda ledger, trade: ledger.spending(trade) - trade.cost},
        money_flow=MoneyFlow(
            "The middleman's margin",
            _middlemans_margin,
            "The middleman buys at the prices, and charges each buyer for utility at that buyer's rate, "
            "which is utility per unit of money. The margin is the difference.",
        ),
        cap_heading="cap (units)",
        marginal="the buyer's rate",
    ),
    "quasi-linear": Presentation(
        buyer_columns={"multiplier": Ledger.pacing_multiplier},
        good_columns={"reserve": lambda ledger, good: ledger.market.reserves[good]},
        multiplier=Ledger.pacing_multiplier,
        money_flow=MoneyFlow(
            "Revenue and pacing",
            pacing_sentences,
            "A buyer bids each value times its multiplier, and is paced if that is below 1. Only a buyer who "
            "spends the whole budget is paced. A good stays partly unsold only at its reserve.",
        ),
        cap_heading="cap (money)",
        marginal="the last money that the buyer spends or keeps",
        least_price="at the reserve",
        notes_what_caps_leave=False,
    ),
    "piecewise-linear": Presentation(cap_heading="cap (units)", provisos=lambda ledger: [_SEVERAL]),
    "linear exchange": _EXCHANGE,
    "piecewise-linear exchange": replace(_EXCHANGE, cap_heading="cap (units)"),
}


def presentation(market: MarketData) -> Presentation:
    return PRESENTATIONS[market.kind]
