"""xlsx workbooks to rows of cells."""

import copy
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from marketcert.files import limits
from marketcert.files.grid import Grid, Origin, Stored, clean
from marketcert.files.numerals import is_number
from marketcert.files.roles import role_of
from marketcert.files.source import Source, some
from verify.errors import InputError, quote

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")  # for a character that XML cannot hold


class Workbook:
    def __init__(self, source: Source) -> None:
        self.source = source
        with self._guarded():
            _enforce_unpacked_size(source)
            self._sheets = {sheet.title: sheet for sheet in self._load(results=False).worksheets}
        self._visible = [name for name, sheet in self._sheets.items() if sheet.sheet_state == "visible"]

    def sheet_for(self, role: str) -> str | None:
        """The one sheet that is named for the role, as "Budgets" is."""
        named = [name for name in self._visible if _role_of_sheet(name) == role]
        return named[0] if len(named) == 1 else None

    def grid(self, role: str, wanted: str | None = None) -> Grid:
        """The sheet that is asked for, or named for the role, or else the only one with a table."""
        if wanted is not None:
            matching = [name for name in self._sheets if name.casefold() == wanted.casefold()]
            if not matching:
                raise self.source.error(f"no sheet {quote(wanted)}; the sheets are {some([*self._sheets])}")
        name = self.sheet_for(role) if wanted is None else matching[0]
        grid = self._only_table(role) if name is None else self._read(name)
        if len(self._sheets) > 1:
            self.source.say(f"The sheet read is {grid.origin.sheet}, of {some([*self._sheets])}.")
        return grid

    def _only_table(self, role: str) -> Grid:
        others = {self.sheet_for(other) for other in ("budget", "supply") if other != role}
        names = [name for name in self._visible if name not in others] or self._visible
        tables: list[Grid] = []
        for name in names:
            grid = self._read(name)
            if len(names) == 1 or any(is_number(cell) for row in grid.rows for cell in row):
                tables.append(grid)
            if len(tables) > 1:
                remedy = "choose one with --sheet" if role == "value" else f"name the right one {role!r}"
                raise self.source.error(f"more than one of the sheets {some(names)} holds numbers; {remedy}")
        if not tables:
            raise self.source.error("no sheet holds numbers")
        return tables[0]

    def _load(self, results: bool) -> Any:
        from openpyxl import load_workbook

        content = io.BytesIO(self.source.content)
        return load_workbook(content, read_only=True, data_only=results, keep_links=False)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions that are not read
                yield
        except (InputError, MemoryError, ImportError):
            raise
        except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
            cause = f"this is not an xlsx workbook, or it is damaged ({quote(str(error))})"
            raise self.source.error(cause) from None

    def _read(self, name: str) -> Grid:
        origin = Origin(self.source, sheet=quote(name))
        rows: dict[int, list[str]] = {}
        formulas: dict[int, list[int]] = {}
        with self._guarded():
            for line, cells in self._rows(self._sheets[name]):
                rows[line] = [_text(cell.value) for cell in cells]
                if columns := [at for at, cell in enumerate(cells) if cell.data_type == "f"]:
                    formulas[line] = columns
            for line, cells in self._rows(self._load(results=True)[name]) if formulas else ():
                for at in formulas.get(line, ()):
                    if cells[at].value is None and cells[at].data_type != "str":
                        raise origin.error(
                            line,
                            f"the formula in {cells[at].coordinate} has no saved result; "
                            "open the workbook in a spreadsheet program and save it",
                        )
                    rows[line][at] = _text(cells[at].value)
        filled = {line: row for line, row in rows.items() if any(row)}
        after_gap = frozenset(line for line in filled if line - 1 not in filled)
        return Grid(origin, list(filled.values()), list(filled), after_gap)

    def _rows(self, sheet: Any) -> Iterator[tuple[int, Any]]:
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut the table short
        count = 0
        for line, cells in enumerate(sheet.iter_rows(), 1):
            count += len(cells)
            self.source.enforce(line, limits.SHEET_ROWS, "rows in a sheet")
            self.source.enforce(count, limits.WORKBOOK_CELLS, "cells in a sheet")
            if cells:
                yield line, cells


def _role_of_sheet(name: str) -> str | None:
    return "value" if name.strip().casefold() == "market" else role_of(name)


def _enforce_unpacked_size(source: Source) -> None:
    what = "bytes in a workbook, unpacked"
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        source.enforce(sum(part.file_size for part in archive.infolist()), limits.WORKBOOK_BYTES, what)
        if "[Content_Types].xml" not in archive.namelist():
            raise source.error("this is an archive such as .ods, .npz or .zip; save it as CSV, xlsx or .npy")
        size = elements = 0
        for part in map(copy.copy, archive.infolist()):
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("unknown compression")
            part.file_size = 2 * limits.WORKBOOK_BYTES  # the stated size may be false
            with archive.open(part) as stream:
                while chunk := stream.read(2**20):
                    size += len(chunk)
                    elements += chunk.count(b"<") - chunk.count(b"</")
                    source.enforce(elements, limits.WORKBOOK_ELEMENTS, "XML elements in a workbook")
                    source.enforce(size, limits.WORKBOOK_BYTES, what)


def _text(value: object) -> str:
    if value is None:
        return ""
    if type(value) in (int, float):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return clean(_ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), str(value)))
