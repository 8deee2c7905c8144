"""Strategies for markets of chores. Each of these markets has an equilibrium."""

from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from marketcert.market import Market
from marketcert.testing.planted import Planted
from marketcert.testing.strategies import NEAR_TIED, SIZES, SIZES_OR_NONE, WIDE, on_backbone


@st.composite
def markets(
    draw: st.DrawFn,
    model: str,
    max_buyers: int,
    max_goods: int,
    *,
    idle_parties: bool,
    wide_ranges: bool,
    exchange: bool,
) -> Market:
    """No pair is forbidden. Without `idle_parties`, every cost, budget and supply is positive."""
    ranges: list[st.SearchStrategy[Any]] = [st.integers(1, 3), st.integers(1, 10), st.integers(1, 100)]
    costs = draw(st.sampled_from([*ranges, WIDE, NEAR_TIED] if wide_ranges else ranges))
    sizes = SIZES | WIDE if costs is WIDE else SIZES
    if idle_parties and draw(st.booleans()):
        costs, sizes = costs | st.integers(0, 3), sizes | SIZES_OR_NONE
    supplies = draw(st.lists(sizes, min_size=1, max_size=max_goods))
    row = st.lists(costs, min_size=len(supplies), max_size=len(supplies))
    people = draw(st.lists(st.tuples(row, sizes), min_size=1, max_size=max_buyers))
    budgets = [budget for _, budget in people]
    if not any(budgets):  # somebody must do the work
        budgets[0] = 1
    return Market([costs for costs, _ in people], budgets, supplies, model)


@st.composite
def planted_markets(
    draw: st.DrawFn, model: str, max_buyers: int, max_goods: int, *, exchange: bool
) -> Planted:
    """Draw prices, rates and amounts, and then the costs, budgets and supplies that they suit."""
    people, chores = draw(st.integers(1, max_buyers)), draw(st.integers(1, max_goods))
    prices = {chore: draw(SIZES) for chore in range(chores)}
    rows, budgets, allocation, burdens = [], [], {}, {}
    for person in range(people):
        rate, row, bundle = draw(SIZES), [], {}
        for chore, price in prices.items():
            if on_backbone(person, chore, people, chores) or draw(st.booleans()):
                bundle[chore] = draw(SIZES)
            row.append(price / rate * (1 if chore in bundle else 1 + draw(SIZES_OR_NONE)))
        rows.append(row)
        budgets.append(sum((prices[chore] * units for chore, units in bundle.items()), Fraction(0)))
        allocation[person], burdens[person] = bundle, budgets[-1] / rate
    supplies = [sum(bundle.get(chore, 0) for bundle in allocation.values()) for chore in prices]
    return Planted(Market(rows, budgets, supplies, model), prices, allocation, burdens)
