"""JSON files."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from verify.errors import InputError, placed, quote
from verify.jsontext import loads


def read_text(source: Any) -> str:
    try:
        if source == "-":
            return sys.stdin.buffer.read().decode("utf-8-sig")
        with open(source, encoding="utf-8-sig") as stream:
            return stream.read()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {quote(str(source))}: {error}") from None


@contextmanager
def open_json(source: Any) -> Iterator[Any]:
    text = read_text(source)
    try:
        yield loads(text)
    except InputError as error:
        raise placed(error, str(source)) from None
