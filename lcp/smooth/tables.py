"""A market's core in floats."""

from typing import Any

import numpy as np
from flint import arb, fmpq

from verify.numbers.column import Array
from verify.smooth.core import Core

MOST_UNKNOWNS = 5_000  # in a dense linear system
_SMALL_ENTRIES = 2_000
_ALWAYS_DENSE = 50_000  # cells
_SPARSE_BELOW = 0.08  # of the cells filled


def is_small(core: Core) -> bool:
    """Whether digits are cheap enough to spend many on looking for a rational answer."""
    return len(core.row) <= _SMALL_ENTRIES


def matrix(rows: Array, columns: Array, entries: Array, shape: tuple[int, int]) -> Any:
    """A dense array, or scipy's sparse one where that pays. The rows are in order."""
    cells = shape[0] * shape[1]
    if cells <= _ALWAYS_DENSE or len(entries) >= _SPARSE_BELOW * cells:
        table = np.zeros(shape)
        table[rows, columns] = entries
        return table
    from scipy.sparse import csr_array

    return csr_array((entries, columns, np.searchsorted(rows, np.arange(shape[0] + 1))), shape=shape)


def dense(table: Any) -> Array:
    return table if isinstance(table, np.ndarray) else np.asarray(table.toarray())


def solution(system: Array, right: Array) -> Array:
    """NaN for a singular system, which every caller takes as a step that failed."""
    try:
        return np.linalg.solve(system, right)
    except np.linalg.LinAlgError:
        return np.full(len(right), np.nan)


def to_float(number: fmpq) -> float:
    return int(number.p) / int(number.q)


def as_fraction(number: float | arb) -> fmpq:
    """A float, or a ball's middle."""
    mantissa, exponent = arb(number).mid().man_exp()
    return mantissa * fmpq(2) ** exponent
