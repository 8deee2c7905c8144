"""The line on which a basis keeps every row and every complementarity, with z free.

The flexible segments form a forest. On each, Uλ = p, so a tree's λ and p are multiples of one scale. A tree
with a node at its bound has that scale fixed. Any other must spend what it receives. That leaves k equations
in k scales and z, whose solutions are a line. Spending on the forest follows by summing over subtrees.

The same code runs on rationals and on floats. It uses y = 1 − z, which floats hold better near the start.
"""

from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq_mat

from lcp.lemke.basis import ACTIVE, IDLE, SATED, Basis
from lcp.lemke.problem import Noise, Problem
from verify.numbers.column import Array, objects
from verify.numbers.rational import ONE, ZERO


class LostError(ArithmeticError):
    """This is no basis of the path. Only floats can lead to one."""


class Line:
    """A point is one array: the slacks, and then each node's λ or p."""

    def __init__(self, problem: Problem, basis: Basis) -> None:
        self.problem, self.basis = problem, basis
        pairs = len(problem.buyer)
        self.stair, self.state = basis.position[:pairs], basis.position[pairs:-1]
        self.at = problem.first + self.stair // 2  # each pair's last breakpoint
        self.pinned = self.state != ACTIVE  # SOLD_OUT is ACTIVE's number
        self._grow_forest()
        self._gather_terms()
        self.slack_count = 2 * len(basis.position)

        idle = np.flatnonzero(self.state[: problem.buyer_count] == IDLE)
        bounds = problem.bound.copy()
        bounds[idle] = problem.filled(())
        held = np.flatnonzero(self.pinned[self.root])
        fixed = problem.filled(len(self.state))
        fixed[held] = self.multiple[held] * bounds[self.root[held]]
        particular, direction = self._solve(self._excess(fixed, problem.base))
        self._somewhere = self._point(particular, fixed, problem.base, constants=True)
        rates = self._point(direction)
        if not rates[basis.entering]:
            raise LostError
        self.rates: Array = rates if rates[basis.entering] > 0 else -rates

    @cached_property
    def vertex(self) -> Array:
        return self.where_zero(self.basis.entering)

    @property
    def point(self) -> Array:
        """Ratios differ by one constant from point to point, so rationals need no particular one."""
        return self._somewhere if self.problem.exact else self.vertex

    def where_zero(self, slack: int) -> Array:
        return np.asarray(self._somewhere - self.rates * (self._somewhere[slack] / self.rates[slack]))

    def perturbation(self, power: int) -> Array:
        """How a point of the line moves with one column of the perturbation."""
        problem, noise = self.problem, self.problem.noise(power)
        shifts, bids = problem.filled(len(self.state)), noise.bid[self.at]
        for node, parent, pair in self.links:
            value = problem.value[self.at[pair]]
            is_buyer = node < problem.buyer_count
            shifts[node] = (
                (shifts[parent] + bids[pair]) / value if is_buyer else shifts[parent] * value - bids[pair]
            )
        money = noise.money.copy()
        np.subtract.at(money, problem.buyer, noise.spending[self.at])
        np.add.at(money, problem.good, noise.spending[self.at])
        return self._point(self._solve(self._excess(shifts, money))[0], shifts, money, noise=noise)

    @cached_property
    def slacks(self) -> Array:
        """Those that exist at this basis. λ meets its bounds only while no segment ties it to a price."""
        problem, state = self.problem, self.state
        is_buyer = np.arange(len(state)) < problem.buyer_count
        exists = np.zeros((len(self.basis.position), 2), dtype=bool)
        of_pairs, of_nodes = exists[: len(self.stair)], exists[len(self.stair) : -1]
        of_pairs[:, 0], of_pairs[:, 1] = self.stair > 0, self.stair < problem.last
        is_alone = is_buyer & (self.root == np.arange(len(state)))
        of_nodes[:, 0] = (state > IDLE) & (is_alone | ~is_buyer)
        of_nodes[:, 1] = (state == IDLE) | (is_alone & (state < SATED) & problem.has_budgets)
        exists[-1, 0] = True
        return np.flatnonzero(exists)

    def units(self, point: Array) -> Array:
        """What each pair trades at a point."""
        units = self.problem.reach[self.at]
        prices = point[self.slack_count + self.problem.good[self.flexible]]
        units[self.flexible] += point[2 * self.flexible] / prices
        return np.asarray(units)

    def _grow_forest(self) -> None:
        problem, count = self.problem, len(self.state)
        self.flexible = np.flatnonzero(self.stair % 2)
        around: list[list[tuple[int, int, Any]]] = [[] for _ in range(count)]
        columns = problem.buyer[self.flexible], problem.good[self.flexible], self.flexible
        values = problem.value[self.at[self.flexible]].tolist()
        for buyer, good, pair, value in zip(*(column.tolist() for column in columns), values, strict=True):
            around[buyer].append((good, pair, value))
            around[good].append((buyer, pair, value))
        root, multiple = [-1] * count, problem.filled(count, 1).tolist()
        self.links: list[tuple[int, int, int]] = []  # node, parent and pair, with parents first
        pins = np.flatnonzero(self.pinned).tolist()
        for top in (*pins, *range(count - 1, -1, -1)):
            if root[top] >= 0:
                continue
            root[top], reached = top, [top]
            for parent in reached:
                for node, pair, value in around[parent]:
                    if root[node] < 0:
                        root[node], above = top, multiple[parent]
                        multiple[node] = above / value if node < problem.buyer_count else above * value
                        self.links.append((node, parent, pair))
                        reached.append(node)
        if len(self.links) < len(self.flexible) or any(root[pin] != pin for pin in pins):
            raise LostError
        self.root, self.multiple = np.array(root), np.array(multiple, dtype=problem.value.dtype)

    def _gather_terms(self) -> None:
        """The money that prices give to each node, beside the forest; and the trees' equations."""
        problem, count = self.problem, len(self.state)
        bought, goods = np.flatnonzero(self.stair > 1), np.arange(problem.buyer_count, count)
        units, taken = problem.reach[self.at[bought]], problem.filled(count, -1)
        np.add.at(taken, problem.good[bought], units)
        self.payee = np.concatenate([problem.owner, problem.buyer[bought], goods])
        self.priced = np.concatenate([problem.owned, problem.good[bought], goods])
        self.weight = np.concatenate([problem.share, -units, taken[goods]])

        free = np.flatnonzero((self.root == np.arange(count)) & ~self.pinned)
        size, number = len(free), np.full(count, len(free))
        number[free] = np.arange(size)
        self.tree = number[self.root]  # all pinned trees share the last number, whose row and column go
        matrix = problem.filled((size + 1, size + 1))
        cells = self.tree[self.payee] * (size + 1) + self.tree[self.priced]
        np.add.at(matrix.reshape(-1), cells, self.weight * self.multiple[self.priced])
        matrix[:, size] = self._by_tree(problem.cover, size)
        self.matrix = matrix[:size]

    def _by_tree(self, money: Array, size: int) -> Array:
        sums = self.problem.filled(size + 1)
        np.add.at(sums, self.tree, money)
        return sums

    def _excess(self, levels: Array, money: Array) -> Array:
        """What each node must pass into the forest. A good's is negative while it has units to sell."""
        excess = money.copy()
        np.add.at(excess, self.payee, self.weight * levels[self.priced])
        return excess

    def _solve(self, excess: Array) -> tuple[Array, Array]:
        """Scales and y that balance the free trees, and the direction in which they stay balanced."""
        size = len(self.matrix)
        if not size:
            return self.problem.filled(1), self.problem.filled(1, 1)
        solver = _solve_exactly if self.problem.exact else _solve_in_floats
        return solver(self.matrix, -self._by_tree(excess, size)[:size])

    def _point(
        self,
        unknowns: Array,
        shifts: Array | None = None,
        money: Array | None = None,
        *,
        constants: bool = False,
        noise: Noise | None = None,
    ) -> Array:
        problem, y, count = self.problem, unknowns[-1], self.problem.buyer_count
        levels = self.multiple * np.append(unknowns[:-1], problem.filled(1))[self.tree]
        levels = levels if shifts is None else levels + shifts
        below = self._excess(
            levels, problem.cover * y if money is None else problem.cover * y + money
        ).tolist()
        for node, parent, _ in reversed(self.links):
            below[parent] += below[node]

        slacks = problem.filled((len(self.basis.position), 2))
        of_pairs, of_nodes = slacks[: len(self.stair)], slacks[len(self.stair) : -1]
        at, flexible = self.at, self.flexible
        for side, chosen in enumerate(self._resting):
            edge = at[chosen] - 1 + side
            surplus = problem.value[edge] * levels[problem.buyer[chosen]] - levels[problem.good[chosen]]
            surplus = surplus if noise is None else surplus - noise.bid[edge]
            of_pairs[chosen, side] = -surplus if side else surplus
        of_pairs[[pair for _, _, pair in self.links], 0] = [
            below[node] if node < count else -below[node] for node, _, _ in self.links
        ]
        capped = flexible[self.stair[flexible] < problem.last[flexible]]
        room = (problem.reach[at[capped] + 1] - problem.reach[at[capped]]) * levels[problem.good[capped]]
        room = room if noise is None else room + noise.spending[at[capped] + 1] - noise.spending[at[capped]]
        of_pairs[capped, 1] = room - of_pairs[capped, 0]

        of_nodes[:, 0], of_nodes[:, 1] = levels, -levels
        if constants:
            of_nodes[count:, 0] -= problem.bound[count:]
            of_nodes[:count, 1] += problem.bound[:count]
        for pin in np.flatnonzero(self.pinned).tolist():
            of_nodes[pin] = below[pin], -below[pin]
        slacks[-1] = int(constants) - y, y
        return np.concatenate([slacks.reshape(-1), levels])

    @cached_property
    def _resting(self) -> tuple[Array, Array]:
        """The pairs at a breakpoint that have a full segment before it, and that have one after it."""
        resting = self.stair % 2 == 0
        has_before, has_after = self.stair > 0, self.stair < self.problem.last
        return np.flatnonzero(resting & has_before), np.flatnonzero(resting & has_after)


def _solve_exactly(matrix: Array, right: Array) -> tuple[Array, Array]:
    size = len(matrix)
    reduced = fmpq_mat(np.column_stack([matrix, right]).tolist()).rref()[0]
    free = next((at for at in range(size) if not reduced[at, at]), size)
    if free < size and not reduced[size - 1, size]:
        raise LostError
    particular = [reduced[at, size + 1] for at in range(size)]
    direction = [-reduced[at, free] for at in range(size)]
    particular.insert(free, ZERO)
    direction.insert(free, ONE)
    return objects(particular), objects(direction)


def _solve_in_floats(matrix: Array, right: Array) -> tuple[Array, Array]:
    orthogonal, triangle = np.linalg.qr(matrix.T, "complete")
    try:
        return orthogonal[:, :-1] @ np.linalg.solve(triangle[:-1].T, right), orthogonal[:, -1]
    except np.linalg.LinAlgError:
        raise LostError from None
