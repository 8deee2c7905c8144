"""Strategies for markets. They shrink toward few parties, small integers and no caps."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from importlib import import_module
from types import ModuleType
from typing import Any, cast

from hypothesis import strategies as st

from marketcert.kinds.table import KINDS, kinds_for, models_for
from marketcert.language.phrases import listed
from marketcert.market import Market
from marketcert.testing.planted import Planted
from verify.errors import InputError, quote
from verify.market.rules import Rules
from verify.models.registry import EXCHANGE_MODELS, model_named

_SIZE_LIST = [Fraction(text) for text in ("1", "2", "1/2", "3", "1/3", "1/4", "5")]
SIZES = st.sampled_from(_SIZE_LIST)
SIZES_OR_NONE = st.just(Fraction(0)) | SIZES
WIDE = st.builds(lambda digit, power: digit * Fraction(10) ** power, st.integers(1, 9), st.integers(-12, 12))
NEAR_TIED = st.integers(0, 3).map(lambda step: 10**30 + step)
_RANGES: list[st.SearchStrategy[Any]] = [st.integers(1, 3), st.integers(1, 10), st.integers(1, 100)]
_NARROW_RANGE, _ANY_RANGE = st.sampled_from(_RANGES), st.sampled_from([*_RANGES, WIDE, NEAR_TIED])


# "Any model" stays these three, so that a solver's tests meet no market that it was not written for.
_PAPERS_MODELS = ("linear", "spending-constraint", "price-discrimination")
# The budget that suits a bundle, given its cost at the prices and at the buyer's rate.
_PLANTED_BUDGETS: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "linear": lambda at_prices, at_rate: at_prices,
    "spending-constraint": lambda at_prices, at_rate: at_prices,
    "price-discrimination": lambda at_prices, at_rate: at_rate,
    "quasi-linear": lambda at_prices, at_rate: at_prices,
    "piecewise-linear": lambda at_prices, at_rate: at_prices,
}


def _refuse_what_is_not_drawn(model: object, exchange: bool) -> None:
    """The strategies draw the kinds of market that have an equilibrium to solve for."""
    models = models_for("solve")
    exchanges = [kind.model for kind in kinds_for("solve") if "endowments" in kind.reads]
    if model is None or model in (exchanges if exchange else models):
        return
    fault = f"unknown model {quote(model)}"
    if model in models:
        fault = f"a {model} market has no endowments"
    raise InputError(
        f"{fault}; the strategies draw the models {listed(models)}, and with exchange=True "
        f"{listed(exchanges)}. They draw no market with limits",
        ("model",),
    )


def _another_family(model: str | None) -> ModuleType | None:
    """The strategies of a model that is not made of segments. They are in the module named for its family."""
    if model is None or KINDS[model].family == "segments":
        return None
    return import_module(f"marketcert.testing.{KINDS[model].family}")


@cache
def _models(model: str | None, exchange: bool) -> st.SearchStrategy[Rules]:
    names = [model] if model is not None else EXCHANGE_MODELS if exchange else _PAPERS_MODELS
    return st.sampled_from([model_named(name).rules for name in names])


@st.composite
def markets(
    draw: st.DrawFn,
    model: str | None = None,
    *,
    max_buyers: int = 5,
    max_goods: int = 5,
    idle_parties: bool = True,
    wide_ranges: bool = True,
    exchange: bool = False,
) -> Market:
    """A Hypothesis strategy for markets, rich in ties, zeros and identical buyers.

    Args:
        model: Any model's name. Without one, it draws from the paper's three. No market has limits.
        max_buyers: The most buyers in a market.
        max_goods: The most goods.
        idle_parties: If false, every buyer spends a positive budget and every good sells out at a positive
            price, except where a quasi-linear buyer or seller prefers not to.
        wide_ranges: Whether values may span 24 orders of magnitude, or agree to 30 digits. If not, none is
            over 100.
        exchange: Whether to draw markets of endowments, which are sure to have an equilibrium.

    Returns:
        A strategy that draws a `Market`.

    Raises:
        InputError: On the first draw, if the model is unknown or has no exchanges.

    Example:
        >>> assert_solver(solve, markets("quasi-linear", max_goods=2), examples=5)
    """
    _refuse_what_is_not_drawn(model, exchange)
    if family := _another_family(model):
        options = {"idle_parties": idle_parties, "wide_ranges": wide_ranges, "exchange": exchange}
        return cast(Market, draw(family.markets(model, max_buyers, max_goods, **options)))
    rules = draw(_models(model, bool(exchange)))
    values = draw(_ANY_RANGE if wide_ranges else _NARROW_RANGE)
    size = _sizes(bool(idle_parties), values is WIDE)
    drawn = draw(_buyers(values, size, rules.caps_limit is not None, max_buyers, max_goods))
    goods = max(len(cells) for cells, _, _ in drawn)
    supplies = [*draw(st.lists(size, max_size=max_goods)), *[1] * goods][:goods]

    rows: list[list[Any]] = []
    for buyer, (cells, _, roll) in enumerate(drawn):
        padded = enumerate(cells + [[]] * (goods - len(cells)))
        needed = [not idle_parties and on_backbone(buyer, good, len(drawn), goods) for good in range(goods)]
        twin = roll == 4 and buyer >= (1 if idle_parties else goods)
        rows.append(rows[-1] if twin else [_valid_cell(pieces, needed[good]) for good, pieces in padded])
    if exchange:
        return _connected_exchange(draw, rows, size, rules, idle_parties)
    reserves = None
    if rules.has_reserves:  # drawn as values are, so that they tie with them
        reserves = [*draw(st.lists(st.just(0) | values, max_size=max_goods)), *[0] * goods][:goods]
    return Market(rows, [budget for _, budget, _ in drawn], supplies, rules.name, reserves=reserves)


@cache
def _sizes(idle_parties: bool, wide: bool) -> st.SearchStrategy[Any]:
    size: st.SearchStrategy[Any] = st.sampled_from([1, *_SIZE_LIST, 0] if idle_parties else [1, *_SIZE_LIST])
    return size | WIDE if wide else size


@lru_cache(typed=True)  # or a refused 5.0 would stand in for 5
def _buyers(
    values: st.SearchStrategy[Any], size: st.SearchStrategy[Any], capped: bool, most: int, max_goods: int
) -> st.SearchStrategy[list[Any]]:
    """Each one's cells, budget and roll of a die. Building a strategy takes as long as drawing from it."""
    cell: st.SearchStrategy[Any]
    if capped:
        cell = st.lists(st.tuples(values, st.sampled_from([None, *_SIZE_LIST])), max_size=3)
    else:
        cell = (values | st.integers(0, 1)).map(lambda value: [(value, None)])
    # No count is drawn, so deleting a segment, cell or row disturbs nothing else. Short rows end in zeros.
    row = st.lists(cell, min_size=1, max_size=max_goods)
    return st.lists(st.tuples(row, size, st.integers(0, 4)), min_size=1, max_size=most)


