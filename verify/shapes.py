"""Tables and lists as users hold them (mappings, lists, numpy, scipy, pandas), flattened."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from verify import limits
from verify.column import Array
from verify.errors import InputError, Path, quote
from verify.names import Names, text_of


@dataclass(frozen=True)
class Cells:
    """Cell k of a table stands in the row `buyer[k]` and the column `good[k]`."""

    buyers: Names
    goods: Names
    buyer: Array
    good: Array
    entries: list[Any] | Array


def is_list(thing: object) -> bool:
    if isinstance(thing, np.ndarray):
        return thing.ndim > 0
    return isinstance(thing, Sequence) and not isinstance(thing, str | bytes)


def labelled(thing: Any, what: str, path: Path) -> tuple[list[Hashable] | None, Any]:
    """The keys of a mapping or series (None for a list), and its entries."""
    if isinstance(thing, Mapping):
        return list(thing), list(thing.values())
    if hasattr(thing, "iloc") and thing.ndim == 1:
        return _labels(thing.index), thing.to_numpy()
    if is_list(thing):
        return None, thing
    raise InputError(f"{what} must be a mapping or a list, not {quote(thing)}", path)


def per_party(thing: Any, names: Names, key: str) -> tuple[list[int], Any]:
    """The positions that a mapping or list of budgets, supplies or prices covers, and its entries."""
    keys, entries = labelled(thing, key, (key,))
    return _positions(keys, len(entries), names, key, (key,)), entries


def table(thing: Any, key: str, buyers: Names | None = None, goods: Names | None = None) -> Cells:
    """The cells of a table whose rows are buyers. Names that are not given come from the table."""
    if hasattr(thing, "iloc") and thing.ndim == 2:
        rows, columns = _labels(thing.index), _labels(thing.columns)
        # One array for mixed columns would round large integers to floats.
        grid = thing.to_numpy() if thing.dtypes.nunique() <= 1 else _mixed_grid(thing)
        return _grid(grid, rows, columns, key, buyers, goods)
    if hasattr(thing, "tocoo") or (isinstance(thing, np.ndarray) and thing.ndim == 2):
        return _grid(thing, None, None, key, buyers, goods)
    keys, rows = labelled(thing, key, (key,))
    buyers, row_at = _axis(keys, len(rows), buyers, "buyer", key)
    opened = [
        labelled(row, f"{key}: the row of {buyers.label(at)}", (key, buyers[at]))
        for at, row in zip(row_at, rows, strict=True)
    ]
    goods = _goods_of(opened) if goods is None else goods
    good: list[int] = []
    entries: list[Any] = []
    for at, (columns, cells) in zip(row_at, opened, strict=True):
        good += _positions(columns, len(cells), goods, f"{key}: {buyers.label(at)}", (key, buyers[at]))
        entries.extend(cells)
        limits.enforce(len(entries), limits.SEGMENTS, "cells")
    buyer = np.repeat(np.array(row_at, dtype=np.intp), [len(cells) for _, cells in opened])
    return Cells(buyers, goods, buyer, np.array(good, dtype=np.intp), entries)


def _labels(index: Any) -> list[Hashable] | None:
    """pandas' default index numbers the entries, as a list does."""
    numbered = type(index).__name__ == "RangeIndex" and index.start == 0 and index.step == 1
    return None if numbered else list(index)


def _mixed_grid(frame: Any) -> Array:
    grid = np.empty(frame.shape, dtype=object)
    for at in range(frame.shape[1]):
        for row, entry in enumerate(frame.iloc[:, at].to_numpy()):
            grid[row, at] = entry
    return grid


def _goods_of(rows: list[tuple[list[Hashable] | None, Any]]) -> Names:
    first_seen: dict[str, Hashable] = {}
    for columns, cells in rows:
        if columns is None:
            return Names("good", len(cells))
        for name in columns:
            first_seen.setdefault(name if type(name) is str else text_of(name), name)
    return Names("good", first_seen.values())


def _axis(
    keys: list[Hashable] | None, count: int, names: Names | None, kind: str, key: str
) -> tuple[Names, list[int]]:
    if names is None:
        return Names(kind, count if keys is None else keys), list(range(count))
    return names, _positions(keys, count, names, key, (key,))


def _positions(keys: list[Hashable] | None, count: int, names: Names, what: str, path: Path) -> list[int]:
    if keys is None:
        if count != len(names):
            raise InputError(f"{what}: {count} entries for {len(names)} {names.kind}s", path)
        return list(range(count))
    positions = [names.position(name, path) for name in keys]
    if len(set(positions)) < count:
        last = {position: at for at, position in enumerate(positions)}
        twice = next(position for at, position in enumerate(positions) if last[position] != at)
        raise InputError(f"{what}: {names.label(twice)} is named twice", (*path, names[twice]))
    return positions


def _grid(
    grid: Any,
    rows: list[Hashable] | None,
    columns: list[Hashable] | None,
    key: str,
    buyers: Names | None,
    goods: Names | None,
) -> Cells:
    if len(grid.shape) != 2:
        raise InputError(f"{key} must have rows and columns, not the shape {grid.shape}", (key,))
    buyers, row_at = _axis(rows, grid.shape[0], buyers, "buyer", key)
    goods, column_at = _axis(columns, grid.shape[1], goods, "good", key)
    if isinstance(grid, np.ndarray):
        limits.enforce(grid.size, limits.SEGMENTS, "cells")
        row, column = np.nonzero(~np.ma.getmaskarray(grid))
        entries = np.asarray(grid)[row, column]
    else:
        sparse = grid.tocoo().tocsr()  # a copy in which, as scipy defines, repeated entries are added up
        row = np.repeat(np.arange(grid.shape[0]), np.diff(sparse.indptr))
        column, entries = sparse.indices, sparse.data
    buyer, good = np.array(row_at, dtype=np.intp)[row], np.array(column_at, dtype=np.intp)[column]
    return Cells(buyers, goods, buyer, good, entries)
