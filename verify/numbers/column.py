"""Millions of exact numbers, held in arrays and made rational only on demand."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from verify import limits
from verify.errors import InputError, Path, placed
from verify.numbers.decimals import read_decimals
from verify.numbers.rational import Number, exact, nearest_float, shortest_decimal

Array: TypeAlias = NDArray[Any]
Place: TypeAlias = Callable[[int], tuple[str, Path]]  # names an entry, for an error message

# Distinct decimals of at most 15 digits have distinct floats, so each is its float's shortest decimal.
_SHORT_DECIMAL = re.compile(r"[0-9]{1,15}|(?=.{3,16}$)[0-9]+\.[0-9]+")
# How a certificate holds floats. The quotient is well within their range.
_SHORT_FRACTION = re.compile(r"([0-9]{1,40})/([1-9][0-9]{0,40})")
_BLOCK = 4096

Entry = TypeVar("Entry", bound=Number | None, covariant=True)


@dataclass(frozen=True, eq=False)
class Column(Generic[Entry]):
    """Entry k is `others[k]` if there is one, or else the shortest decimal of `floats[k]`.

    Either way `floats[k]` is the entry correctly rounded, or NaN. Infinity stands for "no cap".
    An other is a number, or the bytes of a decimal that has not been needed yet; None and b"" are none.
    So equal floats mean equal entries only where `others` is None.
    """

    floats: Array
    others: Array | None = None

    @staticmethod
    def read(entries: "Sequence[object] | Array | Column[fmpq]", place: Place) -> "Column[fmpq]":
        """Users' numbers, in any accepted form."""
        if isinstance(entries, Column):
            return entries
        floats = _plain_floats(entries)
        if floats is not None:
            return Column(floats)
        known: dict[str, tuple[float, fmpq | None]] = {}
        pairs, bits = [], 0
        try:
            for entry in entries:
                pair = known.get(entry) if isinstance(entry, str) else None
                if pair is None:
                    pair = _split(entry)
                    if isinstance(entry, str):
                        known[entry] = pair
                    if pair[1] is not None:
                        bits += pair[1].height_bits()
                        limits.enforce(bits, limits.TOTAL_BITS, "bits in all the numbers together")
                pairs.append(pair)
        except InputError as error:
            raise placed(error, *place(len(pairs))) from None
        floats = np.array([pair[0] for pair in pairs], dtype=float)
        return Column(floats, objects([pair[1] for pair in pairs]) if bits else None)

    @staticmethod
    def of(numbers: Sequence[Number]) -> "Column[Number]":
        """Numbers that are exact already."""
        return Column(np.array([nearest_float(number) for number in numbers], dtype=float), objects(numbers))

    @staticmethod
    def of_decimals(texts: Array) -> "Column[fmpq] | None":
        """From an array of bytes, if all are plain decimals. The column takes the array over."""
        found = read_decimals(texts)
        return None if found is None else Column(*found)

    def __len__(self) -> int:
        return len(self.floats)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.numbers())

    def __getitem__(self, chosen: Array | slice) -> "Column[Entry]":
        return Column(self.floats[chosen], None if self.others is None else self.others[chosen])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Column):
            return False
        if self.others is None and other.others is None:
            return np.array_equal(self.floats, other.floats)
        if len(self) != len(other):
            return False
        unsure = self.floats != other.floats
        if self.others is None or other.others is None or object in (self.others.dtype, other.others.dtype):
            unsure |= self.has_other() | other.has_other()
        else:
            unsure |= self.others != other.others
        at = np.flatnonzero(unsure)
        blocks = np.split(at, range(_BLOCK, len(at), _BLOCK))  # so that a difference ends the work
        return all(self[block].numbers() == other[block].numbers() for block in blocks)

    def has_other(self) -> Array:
        if self.others is None:
            return np.zeros(len(self), dtype=bool)
        if self.others.dtype != object:
            return np.asarray(self.others != b"")
        return np.array([not _is_none(other) for other in self.others.tolist()], dtype=bool)

    def numbers(self) -> list[Entry]:
        """Every entry exactly, with None for "no cap"."""
        floats = self.floats.tolist()
        known = _Decimals()
        if self.others is None:
            return [known[rounded] for rounded in floats]
        entries = zip(floats, self.others.tolist(), strict=True)
        return [
            known[rounded] if _is_none(other) else known[other] if type(other) is bytes else other
            for rounded, other in entries
        ]

    def number(self, index: int) -> Entry:
        return self[index : index + 1].numbers()[0]

    def extremes(self: "Column[Number]") -> list[Number]:
        """Some of the entries, with the least and the greatest among them. Rounding keeps order."""
        known = self.floats[~np.isnan(self.floats)]
        is_inside = (self.floats > known.min(initial=np.inf)) & (self.floats < known.max(initial=-np.inf))
        return self[np.flatnonzero(~is_inside)].numbers()

    def signs(self) -> Array:
        signs: Array = (self.floats > 0).view(np.int8) - (self.floats < 0)
        if self.others is not None:
            unknown = np.flatnonzero(np.isnan(self.floats))
            signs[unknown] = [(number > 0) - (number < 0) for number in self.others[unknown]]
        return signs


def _is_none(other: object) -> bool:
    return other is None or (type(other) is bytes and not other)


class _Decimals(dict[float | bytes, Any]):
    def __missing__(self, key: float | bytes) -> fmpq | None:
        # Decimal is exact, and several times as fast as our grammar.
        text = key.decode() if isinstance(key, bytes) else repr(key)
        self[key] = number = None if text == "inf" else fmpq(*Decimal(text).as_integer_ratio())
        return number


def objects(entries: Sequence[object]) -> Array:
    return np.fromiter(entries, dtype=object, count=len(entries))


def _plain_floats(entries: Sequence[object] | Array) -> Array | None:
    """The entries as floats if each is certainly its float's shortest decimal."""
    if not isinstance(entries, np.ndarray):
        kinds = set(map(type, entries))
        if not kinds <= {int, float}:
            return None
        try:
            floats = np.array(entries, dtype=float)
        except OverflowError:
            return None
        bound = 2.0**53 if int in kinds else math.inf
    elif entries.ndim != 1:
        return None
    elif entries.dtype.kind in "biu" or entries.dtype == np.float64:
        floats = np.array(entries, dtype=float)
        bound = math.inf if entries.dtype.kind == "f" else 2.0**53
    elif entries.dtype in (np.float16, np.float32):  # their own shortest decimals: at most 9 digits
        distinct, which = np.unique(entries, return_inverse=True)
        floats, bound = np.array([float(shortest_decimal(x)) for x in distinct])[which], math.inf
    else:
        return None
    return floats if -bound < floats.min(initial=0) and floats.max(initial=0) < bound else None


def _split(entry: object) -> tuple[float, fmpq | None]:
    if isinstance(entry, float) and math.isfinite(entry):
        return entry, None
    if isinstance(entry, str) and _SHORT_DECIMAL.fullmatch(entry):
        return float(entry), None
    if isinstance(entry, str) and (match := _SHORT_FRACTION.fullmatch(entry)):
        numerator, denominator = map(int, match.groups())
        return numerator / denominator, fmpq(numerator, denominator)
    if isinstance(entry, np.bool_):  # from an array or a frame, where booleans are 0 and 1
        return float(entry), None
    number = exact(entry)
    rounded = nearest_float(number)
    return rounded, None if abs(rounded) < 2**53 and number.q == 1 else number
