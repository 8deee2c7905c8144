"""Doubts about a frame or an array, with their remedies in Python. Lists and mappings mean what they say."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from marketcert.doubts import signs
from marketcert.doubts.raising import Doubts
from marketcert.language.vocabulary import role_of
from verify.market.base import AnyMarket
from verify.reading.tables import is_columnar

_AS_IT_IS = "if it is meant as it stands, pass it as lists or mappings, or filter DoubtWarning"


def about_table(values: Any, market: AnyMarket) -> Doubts:
    is_frame = hasattr(values, "iloc") or is_columnar(values)
    if not (is_frame or isinstance(values, np.ndarray)) or len(values.shape) != 2:
        return Doubts()
    return Doubts(tuple(f"{doubt}; {_AS_IT_IS}" for doubt in _doubts(values, market, is_frame)))


def about_segments(values: Any, budgets: Any, market: AnyMarket) -> Doubts:
    heading = str(values.name) if hasattr(values, "iloc") else ""
    ranked = hasattr(values, "dtype") and signs.like_ranks(market, heading)
    bids = budgets is not None and signs.like_bids(market, heading)
    return Doubts(
        (f"{_RANKS}; {_AS_IT_IS}",) if ranked else (),
        f'{signs.OVERPAID}; pass model="quasi-linear", or else rename the series' if bids else None,
    )


_RANKS = f"{signs.RANKS}; if they are, pass the largest rank + 1 - values"


def _doubts(values: Any, market: AnyMarket, is_frame: bool) -> Iterator[str]:
    headings = market.goods.names if is_frame and not market.goods.numbered else ()
    goods = signs.goods_at_edges(market, headings, range(min(values.shape[1], len(market.goods))))
    if long := signs.long_form(goods, named=False):
        yield f"{long}; if so, pass those three to Market.from_segments"
        return
    for columns, likeness, _ in (*signs.no_goods(goods, market), *_margins(goods)):
        yield f"{signs.read_as_goods(columns, likeness)}; if so, take that out of the values"
    if loads := signs.loads(goods, market):
        yield f"{signs.read_as_goods(loads, signs.LOADS)}; if so, move that to the limits"
    if signs.like_choices(goods):
        yield f"{signs.CHOICES}; if so, give each good a column that holds its worth"
    elif signs.like_ranks(market):
        yield _RANKS


def _margins(goods: list[signs.SampledColumn]) -> Iterator[signs.Strays]:
    """What the reader of a file would have set aside."""
    roles = [role_of(column.heading) if column.heading else None for column in goods]
    steps = [np.diff(column.cells) for column in goods[:2]]
    counting = len(steps) == 2 and len(steps[0]) >= 5 and (steps[0] == 1).all() and (steps[1] < 0).any()
    names = [
        column
        for column, role in zip(goods, roles, strict=True)
        if (
            role in ("buyer", "id")
            and {"id", "index", "unnamed"} & set(signs.words_of(column.heading).split())
        )
        or (column is goods[0] and (role in ("buyer", "id") or (counting and steps[1].std() > 0)))
    ]
    if names:
        yield signs.Strays(names, "the buyers' names")
    for role, likeness in (("budget", "the budgets"), ("total", "totals")):
        if role in roles:
            yield signs.Strays([goods[roles.index(role)]], likeness)
