"""The money of an exchange market: what endowments are worth at normalised prices, as the checker has it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from lcp.arrays.logarithms import log_sums, logarithms
from lcp.smooth.money import Shares
from lcp.smooth.tables import as_fraction, dense
from verify import limits
from verify.numbers.column import Array
from verify.numbers.rational import ONE, ZERO
from verify.smooth.ces import CesProof, ExchangeProof
from verify.smooth.core import Core

_MOST_GOODS = 500  # since their proof inverts a matrix of balls
_MOST_EXACT_GOODS = 60  # in an exact linear system


class Endowments:
    total = ONE
    log_total = log_inequality = 0.0

    def __init__(self, core: Core) -> None:
        assert core.owned is not None
        assert core.circle is not None
        limits.enforce(len(core.goods), _MOST_GOODS, "goods in a Cobb-Douglas or CES exchange market")
        self.core, self.holdings = core, core.owned
        self.circle, self.circles = core.circle, int(core.circle.max()) + 1
        owners, owned, units = zip(*core.owned, strict=True)
        self.owner, self.owned = np.array(owners), np.array(owned)
        self.stakes = logarithms(units) - logarithms(core.supplies)[self.owned]

    def _of_circle(self, worths: Array) -> Array:
        """The logarithm of each good's part in the worth of its circle."""
        return np.asarray(worths - log_sums(worths, self.circle, self.circles)[self.circle])

    def _earnings(self, of_circle: Array) -> Array:
        return np.asarray(self.stakes + of_circle[self.owned] - np.log(self.circles))

    def log_incomes(self, worths: Array) -> Array:
        return log_sums(self._earnings(self._of_circle(worths)), self.owner, len(self.core.buyers))

    def with_income_effects(self, moves: Any, worths: Array) -> Any:
        core, moves, of_circle = self.core, dense(moves), self._of_circle(worths)
        earnings = self._earnings(of_circle)
        incomes = log_sums(earnings, self.owner, len(core.buyers))
        moves[self.owner, self.owned] += np.exp(earnings - incomes[self.owner])
        circle_of_row = self.circle[core.column[core.row_starts]]
        return moves - (circle_of_row[:, None] == self.circle) * np.exp(of_circle)

    def newton_step(self, proof: CesProof, by_slopes: Callable[[Array], Array]) -> list[fmpq] | None:
        """The proof has worked it out in balls."""
        assert isinstance(proof, ExchangeProof)
        balls = proof.newton_step
        return None if balls is None else list(map(as_fraction, balls))

    def cobb_douglas_prices(self, shares: Shares) -> list[fmpq] | None:
        """A circle's equations add up to 0 = 0. So its worth is added on the left, and 1 on the right."""
        supplies, circle, count = self.core.supplies, self.circle, len(self.core.goods)
        if count > _MOST_EXACT_GOODS:
            return None
        system = fmpq_mat(count, count)
        for good in range(count):
            for other in range(count):
                system[good, other] = supplies[other] if circle[good] == circle[other] else ZERO
            system[good, good] += supplies[good]
        for row, owned, units in self.holdings:
            for good, share in shares[row].items():
                system[good, owned] -= share * units
        return self.core.normalised(system.solve(fmpq_mat(count, 1, [1] * count)).entries())
