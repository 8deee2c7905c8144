"""A clean rectangle of text, whose cells stay spans of its bytes until somebody looks at one.

`Spans` answers as an array of strings would, so a large table is read by the same rules as a small one.
benchmarks/files.py times this tokenizer against Arrow's, which would be one more library to import.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from verify.numbers.column import Array, Column

_WIDEST = 64  # of the cells that are copied into an array of bytes
_SHORT = 6  # letters, up to which numbers repeat so often that each different one is read once
_KEEP = np.tril(np.full((_WIDEST + 1, _WIDEST), 255, dtype=np.uint8), -1)  # row n keeps n bytes
_UNTIDY = re.compile(r"[\ufeff\u200b\ud800-\udfff]|[^\S\x00-\x7f]")
_MAY_COMBINE = re.compile(r"[^\x00-\u02ff]")  # text without these is in normal form
_ASCII = bytes(range(128))
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)  # odd, with well-mixed bits
_BLOCK = 2**18  # bytes, which fit the cache
_QUOTE, _NEWLINE, _SPACE = b'"\n '


@dataclass(frozen=True, eq=False)
class Spans:
    content: bytes  # UTF-8
    starts: Array
    lengths: Array
    _parsed: list[Any] = field(default_factory=list)  # the last cells that were parsed, and their numbers

    @property
    def shape(self) -> tuple[int, ...]:
        return self.starts.shape

    @property
    def T(self) -> "Spans":
        return replace(self, starts=self.starts.T, lengths=self.lengths.T)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Any) -> Any:
        starts, lengths = self.starts[chosen], self.lengths[chosen]
        if starts.ndim:
            return Spans(self.content, starts, lengths, self._parsed)
        return self.content[starts : starts + lengths].decode()

    def __iter__(self) -> Iterator[Any]:
        """In growing steps, since most questions about a column are settled by its first cells."""
        done = 0
        while done < len(self):
            yield from self[done : 4 * done + 2].tolist()
            done = 4 * done + 2

    def __eq__(self, text: object) -> Any:
        return self.lengths == 0 if text == "" else np.asarray(self) == text

    def __ne__(self, text: object) -> Any:
        return ~(self == text)

    def __array__(self, dtype: object = None, copy: object = None) -> Array:
        return np.array(self.ravel().tolist(), dtype=object).reshape(self.shape)

    def ravel(self) -> "Spans":
        return replace(self, starts=self.starts.ravel(), lengths=self.lengths.ravel())

    def tolist(self) -> list[Any]:
        if len(self.shape) > 1:
            return [self[at].tolist() for at in range(len(self))]
        content, spans = self.content, zip(self.starts.tolist(), self.lengths.tolist(), strict=True)
        return [content[start : start + length].decode() for start, length in spans]

    def without_prefix(self, prefix: str) -> "Spans":
        """Takes it off the first cell of a table."""
        if not self[0, 0].startswith(prefix):
            return self
        starts, lengths = self.starts.copy(), self.lengths.copy()
        starts[0, 0] += len(prefix)
        lengths[0, 0] -= len(prefix)
        return replace(self, starts=starts, lengths=lengths)

    def decimals(self) -> Column[Any] | None:
        """The numbers in this list of cells, if all are plain decimals."""
        if not (self._parsed and np.array_equal(self._parsed[0], self.starts)):
            self._parsed[:] = self.starts, self._parse()
        numbers: Column[Any] | None = self._parsed[1]
        return numbers

    def _parse(self) -> Column[Any] | None:
        repeats = self._repeats() if self.lengths.max(initial=0) <= _SHORT else None
        different, places = repeats or (slice(None), slice(None))
        texts = self[different]._padded(1)
        numbers = None if texts is None else Column.of_decimals(texts)
        return None if numbers is None else numbers[places]

    def distinct(self) -> tuple[list[str], Array] | None:
        """The different cells of this list as they first appear, and each cell's place among them."""
        repeats = self._repeats()
        return repeats and (self[repeats[0]].tolist(), repeats[1])

    def _repeats(self) -> tuple[Array, Array] | None:
        """Where each different cell first stands, and each cell's place among those."""
        if (texts := self._padded(8)) is None:
            return None
        words = texts.view(np.uint64).reshape(len(self), -1)
        keys = words[:, 0]
        for word in words.T[1:]:
            keys = (keys ^ keys >> np.uint64(29)) * _SCRAMBLE + word
        earliest = _first_equal(keys)
        if words.shape[1] > 1 and not np.array_equal(words.take(earliest, axis=0), words):
            return None  # two texts had one key
        first = np.flatnonzero(earliest == np.arange(len(self)))
        places = np.empty(len(self), dtype=np.intp)
        places[first] = np.arange(len(first))
        return first, places[earliest]

    def _padded(self, step: int) -> Array | None:
        width = -(-int(self.lengths.max(initial=0)) // step) * step
        last = len(self.content) - width
        if not 0 < width <= _WIDEST or last < 0:
            return None
        windows: Array = np.ndarray(last + 1, f"S{width}", self.content, strides=(1,))
        texts = np.empty(len(self), windows.dtype)
        for begin in range(0, len(self), _BLOCK // 8):
            block = slice(begin, begin + _BLOCK // 8)
            cells = windows[np.minimum(self.starts[block], last)]
            letters = cells.view(np.uint8).reshape(-1, width)
            letters &= _KEEP[:, :width].take(self.lengths[block], axis=0)
            texts[block] = cells
        for at in np.flatnonzero(self.starts > last):  # too near the end for a whole window
            texts[at] = self[at].encode()
        return texts


def as_slice(positions: Array) -> Array | slice:
    """If they are consecutive, since a slice copies nothing."""
    return (
        slice(positions[0], positions[-1] + 1)
        if len(positions) and (np.diff(positions) == 1).all()
        else positions
    )


def _first_equal(keys: Array) -> Array:
    """For each key, where it first stands. Hashing finds most, and is faster than sorting."""
    bits = min(20, len(keys).bit_length())
    slots = (keys * _SCRAMBLE >> np.uint64(64 - bits)).view(np.int64)
    owners = np.full(2**bits, len(keys))
    np.minimum.at(owners, slots, np.arange(len(keys)))
    earliest: Array = owners[slots]
    missed = np.flatnonzero(keys[earliest] != keys)
    _, first, which = np.unique(keys[missed], return_index=True, return_inverse=True)
    earliest[missed] = missed[first][which]
    return earliest


@dataclass(frozen=True)
class Rows(Sequence[Any]):
    """The same cells as a list of lists."""

    cells: Spans

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, chosen: Any) -> Any:
        return Rows(self.cells[chosen]) if isinstance(chosen, slice) else self.cells[chosen].tolist()


def split_clean(text: str, separator: str, read: bytes = b"") -> Spans | None:
    """None if a row is empty or of another length, or a cell needs more tidying than to lose its quotes.

    `read` is what the text was decoded from, which saves a copy if nothing has been changed since.
    """
    if len(separator) > 1 or not separator.isascii() or "\0" in text:
        return None
    content = read if _is_just(read, text) else text.encode(errors="surrogatepass")
    if not (text.isascii() or _is_tidy(text, content)):
        return None
    if not content.endswith(b"\n") or content.endswith(b"\n\n"):
        content = content.rstrip(b"\n") + b"\n"
    letters = np.frombuffer(content, np.uint8)
    width = content.count(separator.encode(), 0, content.find(b"\n")) + 1
    parts, begin = [], 0
    while begin < len(content):
        end = content.find(b"\n", begin + _BLOCK) + 1 or len(content)
        if (spans := _split_lines(letters[begin:end], ord(separator), width)) is None:
            return None
        parts.append(spans.astype(np.min_scalar_type(-len(content) - 1)))
        parts[-1][0] += begin
        begin = end
    return Spans(content, *np.concatenate(parts, axis=1))


def _is_tidy(text: str, content: bytes) -> bool:
    """Only the letters outside ASCII can be at fault, and they are far fewer to search."""
    foreign = content.translate(None, _ASCII).decode(errors="surrogatepass")
    if _UNTIDY.search(foreign):
        return False
    return not _MAY_COMBINE.search(foreign) or unicodedata.is_normalized("NFC", text)


def _is_just(content: bytes, text: str) -> bool:
    """Decoding and tidying change the length, or a carriage return, or give something other than ASCII."""
    return len(content) == len(text) and text.isascii() and b"\r" not in content and content.isascii()


def _split_lines(letters: Array, separator: int, width: int) -> Array | None:
    """The cells' starts and lengths."""
    newlines = letters == _NEWLINE
    ends, height = np.flatnonzero(newlines | (letters == separator)), np.count_nonzero(newlines)
    if len(ends) != height * width or not newlines[ends[width - 1 :: width]].all():
        return None
    starts = np.append(0, ends[:-1] + 1)
    if quotes := np.count_nonzero(letters == _QUOTE):
        quoted = (letters[starts] == _QUOTE) & (letters[ends - 1] == _QUOTE) & (ends - starts > 1)
        if 2 * np.count_nonzero(quoted) != quotes:
            return None
        starts, ends = starts + quoted, ends - quoted
    if np.count_nonzero(letters <= _SPACE) > (len(ends) if separator <= _SPACE else height):
        padded = (np.minimum(letters[starts], letters[ends - 1]) <= _SPACE) & (ends > starts)
        if separator == _SPACE or padded.any():
            return None
    lengths = (ends - starts).reshape(height, width)
    if not lengths.all() and (separator == _SPACE or not lengths.any(axis=1).all()):
        return None
    return np.array([starts.reshape(height, width), lengths])
