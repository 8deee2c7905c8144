"""Envy and shares under limits. They are those of verify/fairness/properties.py, with two changes.

Another's bundle, and everything, are worth only their best part that the buyer could hold. The item that
prop1 adds must fit within its pair's cap, but need not fit within the buyer's load or the groups.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from flint import fmpq

from verify.constrained.best_part import best_part
from verify.constrained.division import Division, nearest_whole
from verify.fairness.bundles import Bundle
from verify.fairness.findings import PARETO
from verify.fairness.properties import Shortfall
from verify.numbers.rational import ONE, ZERO

Rest = tuple[fmpq, int | None]  # what a bundle is worth without an item of this good
Choice = Callable[[Sequence[Rest]], Rest]


def envy(choose: Choice | None, division: Division) -> Iterator[Shortfall]:
    """One for each buyer who envies somebody. `choose` picks the item to take away, if one is."""
    market, budgets = division.market, division.market.budgets
    rivals, least_budget = _rivals(division), min(budgets)
    holders: dict[int, list[tuple[int, fmpq]]] = defaultdict(list)
    for other, bundle in rivals.items():
        for good, units in bundle.items():
            holders[good].append((other, units))
    for buyer in market.claimants:
        has = division.utilities[buyer]
        enough = (has + _allowance(division, buyer)) / budgets[buyer]
        most = market.limits.at_most[buyer]
        if most is not None and most * max(market.values[buyer].values()) <= enough * least_budget:
            continue  # no bundle at all would be envied
        in_full: dict[int, fmpq] = defaultdict(fmpq)
        for good, value in market.values[buyer].items():
            for other, units in holders[good]:
                in_full[other] += value * units
        # A part is worth no more than the whole, so most bundles need no closer look.
        for other in sorted(other for other in in_full if in_full[other] > enough * budgets[other]):
            rest, item = _rest(division, buyer, rivals[other], choose)
            if rest > enough * budgets[other]:
                needs = rest * budgets[buyer] / budgets[other] if budgets[other] else None
                yield Shortfall(buyer, has, needs, other, item)
                break


def _rivals(division: Division) -> dict[int, Bundle]:
    """Bundles by their owners. Of equal ones, that whose owner has the least budget is envied if any is."""
    poorest: dict[tuple[tuple[int, fmpq], ...], int] = {}
    for owner in sorted(range(len(division.amounts)), key=division.market.budgets.__getitem__):
        held = sorted(pair for pair in division.amounts[owner].items() if pair[1] > division.tolerance)
        poorest.setdefault(tuple(held), owner)
    return {owner: dict(held) for held, owner in poorest.items()}


def _rest(division: Division, buyer: int, bundle: Bundle, choose: Choice | None) -> Rest:
    market = division.market
    if market.groups_overlap:  # then every amount is whole, within the tolerance
        bundle = {good: nearest_whole(units) for good, units in bundle.items()}
    if choose is None:
        return best_part(market, buyer, bundle), None
    return choose(
        [
            (best_part(market, buyer, {**bundle, good: _less_an_item(division, units)}), good)
            for good, units in bundle.items()
            if good in market.values[buyer]
        ]
    )


def _less_an_item(division: Division, units: fmpq) -> fmpq:
    """A speck that is left would be envied without limit, if its owner's budget is small enough."""
    return units - ONE if units - ONE > division.tolerance else ZERO


def _allowance(division: Division, buyer: int) -> fmpq:
    """The shortfall that the tolerance excuses."""
    return division.tolerance * (division.utilities[buyer] + max(division.market.values[buyer].values()))


def below_share(adds_an_item: bool, division: Division) -> Iterator[Shortfall]:
    market = division.market
    everything, money = dict(enumerate(market.supplies)), sum(market.budgets, ZERO)
    for buyer in market.claimants:
        values, held = market.values[buyer], division.amounts[buyer]
        has, item = division.utilities[buyer], None
        if adds_an_item:
            lacking = {good: min(ONE, market.cap(buyer, good) - held.get(good, ZERO)) for good in values}
            added, item = max((values[good] * units, good) for good, units in lacking.items())
            has += added
        enough = (has + _allowance(division, buyer)) * money / market.budgets[buyer]
        if sum((value * everything[good] for good, value in values.items()), ZERO) > enough:
            best = best_part(market, buyer, {good: everything[good] for good in values})
            if best > enough:
                yield Shortfall(buyer, has, best * market.budgets[buyer] / money, good=item)


# An allocation has a property if and only if there is no shortfall.
SHORTFALLS: dict[str, Callable[[Division], Iterator[Shortfall]]] = {
    "envy-free": partial(envy, None),
    "ef1": partial(envy, min),
    "efx": partial(envy, max),
    "proportional": partial(below_share, False),
    "prop1": partial(below_share, True),
}
PROPERTIES = (*SHORTFALLS, PARETO)
