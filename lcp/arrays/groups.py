"""Sums and maxima by group, such as over the edges of each node."""

import numpy as np

from verify.numbers.column import Array

_LONG_RUN = 30
_WORTH_A_LOOK = 2000  # members, from which looking for runs can pay


class Groups:
    """Member k is in the group `owner[k]`. Where owners stand in long runs, a whole run is taken at once."""

    def __init__(self, owner: Array, count: int) -> None:
        self._owner, self._count = owner, count
        self._firsts: Array | None = None
        if len(owner) < _WORTH_A_LOOK:
            return
        is_first = np.append(True, owner[1:] != owner[:-1])
        if np.count_nonzero(is_first) * _LONG_RUN <= len(owner):
            self._firsts = np.flatnonzero(is_first)
            self._owner, self._lengths = owner[self._firsts], np.diff(self._firsts, append=len(owner))

    def to_members(self, per_group: Array) -> Array:
        taken: Array = per_group.take(self._owner)
        return taken if self._firsts is None else taken.repeat(self._lengths)

    def sums(self, amounts: Array) -> Array:
        return np.bincount(self._owner, self._by_run(np.add, amounts), self._count)

    def largest(self, amounts: Array) -> Array:
        """−∞ for a group with no member."""
        most = np.full(self._count, -np.inf)
        np.maximum.at(most, self._owner, self._by_run(np.maximum, amounts))
        return most

    def _by_run(self, combine: np.ufunc, amounts: Array) -> Array:
        return amounts if self._firsts is None else combine.reduceat(amounts, self._firsts)


def largest(amounts: Array, owner: Array, count: int) -> Array:
    return Groups(owner, count).largest(amounts)
