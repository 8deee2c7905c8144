"""Tables in which each row lists the goods that its buyer wants, best first."""

import re
from dataclasses import replace

import numpy as np

from marketcert.doubts.choices import columns_apart
from marketcert.doubts.signs import SAMPLED_ROWS, choice_number, is_stamp
from marketcert.language.vocabulary import plural, role_of
from marketcert.reading import limits
from marketcert.reading.formats.grid import Grid, Mapped, Rectangle
from marketcert.reading.formats.numerals import counts_up, is_number, is_word, make_plain
from marketcert.reading.formats.source import first_few, some
from marketcert.reading.options import BUYER_TERMS, Options
from marketcert.reading.tables.advice import ALL_ARE_GOODS, column_flag
from marketcert.reading.tables.find_table import LONGEST_PREAMBLE
from marketcert.reading.tables.listing import Listing
from marketcert.reading.tables.matching import look_alikes
from marketcert.reading.tables.roles import chosen_columns, holds_dates
from verify.errors import Path, quote
from verify.market.names import Names
from verify.reading.tables import Cells


def read_choices(grid: Grid, options: Options) -> Listing:
    """Its entries are ranks. A word in --map is no good, and stands for a choice left open."""
    table = _padded(grid, options)
    top = int(_has_header(table, options))
    if top == len(table.cells):
        raise table.error(0, 0, "there is a header, but no row of choices")
    headings = table.cells[0].tolist() if top else [""] * table.cells.shape[1]
    labels = [f"column {quote(heading) if heading else at + 1}" for at, heading in enumerate(headings)]
    roles = {at: "budget" for at, heading in enumerate(headings) if role_of(heading) == "budget"}
    chosen = chosen_columns(table, replace(options, header=bool(top)))
    roles = {at: role for at, role in roles.items() if role not in chosen.values()} | chosen
    if misfit := set(roles.values()) - {"buyer", "good", "budget", "ignore", *BUYER_TERMS}:
        raise table.error(0, 0, f"a table of choices has no {min(misfit)} column")
    places = {
        at: rank
        for at, heading in enumerate(headings)
        if at not in roles and (rank := choice_number(heading))
    }
    columns = sorted(at for at, role in roles.items() if role == "good") or sorted(
        places, key=places.__getitem__
    )
    spare = [
        at
        for at in range(len(headings))
        if at not in roles and at not in columns and any(table.cells[top:, at])
    ]
    name_column = next((at for at, role in roles.items() if role == "buyer"), None)
    if name_column is None and options.names is not False:
        name_column = 0 if options.names else _name_column(table, top, spare, has_choices=bool(columns))
    if not columns:
        columns = [at for at in spare if at != name_column and not _is_about_the_row(table, top, at)]
        _doubt_notes(table, top, columns, is_settled="good" in (options.columns or ()))
    if not columns:
        raise table.error(0, 0, "no column holds choices")
    rows = list(range(top, len(table.cells)))
    buyers = _buyers(table, rows, name_column)
    cells = _cells(table, rows, columns, buyers)
    where = "numbered from 0" if name_column is None else f"in {labels[name_column]} ({some(buyers.names)})"
    table.say(f"Buyers are {where}; their choices are in {first_few([labels[at] for at in columns], ', ')}.")
    if ignored := [labels[at] for at in spare if at != name_column and at not in columns]:
        table.say(f"Ignored {first_few(ignored, ', ')}.")
    sized = {role: at for at, role in roles.items() if role in ("budget", *BUYER_TERMS)}
    if sized:
        make_plain(table, rows, list(sized.values()), options.decimal)
    margins = {role: _margin(table, rows, at, buyers, role) for role, at in sized.items()}

    def place(path: Path) -> str:
        buyer = buyers.find(path[1]) if len(path) > 1 and path[0] != "supplies" else None
        return table.origin.place() if buyer is None else table.place(rows[buyer])

    return Listing("lists of choices", cells, place, margins=margins)


def _padded(grid: Grid, options: Options) -> Rectangle:
    """Rows of words do not show where a table starts, so only a header of choices can follow a title."""
    if not grid.rows:
        raise grid.origin.error(None, "the file is empty")
    opening = [] if options.header is False else grid.rows[:LONGEST_PREAMBLE]
    start = next((at for at, row in enumerate(opening) if _heads_choices(row)), 0)
    if start:
        title = quote(next(filter(None, grid.rows[0])))
        grid.origin.source.say(f"Skipped what stands above {grid.origin.line(grid.lines[start])}: {title}.")
    end = len(grid.rows)
    if end > start + 1 and grid.lines[-1] in grid.after_gap and sum(map(bool, grid.rows[-1])) == 1:
        end -= 1
        note = quote(next(filter(None, grid.rows[end])))
        grid.origin.source.say(f"Skipped {grid.origin.line(grid.lines[end])} below the table: {note}.")
    rows, lines = grid.rows[start:end], grid.lines[start:end]
    width = max(map(len, rows))
    grid.origin.source.enforce(width * len(rows), limits.CELLS, "cells")
    cells = np.array([row + [""] * (width - len(row)) for row in rows], dtype=object)
    first = next(at for at in range(width) if any(cells[:, at]))
    table = Rectangle(grid.origin, cells[:, first:], lines)
    for at in range(table.cells.shape[1]) if _heads_choices(rows[0]) else ():
        if at and not table.cells[0, at] and any(table.cells[:, at]):
            row = next(row for row, cell in enumerate(table.cells[:, at]) if cell)
            raise table.error(row, at, f"{quote(table.cells[row, at])} stands in a column with no heading")
    return table


