"""Where a CES market's money comes from: budgets, or the worth of endowments. The search differs by that."""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

from flint import fmpq

from verify.numbers.column import Array
from verify.smooth.ces import CesProof

Shares: TypeAlias = list[dict[int, fmpq]]  # of each row's money, by column


class Money(Protocol):
    """`worths` are the logarithms of what each good's whole supply costs."""

    total: fmpq
    log_total: float
    log_inequality: float  # of the total over the least budget

    def log_incomes(self, worths: Array) -> Array: ...

    def with_income_effects(self, moves: Any, worths: Array) -> Any:
        """The matrix of how each row's spending moves with each worth, given that at fixed incomes."""

    def newton_step(self, proof: CesProof, by_slopes: Callable[[Array], Array]) -> list[fmpq] | None:
        """To take from the logarithms of the prices. None if the slopes are singular."""

    def cobb_douglas_prices(self, shares: Shares) -> list[fmpq] | None:
        """Each buyer spends fixed shares, so the prices solve linear equations. None if that takes long."""
