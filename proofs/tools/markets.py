"""Small markets that meet the paper's assumptions: worked, seeded, or built around an equilibrium."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product
from random import Random
from typing import Any, NamedTuple

from flint import fmpq

from verify.market.data import MarketData
from verify.numbers.rational import ONE, ZERO, exact, show
from verify.reading.markets import read_table

# The paper's models. proofs/ states them afresh, so that it checks verify/ rather than repeats it.
LINEAR, SPENDING_CONSTRAINT, PRICE_DISCRIMINATION = MODELS = (
    "linear",
    "spending-constraint",
    "price-discrimination",
)

SPLC = "ordinary SPLC"  # caps on units, and no middleman: for footnote 7 only


class Segment(NamedTuple):
    buyer: int
    good: int
    value: fmpq
    cap: fmpq | None  # None: no cap

    @property
    def finite_cap(self) -> fmpq:
        assert self.cap is not None
        return self.cap


class Trade(NamedTuple):
    prices: tuple[fmpq, ...]
    units: tuple[fmpq, ...]  # one a segment


@dataclass(frozen=True)
class Market:
    """Segments are in the engine's order: by buyer, then by good, then best first."""

    model: str
    segments: tuple[Segment, ...]
    budgets: tuple[fmpq, ...]
    supplies: tuple[fmpq, ...]

    @property
    def with_middleman(self) -> bool:
        return self.model == PRICE_DISCRIMINATION

    def charged(self, supplement: fmpq) -> fmpq:
        """What a buyer pays for a unit, beyond its price."""
        return supplement if self.with_middleman else ZERO

    def limit(self, cap: fmpq) -> tuple[fmpq, fmpq, fmpq]:
        """The most money on a segment with this cap: a constant, and the coefficients of p and of γ."""
        if self.model == SPENDING_CONSTRAINT:
            return cap, ZERO, ZERO
        return ZERO, cap, self.charged(cap)  # without a middleman, the SPLC market of Section 4.1

    def load(self, price: fmpq) -> fmpq:
        """How much of its segment's cap one unit takes."""
        return price if self.model == SPENDING_CONSTRAINT else fmpq(1)

    @property
    def nodes(self) -> int:
        """m + n"""
        return len(self.budgets) + len(self.supplies)

    def of_buyer(self, buyer: int) -> list[tuple[int, Segment]]:
        return [(edge, segment) for edge, segment in enumerate(self.segments) if segment.buyer == buyer]

    def of_good(self, good: int) -> list[tuple[int, Segment]]:
        return [(edge, segment) for edge, segment in enumerate(self.segments) if segment.good == good]

    def with_values(self, values: Iterable[fmpq]) -> "Market":
        pairs = zip(self.segments, values, strict=True)
        return replace(self, segments=tuple(segment._replace(value=value) for segment, value in pairs))

    def with_value(self, edge: int, value: fmpq) -> "Market":
        return self.with_values(value if at == edge else old.value for at, old in enumerate(self.segments))

    def name(self, edge: int) -> str:
        """A segment's (i, j, k), counted from 0."""
        pair = self.segments[edge][:2]
        return str((*pair, sum(segment[:2] == pair for segment in self.segments[:edge])))

    def data(self, alpha: fmpq | None = None) -> MarketData:
        """The market as the engine and the checker take it. Given α, its values are read as exponents."""
        table: list[list[list[Any]]] = [[[] for _ in self.supplies] for _ in self.budgets]
        for buyer, good, value, cap in self.segments:
            table[buyer][good].append([value, cap])
        return read_table(table, list(self.budgets), list(self.supplies), self.model, alpha)

    def __str__(self) -> str:
        lines = [f"{self.model} market, supplies {listed(self.supplies)}"]
        for buyer, budget in enumerate(self.budgets):
            cells: dict[int, list[str]] = {}
            for (_, good, value, cap), run in groupby(segment for _, segment in self.of_buyer(buyer)):
                text, count = f"{value}" + ("" if cap is None else f" up to {cap}"), len(list(run))
                cells.setdefault(good, []).append(text if count == 1 else f"{text}, {count} times")
            offers = []
            for cell, alike in groupby(cells, key=cells.__getitem__):
                goods = [str(good) for good in alike]
                offers.append(f"good{'s' * (len(goods) > 1)} {', '.join(goods)} at {', then '.join(cell)}")
            lines.append(f"buyer {buyer} has {budget} and values {'; '.join(offers)}")
        return "\n".join(lines)


def listed(numbers: Iterable[fmpq]) -> str:
    return "(" + ", ".join(map(show, numbers)) + ")"


def written(model: str, values: Sequence[Sequence[Any]], budgets: Sequence[Any]) -> Market:
    """One unit of each good. A cell is a value, 0 for none, or a list of (value, cap)."""
    segments = [
        Segment(buyer, good, exact(value), None if cap is None else exact(cap))
        for buyer, row in enumerate(values)
        for good, cell in enumerate(row)
        for value, cap in (cell if isinstance(cell, list) else [(cell, None)] if cell else [])
    ]
    return Market(model, tuple(segments), tuple(map(exact, budgets)), (ONE,) * len(values[0]))


