"""A certificate from the bytes of a .mcert file. docs/reference/compact.md defines it."""

import binascii
import io
from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from verify import limits
from verify.certificates import json_form
from verify.certificates.certificate import Certificate
from verify.errors import InputError, placed, quote
from verify.gate import Solution
from verify.market.claim import Configuration
from verify.market.names import Names
from verify.models.model import Absent
from verify.models.registry import model_of
from verify.numbers.column import Array, Column
from verify.reading import jsontext
from verify.reading.markets import assemble
from verify.reading.statement import check_keys
from verify.reading.tables import Cells

MAGIC = b"marketcert-compact-certificate "
VERSION = 1
POSITION: np.dtype[Any] = np.dtype("<u4")
FLOAT: np.dtype[Any] = np.dtype("<f8")
LETTERS, HALF_BYTES = b"0123456789.e+-\0", b"0123456789abcdf"  # a decimal's letters, and their codes in hex
_COUNTS = ("segments", "caps", "flexible", "full", "decimals", "decimal_bytes")
_KEYS = ("model", "buyers", "goods", "budgets", "supplies", *_COUNTS, "other_values", "other_caps", "stats")


def read(content: bytes, read_written_out: Callable[[Any], Solution] = json_form.read) -> Solution:
    """This says nothing about whether it is right. `read_written_out` reads a JSON certificate's object."""
    stream = io.BytesIO(content)
    header = _header(stream)
    body = memoryview(content)[stream.tell() :]
    if _is_written_out(header):
        _require_length(body, 0)
        return (read_written_out if header["format"] == json_form.FORMAT else json_form.read)(header)

    parts = _parts(header)
    segments, caps, _, _, decimals, width = (header[key] for key in _COUNTS)
    buyers, goods = _names("buyer", header["buyers"]), _names("good", header["goods"])
    ends = list(accumulate((kind.itemsize * count for kind, count in parts), initial=0))
    _require_length(body, ends[-1])
    lengths, good, values, cap_floats, *chosen, packed = (
        np.frombuffer(body[begin:end], kind)
        for (kind, _), (begin, end) in zip(parts, pairwise(ends), strict=True)
    )
    if lengths.sum(dtype=np.uint64) != segments or (good >= len(goods)).any():
        raise InputError("the segments do not fit the buyers and goods")

    cells = Cells(
        buyers,
        goods,
        np.repeat(np.arange(len(buyers)), lengths),
        good.astype(np.intp),
        _values(values, _decimals(packed, decimals, width), header),
    )
    given_caps = _caps(cap_floats, header)
    market = assemble(
        cells,
        given_caps if caps else None,
        _sizes(header, "budgets"),
        _sizes(header, "supplies"),
        header["model"],
        reserves=_sizes(header, "reserves") if "reserves" in header else None,
    )
    # The answer names segments by their positions, which sorting or dropping any would change.
    if not np.array_equal(market.segments.good, cells.good):
        raise InputError("the segments must be in the order of their goods, with positive values and caps")
    if model_of(market).full_segment is Absent.ABSENT:
        raise InputError(f"a {market.kind} market's answer must be written out")
    if market.rules.has_reserves and "reserves" not in header:
        raise InputError("the header lacks the key 'reserves'")
    return Certificate(market, Configuration(*(part.astype(np.intp) for part in chosen)), (), header["stats"])


def promised_length(opening: bytes) -> int:
    """How many bytes follow these first two lines of a file."""
    header = _header(io.BytesIO(opening))
    return 0 if _is_written_out(header) else sum(kind.itemsize * count for kind, count in _parts(header))


def _header(stream: io.BytesIO) -> Any:
    first_line = stream.readline(len(MAGIC) + 20)
    if not first_line.startswith(MAGIC):
        raise InputError("this is not a compact certificate")
    if (version := first_line[len(MAGIC) :]) != b"%d\n" % VERSION:
        given = quote(version.removesuffix(b"\n").decode("latin-1"))
        raise InputError(
            f"compact certificate version {given} is unknown; this release reads version {VERSION}"
        )
    try:
        return jsontext.loads(stream.readline().decode("ascii"))
    except UnicodeError:
        raise InputError("the header is not ASCII") from None
    except InputError as error:
        raise placed(error, "the header") from None


