"""Which slack reaches 0 first. z wins any tie, and the lexicographic perturbation decides the others."""

from itertools import count

import numpy as np

from lcp.lemke.line import Line, LostError
from verify.numbers.column import Array

# As shares of a slack's usual size: what floats take for no motion, for a tie, and for a broken row.
_STILL, _TIED, _BROKEN = 1e-9, 1e-11, 1e-6


def leaving(line: Line) -> int | None:
    """None on a ray."""
    tied = _first_exactly(line) if line.problem.exact else _first_in_floats(line)
    if not len(tied):
        return None
    if tied[-1] == line.basis.z:
        return line.basis.z
    powers = count(1)
    while len(tied) > 1:
        tied = _least(tied, line.perturbation(next(powers)), line.rates)
        tied = tied if line.problem.exact else tied[:1]
    if not len(tied):
        raise LostError
    return int(tied[0])


def _least(slacks: Array, point: Array, rates: Array) -> Array:
    steps = point[slacks] / -rates[slacks]
    return np.asarray(slacks[steps == steps.min()]) if len(slacks) else slacks


def _first_exactly(line: Line) -> Array:
    return _least(line.slacks[line.rates[line.slacks] < 0], line.point, line.rates)


def _first_in_floats(line: Line) -> Array:
    problem, point, rates, count = line.problem, line.point, line.rates, line.problem.buyer_count
    levels = point[line.slack_count :].copy()
    levels[:count] = np.maximum(levels[:count], levels[count:].min())
    spent = abs(point[line.basis.z + 1]) + (levels[count:].min() if problem.has_budgets else 1)
    pace = max(np.abs(rates[line.slack_count :] / levels).max(), abs(rates[line.basis.z]) / spent)
    usual = np.concatenate([levels[problem.good], problem.cover[:count] * spent, levels[count:], [1]])
    slacks, sizes = line.slacks, usual[line.slacks // 2]
    if not (point[slacks] >= -_BROKEN * sizes).all():
        raise LostError
    falls = rates[slacks] < -_STILL * pace * sizes
    slacks, doubt = slacks[falls], _TIED * sizes[falls]
    values, speeds = point[slacks], -rates[slacks]
    return np.asarray(slacks[(values - doubt) / speeds <= ((values + doubt) / speeds).min(initial=np.inf)])
