"""A document as a CSV file, or as a workbook."""

from collections.abc import Iterable, Iterator, Sequence

from marketcert.language.user_text import UserText, shortened
from marketcert.numbers.decimals import Enclosed, figure
from marketcert.numbers.deferred import written_out
from marketcert.numbers.figures import FLOAT_DIGITS, rounded, times
from marketcert.render import table_files
from marketcert.render.document import Bundle, Cell, Document, InFull, Medium, Table
from marketcert.render.table_files import CELL_LENGTH, Sheet, csv_bytes, workbook_bytes
from verify.numbers.rational import show

_LONGEST_BUNDLE = 4_000  # characters, which fit a cell even if each is escaped. The first sheet has it all.
_ENCLOSED_DIGITS = 12
_TOO_LONG = "≈ marks a number rounded because a cell cannot hold it. The JSON file has it in full."


def document_csv(document: Document) -> bytes:
    return csv_bytes(document.records.header, _written(document.records.rows(), longest=None))


def document_workbook(document: Document) -> bytes:
    records = document.records
    sheets: dict[str, Sheet] = {records.title: (records.header, _written(records.rows(), CELL_LENGTH))}
    paragraphs = []
    for _, blocks in document.sections_for(Medium.WORKBOOK):
        paragraphs += [block for block in blocks if isinstance(block, str)]
        sheets |= {block.title: _sheet(document, block) for block in blocks if isinstance(block, Table)}
    about = [
        document.basis,
        document.subject,
        *document.provisos,
        *document.understood,
        *(f"Warning: {doubt}" for doubt in document.doubts),
        *document.guarantees,
        *document.caveats,
        *(f"Note: {note}" for note in document.notes()),
        *records.explanation,
        _TOO_LONG,
        *paragraphs,
    ]
    return workbook_bytes(sheets | {"About": ([document.headline], [[line] for line in about if line])})


def _sheet(document: Document, table: Table) -> Sheet:
    """A sheet may be copied out alone, so each row of an approximation says what it is."""
    if document.tone != "approximate":
        return table.header, _written(table.rows, CELL_LENGTH)
    return [*table.header, "status"], _written(([*row, document.status] for row in table.rows), CELL_LENGTH)


def _written(rows: Iterable[Sequence[Cell]], longest: int | None) -> Iterator[list[table_files.Cell]]:
    return ([_cell(cell, longest) for cell in row] for row in rows)


def _cell(cell: Cell, longest: int | None) -> table_files.Cell:
    if cell is None or isinstance(cell, str | int | float):
        return cell
    if isinstance(cell, InFull):
        fits = longest is None or len(cell.text) <= longest
        return cell.text if fits else show(written_out(cell.number), FLOAT_DIGITS)
    if isinstance(cell, Enclosed):
        # As text, since a float has no mark and may have more digits than are proved.
        return figure(cell, _ENCLOSED_DIGITS).decimal.replace(",", "")
    if isinstance(cell, Bundle):
        items = [f"{name} {times(units)}".rstrip() for name, units in cell.items]
        if cell.more:
            items.append(f"and {cell.more:,} more")
        return UserText(shortened(", ".join(items), _LONGEST_BUNDLE))
    return rounded(cell)
