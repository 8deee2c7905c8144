"""The guide's program for each LCP, and a market's translation into it.

| LCP | source | sink | flow | source's potential | sink's potential | sink's total |
| 1 | buyer | good | money | −log λ | −log p | the price |
| 2 | good | buyer | share of the supply | log p | log λ | the utility |

A market without caps fits both. Its sources are then its larger side, most of which have one edge in the end.
"""

from dataclasses import replace
from typing import Self

import numpy as np

from lcp.arrays.groups import largest
from lcp.arrays.logarithms import column_logarithms
from lcp.engine.models import caps_of
from lcp.guide.program import Potentials, Program, logs_of_sizes
from verify.market.data import MarketData
from verify.numbers.column import Array


class SpendingProgram(Program):
    """LCP 1: maximise Σ x·log U − Σ t·log t. The dual is convex in the potentials themselves."""

    def gain(self) -> Array:
        return np.broadcast_to(1.0, len(self))

    def first_sinks(self) -> Array:
        if not self.grounded:
            return -largest(self.log_value, self.sink, len(self.base))
        # Each good at its top bid. A buyer's edge to the ground holds the scale of its other values.
        scale, keeps = np.zeros(len(self.stock)), self.sink == len(self.base) - 1
        scale[self.source[keeps]] = self.log_value[keeps]
        return -largest(self.log_value - scale[self.source], self.sink, len(self.base))

    def sink_money(self, totals: Array) -> Array:
        return totals

    def flow_prices(self, potentials: Potentials) -> Array:
        return np.ones(len(self.stock))

    def potentials_at(self, log_price: Array) -> Potentials:
        sink = np.zeros(len(self.base))
        sink[self.sink] = -log_price
        return Potentials(largest(self.log_value - log_price, self.source, len(self.stock)), sink)

    def with_surpluses(
        self, log_price: Array, old: Array, new: Array, full: Array
    ) -> tuple[Self, Potentials]:
        potentials = Potentials(np.zeros(len(self.stock)), np.zeros(len(self.base)))
        potentials.sink[self.sink] = -log_price
        potentials.source[self.source] = self.log_value - log_price - old
        return replace(self, log_value=self.log_value - old + new, coarse=False), potentials

    def variables(self, potentials: Array) -> Array:
        return potentials.copy()

    def potentials(self, variables: Array) -> Array:
        return variables

    def linearised(self, gain: Array, totals: Array, sinks: Array) -> tuple[Array, Array, Array]:
        return self.log_value + sinks[self.sink], totals, -np.log(totals) - sinks

    def steepest_fall(self, sinks: Array, step: Array) -> float:
        return 0.0


class UtilityProgram(Program):
    """LCP 2: maximise Σ M·log t. The dual is convex in p and λ."""

    def gain(self) -> Array:
        return np.asarray(np.exp(self.log_value))

    def first_sinks(self) -> Array:
        if not self.grounded:
            return np.zeros(len(self.base))
        # Nobody is paced. A buyer's edge from the ground holds the scale of its other values.
        sinks, keeps = np.zeros(len(self.base)), self.source == len(self.stock) - 1
        sinks[self.sink[keeps]] = -self.log_value[keeps]
        return sinks

    def sink_money(self, totals: Array) -> Array:
        return self.budget

    def flow_prices(self, potentials: Potentials) -> Array:
        return np.asarray(np.exp(potentials.source))

    def potentials_at(self, log_price: Array) -> Potentials:
        source = np.zeros(len(self.stock))
        source[self.source] = log_price
        return Potentials(source, -largest(self.log_value - log_price, self.sink, len(self.base)))

    def with_surpluses(
        self, log_price: Array, old: Array, new: Array, full: Array
    ) -> tuple[Self, Potentials]:
        potentials = Potentials(np.zeros(len(self.stock)), np.zeros(len(self.base)))
        potentials.source[self.source] = log_price
        potentials.sink[self.sink] = old - self.log_value + log_price
        changed = replace(self, log_value=self.log_value - old + new, coarse=False)
        # What a full edge is worth to its buyer must stay as it was.
        lost = np.where(full, (self.gain() - changed.gain()) * self.cap, 0)
        return replace(changed, base=self.base + self.per_sink(lost)), potentials

    def variables(self, potentials: Array) -> Array:
        return np.asarray(np.exp(potentials))

    def potentials(self, variables: Array) -> Array:
        return np.asarray(np.log(variables))

    def linearised(self, gain: Array, totals: Array, sinks: Array) -> tuple[Array, Array, Array]:
        return gain * sinks[self.sink], totals / sinks, self.budget / totals - sinks

    def steepest_fall(self, sinks: Array, step: Array) -> float:
        return float((step / sinks).min())


