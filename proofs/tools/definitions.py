"""Equilibria as Sections 2.2.1 and 3 define them, with no LCP and no convex program."""

from collections.abc import Iterator
from itertools import chain, product
from math import lcm

from flint import fmpq

from proofs.tools.markets import Market, Trade
from verify.market.claim import Claim
from verify.numbers.rational import ZERO


def is_equilibrium(market: Market, trade: Trade) -> bool:
    if min(trade.prices) <= 0:
        return False
    for edge, units in enumerate(trade.units):
        room = most_units(market, trade, edge)
        if units < 0 or (room is not None and units > room):
            return False
    content = _rate_is_best if market.with_middleman else _bundle_is_best
    return all(sold(market, trade, good) == supply for good, supply in enumerate(market.supplies)) and all(
        content(market, trade, buyer) for buyer in range(len(market.budgets))
    )


def most_units(market: Market, trade: Trade, edge: int) -> fmpq | None:
    _, good, _, cap = market.segments[edge]
    return None if cap is None else cap / market.load(trade.prices[good])


def sold(market: Market, trade: Trade, good: int) -> fmpq:
    return sum((trade.units[edge] for edge, _ in market.of_good(good)), ZERO)


def utility(market: Market, trade: Trade, buyer: int) -> fmpq:
    return sum((segment.value * trade.units[edge] for edge, segment in market.of_buyer(buyer)), ZERO)


def _ranked(market: Market, trade: Trade, buyer: int) -> list[tuple[fmpq, int]]:
    """The buyer's segments with their bang-per-buck, best first."""
    own = market.of_buyer(buyer)
    return sorted(((segment.value / trade.prices[segment.good], edge) for edge, segment in own), reverse=True)


def _bundle_is_best(market: Market, trade: Trade, buyer: int) -> bool:
    """The bundle costs the budget and is worth the optimum of (2.1), which greed finds."""
    left, best, cost = market.budgets[buyer], ZERO, ZERO
    for bang, edge in _ranked(market, trade, buyer):
        price, room = trade.prices[market.segments[edge].good], most_units(market, trade, edge)
        money = left if room is None else min(left, room * price)
        left, best, cost = left - money, best + bang * money, cost + trade.units[edge] * price
    return bool(cost == market.budgets[buyer] and utility(market, trade, buyer) == best)


def best_rate(market: Market, trade: Trade, buyer: int) -> fmpq:
    """r* = max {r: MaxU(r)/r ≥ M}. Each head of the ranking supports rates up to its last bang-per-buck."""
    rate = worth = ZERO
    for bang, edge in _ranked(market, trade, buyer):
        _, _, value, cap = market.segments[edge]
        if cap is None:
            return max(rate, bang)
        worth += value * cap
        rate = max(rate, min(bang, worth / market.budgets[buyer]))
    return rate


def multiplier(market: Market, trade: Trade, buyer: int) -> fmpq:
    """1/λ is the worst bang-per-buck that the buyer accepts or, under price discrimination, the best rate."""
    if market.with_middleman:
        return 1 / best_rate(market, trade, buyer)
    return max(trade.prices[s.good] / s.value for edge, s in market.of_buyer(buyer) if trade.units[edge])


def _rate_is_best(market: Market, trade: Trade, buyer: int) -> bool:
    """At r* the buyer spends the budget, and the middleman sells all that profits and nothing at a loss."""
    rate = best_rate(market, trade, buyer)
    return utility(market, trade, buyer) == rate * market.budgets[buyer] and all(
        trade.units[edge] == (market.segments[edge].cap if bang > rate else 0)
        for bang, edge in _ranked(market, trade, buyer)
        if bang != rate
    )


def demand(market: Market, prices: tuple[fmpq, ...]) -> list[fmpq]:
    """The units of each good that buyers want, if none of them is indifferent between two goods."""
    wanted, offer = [ZERO for _ in prices], Trade(prices, ())
    for buyer, left in enumerate(market.budgets):
        rate = best_rate(market, offer, buyer) if market.with_middleman else None
        for _, edge in _ranked(market, offer, buyer):
            (_, good, value, _), room = market.segments[edge], most_units(market, offer, edge)
            cost = prices[good] if rate is None else value / rate
            units = left / cost if room is None else min(room, left / cost)
            wanted[good] += units
            left -= units * cost
    return wanted


def claim_for(market: Market, trade: Trade) -> Claim:
    """The trade as the checker takes it: one amount a pair."""
    amounts: dict[tuple[int, int], fmpq] = {}
    for (buyer, good, _, _), units in zip(market.segments, trade.units, strict=True):
        amounts[buyer, good] = amounts.get((buyer, good), ZERO) + units
    return Claim(list(trade.prices), [(*pair, units) for pair, units in amounts.items() if units])


def whole_plans(market: Market) -> Iterator[tuple[int, ...]]:
    """Every way to spend whole budgets in whole sums within the caps: (A.1), (A.3) and (A.4)."""
    choices = [
        _splits(int(budget), [int(segment.finite_cap) for _, segment in market.of_buyer(buyer)])
        for buyer, budget in enumerate(market.budgets)
    ]
    return (sum(plan, ()) for plan in product(*choices))


def trade_for(market: Market, plan: tuple[int, ...]) -> Trade:
    """Each good's one unit goes for the money that it receives: (A.2)."""
    prices = [fmpq(sum(plan[edge] for edge, _ in market.of_good(j))) for j in range(len(market.supplies))]
    pairs = zip(plan, market.segments, strict=True)
    return Trade(tuple(prices), tuple(money / prices[own.good] if money else ZERO for money, own in pairs))


def trades_near(market: Market, trade: Trade) -> Iterator[Trade]:
    """Every allocation within the caps that is as coarse as the trade's; and its own at other prices."""
    choices = []
    for good in range(len(market.supplies)):
        edges = [edge for edge, _ in market.of_good(good)]
        parts = lcm(*(int(trade.units[edge].q) for edge in edges))
        splits = _splits(parts, [int((market.segments[edge].finite_cap * parts).floor()) for edge in edges])
        choices.append([[(e, fmpq(n, parts)) for e, n in zip(edges, split, strict=True)] for split in splits])
    for allocation in product(*choices):
        yield trade._replace(units=tuple(units for _, units in sorted(chain(*allocation))))
    for factors in product((fmpq(1, 2), fmpq(1), fmpq(2)), repeat=len(trade.prices)):
        if any(factor != 1 for factor in factors):
            yield trade._replace(prices=tuple(p * f for p, f in zip(trade.prices, factors, strict=True)))


def _splits(whole: int, caps: list[int]) -> list[tuple[int, ...]]:
    return [split for split in product(*(range(min(cap, whole) + 1) for cap in caps)) if sum(split) == whole]