def _is_written_out(header: Any) -> bool:
    """Whether the header is a whole JSON certificate, as it is for an answer with no compact form."""
    return isinstance(header, dict) and "format" in header


def _parts(header: Any) -> list[tuple[np.dtype[Any], int]]:
    """The type and the length of each array that follows the header."""
    check_keys(header, _KEYS, ("reserves",), "header")
    if not isinstance(header["stats"], dict):
        raise InputError("stats must be an object")
    segments, caps, flexible, full, decimals, width = (_count(header[key], key) for key in _COUNTS)
    if caps not in (0, segments):
        raise InputError("caps must be 0, or the number of segments")
    buyers = header["buyers"]
    return [
        (POSITION, len(buyers) if isinstance(buyers, list) else _count(buyers, "buyers")),
        (POSITION, segments),
        (FLOAT, segments),
        (FLOAT, caps),
        (POSITION, flexible),
        (POSITION, full),
        (np.dtype(np.uint8), decimals * width),
    ]


def _require_length(body: memoryview, length: int) -> None:
    if len(body) != length:
        raise InputError(
            f"the file is damaged: {len(body):,} bytes follow the header, which promises {length:,}"
        )


def _count(given: object, key: str) -> int:
    if type(given) is not int or given < 0:
        raise InputError(f"{key} must be a count, not {quote(given)}")
    limits.enforce(given, limits.SEGMENTS, key)
    return given


def _names(kind: str, given: object) -> Names:
    if isinstance(given, list) and all(isinstance(name, str) for name in given):
        return Names(kind, given)
    return Names(kind, _count(given, f"{kind}s"))


def _sizes(header: dict[str, Any], key: str) -> Any:
    """A certificate relies on no default, so a mapping or null will not do."""
    if not isinstance(header[key], str | list):
        raise InputError(f"{key} must be a list of numbers, or one number in a string")
    return header[key]


def _decimals(packed: Array, count: int, width: int) -> Column[Any]:
    if not count:
        return Column(np.zeros(0))
    letters = binascii.hexlify(packed.data).translate(bytes.maketrans(HALF_BYTES + b"e", LETTERS + b"?"))
    found = Column.of_decimals(np.frombuffer(letters, f"S{2 * width}").copy()) if width else None
    if found is None:
        raise InputError("the file is damaged: its decimals are malformed")
    return found


def _values(floats: Array, decimals: Column[Any], header: dict[str, Any]) -> Any:
    """The floats, with the header's numbers in the places of NaN, and the decimals in those of -∞."""
    texts = _others(floats, header, "other_values")
    long = np.flatnonzero(floats == -np.inf)
    if len(long) != len(decimals):
        raise InputError(f"decimals must be {len(long)}, one for each value of minus infinity")
    if not texts and not len(long):
        return floats
    stated = Column.read(list(texts.values()), lambda _: ("other_values", ()))
    parts = [(long, decimals), (np.array(list(texts), dtype=np.intp), stated)]
    plain = floats.copy()
    for at, _ in parts:
        plain[at] = 0
    plain = Column.read(plain, lambda at: (f"value {at}", ())).floats
    kinds = [part.others.dtype for _, part in parts if part.others is not None]
    others = np.full(len(plain), b"", dtype=np.result_type(*kinds)) if kinds else None
    for at, part in parts:
        plain[at] = part.floats
        if others is not None and part.others is not None:
            others[at] = part.others
    return Column(plain, others)


def _caps(floats: Array, header: dict[str, Any]) -> Any:
    caps = np.ma.masked_equal(floats, np.inf)
    if not (texts := _others(floats, header, "other_caps")):
        return caps
    return [texts.get(at, cap) for at, cap in enumerate(caps.tolist())]


def _others(floats: Array, header: dict[str, Any], key: str) -> dict[int, str]:
    """The header's number for each NaN, by position."""
    missing, others = np.flatnonzero(np.isnan(floats)).tolist(), header[key]
    if not isinstance(others, list) or list(map(type, others)) != [str] * len(missing):
        raise InputError(f"{key} must be a list of {len(missing)} strings, one for each NaN")
    return dict(zip(missing, others, strict=True))
