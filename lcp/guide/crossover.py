"""From flows spread over tied edges to flows on a forest.

Given flows 0 ≤ x ≤ cap, find others with the same total at each node in which the edges with 0 < x < cap have
no cycle. Pushing money round a cycle until one of its edges reaches a bound removes that cycle.
"""

from typing import Any

import numpy as np

from lcp.engine.basis import EMPTY, FLEXIBLE, FULL
from verify.numbers.column import Array

_LOOKS_PER_NODE = 50
_MANY_CYCLES = 100


def on_a_forest(left: Array, right: Array, flow: Array, cap: Array, ground: int) -> Array:
    """A state for each edge between the nodes `left` and `right`, with no cycle of flexible ones.

    The ground is the last node. Its total is free, so it may be on either side.
    """
    states = np.full(len(flow), FLEXIBLE, dtype=np.int8)
    inner = _without_twigs(left, right)
    if len(inner) > _MANY_CYCLES + np.count_nonzero(np.bincount(np.append(left[inner], right[inner]))):
        flow = flow.copy()
        flow[inner] = _sparser(left[inner], right[inner], flow[inner], cap[inner], ground)
        states[inner] = np.where(flow[inner] > 0, FULL, EMPTY)
        inner = inner[_needed(left[inner], right[inner], (flow[inner] > 0) & (flow[inner] < cap[inner]))]
        states[inner] = FLEXIBLE
        inner = inner[_without_twigs(left[inner], right[inner])]
    # Numbered afresh, the ground is still the last.
    nodes, pairs = np.unique(np.append([left[inner], right[inner]], ground), return_inverse=True)
    ends = list(zip(*pairs[:-1].reshape(2, -1).tolist(), strict=True))
    flow, cap = flow[inner], cap[inner]
    margin = np.minimum(flow, cap - flow)
    spanning, spare = spanning_forest(ends, np.argsort(-margin).tolist(), len(nodes))
    found = np.where(flow > margin, FULL, EMPTY)
    found[spanning] = FLEXIBLE
    if inside := [edge for edge in spare if margin[edge]]:
        forest = Forest(ends, spanning, len(nodes), flow.tolist(), cap.tolist(), found.tolist())
        forest.cancel(inside)
        found = np.array(forest.states)
    states[inner] = found
    return states


def _without_twigs(left: Array, right: Array) -> Array:
    """The edges, less those that lead only to leaves, and so lie on no cycle."""
    edges = np.arange(len(left))
    for _ in range(3 if len(edges) > _MANY_CYCLES else 0):
        degree = np.bincount(np.concatenate([left[edges], right[edges]]))
        edges = edges[(degree[left[edges]] > 1) & (degree[right[edges]] > 1)]
    return edges


def _sparser(left: Array, right: Array, flow: Array, cap: Array, ground: int) -> Array:
    """Flows with about the same total at each node, and few cycles: augmenting paths leave few."""
    from scipy.sparse import csr_array  # slow to import, and small markets never need it
    from scipy.sparse.csgraph import maximum_flow

    # Each edge to the ground gets an end of its own, so that it keeps its flow and no total is vast.
    own = ground + np.arange(len(flow))
    left, right = np.where(left == ground, own, left), np.where(right == ground, own, right)
    ends, node_count = np.concatenate([left, right]), ground + len(flow)
    totals = np.bincount(ends, np.tile(flow, 2))
    if not totals[ends].min() > 1e-4 * totals.max():  # SciPy's capacities are 32-bit integers
        return flow
    unit = totals.max() / 2**30
    totals = np.bincount(ends, np.tile(np.rint(flow / unit), 2))
    room = np.ceil(np.minimum(cap / unit, 2**30 + 2**29))
    # Each edge passes through a node of its own, which keeps parallel edges apart.
    middle, source = node_count + np.arange(len(flow)), node_count + len(flow)
    sink = source + 1
    senders, takers = np.unique(left), np.unique(right)
    tails = np.concatenate([left, middle, np.full(len(senders), source), takers])
    heads = np.concatenate([middle, right, senders, np.full(len(takers), sink)])
    sizes = np.concatenate([room, room, totals[senders], totals[takers]])
    arcs = sizes.astype(np.int32), (tails.astype(np.int32), heads.astype(np.int32))
    found = maximum_flow(csr_array(arcs, shape=(sink + 1, sink + 1)), source, sink).flow[left, middle]
    sparser: Array = np.minimum(np.asarray(found).ravel() * unit, cap)  # SciPy 1.13 gives a matrix
    return sparser


def _needed(left: Array, right: Array, between: Array) -> Array:
    """A mask: the edges between their bounds, and one other for each two parts that those leave apart."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    size = int(max(left.max(), right.max())) + 1
    ends = left[between].astype(np.int32), right[between].astype(np.int32)
    graph = csr_array((np.ones(len(ends[0])), ends), shape=(size, size))
    part = connected_components(graph, directed=False)[1].astype(np.intp)
    joining = np.flatnonzero(part[left] != part[right])
    _, first = np.unique(part[left[joining]] * size + part[right[joining]], return_index=True)
    needed = between.copy()
    needed[joining[first]] = True
    return needed


def spanning_forest(
    ends: list[tuple[int, int]], order: list[int], node_count: int
) -> tuple[list[int], list[int]]:
    """The edges that join trees, taken in order, and the others. SciPy's would merge parallel edges."""
    leader = list(range(node_count))
    spanning: list[int] = []
    spare: list[int] = []
    for edge in order:
        one, other = ends[edge]
        while leader[one] != one:
            leader[one] = one = leader[leader[one]]
        while leader[other] != other:
            leader[other] = other = leader[leader[other]]
        leader[one] = other
        (spare if one == other else spanning).append(edge)
    return spanning, spare


