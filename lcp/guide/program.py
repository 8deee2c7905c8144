"""A market in floats, as one convex transportation problem for all models.

Each *source* i spreads its stock over its edges, as flows 0 ≤ x ≤ cap. Each *sink* j collects a total
t_j = base_j + Σ gain·x. The flows maximise a concave objective, which `forms` gives for each LCP. At the
optimum there are *potentials*, a_i on the sources and b_j on the sinks, such that

    b_j = log(budget_j / t_j)
    x = 0 where the surplus  log_value + b_j − a_i  is negative, and x = cap where it is positive.

The surplus is log(Uλ/p). In a *grounded* program the last source and the last sink stand for the ground:
their potentials are 0, and they give and take whatever flow comes.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from flint import fmpq

from lcp.arrays.logarithms import column_logarithms
from verify.market.data import MarketData
from verify.numbers.column import Array, Column


class Potentials(NamedTuple):
    source: Array
    sink: Array


@dataclass(frozen=True)
class Program(ABC):
    segment: Array  # each edge's position among the market's. They rise.
    source: Array
    sink: Array
    log_value: Array
    cap: Array  # infinite where it cannot bind
    stock: Array
    base: Array
    budget: Array
    grounded: bool
    coarse: bool  # the values are small integers, so they tie or are far apart
    log_money: float  # the program's unit of money

    def __len__(self) -> int:
        return len(self.segment)

    def __getitem__(self, edges: Array | slice) -> Self:
        kept = {
            name: getattr(self, name)[edges] for name in ("segment", "source", "sink", "log_value", "cap")
        }
        return replace(self, **kept)

    @abstractmethod
    def gain(self) -> Array:
        """What a unit of flow on each edge adds to its sink's total."""

    @abstractmethod
    def first_sinks(self) -> Array:
        """Potentials for the sinks to start from."""

    @abstractmethod
    def sink_money(self, totals: Array) -> Array:
        """The money that passes through each sink."""

    @abstractmethod
    def flow_prices(self, potentials: Potentials) -> Array:
        """The money that a unit of each source's flow stands for."""

    @abstractmethod
    def potentials_at(self, log_price: Array) -> Potentials:
        """Given the log price of each edge's good, with each buyer's best edge tight."""

    @abstractmethod
    def with_surpluses(
        self, log_price: Array, old: Array, new: Array, full: Array
    ) -> tuple[Self, Potentials]:
        """The program whose edges have the `new` surpluses in place of the `old`, at the same potentials."""

    # The interior-point method works in the variables in which the dual is convex.

    @abstractmethod
    def variables(self, potentials: Array) -> Array: ...

    @abstractmethod
    def potentials(self, variables: Array) -> Array: ...

    @abstractmethod
    def linearised(self, gain: Array, totals: Array, sinks: Array) -> tuple[Array, Array, Array]:
        """For the sinks' variables: what each edge is offered, and each sink's curvature and error."""

    @abstractmethod
    def steepest_fall(self, sinks: Array, step: Array) -> float:
        """The least step/variable among sink variables that must stay positive, or 0."""

    def surplus(self, potentials: Potentials, edges: Array | slice = slice(None)) -> Array:
        surplus: Array = potentials.sink.take(self.sink[edges])
        surplus += self.log_value[edges]
        surplus -= potentials.source.take(self.source[edges])
        return surplus

    def sizes(self, potentials: Potentials) -> Array:
        """The most flow that each edge could carry."""
        total = self.budget / np.exp(potentials.sink)
        sizes: Array = np.minimum(
            np.minimum(self.cap, self.stock[self.source]), total[self.sink] / self.gain()
        )
        return sizes

    def hold_the_ground(self, *per_node: Array) -> None:
        """Zero the ground's entry in these potentials, steps or errors."""
        for numbers in per_node if self.grounded else ():
            numbers[-1] = 0

    def on_the_ground(self) -> Array:
        """A mask of the edges."""
        return np.asarray(self.from_the_ground() | (self.grounded & (self.sink == len(self.base) - 1)))

    def from_the_ground(self, edges: Array | slice = slice(None)) -> Array:
        """A mask. Each such edge is all that bounds its sink's potential, so none is ever left out."""
        source = self.source[edges]
        return np.asarray(source == len(self.stock) - 1) if self.grounded else np.zeros(len(source), bool)

    def with_fixed_flows(self, fixed: Array, flows: Array) -> Self:
        """Without the masked edges and their sources. Their flows count in their sinks' bases."""
        if not fixed.any():
            return self
        gone, kept = self[np.flatnonzero(fixed)], self[np.flatnonzero(~fixed)]
        stays = gone.per_source(None) == 0
        base = self.base + gone.per_sink(gone.gain() * flows)
        return replace(kept, source=(np.cumsum(stays) - 1)[kept.source], stock=self.stock[stays], base=base)

    def per_source(self, amounts: Array | None) -> Array:
        return np.bincount(self.source, amounts, len(self.stock))

    def per_sink(self, amounts: Array | None) -> Array:
        return np.bincount(self.sink, amounts, len(self.base))


def logs_of_sizes(sizes: Column[fmpq]) -> Array:
    """Of budgets or supplies, and last of the ground's 1."""
    return np.append(column_logarithms(sizes), 0.0)


def log_surplus(market: MarketData, log_levels: Array, edges: Array | slice) -> Array:
    """log(Uλ/p) on these edges, given the logs of the nodes' levels."""
    buyer, good = market.ends(edges)
    surplus: Array = column_logarithms(market.edges.values[edges]) + log_levels[buyer] - log_levels[good]
    return surplus
