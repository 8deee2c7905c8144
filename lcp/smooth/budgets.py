"""The money of a Fisher market, which does not depend on the prices."""

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import arb, fmpq

from lcp.arrays.logarithms import logarithms
from lcp.smooth.money import Shares
from lcp.smooth.tables import as_fraction
from signtest.precision import working_precision
from verify.numbers.column import Array
from verify.smooth.ces import CesProof
from verify.smooth.core import Core
from verify.smooth.proof import balanced_sum


class Budgets:
    def __init__(self, core: Core) -> None:
        self.core, self.logs = core, logarithms(core.budgets)
        self.total = balanced_sum(core.budgets)
        self.log_total = float(np.logaddexp.reduce(self.logs))
        self.log_inequality = self.log_total - float(self.logs.min())

    def log_incomes(self, worths: Array) -> Array:
        return self.logs

    def with_income_effects(self, moves: Any, worths: Array) -> Any:
        return moves

    def newton_step(self, proof: CesProof, by_slopes: Callable[[Array], Array]) -> list[fmpq] | None:
        """The slopes are never near to singular, so those in floats will do."""
        with working_precision(proof.bits):
            excess = [load.log().mid() for load in proof.spending.loads]
            size = max(map(abs, excess)) or arb(1)
            step = by_slopes(np.array([float(part / size) for part in excess]))
            return [as_fraction(size * part) for part in step.tolist()] if np.isfinite(step).all() else None

    def cobb_douglas_prices(self, shares: Shares) -> list[fmpq]:
        supplies = self.core.supplies
        takings: list[list[fmpq]] = [[] for _ in supplies]
        for budget, row in zip(self.core.budgets, shares, strict=True):
            for column, share in row.items():
                takings[column].append(budget * share)
        return [balanced_sum(paid) / supply for paid, supply in zip(takings, supplies, strict=True)]
