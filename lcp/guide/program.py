"""A market in floats, in one form for all models.

Each *chooser* spreads its stock over its edges. Each *borrower* collects a total, `base + Σ gain·flow`, and
its appeal falls as that grows: appeal + log(total) = log(budget). An edge's surplus is
`log_value + appeal − threshold`, which is log(Uλ/p).

| model | chooser | borrower | flow | threshold | appeal | total |
| LCP 1 | buyer | good | money | −log λ | −log p | price |
| LCP 2 | good | buyer | share of supply | log p | log λ | utility |
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from verify.column import Array, Column
from verify.market import MarketData
from verify.numbers import Number

_LOG_RANGE = 150.0  # beyond this, products of a few numbers would leave the range of floats


class Levels(NamedTuple):
    threshold: Array
    appeal: Array


@dataclass(frozen=True)
class Program:
    discriminates: bool
    segment: Array  # each edge's position among the live segments
    chooser: Array
    borrower: Array
    log_value: Array
    cap: Array  # infinite where it cannot bind
    stock: Array
    base: Array
    budget: Array

    def __len__(self) -> int:
        return len(self.segment)

    def __getitem__(self, edges: Array) -> "Program":
        kept = {
            name: getattr(self, name)[edges]
            for name in ("segment", "chooser", "borrower", "log_value", "cap")
        }
        return replace(self, **kept)

    def gain(self) -> Array:
        return np.exp(self.log_value) if self.discriminates else np.broadcast_to(1.0, len(self))

    def surplus(self, levels: Levels) -> Array:
        surplus: Array = self.log_value + levels.appeal[self.borrower] - levels.threshold[self.chooser]
        return surplus

    def sizes(self, levels: Levels) -> Array:
        """The most flow that each edge could carry."""
        total = self.budget / np.exp(levels.appeal)
        sizes: Array = np.minimum(
            np.minimum(self.cap, self.stock[self.chooser]), total[self.borrower] / self.gain()
        )
        return sizes

    def per_chooser(self, amounts: Array | None) -> Array:
        return np.bincount(self.chooser, amounts, len(self.stock))

    def per_borrower(self, amounts: Array | None) -> Array:
        return np.bincount(self.borrower, amounts, len(self.base))


def program_of(market: MarketData) -> tuple[Program, Array]:
    """The program, and the live segments left out of it: their chooser's stock fills them all."""
    live = market.live
    log_supply, log_budget = (logs_of(sizes) for sizes in (market.supplies, market.spendable))
    log_value = logs(live.values) + log_supply[live.good]
    if len(live) and np.ptp(log_value) > _LOG_RANGE:
        log_value = _squeezed(log_value)
    log_value = np.maximum(
        log_value - largest(log_value, live.buyer, len(log_budget))[live.buyer], -_LOG_RANGE
    )
    richest = log_budget.max()
    budget = np.exp(np.maximum(log_budget - richest, -_LOG_RANGE))
    if market.discriminates:
        chooser, borrower, log_stock = live.good, live.buyer, log_supply
        stock = np.ones(len(log_supply))
    else:
        chooser, borrower, log_stock = live.buyer, live.good, log_budget
        stock, budget = budget, np.ones(len(log_supply))

    cap = np.full(len(live), np.inf)
    capped = np.flatnonzero(live.capped)
    share = np.exp(np.clip(logs(live.caps[capped]) - log_stock[chooser[capped]], -_LOG_RANGE, 1))
    cap[capped] = share * stock[chooser[capped]]
    settled = (np.bincount(chooser, cap, len(stock)) < stock * (1 + 1e-10))[chooser]
    segment, base = np.arange(len(live)), np.zeros(len(budget))
    program = Program(market.discriminates, segment, chooser, borrower, log_value, cap, stock, base, budget)
    if settled.any():
        filled = program[np.flatnonzero(settled)]
        program = replace(
            program[np.flatnonzero(~settled)], base=filled.per_borrower(filled.gain() * filled.cap)
        )
    program.cap[program.cap > program.stock[program.chooser] * (1 - 1e-14)] = np.inf
    return _without_idle_nodes(program), np.flatnonzero(settled)


def _squeezed(logs: Array) -> Array:
    """With each vast gap narrowed to a large one, which keeps the ratios within each group."""
    order = np.argsort(-logs)
    squeezed = np.empty(len(logs))
    squeezed[order] = np.cumsum(np.maximum(np.diff(logs[order], prepend=0), -_LOG_RANGE / 5))
    return squeezed


def _without_idle_nodes(program: Program) -> Program:
    choosers, borrowers = program.per_chooser(None) > 0, program.per_borrower(None) > 0
    if choosers.all() and borrowers.all():
        return program
    return replace(
        program,
        chooser=(np.cumsum(choosers) - 1)[program.chooser],
        borrower=(np.cumsum(borrowers) - 1)[program.borrower],
        stock=program.stock[choosers],
        base=program.base[borrowers],
        budget=program.budget[borrowers],
    )


def largest(amounts: Array, owner: Array, count: int) -> Array:
    most = np.full(count, -np.inf)
    np.maximum.at(most, owner, amounts)
    return most


def logs(column: Column) -> Array:
    result: Array = np.log(column.floats)
    unknown = np.flatnonzero(np.isnan(result))
    if len(unknown):
        result[unknown] = logs_of(column[unknown].numbers())
    return result


def logs_of(numbers: list[Number]) -> Array:
    return np.array([math.log(int(n.p)) - math.log(int(n.q)) if n > 0 else -np.inf for n in numbers])


def log_surplus(market: MarketData, log_levels: Array) -> Array:
    """log(Uλ/p) on each live segment, given the logs of the buyers' and then the goods' levels."""
    live = market.live
    surplus: Array = logs(live.values) + log_levels[live.buyer] - log_levels[len(market.buyers) :][live.good]
    return surplus
