"""Passes over millions of entries, in blocks that fit the cache and on several cores.

Blocks do not depend on the number of cores, and their results are combined in order, so neither does the
answer.
"""

import os
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from verify.numbers.column import Array

Result = TypeVar("Result")

_BLOCK = 2**16
_WORTH_THREADS = 8  # blocks


def in_blocks(work: Callable[[slice], Result], count: int, at_least: int = 0) -> Iterator[Result]:
    """`at_least` lengthens the blocks, for work whose every result is that long."""
    length = max(_BLOCK, at_least)
    blocks = [slice(begin, begin + length) for begin in range(0, max(count, 1), length)]
    if len(blocks) < _WORTH_THREADS:
        yield from map(work, blocks)
        return
    from concurrent.futures import ThreadPoolExecutor  # slow to import

    def quietly(block: slice) -> Result:
        with np.errstate(all="ignore"):  # a new thread does not inherit this
            return work(block)

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4), "marketcert") as pool:
        yield from pool.map(quietly, blocks)


def where(test: Callable[[slice], Array], count: int) -> Array:
    """The positions at which the test's mask is true."""
    return np.concatenate(list(in_blocks(lambda block: np.flatnonzero(test(block)) + block.start, count)))
