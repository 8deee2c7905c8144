"""A guess at each step's best rates, by HiGHS. It can change the time taken, and nothing else.

The linear program gives out the largest multiple t of all chores that keeps each cost within its weight.
Its duals are the rates. Only the weights change between steps, so each starts from the last basis. Pairs are
added as their reduced costs ask for them.
"""

import highspy
import numpy as np
from flint import fmpq

from lcp.arrays.logarithms import logarithms
from lcp.chores.pay import Pay
from lcp.chores.routing import spanning_trees
from verify.numbers.column import Array

_FIRST_PAIRS = 4  # of each person, and of each chore
_MOST_LOG_GAP = 25.0  # HiGHS refuses vast coefficients, and such a pair is of no use
_TOLERANCE = 1e-9
_DEVEX = 1  # a pricing rule that costs less to restart than the default
_MOST_ROUNDS = 50  # of adding pairs, in one step
_MOST_PIVOTS = 50  # for each row, in one round


class Guide:
    def __init__(self, start: Pay) -> None:
        """Amounts are measured in money at the start's prices, so that no unit of the user's matters."""
        self.start, (people, chores) = start, start.log_gaps.shape
        self.gaps = np.exp(np.minimum(start.log_gaps, _MOST_LOG_GAP))
        self.pairs = np.empty((0, 2), dtype=np.int32)  # each column's after the first, which is t
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("primal_feasibility_tolerance", _TOLERANCE)
        self.highs.setOptionValue("dual_feasibility_tolerance", _TOLERANCE)
        self.highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        self.highs.setOptionValue("simplex_iteration_limit", _MOST_PIVOTS * (people + chores))
        zeros, nothing = np.zeros(people + chores), np.empty(0, dtype=np.int32)
        self.highs.addRows(people + chores, zeros, zeros, 0, nothing, nothing, np.empty(0))
        rows = np.arange(people, people + chores, dtype=np.int32)
        self.highs.addCol(-float(people), 0, np.inf, chores, rows, -people * _shares(start.payouts))
        self._add(_least_in_each_line(self.gaps, _FIRST_PAIRS))

    def rates(self, weights: list[fmpq], fallback: list[fmpq]) -> list[fmpq]:
        """The exact rates that make the optimal basis's bids tie."""
        people = len(weights)
        limits = people * _shares(
            [weight * rate for weight, rate in zip(weights, self.start.rates, strict=True)]
        )
        for person, limit in enumerate(limits.tolist()):
            self.highs.changeRowBounds(person, -np.inf, limit)
        for _ in range(_MOST_ROUNDS):
            self.highs.run()
            if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return fallback
            duals = np.array(self.highs.getSolution().row_dual)
            ratios = self.gaps * np.maximum(-duals[:people], _TOLERANCE)[:, None]
            ratios /= np.maximum(duals[people:], _TOLERANCE)
            wanted = _least_in_each_line(ratios, 1) & (ratios < 1 - _TOLERANCE)
            if not wanted.any():
                break
            self._add(wanted)
        return self._tied(fallback)

    def _add(self, chosen: Array) -> None:
        pairs = np.argwhere(chosen).astype(np.int32)
        count, rows = len(pairs), pairs + np.array([0, len(self.gaps)], dtype=np.int32)
        entries = np.column_stack([self.gaps[chosen], np.ones(count)])
        zeros, starts = np.zeros(count), np.arange(0, 2 * count, 2, dtype=np.int32)
        self.highs.addCols(
            count, zeros, zeros, zeros + np.inf, 2 * count, starts, rows.ravel(), entries.ravel()
        )
        self.pairs = np.concatenate([self.pairs, pairs])
        self.gaps[chosen] = np.inf  # so that no pair is added twice

    def _tied(self, fallback: list[fmpq]) -> list[fmpq]:
        """Each tree's root keeps its rate from the fallback."""
        basic, people = highspy.HighsBasisStatus.kBasic, len(fallback)
        statuses = self.highs.getBasis().col_status[1:]
        pairs = self.pairs[[at for at, status in enumerate(statuses) if status == basic]]
        edges = [(person, people + chore) for person, chore in pairs.tolist()]
        costs = dict(zip(edges, self.start.work.costs(*pairs.T), strict=True))
        levels = fallback + self.start.prices
        for tree in spanning_trees(len(levels), edges):
            for node, parent in list(tree.items())[1:]:
                if node < people:
                    levels[node] = levels[parent] / costs[node, parent]
                else:
                    levels[node] = levels[parent] * costs[parent, node]
        return levels[:people]


def _shares(numbers: list[fmpq]) -> Array:
    logs = logarithms(numbers)
    sizes = np.exp(logs - logs.max())
    return np.asarray(sizes / sizes.sum())


def _least_in_each_line(table: Array, count: int) -> Array:
    """True for that many entries of each row, and of each column."""
    chosen = np.zeros(table.shape, dtype=bool)
    for axis, length in enumerate(table.shape):
        if count == 1:
            least = table.argmin(axis=axis, keepdims=True)
        else:
            kept = min(count, length)
            least = np.argpartition(table, kept - 1, axis=axis).take(range(kept), axis)
        np.put_along_axis(chosen, least, True, axis)
    return chosen
