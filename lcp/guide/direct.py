"""Newton systems, by factoring the Schur complement diag(small) − Cᵀ·diag(large)⁻¹·C.

scipy takes longer to import than a small market takes to solve, so small systems use numpy alone.
"""

from collections.abc import Callable

import numpy as np

from lcp.guide.blas import one_blas_thread
from lcp.guide.products import quickest_product
from verify.numbers.column import Array

_FEW_UNKNOWNS = 64  # up to which factoring again for each right-hand side costs little


class Direct:
    def __init__(self, left: Array, right: Array, left_count: int, right_count: int) -> None:
        self.swapped = left_count < right_count
        self.large, self.small = (right, left) if self.swapped else (left, right)
        shape = max(left_count, right_count), min(left_count, right_count)
        self.product = quickest_product(self.large, self.small, shape)

    def factor(
        self, left: Array, right: Array, coupling: Array
    ) -> Callable[[Array, Array], tuple[Array, Array]]:
        large, small = (right, left) if self.swapped else (left, right)
        root = 1 / np.sqrt(large)
        entries = coupling * root[self.large]
        schur = self.product(entries)
        np.negative(schur, out=schur)
        schur.flat[:: len(small) + 1] += small * (1 + 2e-15)
        solve_schur = _by_numpy(schur) if len(small) <= _FEW_UNKNOWNS else _by_cholesky(schur)

        def solve(left_side: Array, right_side: Array) -> tuple[Array, Array]:
            on_large, on_small = (right_side, left_side) if self.swapped else (left_side, right_side)
            on_large = on_large * root
            passed = np.bincount(self.small, entries * on_large[self.large], len(small))
            small_step = solve_schur(on_small + passed)
            returned = np.bincount(self.large, entries * small_step[self.small], len(large))
            large_step = (on_large + returned) * root
            return (small_step, large_step) if self.swapped else (large_step, small_step)

        return solve


def _by_numpy(matrix: Array) -> Callable[[Array], Array]:
    def solve(side: Array) -> Array:
        try:
            return np.linalg.solve(matrix, side)
        except np.linalg.LinAlgError:
            raise FloatingPointError from None

    return solve


def _by_cholesky(matrix: Array) -> Callable[[Array], Array]:
    one_blas_thread.load_scipy()
    from scipy.linalg import blas, lapack

    lower, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True, clean=False)
    if failed:
        raise FloatingPointError
    return lambda side: blas.dtrsv(lower, blas.dtrsv(lower, side, lower=1), lower=1, trans=1)