def _connected_exchange(
    draw: st.DrawFn, rows: list[list[Any]], size: st.SearchStrategy[Any], rules: Rules, idle_parties: bool
) -> Market:
    """Each buyer wants, without a cap, a good that the next one owns."""
    goods, amounts = len(rows[0]), st.lists(st.just(0) | size, max_size=len(rows[0]))
    owned = [[*draw(amounts), *[0] * goods][:goods] for _ in rows]
    rows = [list(row) for row in rows]
    for buyer, row in enumerate(rows):
        for good in range(goods):
            if good == buyer % goods or not (idle_parties or any(own[good] for own in owned)):
                owned[buyer][good] = owned[buyer][good] or 1
        wanted = (buyer + 1) % len(rows) % goods
        row[wanted] = _valid_cell(row[wanted], needed=True)
    return Market(rows, model=rules.name, endowments=owned)


def _valid_cell(pieces: list[tuple[Any, Any]], needed: bool) -> list[list[Any]]:
    """Best first, and only the last uncapped. A needed cell is not empty, and ends without a cap."""
    cell = [[value, cap] for value, cap in sorted(pieces, key=lambda piece: -piece[0]) if value]
    for piece in cell[:-1]:
        piece[1] = piece[1] or 1
    return [*cell[:-1], [cell[-1][0] if cell else 1, None]] if needed else cell


def on_backbone(buyer: int, good: int, buyers: int, goods: int) -> bool:
    """A few pairs that between them touch every buyer and every good."""
    return buyer % goods == good or good % buyers == buyer


