"""What `check` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from marketcert.frozen import FrozenDict
from verify.obstruction import Obstruction
from verify.violation import Violation

Status = Literal["exact", "within tolerance", "epsilon guarantee", "wrong"]


@dataclass(frozen=True, repr=False, kw_only=True)
class Verdict:
    """True if and only if the claim is accepted. `str(verdict)` explains it."""

    status: Status
    violations: tuple[Violation, ...] = ()  # worst first
    hints: tuple[str, ...] = ()  # usual mistakes that would explain a wrong claim
    residuals: Mapping[Any, float] = field(default_factory=FrozenDict)  # the worst of each kind, rounded up
    gap: tuple[Fraction, Fraction] | None = None  # encloses the duality gap per unit of money
    tol: Fraction | None = None
    epsilon: Fraction | None = None  # of an FPTAS certificate
    prices: Mapping[Any, Any] | None = None  # derived, if the claim had none
    allocation: Mapping[Any, Mapping[Any, Any]] | None = None  # found, if the claim had none
    obstruction: Obstruction | None = None  # why no allocation clears at the claimed prices
    price_error: float | None = None  # against the exact equilibrium, with compare=True
    utility_error: float | None = None

    @property
    def ok(self) -> bool:
        return self.status != "wrong"

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        count = len(self.violations)
        return f"<Verdict {self.status}" + (f", {count} violation{'s' * (count > 1)}>" if count else ">")

    def __str__(self) -> str:
        from marketcert.output.verdicts import verdict_text

        return verdict_text(self)
