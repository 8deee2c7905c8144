"""What each kind of smooth market adds to its tables and sentences."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from marketcert.documents.smooth.ledger import ExchangeLedger, Ledger
from marketcert.language.user_text import UserText
from marketcert.render.document import Cell
from verify.smooth.market import SmoothMarket

_NAMED_BOTTLENECKS = 3


@dataclass(frozen=True, kw_only=True)
class Presentation:
    """The defaults are those of a CES market with budgets."""

    ledger: type[Ledger] = Ledger
    buyer_columns: Mapping[str, Callable[[Ledger, int], Cell]] = field(default_factory=dict)
    good_columns: Mapping[str, Callable[[Ledger, int], Cell]] = field(default_factory=dict)
    key: Sequence[str] = ()  # explains the buyers' columns
    stated: str = "values"  # what a buyer's row holds, and the verb for it
    without_means: str = "no budget"
    provisos: Sequence[str] = ()
    fairness: Sequence[str] = (
        "None of them would rather have another's bundle, scaled by the ratio of their budgets.",
        "Each does as well as with a share of every good in proportion to their budget.",
    )


def _bottleneck(ledger: Ledger, buyer: int) -> UserText:
    names = [ledger.goods[good] for good in ledger.bottleneck(buyer)]
    rest = len(names) - _NAMED_BOTTLENECKS
    return UserText(", ".join(names[:_NAMED_BOTTLENECKS]) + (f" and {rest:,} more" if rest > 0 else ""))


_EXCHANGE = Presentation(
    ledger=ExchangeLedger,
    without_means="owns nothing",
    provisos=["Prices make all the goods together worth 1. There may be other equilibria."],
    fairness=["Nobody would rather keep their endowment."],
)
PRESENTATIONS = {
    "leontief": Presentation(
        buyer_columns={"bottleneck": _bottleneck},
        good_columns={"share used": Ledger.use},
        key=[
            "A bottleneck lists the goods with a price that the buyer needs, from the one that costs them "
            "most."
        ],
        stated="needs",
    ),
    "cobb-douglas": Presentation(),
    "ces": Presentation(),
    "cobb-douglas exchange": _EXCHANGE,
    "ces exchange": _EXCHANGE,
}


def presentation(market: SmoothMarket) -> Presentation:
    return PRESENTATIONS[market.kind]
