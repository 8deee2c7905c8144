"""Each buyer's goods of the best value for money, kept up to date as prices rise.

A good is among a buyer's best when U·λ = p. Raising p on some goods, and λ for the buyers whose best goods
lie among them, by one factor keeps U·λ ≤ p up to the least p/(U·λ) from those buyers to the other goods.
"""

import numpy as np
from flint import fmpq

from lcp.arrays.logarithms import column_logarithms
from lcp.items.logged import Logged, may_be_least
from verify.conditions.point import Point
from verify.numbers.column import Array
from verify.numbers.rational import rational


class Offers:
    def __init__(self, point: Point) -> None:
        self._live = live = point.market.live
        self.prices = Logged(map(rational, point.prices))
        self._multipliers = Logged(map(rational, point.multipliers))
        self.best: list[list[int]] = [[] for _ in point.multipliers]
        self._is_best = np.zeros(len(live), dtype=bool)
        self._admit(np.flatnonzero(point.signs == 0))
        self._log_values = column_logarithms(live.values)

    def rise(self, buyers: Array, goods: Array, limit: fmpq | None) -> fmpq | None:
        """Until a buyer has a new best good, or by the limit. Returns the factor, if anything stops it."""
        live = self._live
        from_inside, to_inside = buyers[live.buyer], goods[live.good]
        nearest, factors = self._nearest(np.flatnonzero(from_inside & ~to_inside))
        factor = min(factors if limit is None else [limit, *factors], default=None)
        if factor is None:
            return None
        self._multipliers.scale(buyers, factor)
        self.prices.scale(goods, factor)
        for segment in np.flatnonzero(self._is_best & to_inside & ~from_inside).tolist():
            self.best[live.buyer[segment]].remove(live.good[segment])
            self._is_best[segment] = False
        self._admit(nearest[np.array([other == factor for other in factors], dtype=bool)])
        return factor

    def _nearest(self, segments: Array) -> tuple[Array, list[fmpq]]:
        """Those of the segments that may have the least p/(U·λ), and that ratio for each."""
        live = self._live
        bids = self._log_values[segments] + self._multipliers.logs[live.buyer[segments]]
        nearest = segments[may_be_least(self.prices.logs[live.good[segments]] - bids)]
        near = live[nearest]
        triples = zip(near.buyer.tolist(), near.good.tolist(), near.values.numbers(), strict=True)
        return nearest, [self.prices[j] / (rational(value) * self._multipliers[i]) for i, j, value in triples]

    def _admit(self, segments: Array) -> None:
        self._is_best[segments] = True
        for buyer, good in zip(self._live.buyer[segments], self._live.good[segments].tolist(), strict=True):
            self.best[buyer].append(good)
