"""Exact numbers beside their logarithms, which pick the few that exact arithmetic must compare."""

from collections.abc import Iterable

import numpy as np
from flint import fmpq

from lcp.arrays.logarithms import logarithm, logarithms
from verify.numbers.column import Array

_MARGIN = 1e-6  # on a logarithm: far above the floats' error, so that no machine leaves the least out


def may_be_least(logs: Array) -> Array:
    return np.asarray(logs <= logs.min(initial=np.inf) + _MARGIN)


class Logged:
    """A list of numbers, none negative. Subsets of it are given as masks."""

    def __init__(self, numbers: Iterable[fmpq]) -> None:
        self.exact = list(numbers)
        self.logs = logarithms(self.exact)

    def __getitem__(self, at: int) -> fmpq:
        return self.exact[at]

    def __setitem__(self, at: int, number: fmpq) -> None:
        self.exact[at], self.logs[at] = number, logarithm(number)

    def mask(self, chosen: Iterable[int]) -> Array:
        mask = np.zeros(len(self.exact), dtype=bool)
        mask[list(chosen)] = True
        return mask

    def scale(self, among: Array, factor: fmpq) -> None:
        for at in np.flatnonzero(among).tolist():
            self.exact[at] *= factor
        self.logs[among] += logarithm(factor)

    def least(self, among: Array) -> tuple[fmpq, list[int]]:
        """The least number, and everywhere that it stands."""
        near = np.flatnonzero(among)[may_be_least(self.logs[among])].tolist()
        least = min(map(self.exact.__getitem__, near))
        return least, [at for at in near if self.exact[at] == least]

    def greatest(self, among: Array) -> fmpq:
        """0 among none."""
        near = np.flatnonzero(among)[may_be_least(-self.logs[among])].tolist()
        return max(map(self.exact.__getitem__, near), default=fmpq())
