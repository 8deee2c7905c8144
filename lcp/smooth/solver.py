"""The equilibrium of a Leontief, Cobb-Douglas or CES market."""

import numpy as np

from lcp.engine.observer import Observer
from lcp.guide.blas import one_blas_thread
from lcp.smooth.budgets import Budgets
from lcp.smooth.candidates import Search
from lcp.smooth.ces import ces_equilibrium
from lcp.smooth.endowments import Endowments
from lcp.smooth.leontief import leontief_equilibrium
from lcp.smooth.starts import start_from
from verify.errors import NoEquilibrium
from verify.smooth.equilibrium import SmoothEquilibrium
from verify.smooth.judged import JudgedClaim
from verify.smooth.market import SmoothMarket


def equilibrium(
    market: SmoothMarket, digits: int, observer: Observer, near: JudgedClaim | None = None
) -> SmoothEquilibrium:
    """It has yet to pass the gate. Of an exchange market's equilibria, one `near` the claim is sought."""
    search = Search(market, digits, observer)
    if market.insatiable:
        buyer = market.insatiable[0]
        raise NoEquilibrium(
            f"no equilibrium was found: {market.buyers.label(buyer)} wants goods that must be free, since "
            "money that is spent on them never comes back to those who want them"
        )
    if not len(market.core.goods):
        if market.endowments is not None:
            raise NoEquilibrium(
                "no equilibrium was found: no good can have a price, since nobody could spend it"
            )
        return search.answer([], is_exact=True)
    with one_blas_thread, np.errstate(all="ignore"):
        found = _found(search, near)
    if found is None:
        raise NoEquilibrium(
            f"no equilibrium was found that could be proved to {digits:,} digits, though one may exist"
        )
    return found


def _found(search: Search, near: JudgedClaim | None) -> SmoothEquilibrium | None:
    market = search.market
    if market.is_leontief:
        return leontief_equilibrium(search)
    if market.endowments is None:
        return ces_equilibrium(search, Budgets(market.core))
    return ces_equilibrium(search, Endowments(market.core), None if near is None else start_from(near))
