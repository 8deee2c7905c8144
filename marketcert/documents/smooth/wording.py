"""The sentences that go with the tables."""

from collections.abc import Iterator

import numpy as np

from marketcert.documents.notes import note
from marketcert.documents.smooth.models import presentation
from verify.smooth.equilibrium import SmoothEquilibrium
from verify.smooth.market import SmoothMarket


def headline(solution: SmoothEquilibrium) -> str:
    if solution.is_exact:
        return "Certified exact equilibrium"
    return f"Certified equilibrium, {_enclosed(solution)}"


def status(solution: SmoothEquilibrium) -> str:
    return "exact equilibrium" if solution.is_exact else f"equilibrium {_enclosed(solution)}"


def _enclosed(solution: SmoothEquilibrium) -> str:
    digits = f"enclosed to {solution.digits:,} digits"
    return digits if solution.encloses_prices else f"{digits} except for its prices"


def basis(solution: SmoothEquilibrium) -> str:
    if solution.is_exact:
        return "The prices and amounts are proved to be an equilibrium exactly, with no tolerance."
    numbers = "number" if solution.encloses_prices else "amount and utility"
    return f"Each {numbers} marked ≈ is proved to be the true one, correctly rounded."


def provisos(solution: SmoothEquilibrium) -> Iterator[str]:
    yield from presentation(solution.market).provisos
    if solution.encloses_prices:
        return
    if solution.is_exact:
        yield "Every equilibrium has these utilities. The prices are not proved to be the only ones."
    else:
        yield (
            "The prices are not enclosed, and there may be others. These are an equilibrium's prices for "
            f"supplies within a part in 10^{solution.digits} of the market's. Spending and bottlenecks "
            "follow from them."
        )


def guarantees(market: SmoothMarket) -> list[str]:
    """Of the true equilibrium."""
    if not len(market.core.goods):
        return []
    return [
        "At the equilibrium, each buyer who can spend gets the best bundle that their budget buys.",
        "No other allocation is better for one of those buyers and as good for the rest of them.",
        *presentation(market).fairness,
    ]


def caveats(market: SmoothMarket) -> list[str]:
    stated = presentation(market).stated
    return [f"A buyer may gain by misreporting their {stated}."] if len(market.core.buyers) > 1 else []


def notes_on(market: SmoothMarket) -> Iterator[str]:
    buyers, goods, words = market.buyers, market.goods, presentation(market)
    is_outside = ~np.isin(np.arange(len(buyers)), market.core.buyers)
    has_row = np.bincount(market.segments.buyer, minlength=len(buyers)) > 0
    is_served = market.can_enjoy(market.supplied)
    for chosen, fact in (
        (~market.funded, words.without_means),
        (market.funded & ~has_row, f"{words.stated} nothing"),
        (market.funded & has_row & ~is_served, "cannot do without goods that have no supply"),
        (market.funded & is_served & is_outside, "owns only goods that are free"),
    ):
        yield from note(buyers, np.flatnonzero(chosen).tolist(), f"{fact}, so gets nothing")
    yield from note(goods, np.flatnonzero(~market.supplied).tolist(), "no supply, so left out, with no price")
    unwanted = np.setdiff1d(np.flatnonzero(market.supplied), market.core.goods).tolist()
    yield from note(goods, unwanted, "wanted by no buyer who can spend, so price 0")
