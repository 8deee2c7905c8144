"""Logarithms of exact numbers, which do not overflow where the numbers' own floats would."""

import math
from collections.abc import Iterable

import numpy as np

from lcp.arrays.groups import largest
from verify.numbers.column import Array, Column
from verify.numbers.rational import Number, rational


def logarithm(number: Number) -> float:
    """−∞ unless the number is positive."""
    fraction = rational(number)
    return math.log(int(fraction.p)) - math.log(int(fraction.q)) if fraction > 0 else -math.inf


def logarithms(numbers: Iterable[Number]) -> Array:
    return np.array([logarithm(number) for number in numbers])


def column_logarithms(column: Column[Number | None]) -> Array:
    found: Array = np.log(column.floats)
    vast = np.flatnonzero(np.isnan(found))
    if len(vast):
        found[vast] = logarithms(filter(None, column[vast].numbers()))
    return found


def log_sums(terms: Array, group: Array, count: int) -> Array:
    """The logarithm of each group's sum of exponentials."""
    top = largest(terms, group, count)
    return np.asarray(top + np.log(np.bincount(group, np.exp(terms - top[group]), count)))
