"""A CES market in logarithms, where neither vast nor tiny numbers leave the range of floats.

The unknowns are the logarithms of what each good's whole supply costs. The `blend` runs from a Cobb-Douglas
market at 0 to the market itself at 1.
"""

from typing import Any, NamedTuple

import numpy as np

from lcp.arrays.logarithms import column_logarithms, log_sums, logarithms
from lcp.smooth.money import Money
from lcp.smooth.tables import dense, matrix, solution
from verify.numbers.column import Array
from verify.smooth.market import SmoothMarket


class Slopes(NamedTuple):
    """The matrix diag(own) + by_buyerᵀ·moves."""

    own: Array
    by_buyer: Any
    moves: Any

    def solve(self, right: Array) -> Array:
        """Through a system as small as the goods or, by Woodbury's identity, as the buyers."""
        buyers, goods = self.moves.shape
        if goods <= buyers:
            return solution(np.diag(self.own) + dense(self.by_buyer.T @ self.moves), right)
        scaled = self.moves * (1 / self.own)
        inner = solution(np.eye(buyers) + dense(scaled @ self.by_buyer.T), scaled @ right)
        return np.asarray((right - self.by_buyer.T @ inner) / self.own)


class LogMarket:
    def __init__(self, market: SmoothMarket, money: Money) -> None:
        core = self.core = market.core
        self.money = money
        known = {rho: float(1 / (1 - rho)) for rho in set(market.row_rho)}
        self.sigmas = np.array([known[rho] for rho in market.row_rho])
        self.supplies, sigma = logarithms(core.supplies), self.sigmas[core.row]
        weights = column_logarithms(core.values) * (1 if market.has_shares else sigma)
        self.weights = weights + (sigma - 1) * self.supplies[core.column]

    def even_worths(self) -> Array:
        return np.full(len(self.supplies), self.money.log_total - np.log(len(self.supplies)))

    def at(self, worths: Array, blend: float = 1) -> "Demand":
        return Demand(self, worths, blend)


class Demand:
    """`excess` is the logarithm of each good's demand over its supply."""

    def __init__(self, market: LogMarket, worths: Array, blend: float) -> None:
        core = market.core
        self.market, self.worths, sigmas = market, worths, market.sigmas**blend
        self.bends = (1 - sigmas)[core.row]
        terms = market.weights * (np.maximum(sigmas, 1) / np.maximum(market.sigmas, 1))[core.row]
        terms += self.bends * worths[core.column]
        self.shares = terms - log_sums(terms, core.row, len(core.buyers))[core.row]
        self.spending = self.shares + market.money.log_incomes(worths)[core.row]
        self.takings = log_sums(self.spending, core.column, len(worths))
        self.excess: Array = self.takings - worths
        self.size = float(np.linalg.norm(self.excess))

    def slopes(self) -> Slopes:
        market, core = self.market, self.market.core
        parts = np.exp(self.spending - self.takings[core.column])
        moves = matrix(core.row, core.column, -self.bends * np.exp(self.shares), core.shape)
        moves = market.money.with_income_effects(moves, self.worths)
        own = np.bincount(core.column, parts * self.bends) - 1
        return Slopes(own, matrix(core.row, core.column, parts, core.shape), moves)
