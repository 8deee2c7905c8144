"""Some people and the paid chores that they share, as a dense table of positive costs."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from flint import fmpq

from lcp.arrays.logarithms import logarithm, logarithms
from lcp.items.logged import may_be_least
from verify.chores.market import ChoresMarket
from verify.numbers.column import Array
from verify.numbers.rational import rational

# While prices are sought, a forbidden pair costs this many times its person's dearest chore.
_DETERRENT = fmpq(2**20)
_LARGEST_LOG = 690  # of a cost. Beyond about 1e±300, floats lose digits.


@dataclass(frozen=True, eq=False)
class Work:
    """Its people and chores are numbered from 0. `people` and `chores` are their positions in the market."""

    market: ChoresMarket
    people: list[int]
    chores: list[int]
    segment: Array  # each pair's position in the market's segments, or -1 if it is forbidden
    logs: Array  # of the costs
    known: dict[int, fmpq] = field(default_factory=dict)  # the segments' costs that have been made exact

    @staticmethod
    def of(market: ChoresMarket) -> "Work":
        """All that is paid for. A forbidden pair's cost is infinite."""
        segments = market.segments
        positions = np.full(market.forbidden.shape, -1)
        positions[segments.buyer, segments.good] = np.arange(len(segments))
        logs = np.append(np.log(segments.values.floats), np.inf)
        for at in np.flatnonzero(~(abs(logs[:-1]) < _LARGEST_LOG)).tolist():
            logs[at] = logarithm(segments.values.number(at))
        segment = positions[np.ix_(market.workers, market.paid)]
        return Work(market, market.workers, market.paid, segment, logs[segment])

    def part(self, people: list[int], chores: list[int]) -> "Work":
        block = np.ix_(people, chores)
        names = [self.people[at] for at in people], [self.chores[at] for at in chores]
        return Work(self.market, *names, self.segment[block], self.logs[block])

    def with_deterrents(self) -> "Work":
        """With a finite cost for each forbidden pair. Everybody may do some chore."""
        deterrents = logarithms(_DETERRENT * cost for cost in self.dearest)
        return replace(self, logs=np.where(self.segment < 0, deterrents[:, None], self.logs))

    @cached_property
    def budgets(self) -> list[fmpq]:
        return [self.market.budgets[person] for person in self.people]

    @cached_property
    def supplies(self) -> list[fmpq]:
        return [self.market.supplies[chore] for chore in self.chores]

    @cached_property
    def dearest(self) -> list[fmpq]:
        """Each person's highest cost of a chore that they may do."""
        values, costs = self.market.segments.values, []
        for segments, logs in zip(self.segment, self.logs, strict=True):
            allowed = segments >= 0
            costs.append(max(map(rational, values[segments[allowed][may_be_least(-logs[allowed])]])))
        return costs

    def costs(self, people: Array, chores: Array) -> list[fmpq]:
        """Of these pairs, exactly."""
        segments = self.segment[people, chores].tolist()
        new = np.array([at for at in segments if at >= 0 and at not in self.known], dtype=np.intp)
        self.known.update(zip(new.tolist(), map(rational, self.market.segments.values[new]), strict=True))
        pairs = zip(people.tolist(), segments, strict=True)
        return [self.known[at] if at >= 0 else _DETERRENT * self.dearest[person] for person, at in pairs]
