"""What a result says, before it is laid out. Nothing long is worked out until a renderer asks for it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Flag, auto
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

from marketcert.language.phrases import counted
from marketcert.language.user_text import UserText
from marketcert.numbers.deferred import Amount
from marketcert.numbers.figures import exact_text
from marketcert.numbers.ranking import Ranking
from verify.market.names import Names
from verify.numbers.column import Array

SAMPLE = 10  # rows of a long table, at a glance
GUARANTEED, NOT_GUARANTEED = "What is guaranteed", "What is not guaranteed"


class View(NamedTuple):
    """What a reader has asked to see."""

    digits: int = 6  # significant ones, of a rounded number
    everything: bool = False  # long tables, bundles and names in full


class Medium(Flag):
    GLANCE = auto()  # a terminal or a notebook
    PAGE = auto()
    WORKBOOK = auto()


class Bundle(NamedTuple):
    """A cell that lists goods, or people, each with a number of units."""

    items: Sequence[tuple[UserText, Amount]]
    more: int = 0  # that are left out


@dataclass(frozen=True)
class InFull:
    """A cell of a file, whose number is written exactly."""

    number: Amount

    @cached_property
    def text(self) -> str:
        return exact_text(self.number)


# Text of ours or a UserText, a count (an int), an Amount, a Bundle, or None where there is nothing to show.
Cell: TypeAlias = Any


@dataclass(frozen=True, kw_only=True)
class Table:
    title: str
    header: Sequence[str]
    numbers: range  # the columns that hold numbers
    count: int
    row: Callable[[int], Sequence[Cell]]
    noun: str = "row"
    most_in_full: int = 40  # rows. A longer table shows a sample at a glance.
    ranking: Ranking | None = None
    is_roster: bool = False  # people look themselves up in it, so a page lists far more of it
    if_empty: str = ""
    shades: Mapping[tuple[int, int], float] = field(default_factory=dict)  # from 0 to 1, by row and column
    shading: str = ""  # what the shades mean
    bar: Callable[[int], float] | None = None  # a length from 0 to 1 for each row

    @property
    def rows(self) -> Iterator[Sequence[Cell]]:
        return map(self.row, range(self.count))

    @property
    def is_long(self) -> bool:
        return self.count > self.most_in_full

    def leading(self, most: int = SAMPLE) -> Sequence[int]:
        """All rows of a short table, in their own order. Of a long one, those that matter most."""
        if not self.is_long:
            return range(self.count)
        return range(min(most, self.count)) if self.ranking is None else self.ranking.top(most)

    def selection(self, shown: int) -> str:
        """Which rows of a long table are shown."""
        rows = counted(self.count, self.noun)
        if self.ranking is None:
            return f"the first {shown:,} of {rows}" if shown < self.count else f"all {rows}"
        chosen = f"the top {shown:,} of {rows}" if shown < self.count else f"all {rows}"
        return f"{chosen}, by {self.ranking.by}"


class Aside(NamedTuple):
    """A paragraph that helps to read what follows."""

    text: str


Block: TypeAlias = str | Aside | Table  # a str is a paragraph


class Section(NamedTuple):
    """One without blocks is left out."""

    title: str
    blocks: Callable[[], Sequence[Block]]
    media: Medium = Medium.GLANCE | Medium.PAGE | Medium.WORKBOOK
    speaks_for_itself: bool = False  # so that a terminal shows neither its title nor its asides


class Records(NamedTuple):
    """The one table of a CSV file, which is also a workbook's first sheet. It may hold `InFull` cells."""

    title: str
    header: Sequence[str]
    rows: Callable[[], Iterable[Sequence[Cell]]]
    explanation: Sequence[str] = ()


class NamesAt(NamedTuple):
    """A frame's column of buyers or goods."""

    names: Names
    positions: Sequence[int] | Array


@dataclass(frozen=True, kw_only=True)
class Document:
    headline: str
    tone: Literal["exact", "approximate", "wrong"]
    status: str  # the headline in a few ASCII words, for a column
    subject: str  # the market, in a line
    basis: str = ""  # what the headline rests on. It goes without saying at a glance, if the tone is exact.
    provisos: Sequence[str] = ()
    sections: Sequence[Section]
    guarantees: Sequence[str] = ()
    caveats: Sequence[str] = ()
    notes: Callable[[], Iterable[str]] = tuple  # on idle parties. A command prints them on standard error.
    records: Records
    frame: Callable[[], Mapping[str, Any]]  # the columns of `to_pandas`: arrays, lists or `NamesAt`
    closing: str = ""  # a page's last words
    understood: Sequence[str] = ()  # how the market was read
    doubts: Sequence[str] = ()  # about that

    def sections_for(self, medium: Medium) -> Iterator[tuple[Section, Sequence[Block]]]:
        for section in self.sections:
            if medium in section.media and (blocks := section.blocks()):
                yield section, blocks

    def heading_at_a_glance(self) -> list[str]:
        """The lines under the headline."""
        basis = "" if self.tone == "exact" else self.basis
        return [line for line in (basis, self.subject, *self.provisos) if line]

    def promises(self) -> dict[str, Sequence[str]]:
        """The lists of guarantees and caveats that are not empty, by their titles."""
        lists = {GUARANTEED: self.guarantees, NOT_GUARANTEED: self.caveats}
        return {title: sentences for title, sentences in lists.items() if sentences}


def listed_table(
    title: str, header: Sequence[str], numbers: range, rows: Sequence[Sequence[Cell]], **more: Any
) -> Table:
    """A table whose rows are at hand. `more` are its other fields."""
    return Table(title=title, header=header, numbers=numbers, count=len(rows), row=rows.__getitem__, **more)


def rounding_note(digits: int = 6) -> str:
    return f"Only numbers marked ≈ are rounded, to at least {counted(digits, 'significant digit')}."