_WIDE = 1.5  # goods a buyer
_GROUND_STOCK = 1e30  # more than any flow, in a program whose largest budget is 1
_LEAST_WORTH = 1e-300  # in place of one that floats take for 0
_LOG_RANGE = 150.0  # beyond this, products of a few numbers would leave the range of floats


def program_of(market: MarketData) -> tuple[Program, Array]:
    """The program, and the edges left out of it as full: their source's stock fills all its edges."""
    edges, grounded = market.edges, market.rules.values_are_money
    log_supply, log_budget = logs_of_sizes(market.supply_column), logs_of_sizes(market.spendable_column)
    log_value = column_logarithms(edges.values)
    if log_supply.any():
        log_value += log_supply[edges.good]
    if grounded:  # money beyond twice the worth of everything is kept in any case
        bids = slice(len(market.live))
        worth = np.bincount(edges.buyer[bids], np.exp(log_value[bids]), len(log_budget))
        log_budget = np.minimum(log_budget, np.log(np.maximum(2 * worth, _LEAST_WORTH)))
    log_money = float(log_budget[:-1].max())
    if grounded:
        log_value[edges.good < len(market.goods)] -= log_money
    _normalise(log_value, edges.buyer, len(market.buyers))
    budget = np.exp(np.maximum(log_budget - log_money, -_LOG_RANGE))

    capped = np.flatnonzero(edges.capped)
    wide = len(market.goods) > _WIDE * len(market.buyers)
    form: type[SpendingProgram | UtilityProgram]
    if caps_of(market).buyers_are_sources if len(capped) else not wide:
        form, source, sink, log_stock = SpendingProgram, edges.buyer, edges.good, log_budget
        stock, budget = budget, np.ones(len(log_supply))
    else:
        form, source, sink, log_stock = UtilityProgram, edges.good, edges.buyer, log_supply
        stock = np.ones(len(log_supply))
    stock[-1] = budget[-1] = _GROUND_STOCK

    cap, settled = np.broadcast_to(np.inf, len(edges)), np.zeros(len(edges), dtype=bool)
    if len(capped):
        share = np.exp(
            np.clip(column_logarithms(edges.caps[capped]) - log_stock[source[capped]], -_LOG_RANGE, 1)
        )
        cap = cap.copy()
        cap[capped] = share * stock[source[capped]]
        settled = (np.bincount(source, cap, len(stock)) < stock * (1 + 1e-10))[source]
        cap[~settled & (cap > stock[source] * (1 - 1e-14))] = np.inf
    sample = edges.values.floats[:: len(edges) // 1000 + 1]
    coarse = bool(((sample <= 100) & (sample == np.rint(sample))).all())
    whole = form(
        np.arange(len(edges), dtype=np.int32),
        source,
        sink,
        log_value,
        cap,
        stock,
        np.zeros(len(budget)),
        budget,
        grounded,
        coarse,
        log_money,
    )
    return _without_idle_nodes(whole.with_fixed_flows(settled, cap[settled])), np.flatnonzero(settled)


def _normalise(log_value: Array, buyer: Array, buyers: int) -> None:
    """Make each buyer's best value 1, and keep the others within the range of floats. The ground's stay."""
    if len(log_value) and np.ptp(log_value) > _LOG_RANGE:
        log_value[:] = _squeezed(log_value)
    best = largest(log_value, buyer, buyers + 1)
    best[-1] = 0
    log_value -= best[buyer]
    np.maximum(log_value, -_LOG_RANGE, out=log_value)


def _squeezed(logs: Array) -> Array:
    """With each vast gap narrowed to a large one, which keeps the ratios within each group."""
    order = np.argsort(-logs)
    squeezed = np.empty(len(logs))
    squeezed[order] = np.cumsum(np.maximum(np.diff(logs[order], prepend=0), -_LOG_RANGE / 5))
    return squeezed


def _without_idle_nodes(program: Program) -> Program:
    sources, sinks = program.per_source(None) > 0, program.per_sink(None) > 0
    sources[-1] = sinks[-1] = program.grounded

    def renumbered(nodes: Array, kept: Array) -> Array:
        return nodes if kept[:-1].all() else (np.cumsum(kept) - 1)[nodes]

    return replace(
        program,
        source=renumbered(program.source, sources),
        sink=renumbered(program.sink, sinks),
        stock=program.stock[sources],
        base=program.base[sinks],
        budget=program.budget[sinks],
    )


def log_prices(market: MarketData, program: Program, per_unit: Array) -> Array:
    """For each edge, the log price of its good in the program's terms, given those of the goods."""
    of_supplies = per_unit + logs_of_sizes(market.supply_column)[:-1] - program.log_money
    return np.asarray(np.append(of_supplies, 0.0)[market.edges.good[program.segment]])
