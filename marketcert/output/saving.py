"""Saving a result in the format that the file's extension names."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from marketcert.files.atomic import write_atomically
from marketcert.output.report import report_html
from marketcert.output.result import Result
from marketcert.output.spreadsheets import result_csv, result_workbook
from verify.errors import InputError, quote

if TYPE_CHECKING:
    from marketcert.equilibrium import Equilibrium

__all__ = ["check_target", "save"]

_FORMATS: dict[str, Callable[["Equilibrium"], bytes]] = {
    ".json": lambda equilibrium: equilibrium.to_json().encode(),
    ".csv": lambda equilibrium: result_csv(Result(equilibrium._certificate)),
    ".xlsx": lambda equilibrium: result_workbook(Result(equilibrium._certificate)),
    ".html": lambda equilibrium: report_html(Result(equilibrium._certificate)).encode(),
}


def save(equilibrium: "Equilibrium", path: str | os.PathLike[str]) -> None:
    check_target(path)
    write_atomically(path, _FORMATS[_extension(path)](equilibrium))


def check_target(path: str | os.PathLike[str]) -> None:
    """Refuse a path that `save` is sure to fail on, so that it can be done before a long solve."""
    if not isinstance(path, str | os.PathLike) or not isinstance(name := os.fspath(path), str):
        raise InputError(f"expected the path of a file to write, not {quote(path)}")
    if cause := _obstacle(name):
        raise InputError(f"cannot write {name!r}: {cause}")


def _obstacle(name: str) -> str | None:
    if not name or not _can_name_a_file(name):
        return "it is not a file name"
    if os.path.isdir(name) or not os.path.basename(name):
        return "it names a folder"
    if _extension(name) not in _FORMATS:
        return f"unknown extension {quote(_extension(name))}; the formats are {', '.join(_FORMATS)}"
    if os.path.exists(name) and not os.path.isfile(name):  # a device or a pipe is written in place
        return None
    folder = os.path.dirname(os.path.realpath(name))
    if not os.path.isdir(folder):
        return f"there is no folder {folder!r}"
    return None if os.access(folder, os.W_OK | os.X_OK) else f"no permission to write in {folder!r}"


def _can_name_a_file(name: str) -> bool:
    try:
        return b"\0" not in os.fsencode(name)
    except UnicodeError:
        return False


def _extension(path: str | os.PathLike[str]) -> str:
    return os.path.splitext(path)[1].lower() or ".json"
