"""The prices that rates give: each chore goes to the lowest bid, where a bid is a rate times a cost.

Logarithms pick the few pairs that exact arithmetic must compare, so nothing here depends on floats.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from flint import arb, fmpq

from lcp.arrays.logarithms import logarithms
from lcp.chores.routing import Edge, Tree, in_whole_numbers, spanning_trees
from lcp.chores.work import Work
from lcp.items.logged import may_be_least
from signtest.precision import working_precision
from verify.chores.rates import best_rates
from verify.numbers.column import Array
from verify.numbers.rational import ZERO

_BALL_BITS = 128


class Pay:
    def __init__(self, work: Work, rates: list[fmpq]) -> None:
        self.work, self.rates, self.first_chore = work, rates, len(rates)
        log_bids = work.logs + logarithms(rates)[:, None]
        self.log_gaps = log_bids - log_bids.min(axis=0)
        people, chores = np.nonzero(may_be_least(self.log_gaps))
        bids = list(zip(people.tolist(), chores.tolist(), self._bids(people, chores), strict=True))
        lowest: dict[int, fmpq] = {}
        for _, chore, bid in bids:
            lowest[chore] = min(bid, lowest.get(chore, bid))
        self.prices = [lowest[chore] for chore in range(len(work.chores))]
        self.winners: list[Edge] = [
            (person, self.first_chore + chore) for person, chore, bid in bids if bid == lowest[chore]
        ]

    @staticmethod
    def at_prices(work: Work, prices: Sequence[fmpq]) -> "Pay":
        """Everybody bids at their best rate for these prices, which are of all the market's chores."""
        rates = best_rates(work.market, prices)
        return Pay(work, [rates[person] for person in work.people])

    @cached_property
    def market_prices(self) -> list[fmpq]:
        """With 0 for the market's other chores."""
        prices = dict(zip(self.work.chores, self.prices, strict=True))
        return [prices.get(chore, ZERO) for chore in range(len(self.work.market.goods))]

    def _bids(self, people: Array, chores: Array) -> list[fmpq]:
        costs = self.work.costs(people, chores)
        return [self.rates[person] * cost for person, cost in zip(people.tolist(), costs, strict=True)]

    @cached_property
    def groups(self) -> list[Tree]:
        """The people and chores that winning bids connect."""
        return spanning_trees(self.first_chore + len(self.prices), self.winners)

    @cached_property
    def payouts(self) -> list[fmpq]:
        return [price * supply for price, supply in zip(self.prices, self.work.supplies, strict=True)]

    def excess(self, earnings: Sequence[fmpq]) -> list[fmpq]:
        """Of each node, as `route` takes it, if the payouts are shared in proportion to these earnings."""
        earned, paid = in_whole_numbers(earnings)[0], in_whole_numbers(self.payouts)[0]
        all_earned, all_paid = sum(earned, ZERO), sum(paid, ZERO)
        return [part * all_paid for part in earned] + [-part * all_earned for part in paid]

    def short_of_work(self, excess: Sequence[fmpq]) -> set[int]:
        """The nodes of all groups whose chores pay less than their people must earn."""
        short = (group for group in self.groups if sum((excess[node] for node in group), ZERO) > 0)
        return {node for group in short for node in group}

    def is_surely_one_tree(self, earnings: Sequence[fmpq]) -> bool:
        """Whether balls prove that a spanning tree of winning bids gives these earnings, using each edge."""
        if len(self.groups) > 1:
            return False
        with working_precision(_BALL_BITS):
            earned, paid = list(map(arb, earnings)), list(map(arb, self.payouts))
            scale = sum(paid, arb(0)) / sum(earned, arb(0))
            excess = [part * scale for part in earned] + [-part for part in paid]
            for node, parent in reversed(list(self.groups[0].items())[1:]):
                if not (excess[node] > 0 if node < self.first_chore else excess[node] < 0):
                    return False
                excess[parent] += excess[node]
        return True

    def lowered(self, nodes: set[int]) -> "Pay":
        """These people bid less, in step, until one wins a chore outside the nodes. They may do some such."""
        people = np.array([person for person in range(self.first_chore) if person in nodes])
        others = np.array([at for at in range(len(self.prices)) if self.first_chore + at not in nodes])
        rows, columns = np.nonzero(may_be_least(self.log_gaps[np.ix_(people, others)]))
        bids = zip(others[columns].tolist(), self._bids(people[rows], others[columns]), strict=True)
        factor = max(self.prices[chore] / bid for chore, bid in bids)
        return Pay(self.work, [rate * factor if at in nodes else rate for at, rate in enumerate(self.rates)])
