"""Rough prices of a strongly connected linear exchange market.

At a temperature T, let each buyer spend in proportion to (U/p)^(1/T). Solve, for x = log p,

    log(money that flows to good j from other goods) = log(money that flows from j to other goods),

and let T fall. All sums have positive terms and are kept as logarithms, so any range of sizes is safe.
"""

import math
from collections.abc import Mapping

import numpy as np
from flint import fmpq
from scipy import sparse

from lcp.arrays.logarithms import log_sums, logarithms
from lcp.lemke.problem import Pair
from verify.numbers.column import Array

_HOTTEST, _COOLING, _STAGES = 30.0, 0.6, 42
_NEWTON_STEPS, _HALVINGS = 30, 12
_BALANCED = 1e-3  # the logarithm of a good's inflow over its outflow, below which it counts as 0
_SINGULAR = 1e-9  # of the greatest singular value. Prices have no scale, so one of those is 0.
_BITS = 36  # of each price


def estimated_prices(values: Mapping[Pair, fmpq], shares: Mapping[Pair, fmpq], goods: int) -> list[fmpq]:
    economy, logs = _Smoothed(values, shares, goods), np.zeros(goods)
    with np.errstate(all="ignore"):
        earlier = logs = economy.balanced(logs, _HOTTEST)
        for temperature in _HOTTEST * _COOLING ** np.arange(1, _STAGES):
            # As T falls, x comes to be linear in it.
            earlier, logs = logs, economy.balanced(logs + _COOLING * (logs - earlier), temperature)
    exponents, fractions = np.divmod((logs - logs.max()) / math.log(2), 1)
    return [
        fmpq(round(2 ** (fraction + _BITS))) * fmpq(2) ** (int(exponent) - _BITS)
        for exponent, fraction in zip(exponents.tolist(), fractions.tolist(), strict=True)
    ]


class _Smoothed:
    def __init__(self, values: Mapping[Pair, fmpq], shares: Mapping[Pair, fmpq], goods: int) -> None:
        (self.buyer, self.good), (owner, owned) = (np.array(list(table)).T for table in (values, shares))
        self.values, self.goods, self.buyers = logarithms(values.values()), goods, owner.max() + 1
        # A flow takes an endowment's worth, from its good, along a segment of its owner, to another good.
        endowment, segment = (_select(owner, self.buyers) @ _select(self.buyer, self.buyers).T).nonzero()
        moves = owned[endowment] != self.good[segment]
        self.segment, self.source = segment[moves], owned[endowment[moves]]
        self.target, self.shares = self.good[self.segment], logarithms(shares.values())[endowment[moves]]

    def balanced(self, logs: Array, temperature: float) -> Array:
        """By Newton's method, for as long as a step helps."""
        errors, *parts = self._errors(logs, temperature)
        for _ in range(_NEWTON_STEPS):
            if not np.isfinite(errors).all() or np.abs(errors).max() < _BALANCED:
                break
            step = np.linalg.lstsq(self._jacobian(temperature, *parts), -errors, rcond=_SINGULAR)[0]
            for length in 0.5 ** np.arange(_HALVINGS):
                trial, *parts = self._errors(logs + length * step, temperature)
                if trial @ trial < errors @ errors:
                    logs, errors = logs + length * step, trial
                    break
            else:
                break
        return logs

    def _errors(self, logs: Array, temperature: float) -> list[Array]:
        """And each segment's part of its buyer's money, and each flow's of its target's and its source's."""
        appeal = (self.values - logs[self.good]) / temperature
        split = appeal - log_sums(appeal, self.buyer, self.buyers)[self.buyer]
        flows = self.shares + logs[self.source] + split[self.segment]
        inflow, outflow = (log_sums(flows, end, self.goods) for end in (self.target, self.source))
        parts = split, flows - inflow[self.target], flows - outflow[self.source]
        return [inflow - outflow, *map(np.exp, parts)]

    def _jacobian(self, temperature: float, *parts: Array) -> Array:
        split, of_target, of_source = parts
        weights = _select(self.target, self.goods, of_target) - _select(self.source, self.goods, of_source)
        bundles = sparse.csr_array((split, (self.buyer, self.good)), shape=(self.buyers, self.goods))
        switching = (weights.T @ _select(self.buyer[self.segment], self.buyers)) @ bundles
        switching -= weights.T @ _select(self.target, self.goods)
        return np.asarray((weights.T @ _select(self.source, self.goods) + switching / temperature).toarray())


def _select(columns: Array, width: int, entries: Array | None = None) -> sparse.csr_array:
    """A matrix with one entry in each row."""
    entries = np.ones(len(columns)) if entries is None else entries
    return sparse.csr_array((entries, columns, np.arange(len(columns) + 1)), shape=(len(columns), width))
