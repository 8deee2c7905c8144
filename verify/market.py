"""A Fisher market: who values what, with how much money, and what there is to sell."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from signtest import Field
from verify.column import Array, Column
from verify.errors import InputError, Path, placed, quote
from verify.names import Names
from verify.numbers import ONE, ZERO
from verify.powers import read_field, read_powers
from verify.segments import Segments, read_segments, unpack
from verify.shapes import Cells, labelled, per_party, table

LINEAR = "linear"
SPENDING_CONSTRAINT = "spending-constraint"
PRICE_DISCRIMINATION = "price-discrimination"
MODELS = (LINEAR, SPENDING_CONSTRAINT, PRICE_DISCRIMINATION)


@dataclass(frozen=True, eq=False)
class MarketData:
    """A validated market, by position. `field` is set when the values are powers of its α."""

    model: str
    buyers: Names
    goods: Names
    segments: Segments
    budgets: list[fmpq]
    supplies: list[fmpq]
    field: Field | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MarketData) and self._identity() == other._identity()

    def _identity(self) -> tuple[object, ...]:
        alpha = None if self.field is None else self.field.alpha
        names = self.buyers.texts, self.goods.texts
        return self.model, alpha, names, self.budgets, self.supplies, self.segments

    @property
    def discriminates(self) -> bool:
        return self.model == PRICE_DISCRIMINATION

    @cached_property
    def live(self) -> Segments:
        """The segments that can trade: the buyer has money, and the good has supply."""
        if all(self.budgets) and all(self.supplies):
            return self.segments
        funded, stocked = (np.array(list(map(bool, sizes))) for sizes in (self.budgets, self.supplies))
        return self.segments[funded[self.segments.buyer] & stocked[self.segments.good]]

    @cached_property
    def spendable(self) -> list[fmpq]:
        """What each buyer spends in equilibrium: the budget, or all that the segments admit if less."""
        if self.discriminates:
            active = np.bincount(self.live.buyer, minlength=len(self.buyers)).tolist()
            return [budget if count else ZERO for budget, count in zip(self.budgets, active, strict=True)]
        return self._at_most_the_caps(self.budgets, self.live.buyer)

    @cached_property
    def sellable(self) -> list[fmpq]:
        """What each good sells in equilibrium: the supply, or all that the segments admit if less."""
        if self.discriminates:
            return self._at_most_the_caps(self.supplies, self.live.good)
        wanted = np.bincount(self.live.good, minlength=len(self.goods)).tolist()
        return [supply if count else ZERO for supply, count in zip(self.supplies, wanted, strict=True)]

    def _at_most_the_caps(self, sizes: list[fmpq], owner: Array) -> list[fmpq]:
        unlimited = np.zeros(len(sizes), dtype=bool)
        unlimited[owner[~self.live.capped]] = True
        totals = [size if free else ZERO for size, free in zip(sizes, unlimited.tolist(), strict=True)]
        limited = np.flatnonzero(~unlimited[owner])
        for party, cap in zip(owner[limited].tolist(), self.live.caps[limited].numbers(), strict=True):
            totals[party] += cap
        return list(map(min, sizes, totals))

    def with_values(self, values: Column, field: Field | None = None) -> "MarketData":
        """The same market but for one new value a segment. The caller keeps them positive and falling."""
        return replace(self, segments=replace(self.segments, values=values), field=field)


def read_table(values: Any, budgets: Any, supplies: Any, model: Any, alpha: Any = None) -> MarketData:
    """A market from a table of values or, given α, of exponents."""
    key = "values" if alpha is None else "exponents"
    return assemble(*unpack(table(values, key), key), budgets, supplies, model, alpha)


def read_object(document: Any) -> MarketData:
    """A market from its JSON object."""
    if not isinstance(document, Mapping):
        raise InputError(f"a market is an object with the key 'values', not {quote(document)}")
    symbolic = "alpha" in document or "exponents" in document
    required = ("alpha", "exponents") if symbolic else ("values",)
    check_keys(document, required, ("model", "budgets", "supplies"), "market")
    if symbolic and document["alpha"] is None:
        raise InputError("alpha: None is not a number", ("alpha",))
    return read_table(
        document[required[-1]],
        document.get("budgets"),
        document.get("supplies"),
        document.get("model", LINEAR),
        document.get("alpha"),
    )


def check_keys(document: Any, required: tuple[str, ...], optional: tuple[str, ...], what: str) -> None:
    if not isinstance(document, Mapping):
        raise InputError(f"the {what} must be an object, not {quote(document)}")
    for key in document:
        if key not in required + optional:
            known = ", ".join(required + optional)
            raise InputError(f"unknown key {quote(key)} in the {what}; the keys are {known}", (key,))
    for key in required:
        if key not in document:
            raise InputError(f"the {what} lacks the key {key!r}")


def assemble(
    cells: Cells, caps: Any, budgets: Any, supplies: Any, model: Any, alpha: Any = None
) -> MarketData:
    """A market from one cell a segment. Every way of making a market ends here."""
    if not isinstance(model, str) or model not in MODELS:
        raise InputError(f"unknown model {quote(model)}; the models are {', '.join(MODELS)}", ("model",))
    goods = _with_unvalued(cells.goods, supplies)
    if not len(cells.buyers) or not len(goods):
        raise InputError("the market is empty: it needs a buyer and a good", ("values",))
    field = None if alpha is None else read_field(alpha)
    if field is None:
        segments = read_segments(cells, caps, model == LINEAR, "values", Column.read)
    else:
        segments = read_segments(
            cells, caps, model == LINEAR, "exponents", lambda given, place: read_powers(field, given, place)
        )
    sizes = _sizes(budgets, cells.buyers, "budgets"), _sizes(supplies, goods, "supplies")
    return MarketData(model, cells.buyers, goods, segments, *sizes, field)


def _with_unvalued(goods: Names, supplies: Any) -> Names:
    """Supplies may add goods that nobody values, if they name all the others: else it is a misspelling."""
    keys = None if supplies is None else labelled(supplies, "supplies", ("supplies",))[0]
    added = [name for name in keys or () if goods.find(name) is None]
    if keys and added and not isinstance(keys, range) and len(keys) - len(added) == len(goods):
        return Names("good", [*goods.names, *added])
    return goods


def _sizes(given: Any, names: Names, key: str) -> list[fmpq]:
    sizes = [ONE] * len(names)
    if given is None:
        return sizes
    positions, entries = per_party(given, names, key)

    def place(at: int) -> tuple[str, Path]:
        return f"{key}, {names.label(positions[at])}", (key, names[positions[at]])

    for at, size in enumerate(Column.read(entries, place).numbers()):
        if size < 0:
            raise placed(InputError("the number is negative"), *place(at))
        sizes[positions[at]] = size
    return sizes
