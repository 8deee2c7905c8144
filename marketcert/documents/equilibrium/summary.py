"""The sentences that go with a result's tables."""

import numpy as np

from marketcert.documents.equilibrium.ledger import Ledger
from marketcert.documents.equilibrium.tables import is_large
from marketcert.language.phrases import counted, size_of
from marketcert.numbers.figures import brief, spread
from marketcert.numbers.ranking import extremes
from verify.numbers.rational import show


def totals(ledger: Ledger, digits: int = 6) -> list[str]:
    """What the tables of a large market are too long to show at a glance."""
    if not is_large(ledger):
        return []
    market, numbers, traded = ledger.market, ledger.numbers, ledger.traded
    bundles, holders = np.bincount(traded.buyer), np.bincount(traded.good)
    sold = f"Sold: {np.count_nonzero(holders):,} of {counted(len(ledger.goods), 'good')}"
    served = f"to {np.count_nonzero(bundles):,} of {counted(len(ledger.buyers), 'buyer')}"
    worth = brief(numbers.revenue(), digits)
    lines = [f"{sold}, {served}, for {worth} in all. Shared: {counted(int((holders > 1).sum()), 'good')}."]
    if len(priced := np.flatnonzero(market.supply_column.signs())):
        prices = extremes(priced, ledger.float_prices, numbers.price, numbers.without_repeated_prices)
        lines.append(spread("Prices", *prices, digits))
    utilities = extremes(np.arange(len(ledger.buyers)), ledger.float_utilities, numbers.utility)
    lines.append(spread("Utilities", *utilities, digits))
    return lines


def status(ledger: Ledger) -> str:
    """The verdict in a few ASCII words, for a column."""
    if ledger.epsilon is None:
        return "exact equilibrium"
    return f"not an exact equilibrium: approximate with epsilon {show(ledger.epsilon).replace('≈', '~')}"


def verdict(ledger: Ledger) -> str:
    if ledger.epsilon is None:
        return "Certified exact equilibrium"
    return f"Not an exact equilibrium: an approximation with ε = {show(ledger.epsilon)}"


def basis(ledger: Ledger) -> str:
    if ledger.exact:
        return "Each condition of an equilibrium is proved to hold exactly, with no tolerance."
    return (
        "Nothing is oversold, each bundle costs at most its budget at these prices, "
        "and each buyer gets at least 1/(1 + ε) of the equilibrium utility."
    )


def subject(ledger: Ledger) -> str:
    market = ledger.market
    powers = [f"values are powers of a = {show(alpha)}" for alpha in market.bases().values()]
    return "; ".join([f"{market.kind} market: {size_of(market)}", *powers])
