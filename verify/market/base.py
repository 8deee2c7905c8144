"""What the markets of every family have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, Self, TypeAlias, cast

from flint import fmpq

from signtest import Field
from signtest.rational import to_fmpq
from verify.market.names import Names
from verify.market.segments import Segments

Endowment: TypeAlias = tuple[int, int, fmpq]  # buyer, good and positive units


class Sizes(NamedTuple):
    parties: Names
    numbers: list[fmpq]


class AnyMarket(ABC):
    """A validated market, by position. Each family's is a frozen dataclass, which only its own checker takes.

    The family says what the `segments` mean: values, needs or costs.
    """

    buyers: Names
    goods: Names
    segments: Segments
    budgets: list[fmpq]
    supplies: list[fmpq]
    field: Field | None = None  # set when the values are powers of its α
    endowments: list[Endowment] | None = None  # sorted. With them, the budgets are no part of the market.

    @property
    @abstractmethod
    def model(self) -> str:
        """As files and users give it."""

    @property
    def kind(self) -> str:
        """As in "a linear exchange market"."""
        return self.model if self.endowments is None else f"{self.model} exchange"

    @property
    def table_key(self) -> str:
        """What the JSON object calls the table of the segments."""
        return "values" if self.field is None else "exponents"

    @property
    def alpha(self) -> Fraction | None:
        return None if self.field is None else self.field.alpha

    def bases(self) -> dict[str, fmpq]:
        """The α that the values are powers of, if there is one, by its key in the JSON object."""
        return {} if self.field is None else {"alpha": to_fmpq(self.field.alpha)}

    def counts(self) -> dict[str, int]:
        """How large it is, by the noun for what is counted."""
        return {
            self.buyers.kind: len(self.buyers),
            self.goods.kind: len(self.goods),
            "segment": len(self.segments),
        }

    def sizes(self) -> dict[str, Sizes]:
        """The numbers that it states for each buyer or good, by their keys in the JSON object."""
        if self.endowments is not None:
            return {}
        return {"budgets": Sizes(self.buyers, self.budgets), "supplies": Sizes(self.goods, self.supplies)}

    @property
    def owned(self) -> Sequence[Endowment]:
        return self.endowments or ()

    @abstractmethod
    def terms(self) -> dict[str, Any]:
        """All else that makes this market what it is, as members of its JSON object.

        Parties are keyed by name, so two markets that differ only in their order have equal terms.
        """

    def renamed(self, buyers: Names, goods: Names) -> Self:
        """With other objects for the names, whose texts are the same."""
        return cast(Self, replace(cast(Any, self), buyers=buyers, goods=goods))

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, AnyMarket) and self._identity() == other._identity())

    def _identity(self) -> tuple[object, ...]:
        names = self.buyers.texts, self.goods.texts
        sizes = {key: stated.numbers for key, stated in self.sizes().items()}
        return (
            self.kind,
            self.table_key,
            self.alpha,
            names,
            sizes,
            self.endowments,
            self.segments,
            self.terms(),
        )
