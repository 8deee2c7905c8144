"""Tables that come as columns: Arrow's, polars', and pandas' sparse ones. And the gaps in a table."""

from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from tests.verify.builders import place, rationals, refused
from verify.families import market_from, read_market_object
from verify.numbers.column import Column
from verify.reading.statement import Statement
from verify.reading.tables import labelled, table

LARGE = 2**60 + 1


class PolarsSeries:
    """What we use of one. Like Arrow's columns, it turns integers with gaps into floats."""

    def __init__(self, entries):
        column = pa.array(entries)
        self.null_count, self.to_list, self.__array__ = column.null_count, column.to_pylist, column.__array__


def polars_frame(columns):
    series = list(map(PolarsSeries, columns.values()))
    shape = len(series[0].to_list()), len(series)
    return SimpleNamespace(schema=None, shape=shape, columns=list(columns), get_columns=lambda: series)


each_library = pytest.mark.parametrize("frame", [pa.table, polars_frame])


def read(thing):
    cells = table(thing, "values")
    return list(cells.buyers.names), list(cells.goods.names), Column.read(cells.entries, place).numbers()


@each_library
def test_a_first_column_of_text_names_the_rows(frame):
    named = frame({"who": ["ann", "bo", "cy"], "tea": [1, 2, 3], "rice": [4, 5, 6]})
    assert read(named) == (["ann", "bo", "cy"], ["tea", "rice"], [1, 4, 2, 5, 3, 6])
    assert read(frame({"who": ["ann"], "tea": ["1/2"], "rice": [4]}))[:2] == (["ann"], ["tea", "rice"])
    assert read(frame({"who": ["ann", None], "tea": [1, 2]}))[1] == ["tea"]


@each_library
@pytest.mark.parametrize("row", [[1, 2], [1, "2"], ["1", "2"], [1, "2", 3]])
def test_other_columns_are_all_goods(frame, row):
    columns = {f"good {at}": [entry] for at, entry in enumerate(row)}
    assert read(frame(columns)) == ([0], list(columns), rationals(*row))


@each_library
def test_columns_of_different_types_each_keep_their_digits(frame):
    mixed = frame({"a": np.float32([0.1]), "b": [LARGE], "c": [0.25], "d": [True]})
    assert read(mixed)[2] == rationals("0.1", LARGE, "0.25", 1)
    assert read(frame({"a": [LARGE], "b": [0.5]}))[2] == rationals(LARGE, "0.5")


@each_library
def test_a_gap_is_nan_and_rounds_none_of_its_column(frame):
    cells = table(frame({"a": [LARGE, None], "b": [True, None]}), "values")
    assert cells.gaps().tolist() == [False, False, True, True]
    assert Column.read(cells.entries[:2], place).numbers() == [LARGE, 1]
    with refused("not a finite number"):
        Column.read(cells.entries, place)


@each_library
def test_a_gap_widens_no_narrow_float(frame):
    cells = table(frame({"a": pa.array([0.1, None], pa.float32())}), "values")
    assert Column.read(cells.entries[:1], place).numbers() == rationals("0.1")


def test_a_frame_without_rows_is_refused():
    with refused("buyer"):
        read_market_object({"values": pa.table({"a": pa.array([], pa.int64())})})


def test_a_column_is_a_list_and_a_frame_is_none():
    for column in (pa.array([0.5, 2]), PolarsSeries([0.5, 2])):
        keys, entries = labelled(column, "budgets", ())
        assert (keys, list(entries)) == (None, [0.5, 2])
    frame = polars_frame({"a": [1]})
    frame.null_count = 0
    with refused("budgets must be a mapping or a list"):
        labelled(frame, "budgets", ())


@pytest.mark.parametrize("fill", [0.0, 0.1])
def test_sparse_columns_keep_their_digits(fill):
    narrow = pd.Series(np.float32([0.1, 0])).astype(pd.SparseDtype(np.float32, fill))
    assert Column.read(labelled(narrow, "budgets", ())[1], place).numbers() == rationals("0.1", 0)
    whole = pd.Series([LARGE, np.nan], dtype=object).astype(pd.SparseDtype(np.int64, np.nan))
    assert labelled(whole, "budgets", ())[1][0] == LARGE
    ticks = pd.Series([False, np.nan], dtype=object).astype(pd.SparseDtype(bool, np.nan))
    assert np.isnan(labelled(ticks, "budgets", ())[1][1])


@pytest.mark.parametrize(
    "row",
    [
        [2, np.nan, 3],
        [Fraction(2), None, 3],
        ["2", " ", "3"],
        [2, pd.NA, 3],
        np.array([2, np.nan, 3]),
        np.array([2, None, 3]),
        np.array(["2", "", "3"]),
    ],
)
def test_a_gap_among_chores_is_no_cost_and_must_be_forbidden(row):
    values = row[None] if isinstance(row, np.ndarray) else [row]
    statement = Statement(cells=table(values, "values"), model="chores")
    assert (statement.cells.good.tolist(), statement.caps) == ([0, 2], None)
    assert Column.read(statement.cells.entries, place).numbers() == [2, 3]
    for model in ("ces", "linear"):
        assert len(Statement(cells=table(values, "values"), model=model).cells.good) == 3


def test_a_gap_among_chores_takes_its_cap_along():
    statement = Statement(cells=table([[np.nan, 2]], "values"), caps=[None, 5], model="chores")
    assert statement.caps == [5]
    with refused("cap"):
        market_from(statement)


def test_whole_numbers_and_read_numbers_have_no_gaps():
    cells = table(np.array([[1, 2]]), "values")
    assert cells.gaps().tolist() == [False, False]
    assert replace(cells, entries=Column(np.array([1.0, 2.0]))).gaps().tolist() == [False, False]
    kept = replace(cells, entries=Column(np.array([1.0, 2.0]))).only(np.array([1]))
    assert kept.entries.numbers() == [2]