class Forest:
    """Flows, as floats or as long integers, on a spanning forest and on edges that close cycles in it."""

    def __init__(
        self,
        ends: list[tuple[int, int]],
        spanning: list[int],
        node_count: int,
        flow: list[Any],
        cap: list[Any],
        states: list[int],
    ) -> None:
        self.ends, self.flow, self.cap = ends, flow, cap
        self.states = states
        self.parent, self.link = [-1] * node_count, [-1] * node_count
        neighbours: list[list[tuple[int, int]]] = [[] for _ in range(node_count)]
        for edge in spanning:
            one, other = ends[edge]
            neighbours[one].append((edge, other))
            neighbours[other].append((edge, one))
        for root in reversed(range(node_count)):  # the ground is the last node, and must be a root
            reached = [root] if self.link[root] < 0 else []
            for node in reached:
                for edge, child in neighbours[node]:
                    if edge != self.link[node]:
                        self.parent[child], self.link[child] = node, edge
                        reached.append(child)

    def cancel(self, spare: list[int]) -> None:
        """Move each of these edges toward its nearer bound."""
        for edge in reversed(spare):
            self._push(edge, self.flow[edge] <= self.cap[edge] - self.flow[edge])

    def optimise(self, worth: list[int]) -> None:
        """Network simplex pivots, given each edge's log value as a long integer."""
        looks = _LOOKS_PER_NODE * len(self.parent)  # past this, another magnification is quicker
        while looks > 0 and (gaining := self._improve(worth)):
            looks -= gaining

    def _improve(self, worth: list[int]) -> int:
        """Pivot on each edge whose cycle gains. Returns how many there were."""
        potential, states = self._potentials(worth), self.states
        gains = [
            ((worth[edge] - potential[one] - potential[other]) * (1 if state == EMPTY else -1), edge)
            for edge, (state, (one, other)) in enumerate(zip(states, self.ends, strict=True))
            if state != FLEXIBLE
        ]
        noise = 4 * len(potential)  # each worth is rounded
        gaining = sorted((pair for pair in gains if pair[0] > noise), reverse=True)
        for _, edge in gaining[: len(potential)]:
            paths = self._paths_to_ancestor(*self.ends[edge])
            gain = worth[edge] + sum(
                worth[self.link[node]] * (at % 2 * 2 - 1) for path in paths for at, node in enumerate(path)
            )
            if gain > noise if states[edge] == EMPTY else gain < -noise:
                self._push(edge, states[edge] == FULL)
        return len(gaining)

    def _potentials(self, worth: list[int]) -> list[int]:
        """Numbers on the nodes that add up to the worth across every tree edge."""
        children: list[list[int]] = [[] for _ in range(len(self.parent) + 1)]
        for node, parent in enumerate(self.parent):
            children[parent].append(node)
        potential, reached = [0] * len(self.parent), children[-1]
        for node in reached:
            for child in children[node]:
                potential[child] = worth[self.link[child]] - potential[node]
                reached.append(child)
        return potential

    def _push(self, edge: int, empties: bool) -> None:
        """Move the edge toward a bound until it, or a tree edge that it then replaces, reaches one."""
        flow, cap, link = self.flow, self.cap, self.link
        amount = flow[edge] if empties else cap[edge] - flow[edge]
        paths = self._paths_to_ancestor(*self.ends[edge])
        # Going up from either end, the tree edges gain and lose in turn.
        gaining = [node for path in paths for node in path[not empties :: 2]]
        losing = [node for path in paths for node in path[empties::2]]
        blocked, state = -1, EMPTY if empties else FULL
        for node in losing:
            if flow[link[node]] < amount:
                amount, blocked, state = flow[link[node]], node, EMPTY
        for node in gaining:
            if cap[link[node]] - flow[link[node]] < amount:
                amount, blocked, state = cap[link[node]] - flow[link[node]], node, FULL
        amount = max(amount, 0)
        for node in losing:
            flow[link[node]] -= amount
        for node in gaining:
            flow[link[node]] += amount
        flow[edge] += -amount if empties else amount
        if blocked < 0:
            self.states[edge] = state
            return
        side = blocked in paths[1]
        above, leaving = self.ends[edge][not side], edge
        for node in paths[side][: paths[side].index(blocked) + 1]:
            self.parent[node], above = above, node
            link[node], leaving = leaving, link[node]
        self.states[edge], self.states[leaving] = FLEXIBLE, state

    def _paths_to_ancestor(self, one: int, other: int) -> tuple[list[int], list[int]]:
        parent, first, second = self.parent, [], []
        while one >= 0:
            first.append(one)
            one = parent[one]
        above_first = set(first)
        while other not in above_first:
            second.append(other)
            other = parent[other]
        return first[: first.index(other)], second
