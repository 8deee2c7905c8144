"""The verdict on somebody's prices or allocation: exact, or within their tolerance of an equilibrium."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from verify.conditions.residual import Residual, rounded_up
from verify.conditions.violation import Reporter, Violation
from verify.gate import Answer, Status
from verify.market.claim import Submission
from verify.numbers.rational import ZERO, rational
from verify.smooth.distances import Amounts, Distances, oversold_or_negative
from verify.smooth.equilibrium import SmoothEquilibrium, given_twice
from verify.smooth.market import SmoothMarket

_UTILITY_DIGITS = 12  # An exact equilibrium encloses its utilities, though nothing here asks for them.


@dataclass(frozen=True, eq=False)
class JudgedClaim(Answer):
    submission: Submission
    reference: SmoothEquilibrium | None  # what the claim is measured against. It is checked too.

    @property
    def question(self) -> Submission:
        return self.submission

    @property
    def market(self) -> SmoothMarket:
        assert isinstance(self.submission.market, SmoothMarket)
        return self.submission.market

    @property
    def meaning(self) -> str:
        return "an exact equilibrium"

    @property
    def rejection(self) -> str:
        if self.distances is None and not self._unpriced:
            return "not confirmed, since no equilibrium was found to measure it against"
        return "not confirmed as an exact equilibrium"

    @property
    def status(self) -> Status:
        return "within tolerance" if self.exact is None else "exact"

    @cached_property
    def prices(self) -> list[fmpq | None] | None:
        """As submitted. In an exchange market they are normalised, if each circle is worth something."""
        if self.submission.prices is None:
            return None
        given = zip(self.submission.prices, self.market.supplies, strict=True)
        prices = [rational(price) if supply and price is not None else None for price, supply in given]
        core = self.market.core
        traded = [prices[good] or ZERO for good in core.goods.tolist()]
        if core.owned is None or not traded or min(core.circle_worth(traded)) <= 0:
            return prices
        least_worth = min(core.circle_worth(traded))
        prices = [None if price is None else price / least_worth for price in prices]
        for good, price in zip(core.goods.tolist(), core.normalised(traded), strict=True):
            prices[good] = price
        return prices

    @cached_property
    def amounts(self) -> Amounts | None:
        holdings = self.submission.holdings
        return (
            None if holdings is None else {(buyer, good): rational(units) for buyer, good, units in holdings}
        )

    @cached_property
    def exact(self) -> SmoothEquilibrium | None:
        """The exact equilibrium that the claim is, if it is shown to be one."""
        prices = self.prices if self.prices is not None or self.reference is None else self.reference.prices
        if prices is None:
            return None
        exact = SmoothEquilibrium(self.market, prices, _UTILITY_DIGITS, is_exact=True)
        if any(exact.violations()):
            return None
        if self.amounts is None:
            return exact
        # With all that is demanded handed out and nothing oversold, whatever else is held is free.
        is_served = all(
            self.amounts.get((buyer, good), ZERO) >= units for buyer, good, units in exact.holdings
        )
        return exact if is_served and not any(oversold_or_negative(self.market, self.amounts)) else None

    @cached_property
    def distances(self) -> Distances | None:
        """None if the claim lacks a price, or the reference is no equilibrium of this market."""
        reference = self.reference
        if (
            self._unpriced
            or reference is None
            or reference.market != self.market
            or any(reference.violations())
        ):
            return None
        return Distances(reference, self.prices, self.amounts)

    @property
    def _unpriced(self) -> list[int]:
        goods = enumerate(self.prices or ())
        return [good for good, price in goods if price is None and self.market.supplies[good]]

    def violations(self) -> Iterator[Violation]:
        """The worst first."""
        report, tolerance = Reporter(self.market, "definition"), self.submission.tolerance
        yield from given_twice(self.market, self.submission.holdings or ())
        if self.exact is not None:
            return
        if self._unpriced:
            yield from (report("", "the good has no price", good=good) for good in self._unpriced)
        elif self.distances is None:
            yield report("", "the claim is not exact, and no equilibrium was found to measure it against")
        elif tolerance:
            yield from self._beyond(self.distances.residuals, tolerance)
        else:
            unproved = report("", "the claim is very near an equilibrium, but is not shown to be exactly one")
            yield from self._beyond(self.distances.residuals, self.distances.blur) or [unproved]

    def _beyond(self, residuals: list[Residual], tolerance: fmpq) -> list[Violation]:
        over = [residual for residual in residuals if residual.exceeds(tolerance)]
        over.sort(key=lambda residual: -rounded_up(residual.size))
        return [residual.violation(self.market) for residual in over]
