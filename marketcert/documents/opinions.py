"""What each bundle of a small linear market is worth to each buyer, so that a reader can look for envy."""

from collections.abc import Callable

from marketcert.documents.guarantees import is_weighted
from marketcert.language.user_text import UserText
from marketcert.render.document import Aside, Block, Medium, Section, listed_table
from verify.fairness.bundles import bundles_of, value_rows, worth
from verify.market.claim import Holding
from verify.market.data import MarketData
from verify.numbers.rational import Number

_OPINIONS = "What each buyer thinks of each bundle"
_MOST_BUYERS = 8  # in the table of opinions
_OWN_SHADE = 0.3


def opinions(
    market: MarketData, holdings: list[Holding]
) -> tuple[list[str], list[list[UserText | Number]]] | None:
    """The header and rows of what each bundle is worth to each buyer, if the market is small and linear."""
    if market.kind != "linear" or market.field is not None or not 1 < len(market.buyers) <= _MOST_BUYERS:
        return None
    bundles, names = bundles_of(market, holdings), list(map(UserText, market.buyers.texts))
    rows: list[list[UserText | Number]] = [
        [name, *(worth(values, bundle) for bundle in bundles)]
        for name, values in zip(names, value_rows(market), strict=True)
    ]
    return ["in the eyes of", *names], rows


def opinions_section(market: MarketData, holdings: Callable[[], list[Holding] | None]) -> Section:
    """`holdings` gives None if they are too many to compare."""

    def blocks() -> list[Block]:
        held = holdings()
        if held is None or (found := opinions(market, held)) is None:
            return []
        header, rows = found
        own = {(buyer, buyer + 1): _OWN_SHADE for buyer in range(len(rows))}
        weighted = ", each divided by its owner's budget" if is_weighted(market) else ""
        return [
            Aside(
                "A row is in that buyer's own values, and a column is a bundle. "
                f"Compare along a row{weighted}."
            ),
            listed_table(
                _OPINIONS, header, range(1, len(header)), rows, shades=own, shading="Their own is shaded."
            ),
        ]

    return Section(_OPINIONS, blocks, Medium.GLANCE | Medium.PAGE)
