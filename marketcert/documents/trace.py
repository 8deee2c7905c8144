"""The path, pivot by pivot, as a lesson would tell it."""

from collections.abc import Callable

from lcp.engine.basis import FLEXIBLE, FULL, Basis
from lcp.engine.observer import Observer, Pivot
from lcp.lemke.events import Step
from lcp.lemke.parts import Part
from marketcert.documents.equilibrium.models import presentation
from marketcert.language.user_text import plain
from signtest import Ratio
from verify.market.data import MarketData
from verify.numbers.rational import Number, show

_LISTED = 8
_EVENTS = {
    "enters": "{} becomes tight (Uλ = p) and turns flexible",
    "empty": "{} runs out of money (q = 0) and turns undesired",
    "full": "{} reaches its cap and turns forced",
    "supplement": "{} loses its supplement (γ = 0), so its money starts to fall",
    "tight": "{} is tight at its new value: complementarity is back",
    "drained": "{} has no money left (q = 0): complementarity is back",
}
_LEMKE_EVENTS = {
    "enters": "the next segment of ({buyer}, {good}) becomes tight (Uλ = p) and turns flexible",
    "full": "the flexible segment of ({buyer}, {good}) reaches its cap and turns forced",
    "empty": "the flexible segment of ({buyer}, {good}) runs out of money (q = 0) and turns undesired",
    "reopens": "the last forced segment of ({buyer}, {good}) loses its supplement (γ = 0) and turns flexible",
    "wakes": "buyer {buyer} has money again",
    "idles": "buyer {buyer} has no money (λ = 0)",
    "sated": "buyer {buyer} has filled every segment, and keeps the rest",
    "short": "buyer {buyer} has no money left to keep",
    "sold out": "good {good} sells out, so its price leaves the floor",
    "floor": "the price of good {good} is back at the floor",
    "done": "z reaches 0: all money is released, and this is an equilibrium",
}


class Trace(Observer):
    follows_pivots = True

    def __init__(self, write: Callable[[str], None]) -> None:
        self.write = write
        self.owes_the_start = False  # the first point is shown with the first update
        self.phase: int | None = None
        self.updates = self.pivots = 0

    def stage(self, name: str, steps: int | None = None) -> None:
        self.phase = 1 if name == "scaling" else None
        if name == "scaling":
            self.write(
                f"Algorithm 2.2: all values start equal; {steps} phases each fix a bit of the exponents."
            )
        elif name == "lowering values":
            self.write("Algorithm 2.1: all values start at the highest, and each is lowered to its own.")
        if name in ("scaling", "lowering values"):
            self.write("A segment without money is lowered for free; only the others are shown.")
            self.owes_the_start = True

    def step(self) -> None:
        if self.phase is not None:
            self.phase += 1

    def update(self, basis: Basis, edge: int, value: Number) -> None:
        if self.owes_the_start:
            self.write("\nthe all-equal market's solution")
            self._point(basis)
            for state, word in ((FLEXIBLE, "flexible"), (FULL, "forced")):
                names = [_segment(basis, at) for at, held in enumerate(basis.state) if held is state]
                self.write(f"      {word}: {_listed(names) or 'none'}")
            self.owes_the_start = False
        self.updates, self.pivots = self.updates + 1, 0
        phase = "" if self.phase is None else f" (phase {self.phase})"
        change = f"from {_value(basis.value[edge])} to {_value(value)}"
        self.write(f"\nupdate {self.updates}{phase}: lower {_segment(basis, edge)} {change}")

    def pivot(self, basis: Basis, pivot: Pivot) -> None:
        self.pivots += 1
        self.write(f"  pivot {self.pivots}: " + _EVENTS[pivot.event].format(_segment(basis, pivot.edge)))
        self._point(basis)
        self.write(f"      q on {_segment(basis, pivot.moving)}: {show(pivot.spending)}")

    def lemke_path(self, market: MarketData, part: Part) -> None:
        buyers, goods = (
            _listed([plain(names[at]) for at in parties[: _LISTED + 1]])
            for names, parties in zip((market.buyers, market.goods), part, strict=True)
        )
        if self.pivots:
            self.write("")
        self.write(f"Lemke's method, on the buyers {buyers} and the goods {goods}.")
        self.write(
            "Prices start at their floors, and z is the share of the starting money that is held back."
        )
        for remark in presentation(market).before_lemke:
            self.write(remark)

    def lemke_pivot(self, market: MarketData, step: Step) -> None:
        self.pivots += 1
        buyer, good = plain(market.buyers[step.buyer or 0]), plain(market.goods[step.good or 0])
        self.write(f"  pivot {self.pivots}: " + _LEMKE_EVENTS[step.event].format(buyer=buyer, good=good))
        prices = [
            f"{plain(market.goods[at])} {show(p)}" for at, p in list(step.prices.items())[: _LISTED + 1]
        ]
        self.write(f"      z: {show(step.z)}; p: {_listed(prices)}")

    def _point(self, basis: Basis) -> None:
        market, first_good = basis.market, basis.buyer_count
        for label, names, offset in (("p", market.goods, first_good), ("λ", market.buyers, 0)):
            nodes = [(name, node) for node, name in enumerate(names.names, offset) if basis.incident[node]]
            levels = [f"{plain(name)} {show(basis.level[node])}" for name, node in nodes[: _LISTED + 1]]
            self.write(f"      {label}: {_listed(levels)}")


def _listed(entries: list[str]) -> str:
    return ", ".join(entries[:_LISTED]) + (", ..." if len(entries) > _LISTED else "")


def _segment(basis: Basis, edge: int) -> str:
    market, segment = basis.market, basis.segments[edge]
    pairs = market.live.pair
    rank = segment - pairs.searchsorted(pairs[segment]) + 1
    several = rank > 1 or (segment + 1 < len(pairs) and pairs[segment + 1] == pairs[segment])
    buyer, good = market.buyers[basis.buyer[edge]], market.goods[basis.good[edge] - basis.buyer_count]
    return f"({plain(buyer)}, {plain(good)}{f', {rank}' if several else ''})"


def _value(value: Number) -> str:
    return f"{value} ({show(value)})" if isinstance(value, Ratio) else show(value)
