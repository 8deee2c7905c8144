"""P(U) as matrices, from Tables 1 and 2. It shares nothing with the engine or the checker."""

from collections.abc import Iterable, Iterator
from itertools import product

from flint import fmpq, fmpq_mat

from proofs.tools.definitions import multiplier
from proofs.tools.markets import Market, Trade
from verify.numbers.rational import ONE, ZERO

# λ, p, q and γ are the coordinates, and also name their own rows `≥ 0`. A segment has two more rows:
# its "room", B − q ≥ 0 or A(p + γ) − q ≥ 0, and its "slack", p + γ − Uλ ≥ 0.
Label = tuple[str, int]
Row = dict[Label, fmpq]  # a coefficient a coordinate
Point = dict[Label, fmpq]
CONSTANT: Label = ("1", 0)
COMPLEMENT = {"q": "slack", "slack": "q", "γ": "room", "room": "γ"}


class Polyhedron:
    """Table 2's p > 0 is closed to p ≥ 0, which Table 1 implies. An uncapped segment has γ = 0."""

    def __init__(self, market: Market) -> None:
        self.market = market
        edges = len(market.segments)
        counts = {"λ": len(market.budgets), "p": len(market.supplies), "q": edges, "γ": edges}
        self.coordinates = [(name, index) for name, count in counts.items() for index in range(count)]
        self.rows: dict[Label, Row] = {label: {label: ONE} for label in self.coordinates}
        spent: list[Row] = [{CONSTANT: -budget} for budget in market.budgets]  # (2.6), (3.11)
        received: list[Row] = [{("p", j): -supply} for j, supply in enumerate(market.supplies)]  # (2.5)
        self.equalities = spent + received
        for edge, (buyer, good, value, cap) in enumerate(market.segments):
            price, spending, supplement = ("p", good), ("q", edge), ("γ", edge)
            spent[buyer][spending] = received[good][spending] = ONE
            self.rows["slack", edge] = {price: ONE, supplement: ONE, ("λ", buyer): -value}
            if cap is None:
                self.equalities.append(self.rows.pop(supplement))
                continue
            fixed, of_price, of_supplement = market.limit(cap)
            room = {CONSTANT: fixed, price: of_price, supplement: of_supplement, spending: -ONE}
            self.rows["room", edge] = {label: factor for label, factor in room.items() if factor}
            if of_supplement:
                received[good][supplement] = -of_supplement  # (3.10)
        self.dimension = len(self.coordinates) - len(self.equalities)

    def matrix(self, rows: Iterable[Row], columns: list[Label] | None = None) -> fmpq_mat:
        return fmpq_mat([[row.get(label, ZERO) for label in columns or self.coordinates] for row in rows])

    def contains(self, point: Point) -> bool:
        return not any(at(row, point) for row in self.equalities) and all(
            at(row, point) >= 0 for row in self.rows.values()
        )

    def tight(self, point: Point) -> set[Label]:
        return {label for label, row in self.rows.items() if not at(row, point)}

    def face_dimension(self, *points: Point) -> int:
        """Of the smallest face that holds the points: 0 for a vertex, 1 for an edge."""
        common = set.intersection(*map(self.tight, points))
        rank: int = self.matrix([*self.equalities, *(self.rows[label] for label in common)]).rank()
        return len(self.coordinates) - rank

    def violated(self, point: Point) -> set[Label]:
        """The conditions of (2.4) or (3.9) that fail, each named by its q or γ."""
        loose = self.rows.keys() - self.tight(point)
        return {(name, edge) for name, edge in loose if name in "qγ" and (COMPLEMENT[name], edge) in loose}

    def is_solved_by(self, point: Point) -> bool:
        return self.contains(point) and not self.violated(point)

    def lies_within(self, other: "Polyhedron") -> bool:
        """True if each of the other's rows is this one's plus multiples of rows λ ≥ 0."""
        return (self.equalities, self.rows.keys()) == (other.equalities, other.rows.keys()) and all(
            not added or (label[0] == "λ" and added > 0)
            for name, row in self.rows.items()
            for label in row | other.rows[name]
            for added in [other.rows[name].get(label, ZERO) - row.get(label, ZERO)]
        )

    def solutions(self) -> list[Point]:
        """By brute force: each solution that a configuration of empty, flexible and full segments fixes."""
        found: list[Point] = []
        for labels in self._configurations():
            rows = [*self.equalities, *(self.rows[label] for label in labels)]
            try:
                column = self.matrix(rows).solve(-self.matrix(rows, [CONSTANT]))
            except ZeroDivisionError:
                continue
            point = dict(zip(self.coordinates, column.entries(), strict=True))
            if self.contains(point) and point not in found:
                found.append(point)
        return found

    def _configurations(self) -> Iterator[list[Label]]:
        capped, uncapped = (("q", "γ"), ("slack", "γ"), ("slack", "room")), (("q",), ("slack",))
        for choice in product(*(uncapped if own.cap is None else capped for own in self.market.segments)):
            yield [(name, edge) for edge, names in enumerate(choice) for name in names]


def at(row: Row, point: Point) -> fmpq:
    return sum(
        (factor if label == CONSTANT else factor * point[label] for label, factor in row.items()), ZERO
    )


def part(point: Point, name: str) -> tuple[fmpq, ...]:
    """All the λ, p, q or γ, in order."""
    return tuple(point[label] for label in sorted(point) if label[0] == name)


def trade_at(market: Market, point: Point) -> Trade:
    """Units are money over the price paid, which under price discrimination includes γ."""
    units = []
    for edge, segment in enumerate(market.segments):
        paid = point["p", segment.good] + market.charged(point["γ", edge])
        units.append(point["q", edge] / paid if paid else ZERO)
    return Trade(part(point, "p"), tuple(units))


def lifted(market: Market, trade: Trade) -> Point:
    """A trade at positive prices in the LCP's variables, as in the proof of Theorem A.2."""
    point: Point = {("p", good): price for good, price in enumerate(trade.prices)}
    for buyer in range(len(market.budgets)):
        point["λ", buyer] = multiplier(market, trade, buyer)
        for edge, (_, good, value, cap) in market.of_buyer(buyer):
            units, price = trade.units[edge], trade.prices[good]
            full = cap is not None and cap == units * market.load(price)
            point["γ", edge] = value * point["λ", buyer] - price if full else ZERO
            point["q", edge] = units * (price + market.charged(point["γ", edge]))
    return point
