"""A market's budgets, supplies, reserves, endowments and rho: those given apart, or else its file's own."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from marketcert.language.phrases import counted
from marketcert.language.vocabulary import key_of, plural, role_of
from marketcert.reading.claims import Parties
from marketcert.reading.endowments import endowments_in, holds_goods, part_named_endowments
from marketcert.reading.formats.arrays import ArrayFile, is_vector, shape_of
from marketcert.reading.formats.content import open_content
from marketcert.reading.formats.source import Locator, Source, open_source, some
from marketcert.reading.formats.workbook import Workbook
from marketcert.reading.options import Options
from marketcert.reading.party_numbers import list_from, read_list
from marketcert.reading.references import SIZE_FLAGS, is_one_number, split_reference
from marketcert.reading.tables.advice import flag
from verify.errors import Path, quote
from verify.families import takes
from verify.market.base import AnyMarket
from verify.market.names import Names
from verify.models.registry import DEFAULT_MODEL
from verify.reading.tables import labelled

_ONE_FOR_ALL = {
    "at-most": "Each buyer gets at most {} in all.",
    "at-least": "Each buyer gets at least {} in all.",
}


@dataclass
class Sizes:
    file: Source
    options: Options
    container: Workbook | ArrayFile | None = None  # the market's file, if it has parts that may hold them
    account: list[str] = field(default_factory=list)
    used: dict[str, Any] = field(default_factory=dict)
    places: dict[object, Locator] = field(default_factory=dict)

    def choose(self, role: str, names: Names, own: Any, given: Any) -> Any:
        key, model, locale = key_of(role), self.options.model, self.options.for_other_files()
        if given is not None and own is not None:
            self.file.say(f"Its own {plural(role)} are replaced.")
        if isinstance(given, str | os.PathLike) and not is_one_number(given):
            path, part = split_reference(given)
            source = open_source(path)
            found = read_list(source, role, names, locale, part)
            given, self.places[key] = found.entries, found.place
            self.take_account(source, plural(role))
        elif given is not None:
            self.places[key] = lambda _: ""
            if isinstance(given, str):
                self.account.append(_ONE_FOR_ALL.get(role, f"Each {role} is {{}}.").format(given))
        elif own is None and self.container and (parts := self.container.parts_for(role)):
            part = parts[0]
            if role in ("budget", "supply") or (
                role in ("reserve", "rho") and takes(model or DEFAULT_MODEL, key)
            ):
                if len(parts) > 1:
                    remedy = f"choose one with --{key} 'FILE#NAME'"
                    raise self.file.error(f"any of {some(parts)} could hold the {plural(role)}; {remedy}")
                found = list_from(self.container, role, names, locale)
                given, self.places[key] = found.entries, found.place
            elif model is None and role == "reserve":
                remedy = "if it holds least prices, say --model quasi-linear; if not, say --model linear"
                self.file.doubt(f"{quote(part)} is not read, since a linear market has no reserves; {remedy}")
        elif own is None and isinstance(self.container, ArrayFile) and role in ("budget", "supply"):
            self._doubt_unused(self.container, role, names)
        self.used[key] = own if given is None else given
        return self.used[key]

    def choose_all(self, market: Parties, own: Mapping[str, Any]) -> dict[str, Any]:
        """By their keywords. Endowments take the place of budgets and supplies."""
        endowments = self._endowments(market, own.get("endowments"))
        chosen: dict[str, Any] = {}
        for role, names in (("budget", market.buyers), ("supply", market.goods)):
            key = plural(role)
            if (given := getattr(self.options, key)) is not None or self.options.endowments is None:
                chosen[key] = self.choose(role, names, own.get(key), given)
            else:
                chosen[key] = None
                if own.get(key) is not None or (self.container and self.container.part_for(role)):
                    self.file.say(f"Its own {key} are replaced.")
        reserves = self.choose("reserve", market.goods, own.get("reserves"), self.options.reserves)
        rho = self.choose("rho", market.buyers, own.get("rho"), self.options.rho)
        return chosen | {"reserves": reserves, "endowments": endowments, "rho": rho}

    def take_account(self, source: Source, summary: str) -> None:
        """Of another file than the market's."""
        self.account += source.account(summary)
        self.file.doubts.extend(source.doubts)

    def _endowments(self, market: Parties, own: Any) -> Any:
        given, container = self.options.endowments, self.container
        part = part_named_endowments(container)
        if container is None or part is None or not holds_goods(container, part, market):
            part = None
        if given is not None and (own is not None or part is not None):
            self.file.say("Its own endowments are replaced.")
        found = None
        if isinstance(given, str | os.PathLike):
            path, wanted = split_reference(given)
            source = open_source(path)
            content = open_content(source, self.options.encoding)
            found = endowments_in(source, content, wanted, market, self.options.for_other_files())
            self.take_account(source, "endowments")
        elif given is not None:
            self.places["endowments"] = lambda _: ""
        elif container is not None and part is not None:
            found = endowments_in(self.file, container, part, market, self.options.for_other_files())
            self.file.say(f"The endowments are in {quote(part)}.")
        if container is not None and part is not None:
            container.set_aside(part)
        if found is None:
            return own if given is None else given
        self.places["endowments"] = found.place
        return found.allocation

    def _doubt_unused(self, arrays: ArrayFile, role: str, names: Names) -> None:
        references = (getattr(self.options, keyword) for keyword in SIZE_FLAGS)
        taken = {split_reference(given)[1] for given in references if isinstance(given, str)}
        for name, array in arrays.parts.items() if len(arrays.parts) > 1 else ():
            fits = shape_of(array) and is_vector(array) and math.prod(shape_of(array)) == len(names)
            if fits and role_of(name) is None and name not in taken and name.isprintable():
                key = plural(role)
                reference = flag(key, f"{self.file.name}#{name}")
                remedy = f"if it holds the {key}, say {reference}; if not, say --{key} 1"
                self.file.doubt(
                    f"the array {quote(name)} has a number for each {names.kind}, but is not read; {remedy}"
                )

    def locator(self, in_market: Locator) -> Locator:
        def place(path: Path) -> str:
            within = path[1:] if path[:1] == ("limits",) else path
            return self.places[within[0]](within) if within and within[0] in self.places else in_market(path)

        return place

    def defaults(self, data: AnyMarket) -> list[str]:
        if "budgets" not in data.sizes():
            return []
        absent = [key for key in ("budgets", "supplies") if self.used[key] is None]
        sentences = [f"No {' or '.join(absent)} are given, so each is 1."] if absent else []
        for role, names in (("budget", data.buyers), ("supply", data.goods)):
            used = self.used[plural(role)]
            keys = labelled(used, role, ())[0] if hasattr(used, "keys") else None
            if keys is not None and len(keys) < len(names):
                covered = set(map(names.find, keys))
                left = [name for at, name in enumerate(names.names) if at not in covered]
                which = f"{counted(len(left), names.kind)} ({some(left)})"
                sentences.append(f"No {role} is given for {which}, so it is 1.")
        return sentences
