"""Leontief, Cobb-Douglas and CES markets."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from lcp.engine.observer import Observer
from lcp.smooth.solver import equilibrium
from marketcert.documents.smooth.description import SmoothDescription
from marketcert.kinds.family import Checking, SolveRequest, Solving
from marketcert.mappings import FrozenDict
from marketcert.verdict import Verdict, verdict_on
from verify.conditions.residual import rounded_up
from verify.errors import InputError, LimitError, NoEquilibrium
from verify.gate import Accepted
from verify.market.claim import Submission
from verify.numbers.column import Array
from verify.smooth.distances import KINDS
from verify.smooth.equilibrium import SmoothEquilibrium
from verify.smooth.judged import JudgedClaim
from verify.smooth.market import SmoothMarket
from verify.smooth.proof import MOST_DIGITS
from verify.smooth.reader import read_digits

_REFERENCE_DIGITS = 20  # more than a float has, so that the bounds on a float solver's errors are sharp
_DIGITS_PAST_TOLERANCE = 10


class Smooth(Solving, Checking):
    def float_values(self, market: SmoothMarket, segment_values: Array) -> Array:
        """A solver of the user's own is given values, where the market has shares."""
        if not market.has_shares:
            return segment_values
        with np.errstate(all="ignore"):
            values: Array = segment_values ** np.array([[float(1 - rho)] for rho in market.rho or ()])
        if not np.isfinite(values).all() or np.count_nonzero(values) < len(market.segments):
            raise InputError("the values that these shares stand for are beyond the range of floats")
        return values

    def solve(self, market: SmoothMarket, request: SolveRequest) -> Accepted[SmoothEquilibrium]:
        return Accepted(equilibrium(market, read_digits(request.digits), request.observer))

    def describe_equilibrium(self, solution: SmoothEquilibrium) -> SmoothDescription:
        return SmoothDescription(solution)

    def check(self, submission: Submission, compare: bool) -> Verdict:
        """A claim that is not exact is measured against an equilibrium, so `compare` adds nothing."""
        claim = JudgedClaim(submission, None)
        if claim.exact is None:
            with suppress(NoEquilibrium):
                found = equilibrium(claim.market, _digits_for(submission), Observer(), claim)
                claim = JudgedClaim(submission, found)
        return _with_measures(verdict_on(claim), claim)


def _digits_for(submission: Submission) -> int:
    if not submission.tolerance:
        return _REFERENCE_DIGITS
    digits = len(str((1 / submission.tolerance).ceil())) + _DIGITS_PAST_TOLERANCE
    if digits > MOST_DIGITS:
        raise LimitError(
            f"tol is too small: measuring it needs more than the limit of {MOST_DIGITS:,} digits"
        )
    return max(digits, _REFERENCE_DIGITS)


def _with_measures(verdict: Verdict, claim: JudgedClaim) -> Verdict:
    worst = dict.fromkeys(KINDS, 0.0)
    if claim.exact is not None:
        is_the_only_one = claim.prices is not None and claim.exact.encloses_prices
        price_error, utility_error = 0.0 if is_the_only_one else None, 0.0
    elif (distances := claim.distances) is not None:
        for residual in distances.residuals:
            worst[residual.kind] = max(worst[residual.kind], rounded_up(residual.size))
        price_error = None if distances.price_error is None else rounded_up(distances.price_error)
        utility_error = rounded_up(distances.utility_error)
    else:
        return replace(verdict, _errors_are_bounds=True)
    return replace(
        verdict,
        residuals=FrozenDict(worst.items()),
        _errors_are_bounds=True,
        price_error=price_error,
        utility_error=utility_error,
    )


FAMILY = Smooth()
