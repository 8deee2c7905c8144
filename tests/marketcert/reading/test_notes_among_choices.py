"""A column that somebody added to a table of choices."""

import random

import pytest

from marketcert import DoubtWarning, InputError, read_market

pytestmark = pytest.mark.filterwarnings("error::marketcert.DoubtWarning")
CLUBS = ["art", "band", "chess", "drama", "judo", "tennis"]
NOTES = ["late", "", "phoned", "", "see email", "", "new here", "", "twin of bo", "", "asked twice", ""]


def lists(rows=12, length=3, seed=0):
    draw = random.Random(seed)
    return [[f"pupil {at}", *draw.sample(CLUBS, length)] for at in range(rows)]


def with_column(rows, at, cells):
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, cells, strict=True)]


def read(save, rows, **options):
    return read_market(save("\n".join(map(",".join, rows))), layout="choices", **options)


@pytest.mark.parametrize(("at", "cells"), [(4, NOTES), (1, NOTES), (4, ["2031"] * 12), (2, ["ok"] * 12)])
def test_an_added_column_draws_a_doubt_that_either_flag_settles(save, at, cells):
    rows = with_column(lists(), at, cells)
    advice = rf"column {at + 1} .* if so, say --column ignore={at + 1}; if not, say --column 'good=\*'"
    with pytest.warns(DoubtWarning, match=advice):
        doubted = read(save, rows)
    with pytest.raises(InputError, match="may hold notes"):
        read(save, rows, strict=True)
    assert read(save, rows, columns={"ignore": at + 1}) == read(save, lists())
    assert read(save, rows, columns={"good": "*"}) == doubted


def test_a_header_that_names_no_choices_does_not_hide_the_notes(save):
    with pytest.warns(DoubtWarning, match="--column ignore=remark"):
        read(save, [["name", "x", "y", "z", "remark"], *with_column(lists(), 4, NOTES)])


@pytest.mark.parametrize(
    "rows",
    [
        with_column(lists(40), 1, ["football"] * 40),
        with_column(lists(40, length=6), 7, ["latin"] * 40),
        with_column(lists(40), 4, ["latin"] + [""] * 39),
        with_column(lists(5), 4, ["latin"] * 5),
        [[f"pupil {at}", f"main {at % 7}", f"dessert {at % 5}"] for at in range(40)],
    ],
    ids=["everybody's favourite", "last of all", "a rare good", "a few agree", "a menu for each column"],
)
def test_real_choices_that_keep_to_one_column_draw_no_doubt(save, rows):
    assert set(read(save, rows).goods) == {cell for row in rows for cell in row[1:] if cell}


def test_random_lists_draw_no_doubt(save):
    for seed in range(100):
        rows = lists(rows=2 + seed % 30, length=2 + seed % 5, seed=seed)
        assert not read(save, rows, names=True, header=False)._doubts.found
