"""The missing half of an equilibrium of chores: amounts from prices, or prices from amounts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq

from lcp.chores.routing import in_whole_numbers, route
from verify.chores.market import ChoresMarket
from verify.chores.rates import best_rates, offers
from verify.chores.workload import Workload
from verify.conditions.comparison import surplus_signs
from verify.fairness.bundles import worth
from verify.market.claim import Holding
from verify.numbers.rational import ZERO

_NEAR_MISSES = [fmpq(1, 10**9), fmpq(1, 10**4)]  # which tell prices that are only inaccurate from wrong ones


class Clearing(NamedTuple):
    holdings: list[Holding]  # as much as flows, if the market does not clear
    clears: bool


def clearing(market: ChoresMarket, wages: Sequence[fmpq], slack: fmpq = ZERO) -> Clearing:
    """By a flow in the table's order. Rates, earnings and supplies may be off by the share `slack`."""
    offered, first_chore = offers(market, market.workers, wages), len(market.buyers)
    least_rates = [rate * (1 - slack) for rate in best_rates(market, wages)]
    best = offered[surplus_signs(offered, least_rates, wages) <= 0]
    edges = list(zip(best.buyer.tolist(), (first_chore + best.good).tolist(), strict=True))
    budgets = market.budgets if market.paid else [ZERO] * first_chore
    payouts = [-wage * supply for wage, supply in zip(wages, market.supplies, strict=True)]
    excess, scale = in_whole_numbers(budgets + payouts)
    network, stuck = route(edges, excess, slack)
    if not slack:
        network.cancel_cycles()
    holdings: list[Holding] = [
        (person, node - first_chore, money / (wages[node - first_chore] * scale))
        for at, (person, node) in enumerate(edges)
        if (money := network.flow(at))
    ]
    return Clearing(sorted([*holdings, *_unpaid(market)]), not stuck)


def _unpaid(market: ChoresMarket) -> Iterator[Holding]:
    """Those to whom a chore costs nothing share it, in proportion to their budgets."""
    workers = np.array(market.workers, dtype=np.intp)
    for chore, supply in enumerate(market.supplies):
        takers = workers[market.costs_nothing[workers, chore]].tolist() if supply else []
        money = sum((market.budgets[person] for person in takers), ZERO)
        yield from ((person, chore, supply * market.budgets[person] / money) for person in takers)


def nearest_clearing(market: ChoresMarket, wages: Sequence[fmpq], tolerance: fmpq | None) -> list[Holding]:
    """With the least of a few slacks that lets the market clear, or else as much as flows with none."""
    exact = clearing(market, wages)
    slacks = [tolerance / part for part in (64, 4, 2, 1)] if tolerance else _NEAR_MISSES
    for slack in () if exact.clears else slacks:
        if (loose := clearing(market, wages, slack)).clears:
            return loose.holdings
    return exact.holdings


def implied_prices(workload: Workload) -> list[fmpq]:
    """The only prices at which these amounts can be an equilibrium: each rate is a budget over a cost."""
    market = workload.market
    prices, most = [ZERO] * len(market.goods), [ZERO] * len(market.goods)
    paid = set(market.paid)
    for person in market.workers:
        bundle = workload.bundles[person]
        costs = {chore: cost for chore, cost in workload.unit_costs[person].items() if chore in paid}
        burden = worth(costs, bundle)
        for chore, cost in costs.items():
            # Whoever does most sets the price, so that no speck of noise does.
            if bundle[chore] > most[chore]:
                prices[chore], most[chore] = market.budgets[person] / burden * cost, bundle[chore]
    return prices
