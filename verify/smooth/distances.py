"""Upper bounds on how far a claim is from a proved equilibrium, in shares that do not depend on units."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from flint import arb, fmpq

from signtest.precision import working_precision
from verify.conditions.residual import Residual
from verify.numbers.rational import ONE, ZERO, rational
from verify.smooth.equilibrium import SmoothEquilibrium
from verify.smooth.intervals import Interval, unit
from verify.smooth.market import SmoothMarket
from verify.smooth.needs import LeontiefDemand
from verify.smooth.proof import GUARD_BITS, balanced_sum, bits_of

Amounts: TypeAlias = dict[tuple[int, int], fmpq]  # by buyer and good
KINDS = ("negative", "oversold", "unsold", "price", "utility", "misplaced")
_FARTHEST = 10**300  # a ratio of utilities that counts as infinite


class Distances:
    """`prices` has one for every good with supply. Either half of the claim may be None."""

    def __init__(
        self, truth: SmoothEquilibrium, prices: Sequence[fmpq | None] | None, amounts: Amounts | None
    ) -> None:
        self.truth, self.market, self.core = truth, truth.market, truth.market.core
        self.prices = None if prices is None else [price or ZERO for price in prices]
        self.amounts = amounts

    @property
    def blur(self) -> fmpq:
        """A residual below this may come of the enclosures' own widths."""
        return unit(self.truth.digits - 1) * len(self.market.goods)

    @cached_property
    def residuals(self) -> list[Residual]:
        found: list[Residual] = []
        if self.prices is not None:
            found += self._of_free_goods(self.prices)
            found += self._of_costs(self.prices) if self.market.is_leontief else self._of_prices(self.prices)
        if self.amounts is not None:
            found += oversold_or_negative(self.market, self.amounts)
            found += self._of_utilities(self.amounts)
            found += () if self.market.is_leontief else self._of_misplaced_goods(self.amounts)
        return found

    @cached_property
    def price_error(self) -> fmpq | None:
        """Relative, or in money per good where the true price may be 0. None unless those are unique."""
        true_prices = self.truth.true_prices
        if self.prices is None or true_prices is None:
            return None
        return max(
            (
                true.farthest_from(price) / (true.low if true.low > 0 else self._money_per_good / supply)
                for price, true, supply in zip(self.prices, true_prices, self.market.supplies, strict=True)
                if true is not None
            ),
            default=ZERO,
        )

    @cached_property
    def utility_error(self) -> fmpq | None:
        """Of the core's buyers' bundles or, without them, of what those can afford. None is no bound."""
        kind = "price" if self.amounts is None else "utility"
        sizes = [residual.size for residual in self.residuals if residual.kind == kind]
        if any(size is None for size in sizes):
            return None
        worst = max((rational(size) for size in sizes if size is not None), default=ZERO)
        if self.amounts is not None:
            return None if self._holds_what_has_no_supply(self.amounts) else worst
        # The cost of a unit of utility is off by no more than the prices are, and nor is an income from them.
        income_error = ZERO if self.core.owned is None else worst + self._income_from_free_goods()
        return (worst + income_error) / (1 - worst) if worst < 1 else None

    def _holds_what_has_no_supply(self, amounts: Amounts) -> bool:
        """Such a good is outside the core, and a speck of it can multiply a CES utility."""
        wanted = self.market.segments[~self.market.supplied[self.market.segments.good]]
        pairs = zip(wanted.buyer.tolist(), wanted.good.tolist(), strict=True)
        return any(
            buyer in self.core.row_of and amounts.get((buyer, good), ZERO) > 0 for buyer, good in pairs
        )

    def _income_from_free_goods(self) -> fmpq:
        """At the claimed prices, as a share of the true income. It is the most for any buyer of the core."""
        assert self.prices is not None
        assert self.truth.true_prices is not None
        true, spurious = (dict.fromkeys(self.core.row_of, ZERO) for _ in range(2))
        for buyer, good, units in self.market.owned:
            if buyer in true and good not in self.core.column_of:
                spurious[buyer] += units * abs(self.prices[good])
            elif buyer in true and (price := self.truth.true_prices[good]) is not None:
                true[buyer] += units * price.low
        return max((spurious[buyer] / income for buyer, income in true.items()), default=ZERO)

    @cached_property
    def _money_per_good(self) -> fmpq:
        money = balanced_sum(self.core.budgets) if self.core.owned is None else ONE
        return (money or ONE) / len(self.market.goods)

    def _of_free_goods(self, prices: list[fmpq]) -> Iterator[Residual]:
        for good, (price, supply) in enumerate(zip(prices, self.market.supplies, strict=True)):
            if price < 0:
                size = -price * supply / self._money_per_good
                yield Residual("negative", size, "", "the price is negative", (price, ">=", ZERO), good=good)
            elif price and (left := supply - self.truth.true_sales(good).low) > 0:
                size = price * left / self._money_per_good
                condition = "the good does not sell out, yet has a price"
                yield Residual("unsold", size, "", condition, (price, "=", ZERO), good=good)

    def _of_prices(self, prices: list[fmpq]) -> Iterator[Residual]:
        assert self.truth.true_prices is not None
        for good in self.core.goods.tolist():
            price, true = prices[good], self.truth.true_prices[good]
            assert true is not None
            size = true.farthest_from(price) / true.low
            yield Residual("price", size, "", "the price is off", (price, "=", true.low), good=good)

    def _of_costs(self, prices: list[fmpq]) -> Iterator[Residual]:
        """Leontief prices need not be unique, but what each buyer pays for a unit of utility is."""
        if not len(self.core.goods):
            return
        demand = LeontiefDemand(self.core, [prices[good] for good in self.core.goods.tolist()])
        for row, buyer in enumerate(self.core.buyers.tolist()):
            budget, paid = self.core.budgets[row], self.truth.proof.utility(row)
            size = max(abs(demand.cost(row) * utility / budget - 1) for utility in paid)
            comparison = demand.cost(row), "=", budget / paid.low
            yield Residual("price", size, "", "the cost of the buyer's needs is off", comparison, buyer)

    def _of_utilities(self, amounts: Amounts) -> Iterator[Residual]:
        pairs = self.core.pairs()
        for row, buyer in enumerate(self.core.buyers.tolist()):
            entries, true = self.core.entries_of(row), self.truth.proof.utility(row)
            bundle = [(self.core.value(at), max(amounts.get(pairs[at], ZERO), ZERO)) for at in entries]
            worth = self._worth(row, bundle, true)
            size = None if worth is None else max(worth.high / true.low - 1, 1 - worth.low / true.high)
            comparison = None if worth is None else worth.high, "=", true.low
            yield Residual("utility", size, "", "the bundle's utility is off", comparison, buyer)

    def _worth(self, row: int, bundle: list[tuple[fmpq, fmpq]], true: Interval) -> Interval | None:
        """The utility of some pairs of a value and an amount. None if it is vastly more than the true one."""
        if self.market.is_leontief:
            return Interval.at(min(units / need for need, units in bundle))
        rho = self.market.row_rho[row]
        held = [(value, units) for value, units in bundle if units]
        if not held or (rho <= 0 and len(held) < len(bundle)):
            return Interval.at(ZERO)
        with working_precision(bits_of(self.truth.digits) + rho.height_bits() + 4 * GUARD_BITS):
            if rho:
                power = arb(1 - rho if self.market.has_shares else ONE)
                total = sum((arb(value) ** power * arb(units) ** arb(rho) for value, units in held), arb(0))
                worth = total ** arb(1 / rho)
            else:
                logarithm = sum((arb(units).log() * value for value, units in held), arb(0))
                worth = (logarithm / balanced_sum(value for value, _ in held)).exp()
            if worth * _FARTHEST < true.low:
                return Interval(ZERO, true.low / _FARTHEST)
            return Interval.of(worth) if worth < true.high * _FARTHEST else None

    def _of_misplaced_goods(self, amounts: Amounts) -> Iterator[Residual]:
        """A cheap good can be all in the wrong hands while no utility shows it."""
        missing: list[list[fmpq]] = [[] for _ in self.market.supplies]
        for entry, (buyer, good) in enumerate(self.core.pairs()):
            shortfall = self.truth.proof.amount(entry).high - amounts.get((buyer, good), ZERO)
            missing[good].append(max(shortfall, ZERO))
        for good in self.core.goods.tolist():
            units = balanced_sum(missing[good])
            size = units / self.market.supplies[good]
            condition = "units do not reach the buyers who should have them"
            yield Residual("misplaced", size, "", condition, (units, "=", ZERO), good=good)


def oversold_or_negative(market: SmoothMarket, amounts: Amounts) -> Iterator[Residual]:
    """As shares of the supply, or in units where there is none."""
    held: list[list[fmpq]] = [[] for _ in market.supplies]
    for (_, good), units in amounts.items():
        held[good].append(units)
    for good, supply in enumerate(market.supplies):
        sold = balanced_sum(units for units in held[good] if units > 0)
        owed = balanced_sum(units for units in held[good] if units < 0)
        if owed:
            size = -owed / (supply or ONE)
            yield Residual("negative", size, "", "amounts are negative", (owed, ">=", ZERO), good=good)
        if sold > supply:
            size = (sold - supply) / (supply or ONE)
            yield Residual("oversold", size, "", "the good is oversold", (sold, "<=", supply), good=good)
