"""An accepted equilibrium of a Leontief, Cobb-Douglas or CES market, as a document and as files."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from marketcert.documents.description import (
    CERTIFICATE_HAS_IT_ALL,
    EquilibriumArrays,
    EquilibriumDescription,
    dense_allocation,
)
from marketcert.documents.smooth import tables, wording
from marketcert.documents.smooth.models import presentation
from marketcert.language.phrases import size_of
from marketcert.mappings import FrozenDict
from marketcert.numbers.deferred import Amount
from marketcert.numbers.figures import to_float
from marketcert.render.document import Aside, Block, Document, Section, View
from marketcert.saving.json_forms import market_object, solution_members
from verify.certificates.json_form import FORMAT, VERSION
from verify.market.names import Names
from verify.numbers.rational import ZERO, public
from verify.smooth.equilibrium import SmoothEquilibrium
from verify.smooth.intervals import Interval


class SmoothDescription(EquilibriumDescription):
    def __init__(self, solution: SmoothEquilibrium) -> None:
        self.solution, self.market = solution, solution.market
        self.ledger = presentation(self.market).ledger(solution)

    def document(self, view: View) -> Document:
        solution, market, ledger = self.solution, self.market, self.ledger
        plain = partial(Section, speaks_for_itself=True)
        key: list[Block] = [Aside(sentence) for sentence in presentation(market).key]
        return Document(
            headline=wording.headline(solution),
            tone="exact" if solution.is_exact else "approximate",
            status=wording.status(solution),
            subject=f"{market.kind} market: {size_of(market)}",
            basis=wording.basis(solution),
            provisos=list(wording.provisos(solution)),
            sections=[
                plain("Who gets what", lambda: [tables.allocation(ledger)]),
                plain("Prices", lambda: [Aside("Per unit of each good."), tables.prices(ledger)]),
                plain("Utilities", lambda: [*key, tables.utilities(ledger)]),
            ],
            guarantees=wording.guarantees(market),
            caveats=wording.caveats(market),
            notes=lambda: wording.notes_on(market),
            records=tables.records(ledger, wording.status(solution)),
            frame=lambda: tables.frame(ledger),
            closing=CERTIFICATE_HAS_IT_ALL,
        )

    def certificate_object(self) -> dict[str, Any]:
        solution = self.solution
        enclosures = {
            key: None
            if pairs is None
            else {name: list(map(str, pair)) for name, pair in _named(names.texts, pairs)}
            for key, (names, pairs) in self._pairs().items()
        }
        return {
            "format": FORMAT,
            "version": VERSION,
            "market": market_object(self.market),
            "status": solution.status,
            "digits": solution.digits,
            **solution_members(solution),
            "enclosures": enclosures,
            "stats": dict(solution.stats),
        }

    def enclosures(self) -> Mapping[str, Any]:
        found: dict[Any, Any] = {}
        for key, (names, pairs) in self._pairs().items():
            named = ((name, tuple(map(public, pair))) for name, pair in _named(names.names, pairs or ()))
            found[key] = None if pairs is None else FrozenDict(named)
        frozen: Mapping[Any, Any] = FrozenDict(found)
        return frozen

    def _pairs(self) -> dict[str, tuple[Names, Sequence[Interval | None] | None]]:
        return {
            "prices": (self.market.goods, self.solution.price_pairs),
            "utilities": (self.market.buyers, self.solution.utility_pairs),
        }

    def arrays(self) -> EquilibriumArrays:
        core, ledger = self.market.core, self.ledger
        amounts = tables.float_amounts(ledger)
        allocation = dense_allocation(self.market, core.buyers[core.row], core.goods[core.column], amounts)
        utilities = np.array([to_float(utility or ZERO) for utility in self.solution.utilities])
        return EquilibriumArrays(
            tables.float_prices(ledger), allocation, utilities, wording.status(self.solution)
        )

    def revenue(self) -> Amount:
        return self.ledger.revenue()

    def unspent(self) -> Iterable[Amount]:
        return map(self.ledger.unspent, range(len(self.market.buyers)))

    def unsold(self) -> Iterable[Amount]:
        return map(self.ledger.unsold, range(len(self.market.goods)))


def _named(names: Sequence[Any], pairs: Sequence[Interval | None]) -> Iterable[tuple[Any, Interval]]:
    return ((names[at], pair) for at, pair in enumerate(pairs) if pair is not None)
