"""A file's bytes, and the account of how they were read."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import BinaryIO, TypeAlias

from marketcert.files import limits
from verify.errors import InputError, LimitError, Path, path_of, placed, quote

FileName: TypeAlias = str | os.PathLike[str]
Locator: TypeAlias = Callable[[Path], str]  # from the keys that lead to a fault, to its file and line

_UNREAD_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"PAR1\x15": "a Parquet file",
    b"%PDF-": "a PDF",
    b"\x80\x04\x95": "a pickle",
    b"\x80\x05\x95": "a pickle",
}


@dataclass(frozen=True)
class Source:
    name: str  # safe to print
    content: bytes
    remarks: list[str] = field(default_factory=list)

    @property
    def is_workbook(self) -> bool:
        return self.content.startswith(b"PK\x03\x04")

    @property
    def is_array(self) -> bool:
        return self.content.startswith(b"\x93NUMPY")

    def say(self, remark: str) -> None:
        if remark not in self.remarks:
            self.remarks.append(remark)

    def account(self, summary: str) -> tuple[str, ...]:
        return f"Read {self.name}: {summary}.", *self.remarks

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: {cause}")

    def enforce(self, size: int, limit: int, what: str) -> None:
        if size > limit:
            raise LimitError(f"{self.name}: over the limit of {limit:,} {what}")


def open_source(given: FileName) -> Source:
    """The file at a path, or standard input for "-"."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"expected a file's path, not {quote(given)}")
    path = os.fsdecode(given)
    name = "standard input" if given == "-" else path if path.isprintable() and path else quote(path)
    try:
        if given == "-":
            source = Source(name, _read_bounded(sys.stdin.buffer, name))
        else:
            with open(path, "rb") as stream:
                _enforce_size(os.fstat(stream.fileno()).st_size, name)
                source = Source(name, _read_bounded(stream, name))
    except LimitError:
        raise
    except (OSError, ValueError, AttributeError) as error:  # the last: standard input is closed
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None
    for signature, description in _UNREAD_FORMATS.items():
        if source.content.startswith(signature):
            raise source.error(f"this is {description}; save it as CSV, xlsx or JSON")
    return source


def _read_bounded(stream: BinaryIO, name: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**26):
        chunks.append(chunk)
        size += len(chunk)
        _enforce_size(size, name)
    return b"".join(chunks)


def _enforce_size(size: int, name: str) -> None:
    Source(name, b"").enforce(size, limits.FILE_BYTES, "bytes in a file")


@contextmanager
def located(locate: Locator) -> Iterator[None]:
    """Puts the place first in an InputError raised inside, if the locator knows one."""
    try:
        yield
    except InputError as error:
        place = locate(path_of(error))
        raise (placed(error, place) if place else error) from None


def some(names: Sequence[object]) -> str:
    """The first few and the last."""
    if len(names) <= 5:
        return ", ".join(map(quote, names))
    return f"{', '.join(map(quote, names[:3]))}, ..., {quote(names[-1])}"
