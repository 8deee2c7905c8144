"""A claim from a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from marketcert.files.jsonfile import open_json
from marketcert.market import Market
from verify.errors import InputError, placed


@dataclass(frozen=True)
class ClaimFile:
    prices: Any
    allocation: Any
    account: tuple[str, ...]
    name: str

    @contextmanager
    def located(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise placed(error, self.name) from None


def load_claim(source: Any, market: Market, **options: Any) -> ClaimFile:
    with open_json(source) as document:
        return ClaimFile(document.get("prices"), document.get("allocation"), (), str(source))
