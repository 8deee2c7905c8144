"""CᵀC as a dense matrix, for a sparse C whose entries change at each step and whose pattern does not."""

from collections.abc import Callable
from typing import Any

import numpy as np

from verify.numbers.column import Array

Product = Callable[[Array], Array]  # given the entries

_DENSE = 5_000_000  # multiplications, up to which a dense product is the quickest
_MOST_PAIRS = 1_000_000  # of entries that share a row, beyond which a list of them takes too much memory


def quickest_product(row: Array, column: Array, shape: tuple[int, int]) -> Product:
    """Entry k stands at (row[k], column[k]). Entries in one place add up."""
    if shape[0] * shape[1] ** 2 <= _DENSE:
        return _dense(row, column, shape)
    lengths = np.bincount(row)
    return (_by_pairs if lengths @ lengths <= _MOST_PAIRS else _by_scipy)(row, column, shape)


def _dense(row: Array, column: Array, shape: tuple[int, int]) -> Product:
    cell = row * shape[1] + column

    def product(entries: Array) -> Array:
        matrix = np.bincount(cell, entries, shape[0] * shape[1]).reshape(shape)
        return np.asarray(matrix.T @ matrix)

    return product


def _by_pairs(row: Array, column: Array, shape: tuple[int, int]) -> Product:
    order, width = np.argsort(row, kind="stable"), shape[1]
    lengths = np.bincount(row)
    partners, first_partner = lengths[row], (np.cumsum(lengths) - lengths)[row]
    first_pair = np.cumsum(partners) - partners
    partner = order[np.arange(partners.sum()) + np.repeat(first_partner - first_pair, partners)]
    cell = np.repeat(column * width, partners) + column[partner]

    def product(entries: Array) -> Array:
        return np.bincount(cell, entries.repeat(partners) * entries[partner], width**2).reshape(width, width)

    return product


def _by_scipy(row: Array, column: Array, shape: tuple[int, int]) -> Product:
    matrix, transposed = _sparse(row, column, shape), _sparse(column, row, shape[::-1])
    return lambda entries: (transposed(entries) @ matrix(entries)).toarray()


def _sparse(row: Array, column: Array, shape: tuple[int, int]) -> Callable[[Array], Any]:
    from scipy.sparse import csr_array  # slow to import

    order = np.argsort(row, kind="stable")
    starts = np.searchsorted(row[order], np.arange(shape[0] + 1))
    places = column[order].astype(np.int32), starts.astype(np.int32)
    return lambda entries: csr_array((entries[order], *places), shape=shape)
