"""The engine's path, as points in the paper's coordinates (λ, p, q, γ)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from flint import fmpq

from lcp.engine.basis import EMPTY, FLEXIBLE, FULL, Basis
from lcp.engine.observer import Observer, Pivot, Run
from lcp.engine.update import lower
from lcp.methods.basic import basic
from lcp.methods.scaling import scaling
from proofs.page import require
from proofs.tools.definitions import is_equilibrium
from proofs.tools.markets import MODELS, Market, Trade, seeded
from proofs.tools.polyhedron import Point, Polyhedron, trade_at
from signtest import Ratio
from verify.numbers.rational import ZERO, Number, exact

_PATIENCE = 2000  # pivots in one update, so that an engine that cycles fails instead of hanging


@dataclass
class Update:
    market: Market  # before the edge is lowered
    edge: int
    value: fmpq
    points: list[Point]  # the start, and then one a pivot
    pivots: list[Pivot] = field(default_factory=list)

    @property
    def lowered(self) -> Market:
        return self.market.with_value(self.edge, self.value)

    @property
    def moves(self) -> int:
        """The pivots that reach a new vertex. At a tie, one may change only the basis."""
        return sum(before != after for before, after in pairwise(self.points))

    def is_degenerate(self) -> bool:
        """Whether more rows are tight at some point of the path than a vertex needs."""
        before, after = Polyhedron(self.market), Polyhedron(self.lowered)
        tight = [before.tight(self.points[0]), *map(after.tight, self.points[1:])]
        return any(len(rows) > after.dimension for rows in tight)

    def __str__(self) -> str:
        return f"{self.market}\nas segment {self.market.name(self.edge)} falls to {self.value}"


class Trace(Observer):
    """The updates of one run on `market`, and the point at which the run ends."""

    follows_pivots = True

    def __init__(self, market: Market) -> None:
        self.market = market
        self.updates: list[Update] = []
        self.end: Point = {}
        self._shedding = False

    def update(self, basis: Basis, edge: int, value: Number) -> None:
        market = self.market.with_values(map(_rational, basis.value))
        self.updates.append(Update(market, edge, _rational(value), [point_of(market, basis)]))
        self._shedding = basis.state[edge] is FULL

    def pivot(self, basis: Basis, pivot: Pivot) -> None:
        update, spending, supplement = self.updates[-1], _rational(pivot.spending), ZERO
        require(len(update.pivots) < _PATIENCE, "the update ends", update)
        if self._shedding:
            buyer, good, _, _ = segment = self.market.segments[update.edge]
            price = _rational(basis.level[basis.buyer_count + good])
            if pivot.event == "tight":
                supplement = update.value * _rational(basis.level[buyer]) - price
            else:
                supplement = self.market.charged(spending / segment.finite_cap - price)
            self._shedding = pivot.event != "supplement"
        update.points.append(point_of(update.lowered, basis, (spending, supplement)))
        update.pivots.append(pivot)


def point_of(market: Market, basis: Basis, moving: tuple[fmpq, fmpq] = (ZERO, ZERO)) -> Point:
    """λ, p and the states are the engine's, and the rest follows. `moving` is that segment's q and γ."""
    levels, buyers = [_rational(level) for level in basis.level[: basis.ground]], len(market.budgets)
    point: Point = {
        ("λ", node) if node < buyers else ("p", node - buyers): x for node, x in enumerate(levels)
    }
    # The money that each node's flexible segments must carry.
    left = [*market.budgets, *(point["p", good] * supply for good, supply in enumerate(market.supplies))]
    flexible: list[set[int]] = [set() for _ in levels]

    def book(edge: int, spending: fmpq, supplement: fmpq) -> None:
        buyer, good, _, _ = segment = market.segments[edge]
        point["q", edge], point["γ", edge] = spending, supplement
        left[buyer] -= spending
        left[buyers + good] -= spending - market.charged(
            segment.finite_cap * supplement if supplement else ZERO
        )
        flexible[buyer].discard(edge)
        flexible[buyers + good].discard(edge)

    for edge, ((buyer, good, value, _), state) in enumerate(zip(market.segments, basis.state, strict=True)):
        if state is FLEXIBLE:
            flexible[buyer].add(edge)
            flexible[buyers + good].add(edge)
        elif state is FULL:
            price, supplement = point["p", good], value * levels[buyer] - point["p", good]
            fixed, of_price, of_supplement = market.limit(market.segments[edge].finite_cap)
            book(edge, fixed + of_price * price + of_supplement * supplement, supplement)
        else:
            book(edge, *((ZERO, ZERO) if state is EMPTY else moving))
    while any(flexible):
        leaves = [node for node, edges in enumerate(flexible) if len(edges) == 1]
        require(leaves, "the flexible segments form a forest", market)
        book(min(flexible[leaves[0]]), left[leaves[0]], ZERO)
    return point


def _rational(number: Number) -> fmpq:
    """Exponents are small here, so a ratio in α can be multiplied out."""
    if not isinstance(number, Ratio):
        return number
    alpha = exact(number.field.alpha)
    top, bottom = (
        sum((exact(coefficient) * alpha**exponent for exponent, coefficient in polynomial.terms), ZERO)
        for polynomial in (number.numerator, number.denominator)
    )
    return top / bottom


def trace_basic(market: Market) -> Trace:
    """Algorithm 2.1."""
    trace = Trace(market)
    trace.end = point_of(market, basic(market.data(), Run(trace)))
    return trace


def equilibrium_of(market: Market) -> Trade:
    """By Algorithm 2.1, and confirmed by the definition."""
    trade = trade_at(market, point_of(market, basic(market.data(), Run())))
    require(is_equilibrium(market, trade), "the exact answer is an equilibrium", market)
    return trade


def trace_scaling(exponents: Market, alpha: fmpq) -> Trace:
    """Algorithm 2.2, in ratios of polynomials, where each value is α to the power that the market gives."""
    trace = Trace(exponents.with_values(alpha ** int(segment.value) for segment in exponents.segments))
    data = exponents.data(alpha)
    assert data.field is not None
    trace.end = point_of(trace.market, scaling(data, Run(trace)))
    return trace


def trace_lowering(market: Market, steps: Iterable[tuple[int, fmpq]]) -> Trace:
    """From the market's solution, divide one segment's value after another by a factor."""
    trace, basis = Trace(market), basic(market.data(), Run())
    for edge, factor in steps:
        lower(basis, edge, basis.value[edge] / factor, Run(trace))
        trace.market = trace.market.with_value(edge, trace.market.segments[edge].value / factor)
    trace.end = point_of(trace.market, basis)
    return trace


def seeded_traces(seeds: range, side: int) -> Iterator[Trace]:
    """In each model: Algorithm 2.1 with and without ties, Algorithm 2.2, and updates far from any tie."""
    for seed in seeds:
        for model in MODELS:
            tied, generic = seeded(model, seed, side, top=4), seeded(model, seed, side, top=1000)
            yield trace_basic(tied)
            yield trace_basic(generic)
            yield trace_scaling(seeded(model, seed, side, top=8), exact("3/2"))
            edges = range(len(generic.segments))
            yield trace_lowering(generic, [(edge, exact("101/97") + edge % 3) for edge in edges])