WORKED_SPENDING = written(SPENDING_CONSTRAINT, [[[(9, 1), (3, None)], 4], [5, [(6, 2)]]], [5, 3])
WORKED_DISCRIMINATION = written(
    PRICE_DISCRIMINATION, [[[(9, "1/4"), (3, None)], [(4, "1/2")]], [2, [(6, "3/4")]]], [3, 2]
)


def seeded(model: str, seed: int, side: int, top: int, depth: int = 2) -> Market:
    """Up to `side` buyers and goods, `depth` segments a pair, and whole values up to `top`.

    A low `top` also makes budgets and caps coarse, so ties abound; a high one makes them rare.
    """
    random = Random(f"{model} {seed} {side} {top}")
    grain = min(top, 1000)

    def size(most: int) -> fmpq:
        return fmpq(random.randint(1, grain), grain) * most

    while True:
        buyers, goods = random.randint(2, side), random.randint(2, side)
        segments = []
        for buyer, good in product(range(buyers), range(goods)):
            count = min(random.randint(0, 3), 1 if model == LINEAR else random.randint(1, depth))
            for rank, value in enumerate(sorted(random.sample(range(1, top + 1), count), reverse=True), 1):
                uncapped = model == LINEAR or (rank == count and random.random() < 0.4)
                cap = size(2 if model == SPENDING_CONSTRAINT else 1)
                segments.append(Segment(buyer, good, fmpq(value), None if uncapped else cap))
        supplies = tuple(fmpq(random.choice((1, 1, 2))) for _ in range(goods))
        market = Market(model, tuple(segments), tuple(size(4) for _ in range(buyers)), supplies)
        if _can_clear(market):
            return market


def of_exponents(model: str, seed: int, side: int, bits: int) -> tuple[Market, fmpq]:
    """A market whose values stand for exponents below N = 2^bits, and its α.

    α^N is near e^4, so the last bits of an exponent are as fine as in the rounding of an ordinary market.
    """
    market, random = seeded(model, seed, side, top=1000), Random(seed)
    fine = {value: (int(value) << bits) // 1024 for _, _, value, _ in market.segments}
    noise = {value: random.getrandbits(max(0, bits - 10)) for value in fine}
    exponents = (fmpq(fine[segment.value] + noise[segment.value]) for segment in market.segments)
    return market.with_values(exponents), 1 + fmpq(4, 2**bits)


def _can_clear(market: Market) -> bool:
    """Everybody has a segment, and the caps leave room for all the money or all the goods."""
    buyers = [(budget, market.of_buyer(buyer)) for buyer, budget in enumerate(market.budgets)]
    goods = [(supply, market.of_good(good)) for good, supply in enumerate(market.supplies)]
    return all(own for _, own in buyers + goods) and all(
        sum(2 * stock if segment.cap is None else segment.cap for _, segment in own) > stock
        for stock, own in (goods if market.with_middleman else buyers)
    )


def planted(model: str, seed: int, side: int = 2) -> tuple[Market, Trade]:
    """Choose a trade first, and then values, caps and budgets that make it an equilibrium.

    Under spending constraints all sums of money are whole. No LCP and no solver has a part in it.
    """
    random = Random(f"{model} {seed} {side}")
    while True:
        buyers, goods = range(random.randint(2, side)), range(random.randint(2, side))
        pairs = [pair for pair in product(buyers, goods) for _ in range(random.choice((1, 1, 2)))]
        shares = [(*pair, random.choice((0, 1, 1, 2))) for pair in pairs]
        bought = [(buyer, good) for buyer, good, share in shares if share]
        if tuple(len(set(parties)) for parties in zip(*bought, strict=True)) == (len(buyers), len(goods)):
            break
    totals = [sum(share for _, good, share in shares if good == each) for each in goods]
    prices = [fmpq(total if model == SPENDING_CONSTRAINT else random.randint(1, 6)) for total in totals]
    rates = [2 * random.randint(1, 2) for _ in buyers]

    budgets, held = [fmpq(0) for _ in buyers], []
    for buyer, good, share in shares:
        units, fair = fmpq(share, totals[good]), rates[buyer] * prices[good]
        value = fair * random.choice((1, 1, 2, 3) if share else (1, fmpq(1, 2), fmpq(1, 2)))
        room = share + (0 if value > fair else random.randint(1, 3))
        cap = fmpq(room, 1 if model == SPENDING_CONSTRAINT else totals[good])
        held.append((Segment(buyer, good, value, cap), units))
        budgets[buyer] += units * (value / rates[buyer] if model == PRICE_DISCRIMINATION else prices[good])
    held.sort(key=lambda entry: (entry[0].buyer, entry[0].good, -entry[0].value))
    segments, amounts = zip(*held, strict=True)
    return Market(model, segments, tuple(budgets), (ONE,) * len(goods)), Trade(tuple(prices), amounts)
