"""Where to look for the equilibrium of an exchange market that somebody's claim is near."""

import numpy as np

from lcp.arrays.logarithms import column_logarithms, logarithms
from verify.numbers.column import Array
from verify.numbers.rational import ZERO
from verify.smooth.judged import JudgedClaim

_SWEEPS = 200


def start_from(claim: JudgedClaim) -> Array | None:
    """The logarithms of prices on the core, or None where the claim suggests none."""
    core = claim.market.core
    if claim.prices is None:
        return _from_marginal_utilities(claim)
    prices = [claim.prices[good] for good in core.goods.tolist()]
    positive = [price for price in prices if price is not None and price > 0]
    return logarithms(positive) if len(positive) == len(prices) else None


def _from_marginal_utilities(claim: JudgedClaim) -> Array | None:
    """A buyer's marginal utilities are the prices times one number. Large holdings are trusted most."""
    market, core = claim.market, claim.market.core
    assert claim.amounts is not None
    amounts = logarithms(claim.amounts.get(pair, ZERO) for pair in core.pairs())
    weights = np.exp(np.minimum(amounts - logarithms(core.supplies)[core.column], 0))
    if not (core.row_sums(weights).all() and core.column_sums(weights).all()):
        return None
    powers = np.array([float(1 - rho) for rho in market.row_rho])[core.row]
    values = column_logarithms(core.values) * (powers if market.has_shares else 1)
    marginals, prices = np.where(weights > 0, values - powers * amounts, 0), np.zeros(len(core.goods))
    for _ in range(_SWEEPS):
        rates = core.row_sums(weights * (marginals - prices[core.column])) / core.row_sums(weights)
        prices = core.column_sums(weights * (marginals - rates[core.row])) / core.column_sums(weights)
    return prices
