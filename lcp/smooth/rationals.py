"""Guesses at an equilibrium's exact prices. The checker tells whether one is right."""

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat, fmpz

from lcp.smooth.money import Shares
from verify.numbers.rational import ONE, ZERO
from verify.smooth.core import Core
from verify.smooth.needs import LeontiefDemand
from verify.smooth.proof import balanced_sum

_SURPRISE = 2**20  # A fraction is taken only if one so short is this unlikely to be so near by chance.
_MOST_ENTRIES, _MOST_BITS = 200_000, 2**28  # of an exact Cobb-Douglas allocation


def short_fraction(number: fmpq, radius: fmpq) -> fmpq | None:
    """The first convergent of the number's continued fraction that is within the radius, if it is short."""
    top, bottom, earlier_top, earlier_bottom = fmpz(1), fmpz(0), fmpz(0), fmpz(1)
    rest = number
    while True:
        whole = rest.floor()
        top, earlier_top = whole * top + earlier_top, top
        bottom, earlier_bottom = whole * bottom + earlier_bottom, bottom
        # A tiny number is short if its reciprocal is.
        if _SURPRISE * radius * top * bottom > number:
            return None
        if abs(fmpq(top, bottom) - number) <= radius:
            return fmpq(top, bottom)
        rest = 1 / (rest - whole)


def short_fractions(numbers: Sequence[fmpq], radii: Sequence[fmpq]) -> list[fmpq] | None:
    found = []
    for number, radius in zip(numbers, radii, strict=True):
        if (fraction := short_fraction(number, radius)) is None:
            return None
        found.append(fraction)
    return found


def short_prices(
    prices: Sequence[fmpq], radii: Sequence[fmpq], scales: Sequence[fmpq]
) -> Iterator[list[fmpq]]:
    """The prices may be short themselves, or as multiples of their scales."""
    for units in (scales, [ONE] * len(prices)):
        scaled = [[number / unit for number, unit in zip(row, units, strict=True)] for row in (prices, radii)]
        if (found := short_fractions(*scaled)) is not None:
            yield [number * unit for number, unit in zip(found, units, strict=True)]


def prices_from_costs(demand: LeontiefDemand, prices: Sequence[fmpq], error: fmpq) -> Iterator[list[fmpq]]:
    """Leontief prices that are not unique may be any numbers, while the costs that they give are rational."""
    core = demand.core
    near = [demand.cost(row) for row in range(len(core.buyers))]
    costs = short_fractions(near, [cost * error for cost in near])
    if costs is None:
        return
    priced = sorted(
        (at for at, price in enumerate(prices) if price), key=lambda at: -prices[at] * core.supplies[at]
    )
    system = fmpq_mat(len(costs), len(priced) + 1)
    for entry, (row, column) in enumerate(zip(core.row.tolist(), core.column.tolist(), strict=True)):
        system[row, len(priced)] = costs[row]
        if prices[column]:
            system[row, priced.index(column)] = core.value(entry)
    reduced, rank = system.rref()
    rows = reduced.tolist()[:rank]
    pivots = [row.index(ONE) for row in rows]
    if len(priced) in pivots:
        return
    for share in (ZERO, ONE):  # The prices that the costs leave open are first dropped, and then kept.
        chosen = [ZERO if at in pivots else share * prices[column] for at, column in enumerate(priced)]
        found = dict(zip(priced, chosen, strict=True))
        for row, pivot in zip(rows, pivots, strict=True):
            found[priced[pivot]] = row[-1] - balanced_sum(
                a * p for a, p in zip(row[:-1], chosen, strict=True)
            )
        yield [found.get(column, ZERO) for column in range(len(prices))]


def cobb_douglas_shares(core: Core) -> Shares | None:
    """What each buyer spends on each good at any prices. None if the exact numbers would take long."""
    if len(core.row) > _MOST_ENTRIES:
        return None
    rows = [core.entries_of(row) for row in range(len(core.buyers))]
    totals = [balanced_sum(map(core.value, entries)) for entries in rows]
    if sum(total.height_bits() for total in set(totals)) * len(core.row) > _MOST_BITS:
        return None
    return [
        {int(core.column[at]): core.value(at) / total for at in row}
        for row, total in zip(rows, totals, strict=True)
    ]
