"""Plain decimals by the million: an array of ASCII texts, and the correctly rounded float of each."""

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray

WIDEST = 40  # With exponents below 100, every such decimal is well within the range of floats.
_SURE_DIGITS = 15  # Distinct decimals of at most 15 digits have distinct floats.
_BLOCK = 2**18  # texts, which scipy's parser shares among the cores
_FEW = 2**16  # texts, which numpy's parser reads before scipy's faster one is imported
_SAMPLED = 2000

# What may stand between two runs of digits, in the order in which it may come.
_POINT, _EXPONENT, _SIGN = 1, 2, 3
_KIND = np.zeros(256, dtype=np.int8)
_KIND[list(b".eE+-")] = _POINT, _EXPONENT, _EXPONENT, _SIGN, _SIGN


def read_decimals(texts: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any] | None] | None:
    """The floats, and the texts that may differ from their floats' shortest decimals, with the rest empty.

    None unless each is like 12, 1.5 or 1.5e-07: unsigned, with at most two digits in an exponent.
    The array is used up.
    """
    if not len(texts) or texts.itemsize > WIDEST:
        return None
    floats, long = np.empty(len(texts)), np.empty(len(texts), dtype=bool)
    for begin in range(0, len(texts), _BLOCK):
        block = slice(begin, begin + _BLOCK)
        lengths = np.strings.str_len(texts[block])
        letters = texts[block].astype(f"S{texts.itemsize + 1}").view(np.uint8).reshape(len(lengths), -1)
        if not _well_formed(letters, lengths):
            return None
        floats[block] = _parsed(letters) if len(texts) > _FEW else texts.astype(float)
        long[block] = _long(letters, lengths)
    if len(np.unique(floats[long][:_SAMPLED])) < _SAMPLED / 2:  # ties are found faster among plain floats
        distinct, which = np.unique(floats[long], return_inverse=True)
        long[long] = np.array(list(map(repr, distinct.tolist())), dtype="S")[which] != texts[long]
    if not long.any():
        return floats, None
    texts[~long] = b""
    return floats, texts


def _is_digit(letters: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(letters - np.uint8(ord("0")) < 10)


def _well_formed(letters: NDArray[Any], lengths: NDArray[Any]) -> bool:
    """Each row ends with a NUL, so the letter after a mark is in the mark's own row."""
    flat = letters.ravel()
    if not _is_digit(letters[:, 0]).all() or np.count_nonzero(flat) != lengths.sum():
        return False
    marks = np.flatnonzero((flat != 0) ^ _is_digit(flat))
    kind, row = _KIND[flat[marks]], marks // letters.shape[1]
    exponents = marks[kind == _EXPONENT]
    signed = _KIND[flat[exponents + 1]] == _SIGN
    power = exponents + 1 + signed
    rows = power // letters.shape[1]
    return bool(
        kind.all()
        and ((kind[1:] > kind[:-1]) | (row[1:] != row[:-1])).all()
        and _is_digit(flat[marks[kind == _POINT] + 1]).all()
        and np.count_nonzero(signed) == np.count_nonzero(kind == _SIGN)
        and _is_digit(flat[power]).all()
        and (lengths[rows] - power % letters.shape[1] <= 2).all()
    )


def _parsed(letters: NDArray[Any]) -> NDArray[Any]:
    """As a Matrix Market column, which scipy reads with fast_float."""
    from scipy.io import mmread

    lines = np.maximum(letters, np.uint8(ord(" ")))
    lines[:, -1] = ord("\n")
    banner = b"%%%%MatrixMarket matrix array real general\n%d 1\n" % len(lines)
    content = b"".join([banner, lines.data, b"\n"])  # scipy can crash on a last line without its end
    return np.asarray(mmread(io.BytesIO(content))).ravel()


def _long(letters: NDArray[Any], lengths: NDArray[Any]) -> NDArray[Any]:
    """Which may have too many digits. Zeros at the end, as in 2.500000000000000000e+00, do not count."""
    long: NDArray[Any] = lengths > _SURE_DIGITS
    if long.any():
        rows = np.flatnonzero(letters[:, _SURE_DIGITS] == ord("0"))
        tails = letters[rows, _SURE_DIGITS:]
        after_zeros = tails[np.arange(len(rows)), (tails != ord("0")).argmax(axis=1)]
        long[rows[(after_zeros == 0) | (_KIND[after_zeros] == _EXPONENT)]] = False
    return long
