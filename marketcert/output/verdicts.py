"""A verdict as text and as JSON."""

import math
from fractions import Fraction
from typing import Any

from marketcert.verdict import Verdict
from signtest.rational import to_fmpq
from verify.numbers import show
from verify.powers import written
from verify.violation import Violation

_SHOWN = 10


def verdict_text(verdict: Verdict) -> str:
    lines = [_headline(verdict), *(f"hint: {hint}" for hint in verdict.hints)]
    if verdict.obstruction is not None:
        lines.append(f"no allocation clears the market at these prices: {verdict.obstruction}")
    for violation in verdict.violations[:_SHOWN]:
        lines.append(f"  {violation}" if violation.size is None else f"  {violation.size:8.2g}  {violation}")
    if len(verdict.violations) > _SHOWN:
        lines.append("  ... and more")
    if any(verdict.residuals.values()):
        lines.append(
            "worst residuals: " + ", ".join(f"{kind} {size:.2g}" for kind, size in verdict.residuals.items())
        )
    if verdict.prices is not None:
        lines.append("the claim has no prices; it was judged at the exact equilibrium's")
    if verdict.allocation is not None:
        lines.append("the claim has no allocation; it was judged with the exact equilibrium's")
    for what, error in (("price", verdict.price_error), ("utility", verdict.utility_error)):
        if error is not None:
            lines.append(f"largest relative {what} error: {error:.3g}")
    return "\n".join(lines)


def _headline(verdict: Verdict) -> str:
    if verdict.status == "exact":
        return "ACCEPTED: an exact equilibrium (the definition, the LCP and the KKT conditions all hold)"
    if verdict.status == "epsilon guarantee":
        return (
            f"ACCEPTED as an ε-guarantee with ε = {show(verdict.epsilon)}; not an exact equilibrium.\n"
            "The rounding, its exact vertex and the short numbers are confirmed.\n"
            "By the paper's sensitivity claim, each buyer gets at least 1/(1 + ε) of the exact utility."
        )
    if verdict.status == "within tolerance":
        return f"ACCEPTED within tolerance {_tolerance(verdict)}; this is not an exact equilibrium"
    if verdict.tol:
        return f"REJECTED: wrong by more than the tolerance {_tolerance(verdict)}"
    near = verdict.residuals and max(verdict.residuals.values()) < 1e-3
    return "REJECTED: not an exact equilibrium" + (
        "; to judge an approximate answer, give a tolerance" if near else ""
    )


def _tolerance(verdict: Verdict) -> str:
    return f"{float(verdict.tol):g}" if verdict.tol and verdict.tol > 1e-300 else show(verdict.tol)


def verdict_object(verdict: Verdict) -> dict[str, Any]:
    obstruction, allocation = verdict.obstruction, verdict.allocation
    return {
        "ok": verdict.ok,
        "status": verdict.status,
        "violations": list(map(_violation_object, verdict.violations)),
        "hints": list(verdict.hints),
        "residuals": {kind: _size(size) for kind, size in verdict.residuals.items()},
        "gap": verdict.gap and list(map(_number, verdict.gap)),
        "tol": _number(verdict.tol),
        "epsilon": _number(verdict.epsilon),
        "prices": _numbers(verdict.prices),
        "allocation": None
        if allocation is None
        else {str(b): _numbers(row) for b, row in allocation.items()},
        "obstruction": obstruction
        and {
            "goods": list(map(str, obstruction.goods)),
            "buyers": list(map(str, obstruction.buyers)),
            "demand": _number(obstruction.demand),
            "supply": _number(obstruction.supply),
        },
        "price_error": _size(verdict.price_error),
        "utility_error": _size(verdict.utility_error),
    }


def _violation_object(violation: Violation) -> dict[str, Any]:
    return {
        "check": violation.check,
        "equation": violation.equation,
        "condition": violation.condition,
        "buyer": None if violation.buyer is None else str(violation.buyer),
        "good": None if violation.good is None else str(violation.good),
        "claimed": _number(violation.claimed),
        "relation": violation.relation,
        "required": _number(violation.required),
        "size": _size(violation.size),
    }


def _number(number: Any) -> Any:
    return None if number is None else written(to_fmpq(number) if isinstance(number, Fraction) else number)


def _numbers(numbers: Any) -> dict[str, Any] | None:
    return None if numbers is None else {str(name): _number(number) for name, number in numbers.items()}


def _size(size: float | None) -> float | str | None:
    return "inf" if size == math.inf else size  # JSON has no infinity
