"""An accepted equilibrium's numbers, as cells. Each is exact, or enclosed by what the checker derived."""

from functools import cached_property
from typing import TypeAlias

from flint import fmpq

from marketcert.language.user_text import UserText
from marketcert.numbers.decimals import Enclosed
from marketcert.numbers.ranking import Ranking, by_money
from verify.market.names import Names
from verify.numbers.column import Column
from verify.numbers.rational import ONE, ZERO
from verify.smooth.equilibrium import SmoothEquilibrium
from verify.smooth.intervals import Interval, significant, unit
from verify.smooth.proof import balanced_sum

Quantity: TypeAlias = fmpq | Enclosed


def cell(interval: Interval) -> Quantity:
    return interval.low if interval.is_exact else Enclosed(*interval)


class Ledger:
    """Buyers and goods are positions in the market, and an entry is one of its core's."""

    def __init__(self, solution: SmoothEquilibrium) -> None:
        self.solution, self.market, self.core = solution, solution.market, solution.market.core

    @cached_property
    def buyers(self) -> list[UserText]:
        return _texts(self.market.buyers)

    @cached_property
    def goods(self) -> list[UserText]:
        return _texts(self.market.goods)

    def pair(self, entry: int) -> tuple[int, int]:
        core = self.core
        return int(core.buyers[core.row[entry]]), int(core.goods[core.column[entry]])

    @cached_property
    def _prices(self) -> list[Interval | None]:
        solution = self.solution
        if solution.encloses_prices and solution.true_prices is not None:
            return solution.true_prices
        # The prices stand for themselves. A width gives them the mark ≈ and a last digit.
        blur = ZERO if solution.is_exact else unit(solution.digits + 3)
        return [None if price is None else Interval.at(price).spread(blur) for price in solution.prices]

    def price(self, good: int) -> Quantity | None:
        interval = self._prices[good]
        return None if interval is None else cell(interval)

    def utility(self, buyer: int) -> Quantity:
        return cell(self.solution.true_utility(buyer))

    def amount(self, entry: int) -> Quantity:
        return cell(self.solution.proof.amount(entry))

    def spending(self, entry: int) -> Quantity:
        amount, price = self.solution.proof.amount(entry), self._prices[self.pair(entry)[1]]
        assert price is not None
        return cell(Interval(amount.low * price.low, amount.high * price.high))

    def budget(self, buyer: int) -> Quantity:
        return self.market.budgets[buyer]

    def richest_first(self) -> Ranking | None:
        budgets = self.market.budgets
        return by_money(lambda: Column.of(budgets).floats, budgets.__getitem__)

    def unspent(self, buyer: int) -> fmpq:
        return ZERO if buyer in self.core.row_of else self.market.budgets[buyer]

    def use(self, good: int) -> Quantity | None:
        """The share of the supply that is sold."""
        supply, solution = self.market.supplies[good], self.solution
        if not supply:
            return None
        if solution.prices[good] and solution.encloses_prices:
            return ONE
        return cell(solution.true_sales(good).times(1 / supply))

    def unsold(self, good: int) -> fmpq:
        """Rounded down, unless the equilibrium is exact."""
        solution = self.solution
        left = self.market.supplies[good] - solution.true_sales(good).high
        if left <= 0 or solution.is_exact or good not in self.core.column_of:
            return max(left, ZERO)
        return significant(left, solution.digits + 3)

    def revenue(self) -> fmpq:
        return balanced_sum(self.core.budgets)

    def bottleneck(self, buyer: int) -> list[int]:
        """The goods with a price that a Leontief buyer needs, from the one that costs them most."""
        row = self.core.row_of.get(buyer)
        costs = {}
        for entry in () if row is None else self.core.entries_of(row):
            good = self.pair(entry)[1]
            if price := self.solution.prices[good]:
                costs[good] = price * self.core.value(entry)
        return sorted(costs, key=lambda good: -costs[good])


class ExchangeLedger(Ledger):
    """A budget is what its buyer's endowment is worth."""

    def budget(self, buyer: int) -> Quantity:
        return cell(self._incomes[buyer])

    def richest_first(self) -> None:
        """The budgets are only enclosed, so the buyers keep their order."""

    def unspent(self, buyer: int) -> fmpq:
        return ZERO

    def revenue(self) -> fmpq:
        return ONE

    @cached_property
    def _incomes(self) -> list[Interval]:
        incomes = [Interval.at(ZERO)] * len(self.market.buyers)
        for buyer, good, units in self.market.owned:
            price, earlier = self._prices[good], incomes[buyer]
            assert price is not None
            incomes[buyer] = Interval(earlier.low + units * price.low, earlier.high + units * price.high)
        return incomes


def _texts(names: Names) -> list[UserText]:
    return list(map(UserText, names.texts))
