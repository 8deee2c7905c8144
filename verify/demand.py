"""What each buyer wants at given prices: the forced and the flexible segments of Section 2.2.2."""

from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from verify.market import MarketData
from verify.numbers import ZERO, Number


class Offer(NamedTuple):
    segment: int
    good: int
    value: Number
    cap: Number
    cost: Number  # of the whole segment, at its good's price; None if it has no cap


class Demand(NamedTuple):
    multiplier: Number  # λ
    forced: list[Offer]
    flexible: list[Offer]
    rest: Number  # the money for the flexible segments
    utility: Number  # the most that the buyer can get


def endless_goods(market: MarketData, prices: list[Number]) -> list[int]:
    """Free goods that some buyer would take without end."""
    live = market.live
    endless = np.unique(live.good[~live.capped] if market.discriminates else live.good)
    return [good for good in endless.tolist() if not prices[good]]


def demands(market: MarketData, prices: list[Number]) -> dict[int, Demand]:
    """For each buyer with a live segment. No price is negative, and no good is endless."""
    live = market.live
    goods, values, caps = live.good.tolist(), live.values.numbers(), live.caps.numbers()
    bounds = np.searchsorted(live.buyer, np.arange(len(market.buyers) + 1)).tolist()
    result = {}
    for buyer, (begin, end) in enumerate(pairwise(bounds)):
        ranked = sorted(((prices[goods[at]] / values[at], at) for at in range(begin, end)), key=itemgetter(0))
        budget, forced, flexible = market.spendable[buyer], [], []
        paid = worth = multiplier = ZERO  # for the forced segments
        for multiplier, group in groupby(ranked, key=itemgetter(0)):
            if market.discriminates and multiplier * worth > budget:
                break
            offers = [
                _offer(market, at, goods[at], values[at], caps[at], prices[goods[at]]) for _, at in group
            ]
            paid = multiplier * worth if market.discriminates else paid
            costs = [offer.cost for offer in offers]
            if any(cost is None for cost in costs) or paid + sum(costs) >= budget:
                flexible = offers
                break
            forced += offers
            paid += sum(costs)
            worth += sum(o.value * o.cap if market.discriminates else o.cap / multiplier for o in offers)
        if flexible:
            result[buyer] = Demand(
                multiplier, forced, flexible, budget - paid, worth + (budget - paid) / multiplier
            )
        elif forced:  # only under price discrimination: the rate falls between two segments' rates
            result[buyer] = Demand(budget / worth, forced, [], ZERO, worth)
    return result


def _offer(market: MarketData, segment: int, good: int, value: Number, cap: Number, price: Number) -> Offer:
    return Offer(segment, good, value, cap, cap * price if market.discriminates and cap is not None else cap)
