"""A market's parts: the goods that are given away, and the groups among which money circulates."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from lcp.lemke.problem import Pair, Pieces
from verify.market.data import MarketData
from verify.numbers.rational import rational


class Part(NamedTuple):
    buyers: list[int]
    goods: list[int]


def pieces_of(market: MarketData) -> dict[Pair, Pieces]:
    """The live segments by pair, with neighbours of equal value joined."""
    live = market.live
    pieces: dict[Pair, Pieces] = defaultdict(list)
    pairs = zip(live.buyer.tolist(), live.good.tolist(), strict=True)
    for pair, value, cap in zip(pairs, live.values.numbers(), live.caps.numbers(), strict=True):
        steps = pieces[pair]
        if steps and steps[-1][0] == value:
            earlier = steps.pop()[1]
            cap = None if cap is None or earlier is None else cap + earlier
        steps.append((rational(value), cap))
    return dict(pieces)


class Circulation:
    """Money moves from a buyer to a priced good that the buyer values, and from a good to its owners."""

    def __init__(self, market: MarketData, pairs: list[Pair], priced: set[int]) -> None:
        self.first_good = count = len(market.buyers)
        self.onward: list[list[int]] = [[] for _ in range(market.ground)]
        for buyer, good in pairs:
            if good in priced:
                self.onward[buyer].append(count + good)
        for buyer, good, _ in market.owned:
            if good in priced:
                self.onward[count + good].append(buyer)

    def components(self) -> list[Part]:
        """The strongly connected ones, each before those that it could send money to."""
        from scipy.sparse import csgraph, csr_array  # slow to load

        size, heads = len(self.onward), [head for heads in self.onward for head in heads]
        starts = np.cumsum([0, *map(len, self.onward)])
        graph = csr_array((np.ones(len(heads)), heads, starts), shape=(size, size))
        labels = csgraph.connected_components(graph, connection="strong")[1].tolist()
        parts: dict[int, Part] = defaultdict(lambda: Part([], []))
        order: TopologicalSorter[int] = TopologicalSorter()
        for node, label in enumerate(labels):
            if node < self.first_good:
                parts[label].buyers.append(node)
            else:
                parts[label].goods.append(node - self.first_good)
            order.add(label)
            for later in sorted({labels[head] for head in self.onward[node]} - {label}):
                order.add(later, label)
        return [parts[label] for label in order.static_order()]

    def closed_groups(self) -> Iterator[set[int]]:
        """For each component, the buyers whom its money could reach."""
        for buyers, goods in reversed(self.components()):
            reached = [*buyers, *(self.first_good + good for good in goods)]
            if not self.onward[reached[0]]:
                continue  # it takes no part
            seen = set(reached)
            for node in reached:
                fresh = [head for head in self.onward[node] if head not in seen]
                seen.update(fresh)
                reached += fresh
            yield {node for node in seen if node < self.first_good}
