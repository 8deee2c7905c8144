"""Doubts about a market's file, each with the flags that settle it."""

import shlex
from collections.abc import Iterator

import numpy as np

from marketcert.doubts import signs
from marketcert.reading.formats.numerals import is_word
from marketcert.reading.formats.source import Source
from marketcert.reading.options import Options, is_forbidden
from marketcert.reading.tables.listing import Listing, Outline
from verify.errors import quote
from verify.market.base import AnyMarket
from verify.numbers.rational import exact

MOST_WORDS = 8
_LONGEST_TYPED = 60
ALL_ARE_GOODS = "--column 'good=*'"


def flag(name: str, argument: str) -> str:
    """As it is typed in a shell."""
    return f"--{name} {shlex.quote(argument)}"


def column_flag(role: str, heading: str, number: int) -> str:
    usable = is_word(heading) and heading.isprintable() and len(heading) <= _LONGEST_TYPED
    return flag("column", f"{role}={heading if usable else number}")


def map_flags(words: list[str]) -> str:
    shown = [
        word if word.isprintable() and len(word) < _LONGEST_TYPED else quote(word)
        for word in words[:MOST_WORDS]
    ]
    flags = " ".join(flag("map", f"{word}=NUMBER") for word in shown)
    return f"{flags} ..." if len(words) > MOST_WORDS else flags


def raise_doubts_about(file: Source, listing: Listing, market: AnyMarket, options: Options) -> None:
    if listing.outline:
        _about_columns(file, listing.outline, market, options)
    # The user's own scale may well be 1, 2, 3.
    has_scale = any(not is_forbidden(worth) and exact(worth) for worth in (options.map or {}).values())
    if options.ranks is None and not has_scale and signs.like_ranks(market, listing.value_heading):
        file.doubt(f"{signs.RANKS}; if 1 is best, say --ranks; if they are values, say --no-ranks")


def _about_columns(file: Source, outline: Outline, market: AnyMarket, options: Options) -> None:
    goods = signs.goods_at_edges(market, outline.headings, outline.numbers)
    confirmed = "good" in (options.columns or ())
    if not outline.transposed:
        labels = [
            signs.SampledColumn(
                heading,
                number,
                np.unique(np.asarray(cells[: signs.SAMPLED_ROWS]), return_inverse=True)[1],
                False,
            )
            for heading, number, cells in (outline.labels if len(goods) < signs.WIDEST_LONG_TABLE else ())
        ]
        if long := signs.long_form(goods + labels, outline.named):
            roles = [*zip(("buyer", "good", "value"), long[:3], strict=True)]
            flags = [column_flag(role, column.heading, column.number) for role, column in roles]
            if not outline.headings and [column.number for _, column in roles] == [1, 2, 3]:
                flags = ["--layout long"]
            is_settled = confirmed or options.layout is not None
            remedy = f"if so, say {' '.join(flags + _ignoring(long.others))}; if not, say --layout wide"
            file.doubt(f"{long}; {remedy}", is_settled)
            if not is_settled:
                return
    if signs.like_choices(goods):
        file.doubt(f"{signs.CHOICES}; if so, say --layout choices; if not, say {ALL_ARE_GOODS}", confirmed)
        if not confirmed:  # a table of choices ignores its other columns
            return
    doubts = list(_about_strays(goods, "row" if outline.transposed else "column", market))
    # That flag settles every doubt about a column, so it is advised only to somebody who denies them all.
    denial = "if not" if len(doubts) == 1 else "if all that are in doubt are goods"
    for doubt in doubts:
        file.doubt(f"{doubt}; {denial}, say {ALL_ARE_GOODS}", confirmed)


def _about_strays(goods: list[signs.SampledColumn], word: str, market: AnyMarket) -> Iterator[str]:
    for columns, likeness, role in signs.no_goods(goods, market):
        flags = [column_flag(role, column.heading, column.number) for column in columns]
        if role == "rho":
            flags = ["--model ces"]  # which takes that column by its heading
        yield f"{signs.read_as_goods(columns, likeness, word)}; if so, say {' '.join(flags)}"
    for column in signs.loads(goods, market):
        role = "at-least" if signs.words_of(column.heading).startswith(("min", "at least")) else "at-most"
        remedy = " or ".join(column_flag(part, column.heading, column.number) for part in (role, "ignore"))
        yield f"{signs.read_as_goods([column], signs.LOADS, word)}; if so, say {remedy}"


def _ignoring(columns: list[signs.SampledColumn]) -> list[str]:
    return [column_flag("ignore", column.heading, column.number) for column in columns]
