"""What follows from a certificate's answer: who pays what, and which segments are forced or flexible."""

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from marketcert.market import counted
from marketcert.output.text import UserText
from verify.certificate import Certificate
from verify.column import Array
from verify.exact import point_of
from verify.numbers import ZERO, Number, show


class Trade(NamedTuple):
    """What one buyer gets of one good, or on one segment."""

    buyer: int
    good: int
    amount: Number
    utility: Number


class Result:
    """Buyers and goods are positions. All that is derived is derived by the checker's own `Point`."""

    def __init__(self, certificate: Certificate) -> None:
        answer = certificate.answer
        self.market = answer.market
        self.epsilon = certificate.epsilon
        self.prices = answer.claim.prices  # None for a good without supply
        self.utilities = answer.utilities
        self.point = point_of(answer.market, answer.claim)
        self.buyers = list(map(UserText, answer.market.buyers.texts))
        self.goods = list(map(UserText, answer.market.goods.texts))

    @property
    def exact(self) -> bool:
        return self.epsilon is None

    @property
    def status(self) -> str:
        """The verdict in a few ASCII words, for a column."""
        if self.exact:
            return "exact equilibrium"
        return f"not an exact equilibrium: approximate with epsilon {show(self.epsilon).replace('≈', '~')}"

    @property
    def verdict(self) -> str:
        if self.exact:
            return "Certified exact equilibrium"
        return f"Not an exact equilibrium: an approximation with ε = {show(self.epsilon)}"

    @property
    def guarantee(self) -> str:
        if self.exact:
            return (
                "Checked in exact arithmetic against the definition, the complementarity conditions "
                "and the convex program's optimality conditions."
            )
        return "It is feasible, and each buyer gets at least 1/(1 + ε) of the equilibrium utility."

    @property
    def subject(self) -> str:
        market = self.market
        sizes = (len(self.buyers), "buyer"), (len(self.goods), "good"), (len(market.segments), "segment")
        text = f"{market.model} market: " + ", ".join(counted(*size) for size in sizes)
        return (
            text if market.field is None else f"{text}; values are powers of a = {show(market.field.alpha)}"
        )

    @cached_property
    def trades(self) -> list[Trade]:
        """One for each positive amount, by buyer and then by good."""
        utilities = {
            pair: sum((purchase.value * purchase.units for purchase in purchases), ZERO)
            for pair, purchases in groupby(self.point.purchases, lambda bought: (bought.buyer, bought.good))
        }
        holdings = sorted(self.point.holdings, key=lambda holding: holding[:2])
        return [
            Trade(buyer, good, units, utilities.get((buyer, good), ZERO)) for buyer, good, units in holdings
        ]

    def cost(self, trade: Trade) -> Number:
        """What the seller receives."""
        return trade.amount * self.point.prices[trade.good]

    def spending(self, trade: Trade) -> Number:
        """What the buyer pays. The middleman charges for utility, at the buyer's rate (Section 3)."""
        if self.market.discriminates:
            return trade.utility * self.point.money_per_utility[trade.buyer]
        return self.cost(trade)

    def margin(self, trade: Trade) -> Number:
        return self.spending(trade) - self.cost(trade)

    @cached_property
    def spent(self) -> list[Number]:
        """By each buyer."""
        return self.market.spendable if self.exact or self.market.discriminates else self.point.outlays

    @cached_property
    def total_spent(self) -> Number:
        return sum(self.spent, ZERO)

    @cached_property
    def total_cost(self) -> Number:
        return sum(
            (price * sold for price, sold in zip(self.point.prices, self.point.sold, strict=True)), ZERO
        )

    @cached_property
    def signs(self) -> Array:
        """On each live segment of an exact equilibrium: 1 if forced, 0 if flexible, −1 if undesired."""
        market = self.market
        # Money that is left over has no use, so even the worst segment of its owner is forced.
        keeps_money = np.array([a != b for a, b in zip(market.budgets, market.spendable, strict=True)])
        return np.where(keeps_money[market.live.buyer], 1, self.point.signs)

    def segment_trades(self, segments: Array) -> Iterator[Trade]:
        """One for each of these live segments, whether it is bought or not."""
        live, bought = self.market.live, {purchase.segment: purchase for purchase in self.point.purchases}
        for segment in segments.tolist():
            purchase = bought.get(segment)
            amounts = (purchase.units, purchase.units * purchase.value) if purchase else (ZERO, ZERO)
            yield Trade(int(live.buyer[segment]), int(live.good[segment]), *amounts)