@st.composite
def planted_markets(
    draw: st.DrawFn,
    model: str | None = None,
    *,
    max_buyers: int = 5,
    max_goods: int = 5,
    exchange: bool = False,
) -> Planted:
    """A Hypothesis strategy for a `Planted`. It draws an equilibrium, and then a market that has it.

    Args:
        model: As for `markets`.
        max_buyers: The most buyers in a market.
        max_goods: The most goods.
        exchange: As for `markets`.

    Returns:
        A strategy that draws a market with one of its equilibria.

    Raises:
        InputError: On the first draw, if the model is unknown or has no exchanges.

    Example:
        >>> from hypothesis import find
        >>> planted = find(planted_markets("ces"), lambda planted: len(planted.prices) > 1)
        >>> assert_equilibrium(planted.market, planted.prices)
    """
    _refuse_what_is_not_drawn(model, exchange)
    if family := _another_family(model):
        return cast(Planted, draw(family.planted_markets(model, max_buyers, max_goods, exchange=exchange)))
    rules = draw(_models(model, bool(exchange)))
    buyers, goods = draw(st.integers(1, max_buyers)), draw(st.integers(1, max_goods))
    prices = {good: draw(SIZES) for good in range(goods)}
    rows, budgets, allocation, utilities = [], [], {}, {}
    for buyer in range(buyers):
        rate, row, bundle, utility = draw(SIZES), [], {}, Fraction(0)
        rate = max(rate, Fraction(1)) if rules.values_are_money else rate
        for good, price in prices.items():
            needed = on_backbone(buyer, good, buyers, goods)
            pieces = _planted_pieces(draw, rules.caps_limit is None, needed)
            cap_unit = 1 if rules.caps_limit == "units" else price
            row.append([[rate * price * merit, cap and cap * cap_unit] for merit, cap, _ in pieces])
            utility += sum(rate * price * merit * units for merit, _, units in pieces)
            if amount := sum(units for _, _, units in pieces):
                bundle[good] = Fraction(amount)
        if exchange and all(cap for cell in row for _, cap in cell):  # an owner is never sated
            row[0].append([rate * prices[0] / 10, None])
        rows.append(row)
        at_list_prices = sum((prices[good] * amount for good, amount in bundle.items()), Fraction(0))
        budgets.append(_PLANTED_BUDGETS[rules.name](at_list_prices, utility / rate))
        if rules.values_are_money and rate == 1:  # not paced, so free to keep money
            budgets[-1] += draw(SIZES_OR_NONE)
        allocation[buyer], utilities[buyer] = bundle, utility
    supplies = [sum(bundle.get(good, 0) for bundle in allocation.values()) for good in prices]
    if exchange:
        owned = _shared_out(budgets, supplies, prices, draw(st.permutations(range(goods))))
        return Planted(Market(rows, model=rules.name, endowments=owned), prices, allocation, utilities)
    reserves = None
    if rules.has_reserves:
        reserves = [
            price * draw(st.sampled_from([Fraction(0), Fraction(1, 2), Fraction(1)]))
            for price in prices.values()
        ]
        supplies = [
            sold + (draw(SIZES_OR_NONE) if reserves[good] == prices[good] else 0)
            for good, sold in enumerate(supplies)
        ]
    return Planted(
        Market(rows, budgets, supplies, rules.name, reserves=reserves), prices, allocation, utilities
    )


def _shared_out(
    budgets: list[Fraction], supplies: list[Any], prices: dict[int, Fraction], order: list[int]
) -> list[dict[int, Fraction]]:
    """Endowments that are worth the budgets: each buyer in turn takes what is left of the goods, in order."""
    left, owned = list(supplies), []
    for money in budgets:
        own = {}
        for good in order:
            own[good] = min(left[good], money / prices[good])
            left[good], money = left[good] - own[good], money - own[good] * prices[good]
        owned.append(own)
    return owned


def _planted_pieces(
    draw: st.DrawFn, linear: bool, needed: bool
) -> list[tuple[Fraction, Fraction | None, Fraction]]:
    """Bang-per-buck as a multiple of the buyer's marginal one, cap in units, and units bought."""
    pieces: list[tuple[Fraction, Fraction | None, Fraction]] = []
    if not linear and draw(st.booleans()):  # forced
        units = draw(SIZES)
        pieces.append((1 + draw(SIZES), units, units))
    if needed or draw(st.booleans()):  # flexible
        units = draw(SIZES) if needed or draw(st.booleans()) else Fraction(0)
        if linear or not draw(st.booleans()):
            return [*pieces, (Fraction(1), None, units)]
        pieces.append((Fraction(1), units + draw(SIZES), units))
    if draw(st.booleans()):  # undesired
        pieces.append((1 / (1 + draw(SIZES)), None, Fraction(0)))
    return pieces
