"""What an exact equilibrium guarantees in each model, in words for a lay reader."""

from collections.abc import Callable

from verify.market.base import AnyMarket
from verify.market.data import MarketData


def guarantees(market: MarketData) -> list[str]:
    """Sentences that are true of its exact equilibria. They are not true of an approximation."""
    return _SENTENCES[market.kind](market)


def is_weighted(market: AnyMarket) -> bool:
    return any(budget != market.budgets[0] for budget in market.budgets)


def no_envy(market: MarketData) -> str:
    """Without a full stop, so that a condition can follow."""
    scaled = ", scaled to their own budget," if is_weighted(market) else ""
    return f"Nobody prefers another's bundle{scaled} to their own"


def no_waste(market: MarketData) -> str:
    within = " within the caps" if market.segments.capped.any() else ""
    who = "anybody" if all(market.budgets) else "a buyer with a budget"
    return f"No other division{within}, even one that cuts goods, helps {who} without harming another."


def _everybody(market: MarketData, with_means: str = "with a budget") -> str:
    """A buyer who brings nothing gets nothing, not even of a good that is free."""
    return "Everybody" if all(market.funded) else f"Every buyer {with_means}"


def _fair_share(market: MarketData) -> str:
    if not any(market.budgets):
        return "Nobody has a budget, so nobody gets anything."
    share = "their budget's share" if is_weighted(market) else "an equal share"
    return f"By their own values, each buyer gets at least {share} of what having everything is worth."


def _linear(market: MarketData) -> list[str]:
    return [f"{no_envy(market)}.", _fair_share(market), no_waste(market)]


def _spending_constraint(market: MarketData) -> list[str]:
    return [
        f"{_everybody(market)} pays the same prices, and gets the best bundle that their budget and caps "
        "allow at them.",
        "Every good that has a price above 0 is sold out.",
        "Caps on spending can stand in the way of a swap that would suit both sides.",
    ]


def _price_discrimination(market: MarketData) -> list[str]:
    return [_fair_share(market), no_waste(market), "Buyers may pay different rates, so one may envy another."]


def _quasi_linear(market: MarketData) -> list[str]:
    return [
        "Nobody pays more than their budget, or more for a unit than they bid.",
        f"{_everybody(market)} pays the same prices, and at them no bundle within their budget and caps "
        "gains them more.",
        "Units stay unsold only where the price is down to the reserve.",
    ]


def _piecewise_linear(market: MarketData) -> list[str]:
    return [*_spending_constraint(market)[:2], no_waste(market)]


def _exchange(market: MarketData) -> list[str]:
    return [
        f"{_everybody(market, 'who owns something')} sells what they own, and buys the best bundle that this "
        "pays for, at the same prices.",
        "By their own values, nobody is worse off than with what they brought.",
        "No group could do better for all its members by trading only among themselves.",
    ]


_SENTENCES: dict[str, Callable[[MarketData], list[str]]] = {
    "linear": _linear,
    "spending-constraint": _spending_constraint,
    "price-discrimination": _price_discrimination,
    "quasi-linear": _quasi_linear,
    "piecewise-linear": _piecewise_linear,
    "linear exchange": _exchange,
    "piecewise-linear exchange": _exchange,
}
