"""Quasi-linear markets from their definition alone, in plain Fractions."""

import random
from fractions import Fraction
from itertools import product

from marketcert import Market
from tests.oracles import _solve_linear, live_segments, spread


def random_pacing_market(seed, size=4, caps=True, reserves=True):
    """Values, reserves and budgets share a small range, so that prices often tie with both."""
    draw = random.Random(seed)
    buyers, goods, top = draw.randint(1, size), draw.randint(1, size), draw.choice([1, 2, 3, 3, 10])

    def cell():
        if not caps or draw.random() < 0.4:
            return draw.randint(0, top)
        values = sorted((draw.randint(0, top) for _ in range(draw.randint(0, 2))), reverse=True)
        pieces = [[value, draw.choice([1, 1, 2, "1/2"])] for value in values]
        if pieces and draw.random() < 0.4:
            pieces[-1][1] = None
        return pieces

    def reserve():
        return draw.choice([0, 0, "1/2", 1, draw.randint(0, top)])

    return Market(
        [[cell() for _ in range(goods)] for _ in range(buyers)],
        [draw.choice([0, "1/2", 1, 1, 2, 3, 4, 50]) for _ in range(buyers)],
        [draw.choice([0, 1, 1, 1, 1, 2]) for _ in range(goods)],
        "quasi-linear",
        reserves=[reserve() if reserves else 0 for _ in range(goods)],
    )


def is_pacing_equilibrium(market, prices, allocation):
    segments = live_segments(market)
    if any(units < 0 for row in allocation.values() for units in row.values()):
        return False
    for good, supply in market.supplies.items():
        sold, reserve = sum(row.get(good, 0) for row in allocation.values()), market.reserves[good]
        if sold > supply or (
            supply and (prices[good] < reserve or (sold < supply and prices[good] > reserve))
        ):
            return False
    if any(not prices[good] for _, good, _, _ in segments):
        return False
    taken, left = spread(market, prices, allocation)
    if any(
        units and (prices[good] or good in market.segments[buyer]) for (buyer, good), units in left.items()
    ):
        return False
    for buyer, budget in market.budgets.items():
        own = [
            (prices[s[1]], s[2], s[3], units)
            for s, units in zip(segments, taken, strict=True)
            if s[0] == buyer
        ]
        best, money = 0, budget
        for price, value, cap, _ in sorted(own, key=lambda segment: segment[0] / segment[1]):
            spent = 0 if value <= price else money if cap is None else min(money, cap)
            best, money = best + spent * (value / price - 1), money - spent
        paid = sum(price * units for price, _, _, units in own)
        if paid > budget or sum(value * units for _, value, _, units in own) - paid != best:
            return False
    return True


def highest_multipliers(market, prices, allocation):
    highest = dict.fromkeys(market.buyers, Fraction(1))
    for buyer, row in market.segments.items():
        for good, pieces in row.items():
            money = allocation[buyer].get(good, 0) * prices.get(good, 0)
            for value, cap in pieces if market.supplies[good] else ():
                if cap is None or money < cap:
                    highest[buyer] = min(highest[buyer], prices[good] / value)
                money -= cap or 0
    return highest


def brute_force_prices(market):
    """All the equilibrium prices that some configuration's linear equations give."""
    segments, found = live_segments(market), []
    buyers = sorted({segment[0] for segment in segments})
    goods = [good for good, supply in market.supplies.items() if supply]
    choices = [("empty", "flexible", "full")[: 2 if cap is None else 3] for *_, cap in segments]
    for states, paced, sold_out in product(
        product(*choices), product((0, 1), repeat=len(buyers)), product((0, 1), repeat=len(goods))
    ):
        equations = [
            {
                "empty": {at: 1},
                "flexible": {("λ", buyer): value, ("p", good): -1},
                "full": {at: 1, None: -(cap or 0)},
            }[state]
            for at, ((buyer, good, value, cap), state) in enumerate(zip(segments, states, strict=True))
        ]
        for buyer, binds in zip(buyers, paced, strict=True):
            spending = {at: 1 for at, segment in enumerate(segments) if segment[0] == buyer}
            equations.append(
                spending | {None: -market.budgets[buyer]} if binds else {("λ", buyer): 1, None: -1}
            )
        for good, binds in zip(goods, sold_out, strict=True):
            takings = {at: 1 for at, segment in enumerate(segments) if segment[1] == good}
            equations.append(
                takings | {("p", good): -market.supplies[good]}
                if binds
                else {("p", good): 1, None: -market.reserves[good]}
            )
        if (solution := _solve_linear(equations)) is None:
            continue
        prices = {good: solution["p", good] for good in goods}
        allocation = {buyer: dict.fromkeys(market.goods, 0) for buyer in market.buyers}
        for at, (buyer, good, _, _) in enumerate(segments):
            allocation[buyer][good] += solution[at] / (prices[good] or 1)
        if prices not in found and is_pacing_equilibrium(market, prices, allocation):
            found.append(prices)
    return found
