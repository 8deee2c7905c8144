"""A market's limits, from its file and from the flags. Its family's reader validates them."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from marketcert.language.phrases import counted
from marketcert.reading.claims import Parties
from marketcert.reading.formats.content import open_content
from marketcert.reading.formats.decoding import decode
from marketcert.reading.formats.delimited import split_text
from marketcert.reading.formats.grid import Grid
from marketcert.reading.formats.jsonfile import JsonFile, looks_like_json, parse_json
from marketcert.reading.formats.source import Source, open_source, some
from marketcert.reading.formats.workbook import Workbook
from marketcert.reading.references import split_reference
from marketcert.reading.sizes import Sizes
from marketcert.reading.tables.matching import Matcher
from verify.errors import InputError, quote
from verify.market.names import Names, text_of
from verify.reading.tables import is_list

_SEPARATORS = (",", ";", "\t", "|", " ")


def limits_of(sizes: Sizes, market: Parties, own: Any, forbidden: Mapping[str, list[str]], each: Any) -> Any:
    """The JSON mapping, or None. Conflicts and clashes add to the file's `own`, and the rest replaces it."""
    options = sizes.options
    if not isinstance(own, Mapping | None):
        return own
    limits = dict(own or {})
    added = dict(options.limits or {})
    flagged = {
        "at_most": options.at_most,
        "at_least": options.at_least,
        "each": each,
        "must_assign": "all" if options.assign_all else None,
    }
    for key, given in flagged.items():
        if given is not None and added.setdefault(key, given) is not given:
            raise InputError(f"{key} is given both in the limits and by a keyword of its own")
    for key, given in added.items():
        sizes.places.setdefault(key, lambda _: "")
        if key in ("at_most", "at_least"):
            limits[key] = sizes.choose(key.replace("_", "-"), market.buyers, limits.get(key), given)
        else:
            _add(limits, key, given, sizes.file)
    if forbidden:
        _add(limits, "forbidden", forbidden, sizes.file)
    if options.clashes is not None:
        _add(limits, "groups", _clashes(sizes, options.clashes, market.goods), sizes.file)
    return None if own is None and not limits else limits


def _add(limits: dict[str, Any], key: str, given: Any, file: Source) -> None:
    own = limits.get(key)
    if own is None or given is None:
        limits[key] = own if given is None else given
    elif key == "groups":
        if not (is_list(own) and is_list(given)):
            raise InputError("the groups must be a list", ("limits", key))
        limits[key] = [*own, *given]
    elif key == "forbidden":
        limits[key] = _all_conflicts(own, given)
    else:
        file.say(f"Its own limit {quote(key)} is replaced.")
        limits[key] = given


def _all_conflicts(*stated: Any) -> dict[str, list[str]]:
    merged: dict[str, list[str]] = {}
    for conflicts in stated:
        if not isinstance(conflicts, Mapping) or not all(
            is_list(goods) or isinstance(goods, set | frozenset) for goods in conflicts.values()
        ):
            raise InputError("forbidden must map each buyer to a list of goods", ("limits", "forbidden"))
        for buyer, goods in conflicts.items():
            earlier = merged.get(text_of(buyer), [])
            merged[text_of(buyer)] = list(dict.fromkeys([*earlier, *map(text_of, goods)]))
    return merged


def _clashes(sizes: Sizes, reference: str | os.PathLike[str], goods: Names) -> list[Any]:
    path, sheet = split_reference(reference)
    source, matcher = open_source(path), Matcher(goods)
    content = _open_clashes(source, sheet, matcher, sizes.options.encoding)
    if isinstance(content, JsonFile):
        if not isinstance(content.document, list):
            raise source.error("expected a list of groups, each a list of goods")
        groups = content.document
    else:
        groups = _groups_in(content, matcher)
    sizes.take_account(source, f"{counted(len(groups), 'group')} of goods that clash")
    sizes.places["groups"] = lambda _: source.name
    return [{"goods": group, "at_most": 1} if isinstance(group, list) else group for group in groups]


def _open_clashes(source: Source, sheet: str | None, goods: Matcher, encoding: str | None) -> Grid | JsonFile:
    if source.container:
        content = open_content(source, encoding)
        if not isinstance(content, Workbook):
            raise source.error("clashes are read from text, JSON or a workbook")
        return (
            content.sheet(content.names[0])
            if content.has_one_sheet and not sheet
            else content.grid("clash", sheet)
        )
    if sheet is not None:
        raise source.error(f"there is no sheet {quote(sheet)}, since this is no workbook")
    text = decode(source, encoding)
    if looks_like_json(source, text):
        return parse_json(source, text)
    return split_text(source, text, max(_SEPARATORS, key=lambda mark: _goods_shown(text, mark, goods)))


def _goods_shown(text: str, separator: str, goods: Matcher) -> int:
    """Lines of names hold no numbers to show their separator, but the market knows the names."""
    return sum(cell.strip('" ') in goods for line in text.splitlines() for cell in line.split(separator))


def _groups_in(grid: Grid, goods: Matcher) -> list[list[Any]]:
    groups: list[list[Any]] = []
    for at, (row, line) in enumerate(zip(grid.rows, grid.lines, strict=True)):
        cells: Sequence[str] = [cell for cell in row if cell]
        unknown = [cell for cell in cells if cell not in goods]
        if at == 0 and len(unknown) == len(cells) and len(grid.rows) > 1:
            grid.origin.source.doubt(
                f"{grid.origin.line(line)} ({some(cells)}) names no good, and is skipped as a header; "
                "if it is one, delete it"
            )
        elif unknown:
            raise grid.origin.error(line, f"unknown good {quote(unknown[0])}")
        elif len(set(names := goods.names_for(cells))) < len(names):
            raise grid.origin.error(line, "a good is named twice")
        else:
            groups.append(names)
    if not groups:
        raise grid.origin.error(None, "the file is empty")
    return groups
