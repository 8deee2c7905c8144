"""What each buyer wants at given prices: the forced and the flexible segments of Section 2.2.2."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import fmpq

from verify.market.data import MarketData
from verify.numbers.column import Column
from verify.numbers.rational import Number, total


class Offer(NamedTuple):
    segment: int
    good: int
    value: Number
    cap: fmpq | None
    cost: Number | None  # of the whole segment, at its good's price; None if it has no cap


class Forced(NamedTuple):
    """An offer that has a cap, and is taken in full."""

    segment: int
    good: int
    value: Number
    cap: fmpq
    cost: Number


# A buyer's offers in groups of equal p/U, each with that ratio, best first.
Tiers: TypeAlias = Iterator[tuple[Number, list[Offer]]]


class Demand(NamedTuple):
    multiplier: Number  # λ
    forced: list[Forced]
    flexible: list[Offer]
    rest: Number  # the money for the flexible segments
    utility: Number  # the worth of a best bundle
    may_keep: bool  # whether the rest is as well kept as spent


def endless_goods(market: MarketData, prices: Sequence[Number]) -> list[int]:
    """Free goods that some buyer would take without end."""
    live = market.live
    endless = np.unique(live.good[~live.capped] if market.caps_limit_units else live.good)
    return [good for good in endless.tolist() if not prices[good]]


def offers(market: MarketData, prices: Sequence[Number]) -> Iterator[tuple[int, Tiers]]:
    """Each buyer who has a live segment, with the buyer's tiers."""
    live, in_units = market.live, market.caps_limit_units
    goods, values, caps = live.good.tolist(), live.values.numbers(), live.caps.numbers()

    def offer(at: int) -> Offer:
        cap = caps[at]
        return Offer(at, goods[at], values[at], cap, cap * prices[goods[at]] if in_units and cap else cap)

    # Floats decide nothing here. They spare the exact sort most of its comparisons.
    with np.errstate(all="ignore"):
        ratios = Column.of(prices).floats[live.good] / live.values.floats
    nearly = np.lexsort((ratios, live.buyer)).tolist()
    bounds = np.searchsorted(live.buyer, np.arange(len(market.buyers) + 1)).tolist()
    for buyer, (begin, end) in enumerate(pairwise(bounds)):
        ranked = sorted(((prices[goods[at]] / values[at], at) for at in nearly[begin:end]), key=itemgetter(0))
        if ranked:
            tiers = groupby(ranked, key=itemgetter(0))
            yield (
                buyer,
                ((ratio, [offer(at) for at in sorted(at for _, at in tier)]) for ratio, tier in tiers),
            )


def taken_in_full(tier: list[Offer], money: Number) -> list[Forced] | None:
    """The tier's offers, if they cost less than the money."""
    forced = [
        Forced(*offer[:3], offer.cap, offer.cost) for offer in tier if offer.cap and offer.cost is not None
    ]
    return forced if len(forced) == len(tier) and total(offer.cost for offer in forced) < money else None
