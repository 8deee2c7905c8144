"""Who holds what under limits, and which limits that breaks."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from verify.conditions.violation import Reporter, Violation
from verify.constrained.market import LimitedMarket
from verify.errors import quote
from verify.fairness.bundles import worth
from verify.market.claim import Holding
from verify.numbers.rational import ONE, ZERO, rational


class Place(NamedTuple):
    """What a limit counts: a pair's amount, a buyer's load, a good's total, or a buyer's part of a group."""

    buyer: int | None = None
    good: int | None = None
    group: int | None = None


class Breach(NamedTuple):
    place: Place
    units: fmpq
    limit: fmpq


def limits_on(market: LimitedMarket, place: Place) -> tuple[fmpq, fmpq | None]:
    """The least and the most units there."""
    limits, (buyer, good, group) = market.limits, place
    if group is not None:
        return ZERO, limits.groups[group].at_most
    if buyer is None:
        assert good is not None
        return limits.must_assign[good], market.supplies[good]
    if good is None:
        return limits.at_least[buyer], limits.at_most[buyer]
    return ZERO, market.cap(buyer, good)


def sums_of(market: LimitedMarket, buyer: int, good: int) -> list[Place]:
    """The load, the total and the groups that the pair's amount counts towards."""
    return [Place(buyer), Place(None, good), *(Place(buyer, None, at) for at in market.groups_of[good])]


class Division:
    """An allocation to be judged. A pair that is listed twice has the sum of its amounts."""

    def __init__(self, market: LimitedMarket, holdings: list[Holding], tolerance: fmpq = ZERO) -> None:
        self.market, self.tolerance = market, tolerance
        self.amounts: list[dict[int, fmpq]] = [{} for _ in market.budgets]
        for buyer, good, units in holdings:
            self.amounts[buyer][good] = self.amounts[buyer].get(good, ZERO) + rational(units)

    @cached_property
    def units(self) -> dict[Place, fmpq]:
        """At every load and total, and at the pairs and groups that hold something."""
        units: dict[Place, fmpq] = defaultdict(fmpq)
        for buyer, amounts in enumerate(self.amounts):
            units[Place(buyer)] = ZERO
            for good, amount in amounts.items():
                for place in (Place(buyer, good), *sums_of(self.market, buyer, good)):
                    units[place] += amount
        return {Place(None, good): ZERO for good in range(len(self.market.goods))} | units

    @cached_property
    def utilities(self) -> list[fmpq]:
        return list(map(worth, self.market.values, self.amounts))

    def is_at(self, units: fmpq, limit: fmpq) -> bool:
        """Whether the two are equal, as far as the tolerance can tell."""
        return abs(units - limit) <= self.tolerance * max(ONE, limit)

    def breaches(self) -> Iterator[Breach]:
        """Every limit that is broken, even by less than the tolerance."""
        for place, units in self.units.items():
            least, most = limits_on(self.market, place)
            if units < least:
                yield Breach(place, units, least)
            if most is not None and units > most:
                yield Breach(place, units, most)


def infeasible(division: Division) -> Iterator[Violation]:
    market, report = division.market, Reporter(division.market, "feasibility")
    for place, units, limit in division.breaches():
        if not division.is_at(units, limit):
            relation = ">=" if units < limit else "<="
            text = _too_few(place) if units < limit else _too_many(market, place)
            yield report("", text, units, relation, limit, buyer=place.buyer, good=place.good)


def improves(better: Division, division: Division) -> bool:
    """Whether it helps a claimant, harms none, and goes past no limit further than `division` does."""
    excused = {(place, limit): abs(units - limit) for place, units, limit in division.breaches()}
    if any(
        abs(units - limit) > excused.get((place, limit), ZERO) for place, units, limit in better.breaches()
    ):
        return False
    gains = [better.utilities[buyer] - division.utilities[buyer] for buyer in division.market.claimants]
    return any(gains) and min(gains) >= 0


def nearest_whole(units: fmpq) -> fmpq:
    return fmpq((units + fmpq(1, 2)).floor())


def group_label(market: LimitedMarket, group: int) -> str:
    return f"the group {quote(market.named(market.limits.groups[group].goods))}"


def _too_few(place: Place) -> str:
    if place.buyer is None:
        return "fewer units are handed out than must be"
    return "the load is too small" if place == Place(place.buyer) else "the amount is negative"


def _too_many(market: LimitedMarket, place: Place) -> str:
    if place.group is not None:
        return f"too many units are of {group_label(market, place.group)}"
    if place.buyer is None:
        return "more is given out than there is"
    if place.good is None:
        return "the load is too large"
    if place.good in market.limits.forbidden[place.buyer]:
        return "the pair is forbidden"
    return "the amount is more than one buyer may hold"
