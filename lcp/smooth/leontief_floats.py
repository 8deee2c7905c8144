"""A Leontief market in floats, and an interior-point method for it.

The units make all the money 1, each supply 1, and each buyer's largest need 1. Equilibrium prices q ≥ 0 then
minimise Σ q − Σ b·log(A·q).
"""

from functools import cached_property
from typing import Any

import numpy as np

from lcp.arrays.logarithms import column_logarithms, logarithms
from lcp.engine.observer import Observer
from lcp.smooth.tables import dense, matrix, solution
from verify.numbers.column import Array
from verify.smooth.core import Core
from verify.smooth.needs import whole_needs

_LEAST = 1e-100  # of a need or a budget, so that products stay in range. The refinement has the true ones.
_MOST_PRODUCTS = 25_000_000
_MOST_STEPS = 150
_NEAR_ENOUGH = 1e-10
_TO_THE_BOUNDARY = 0.995
_RIDGE = 2.0**-46  # added to a diagonal, in proportion, so that dependent goods leave a system solvable


class FloatNeeds:
    def __init__(self, core: Core) -> None:
        self.core, whole = core, whole_needs(core)
        sizes = column_logarithms(core.values) - logarithms(core.supplies)[core.column]
        sizes -= np.maximum.reduceat(sizes, core.row_starts)[core.row]
        self.entries = np.maximum(np.exp(sizes), _LEAST)
        self.needs: Any = matrix(core.row, core.column, self.entries, core.shape)
        self.by_good: Any = self.needs.T
        self.budgets = np.maximum((whole.budgets / whole.budgets.sum()).astype(float), _LEAST)
        self.is_faithful = min(self.entries.min(), self.budgets.min()) > _LEAST

    def curvature(self, weights: Array) -> Array:
        """Aᵀ·diag(weights)·A."""
        if isinstance(self.needs, np.ndarray):
            rooted = self.needs * np.sqrt(weights)[:, None]
            return np.asarray(rooted.T @ rooted)
        if self._products is None:
            return dense(self.by_good @ (self.needs * weights[:, None]))
        upper = (self._products @ weights).reshape(len(self.core.goods), -1)
        return np.asarray(upper + np.triu(upper, 1).T)

    @cached_property
    def _products(self) -> Any:
        """A sparse matrix whose column i is the upper triangle of aᵢ·aᵢᵀ, unless that is too large."""
        from scipy.sparse import csc_array

        core, (buyers, goods) = self.core, self.core.shape
        entries = np.arange(len(core.row))
        # How many entries stand from each one to the end of its row, itself included.
        later = np.append(core.row_starts[1:], len(entries))[core.row] - entries
        if later.sum() > _MOST_PRODUCTS:
            return None
        starts = np.append(0, np.cumsum(later))
        other = np.arange(starts[-1]) - np.repeat(starts[:-1] - entries, later)
        products = np.repeat(self.entries, later) * self.entries[other]
        cells = np.repeat(core.column * goods, later) + core.column[other]
        return csc_array((products, cells, starts[np.append(core.row_starts, -1)]), shape=(goods**2, buyers))

    def importance(self, prices: Array, costs: Array) -> Array:
        """The largest part that each good has in any buyer's cost."""
        order, starts = self.core.column_order
        return np.asarray(prices * np.maximum.reduceat((self.entries / costs[self.core.row])[order], starts))


def solve_scaled(system: Array, right: Array) -> Array:
    """For a positive definite system whose diagonal varies widely."""
    scale = 1 / np.sqrt(system.diagonal())
    scaled = system * scale * scale[:, None]
    np.fill_diagonal(scaled, 1 + _RIDGE)
    return np.asarray(scale * solution(scaled, scale * right))


def interior_prices(table: FloatNeeds, observer: Observer) -> Array:
    """Mehrotra's method on Aᵀu + slack = 1, u·cost = b and price·slack = 0. Goods that seem free get 0."""
    needs, budgets = table.needs, table.budgets
    prices, slack = np.full(needs.shape[1], 1 / needs.shape[1]), np.ones(needs.shape[1])
    costs = needs @ prices
    utilities = np.maximum(budgets, budgets.mean()) / costs
    for _ in range(_MOST_STEPS):
        is_paid_for = abs(utilities * costs / budgets - 1).max() < _NEAR_ENOUGH
        if is_paid_for and np.minimum(table.importance(prices, costs), slack).max() < _NEAR_ENOUGH:
            break
        system = table.curvature(utilities / costs) + np.diag(slack / prices)
        point = prices, slack, utilities, costs
        trial = _direction(table, system, point, budgets, np.zeros_like(prices))
        reach, gap = _reach(point, trial), prices @ slack
        shrinking = ((prices + reach * trial[0]) @ (slack + reach * trial[1]) / gap) ** 3
        aim = min(shrinking, 1) * gap / len(prices)
        spending = np.maximum(budgets, aim * len(prices) / len(budgets)) - reach**2 * trial[2] * trial[3]
        step = _direction(table, system, point, spending, aim - reach**2 * trial[0] * trial[1])
        if not all(np.isfinite(part).all() for part in step):
            break
        reach = _reach(point, step, _TO_THE_BOUNDARY)
        prices, slack, utilities = (
            now + reach * change for now, change in zip(point[:3], step[:3], strict=True)
        )
        costs = needs @ prices
        observer.step()
    # Each buyer has a good that is 1/goods of their cost at least, so no cost becomes 0.
    return np.where(table.importance(prices, costs) >= np.minimum(slack, 1 / (2 * len(prices))), prices, 0)


Point = tuple[Array, Array, Array, Array]  # prices, slack, utilities and costs, or changes in them


def _direction(table: FloatNeeds, system: Array, point: Point, spending: Array, products: Array) -> Point:
    """Newton's, towards u·cost = spending and price·slack = products."""
    prices, slack, utilities, costs = point
    in_prices = solve_scaled(system, table.by_good @ (spending / costs) - 1 + products / prices)
    in_costs = table.needs @ in_prices
    in_slack = (products - slack * in_prices) / prices - slack
    return in_prices, in_slack, (spending - utilities * in_costs) / costs - utilities, in_costs


def _reach(point: Point, step: Point, share: float = 1) -> float:
    """How much of the step, at most all, goes this share of the way to the boundary."""
    fastest = max(float((-change / now).max()) for now, change in zip(point, step, strict=True))
    return share / max(fastest, share)
