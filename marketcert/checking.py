"""`check`: judge somebody's prices, allocation or both."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq

from lcp.completion import exact_solution, price_error, suspects
from marketcert.claims import read_allocation, read_prices
from marketcert.diagnosis import diagnose
from marketcert.equilibrium import Equilibrium
from marketcert.failures import one_error_family
from marketcert.frozen import FrozenDict, by_name, by_pair
from marketcert.market import Market, unwrap
from marketcert.verdict import Verdict
from verify.claim import Claim
from verify.demand import demands, endless_goods
from verify.errors import InputError, NotFiniteError, placed
from verify.exact import MOST_REPORTED, examine, malformed, point_of
from verify.market import MarketData
from verify.numbers import ZERO, exact, public
from verify.obstruction import Obstruction, confirm
from verify.point import Point
from verify.purchases import units_sold
from verify.residuals import KINDS, Measurement, measure, rounded_up
from verify.violation import Violation


def check(
    market: Market, prices: Any = None, allocation: Any = None, tol: Any = None, *, compare: bool = False
) -> Verdict:
    """Whether the claim is an equilibrium: exactly, within the tolerance `tol`, or not at all.

    Give prices per unit, an allocation in units with a row for each buyer, or both; or an Equilibrium in
    place of the prices. Without `tol`, only an exact claim passes. `compare` also solves the market, and
    reports the claim's true errors.

    >>> check(Market([[1, 2], [2, 1]], budgets=[2, 1]), prices=[1.0, 2.0000001], tol=1e-6)
    <Verdict within tolerance>
    """
    data, tolerance = unwrap(market), _read_tolerance(tol)
    if isinstance(prices, Equilibrium) and allocation is None:
        prices, allocation = prices.prices, prices.allocation
    if prices is None and allocation is None:
        raise InputError("there is nothing to check: give prices, an allocation or both")
    if data.field is not None and (tol is not None or compare):
        raise InputError("a claim on a market of exponents can only be checked exactly")
    try:
        claim = Claim(
            [] if prices is None else read_prices(data, prices),
            [] if allocation is None else read_allocation(data, allocation),
        )
    except NotFiniteError as error:
        return Verdict(
            status="wrong", violations=(Violation("definition", "", str(error)),), tol=public(tolerance)
        )
    with one_error_family():
        return _Case(data, claim, prices is not None, allocation is not None, tolerance).verdict(compare)


def _read_tolerance(tol: Any) -> fmpq | None:
    try:
        tolerance = None if tol is None else exact(tol)
    except InputError as error:
        raise placed(error, "tol") from None
    if tolerance is not None and not 0 <= tolerance < 1:
        raise InputError("tol must be at least 0 and less than 1")
    return tolerance


class _Case:
    def __init__(
        self, market: MarketData, given: Claim, has_prices: bool, has_allocation: bool, tolerance: fmpq | None
    ) -> None:
        self.market, self.tolerance = market, tolerance
        self.has_prices, self.has_allocation = has_prices, has_allocation
        self.claim = Claim(
            given.prices if has_prices else self.solution.prices,
            given.holdings if has_allocation else self.solution.holdings,
        )

    @cached_property
    def solution(self) -> Point:
        return exact_solution(self.market)

    @cached_property
    def prices(self) -> list[Any]:
        """As claimed, with 0 for a good without supply."""
        return point_of(self.market, Claim(self.claim.prices, [])).prices

    def verdict(self, compare: bool) -> Verdict:
        market, claim = self.market, self.claim
        if any(supply and price is None for price, supply in zip(claim.prices, market.supplies, strict=True)):
            return Verdict(status="wrong", violations=tuple(malformed(market, claim))[:MOST_REPORTED])
        refusals = None
        if market.field is not None or self._might_be_exact():
            point, refusals = examine(market, claim)
        if refusals == [] and point is not None:
            no_error = FrozenDict(dict.fromkeys(KINDS, 0.0).items())
            verdict = Verdict(status="exact", residuals=no_error, gap=(Fraction(0), Fraction(0)))
        elif refusals and market.field is not None:
            return Verdict(status="wrong", violations=tuple(refusals))
        else:
            measured = measure(market, claim, 128 + (self.tolerance or ZERO).height_bits())
            point, verdict = measured.point, self._inexact(measured, refusals)
        verdict = replace(verdict, tol=public(self.tolerance), **(self._errors(point) if compare else {}))
        return self._completed(verdict) if verdict.ok else self._explained(verdict)

    def _completed(self, verdict: Verdict) -> Verdict:
        market = self.market
        if not self.has_prices:
            pairs = zip(self.claim.prices, market.supplies, strict=True)
            return replace(
                verdict, prices=by_name(market.goods, (p if supply else None for p, supply in pairs))
            )
        if not self.has_allocation:
            return replace(verdict, allocation=by_pair(market.buyers, market.goods, self.claim.holdings))
        return verdict

    def _explained(self, verdict: Verdict) -> Verdict:
        hints = []
        if max(verdict.residuals.values()) > 1e-3:  # a nearer claim is only inaccurate
            claim = replace(self.claim, prices=self.prices)
            hints = diagnose(self.solution, claim, self.has_prices, self.has_allocation)
        return replace(verdict, hints=tuple(hints), obstruction=self._obstruction())

    def _might_be_exact(self) -> bool:
        """False for nearly all floats, which spares them the three exact checks."""
        sold = units_sold(self.market, self.claim.holdings)
        return all(least <= units for least, units in zip(self.market.sellable, sold, strict=True)) and all(
            units <= supply for units, supply in zip(sold, self.market.supplies, strict=True)
        )

    def _inexact(self, measured: Measurement, refusals: list[Violation] | None) -> Verdict:
        sizes = [(rounded_up(residual.size), residual) for residual in measured.residuals]
        worst = FrozenDict((kind, max([0.0, *(s for s, r in sizes if r.kind == kind)])) for kind in KINDS)
        over = [pair for pair in sizes if pair[1].exceeds(self.tolerance or ZERO)]
        if self.tolerance and not over:
            return Verdict(status="within tolerance", residuals=worst, gap=measured.gap)
        if not self.tolerance and measured.gap and not measured.gap[0]:  # the gap may well be 0
            over = [pair for pair in over if pair[1].kind != "gap"]
        # The gap names nobody, so it comes last.
        over.sort(key=lambda pair: (pair[1].kind == "gap", -pair[0]))
        violations = [residual.violation(self.market) for _, residual in over[:MOST_REPORTED]]
        if not self.tolerance:
            violations += refusals or []
        return Verdict(status="wrong", violations=tuple(violations), residuals=worst, gap=measured.gap)

    def _obstruction(self) -> Obstruction | None:
        prices = self.prices
        if self.has_allocation or min(prices) < 0 or endless_goods(self.market, prices):
            return None
        wanted = demands(self.market, prices)
        found = (confirm(self.market, prices, wanted, goods) for goods in suspects(self.solution, prices))
        return next(filter(None, found), None)

    def _errors(self, point: Point) -> dict[str, Any]:
        errors = {}
        if self.has_prices:
            errors["price_error"] = rounded_up(price_error(self.solution, self.prices))
        if self.has_allocation:
            pairs = zip(point.utilities, self.solution.utilities, strict=True)
            errors["utility_error"] = rounded_up(
                max((abs(u - true) / true for u, true in pairs if true), default=ZERO)
            )
        return errors