def _heads_choices(row: list[str]) -> bool:
    return any(map(choice_number, row)) and not any(map(is_number, row))


def _has_header(table: Rectangle, options: Options) -> bool:
    if options.header is not None:
        return options.header
    first, below = table.cells[0].tolist(), set(table.cells[1:].ravel().tolist()) - {""}
    if _heads_choices(first) or role_of(first[0]) in ("buyer", "id"):
        return True
    if below and below.isdisjoint(first):
        cause = f"cannot tell whether {some(first)} is a header or a buyer's row"
        raise table.error(0, 0, f"{cause}; say --header or --no-header")
    return False


def _is_about_the_row(table: Rectangle, top: int, at: int) -> bool:
    """Whether the column holds an id or the time of an answer."""
    heading = table.cells[0, at] if top else ""
    return role_of(heading) in ("buyer", "id") or (is_stamp(heading) and holds_dates(table.cells[top:, at]))


def _name_column(table: Rectangle, top: int, spare: list[int], has_choices: bool) -> int | None:
    body = table.cells[top:]
    roles = {at: role_of(table.cells[0, at]) if top else None for at in spare}
    if headed := [at for at in spare if roles[at] in ("buyer", "id")]:
        return min(headed, key=lambda at: (counts_up(body[:, at].tolist()), roles[at] != "buyer"))
    first = next((at for at in spare if not _is_about_the_row(table, top, at)), None)
    if first is None:
        return None
    cells = body[:, first].tolist()
    is_distinct = len(set(cells)) == len(cells)
    if has_choices:
        return first if is_distinct or all(map(is_word, cells)) else None
    is_chosen = not set(cells).isdisjoint(body[:, first + 1 :].ravel().tolist())
    if is_distinct == is_chosen:
        cause = (
            f"cannot tell whether column {first + 1} ({some(cells)}) holds the buyers or their first choices"
        )
        raise table.error(top, first, f"{cause}; say --names or --no-names")
    return first if is_distinct else None


def _doubt_notes(table: Rectangle, top: int, columns: list[int], is_settled: bool) -> None:
    """For columns that are taken as choices only because nothing gives them another role."""
    body = table.cells[top : top + SAMPLED_ROWS]
    listed = [list(filter(_names_a_good, body[:, at])) for at in columns]
    for place in columns_apart(listed, len(body)):
        at, texts = columns[place], list(dict.fromkeys(listed[place]))
        heading = table.cells[0, at] if top else ""
        cause = (
            f"column {quote(heading) if heading else at + 1} ({some(texts)}) is read as a choice, "
            "but shares no good with the other columns, and may hold notes"
        )
        remedy = f"if so, say {column_flag('ignore', heading, at + 1)}; if not, say {ALL_ARE_GOODS}"
        table.doubt(f"{cause}; {remedy}", is_settled)


def _names_a_good(cell: str) -> bool:
    return type(cell) is not Mapped and (is_word(cell) or is_number(cell))


def _buyers(table: Rectangle, rows: list[int], column: int | None) -> Names:
    if column is None:
        return Names("buyer", len(rows))
    seen: dict[str, int] = {}
    for row in rows:
        if not (name := str(table.cells[row, column])):
            raise table.error(row, column, "the buyer's name is empty")
        if seen.setdefault(name, row) != row:
            raise table.error(row, column, f"buyer {quote(name)} is named twice")
    return Names("buyer", seen)


def _cells(table: Rectangle, rows: list[int], columns: list[int], buyers: Names) -> Cells:
    ranks: dict[tuple[int, str], int] = {}
    for buyer, row in enumerate(rows):
        for rank, cell in enumerate(table.cells[row, columns], 1):
            if not _names_a_good(cell):
                continue
            good = re.sub(r"(?<=^[0-9])\.0$|(?<=[0-9]{2})\.0$", "", cell) if is_number(cell) else str(cell)
            if ranks.setdefault((buyer, good), rank) != rank:
                table.say("Where a buyer lists a good twice, the better place counts.")
    if not ranks:
        raise table.error(rows[0], 0, "no row lists a good")
    names = list(dict.fromkeys(good for _, good in ranks))
    if all(name.isascii() and name.isdigit() for name in names):
        names.sort(key=lambda name: (len(name), name))
    goods = Names("good", names)
    if pair := look_alikes(goods):
        table.doubt(
            f"{quote(pair[0])} and {quote(pair[1])} are read as two goods; if they are one, spell them alike"
        )
    positions = np.array([(buyer, goods.position(good, ())) for buyer, good in ranks], dtype=np.intp)
    return Cells(buyers, goods, positions[:, 0], positions[:, 1], list(ranks.values()))


def _margin(table: Rectangle, rows: list[int], column: int, buyers: Names, role: str) -> dict[object, str]:
    for at, row in enumerate(rows):
        if not table.cells[row, column] and role in ("budget", "rho"):
            raise table.error(row, column, f"{buyers.label(at)}: the {role} is empty")
    table.say(f"The {plural(role)} are in column {column + 1}.")
    return {buyers[at]: str(cell) for at, cell in enumerate(table.cells[rows, column]) if cell}
