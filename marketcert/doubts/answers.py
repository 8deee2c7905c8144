"""The doubt that only an answer can show: that buyers pay more than they bid."""

from dataclasses import replace

import numpy as np

from marketcert.doubts.raising import Doubts, raise_doubts
from verify.certificates.certificate import Certificate
from verify.gate import Solution
from verify.market.claim import Claim

_FLOAT_MARGIN = 1e-9  # a multiplier whose float is this near to 1 is compared exactly


def with_doubts_on_answer(doubts: Doubts, solution: Solution) -> Doubts:
    """The market's doubts and the accepted solution's. The latter are raised."""
    if doubts.if_overpaid is None or not isinstance(solution, Certificate) or not _overpaid(solution):
        return doubts
    raise_doubts([doubts.if_overpaid], doubts.strict)
    return replace(doubts, found=(*doubts.found, doubts.if_overpaid))


def _overpaid(certificate: Certificate) -> bool:
    market = certificate.market
    if isinstance(certificate.answer, Claim):
        pairs = zip(certificate.utilities, market.spendable, strict=True)
        return any(worth is not None and worth < paid for worth, paid in pairs)
    # The market is linear, so a buyer pays λ times the bid.
    multipliers = certificate.forest.balls.floats[: len(market.buyers)]
    unsure = np.flatnonzero(~(abs(multipliers - 1) > _FLOAT_MARGIN)).tolist()
    return bool((multipliers > 1 + _FLOAT_MARGIN).any()) or any(
        certificate.forest.exact.level(at) > 1 for at in unsure
    )
