"""A market of chores. Its buyers are people, its goods are chores, and its budgets are shares of the work."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from verify.fairness.bundles import value_rows
from verify.market.base import AnyMarket
from verify.market.names import Names
from verify.market.segments import Segments
from verify.numbers.column import Array
from verify.numbers.rational import ZERO

MODEL = "chores"


@dataclass(frozen=True, eq=False)
class ChoresMarket(AnyMarket):
    """A pair that has no segment and is not forbidden costs 0."""

    buyers: Names
    goods: Names
    segments: Segments  # the positive costs, one a pair
    budgets: list[fmpq]
    supplies: list[fmpq]
    forbidden: Array  # of booleans, with a row for each person

    @property
    def model(self) -> str:
        return MODEL

    def counts(self) -> dict[str, int]:
        """Its table is always full, so the number of segments says nothing."""
        return {names.kind: len(names) for names in (self.buyers, self.goods)}

    def terms(self) -> dict[str, Any]:
        chores = self.goods.texts
        forbidden = {
            person: sorted(chores[chore] for chore in np.flatnonzero(row))
            for person, row in zip(self.buyers.texts, self.forbidden, strict=True)
            if row.any()
        }
        return {"limits": {"forbidden": forbidden}} if forbidden else {}

    @cached_property
    def workers(self) -> list[int]:
        """The people with a budget. The others take no part."""
        return [person for person, budget in enumerate(self.budgets) if budget]

    @cached_property
    def costs_nothing(self) -> Array:
        """True for each allowed pair whose cost is 0."""
        pairs: Array = ~self.forbidden
        pairs[self.segments.buyer, self.segments.good] = False
        return pairs

    def paid_among(self, people: list[int]) -> list[int]:
        """The chores that need a price: they have supply, and none of these people does them at no cost."""
        is_free = np.asarray(self.costs_nothing[people].any(axis=0))
        return [chore for chore, supply in enumerate(self.supplies) if supply and not is_free[chore]]

    @cached_property
    def paid(self) -> list[int]:
        return self.paid_among(self.workers)

    @cached_property
    def costs(self) -> list[dict[int, fmpq]]:
        """For each person, the positive costs by chore."""
        return value_rows(self)

    @cached_property
    def fair_shares(self) -> list[fmpq | None]:
        """What each person's part of every chore would cost them. It is None if they may not do it all."""
        money = sum(self.budgets, ZERO)
        shares: list[fmpq | None] = []
        is_stocked = np.array(list(map(bool, self.supplies)))
        for costs, budget, forbidden in zip(self.costs, self.budgets, self.forbidden, strict=True):
            if not budget:
                shares.append(ZERO)
            elif (forbidden & is_stocked).any():
                shares.append(None)
            else:
                everything = sum((cost * self.supplies[chore] for chore, cost in costs.items()), ZERO)
                shares.append(everything * budget / money)
        return shares
