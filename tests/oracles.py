"""Independent answers, in plain Fractions and from the paper's definitions."""

import json
import random
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np

from marketcert import Market

MODELS = ("linear", "spending-constraint", "price-discrimination")
CASES = json.loads((Path(__file__).parent / "cases" / "equilibria.json").read_text())


def case(name):
    return Market.from_dict(next(case["market"] for case in CASES if case["name"] == name))


def live_segments(market):
    return [
        (buyer, good, value, cap)
        for buyer, row in market.segments.items()
        for good, pieces in row.items()
        for value, cap in pieces
        if market.budgets[buyer] and market.supplies[good]
    ]


def random_market(seed, model=None, size=5):
    """Small and heavily tied, with idle parties."""
    draw = random.Random(seed)
    model = model or draw.choice(MODELS)
    buyers, goods, top = draw.randint(1, size), draw.randint(1, size), draw.choice([1, 2, 3, 10, 100])

    def cell():
        if model == "linear":
            return draw.randint(0, top)
        values = sorted((draw.randint(0, top) for _ in range(draw.randint(0, 3))), reverse=True)
        pieces = [[value, draw.choice([1, 1, 2, "1/2", "1/3", 0])] for value in values]
        if pieces and draw.random() < 0.3:
            pieces[-1][1] = None
        return pieces

    rows = [[cell() for _ in range(goods)] for _ in range(buyers)]
    budgets = [draw.choice([0, 1, 1, 1, 2, 3]) for _ in range(buyers)]
    return Market(rows, budgets, [draw.choice([0, 1, 1, 1, 1, 2]) for _ in range(goods)], model)


def spread(market, prices, allocation):
    """The units on each live segment, best first, and the units that are left over."""
    left = {(buyer, good): units for buyer, row in allocation.items() for good, units in row.items()}
    taken = []
    for buyer, good, _, cap in live_segments(market):
        room = cap if cap is None or market.model == "price-discrimination" else cap / prices[good]
        units = left.get((buyer, good), 0)
        taken.append(units if room is None else min(units, room))
        left[buyer, good] = units - taken[-1]
    return taken, left


def is_equilibrium(market, prices, allocation):
    segments, discriminates = live_segments(market), market.model == "price-discrimination"
    if any(supply and prices.get(good, -1) < 0 for good, supply in market.supplies.items()):
        return False
    if any(units < 0 for row in allocation.values() for units in row.values()):
        return False
    for good, supply in market.supplies.items():
        sold = sum(row.get(good, 0) for row in allocation.values())
        if sold > supply or (sold < supply and prices[good]):
            return False
    if not discriminates and any(not prices[good] for _, good, _, _ in segments):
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
        if own and not (_rate_is_best if discriminates else _bundle_is_best)(own, budget):
            return False
    return True


def _bundle_is_best(own, budget):
    best, money = 0, budget
    for price, value, cap, _ in sorted(own, key=lambda segment: segment[0] / segment[1]):
        spent = money if cap is None else min(money, cap)
        best, money = best + value * spent / price, money - spent
    affordable = sum(price * units for price, _, _, units in own) <= budget
    return affordable and sum(value * units for _, value, _, units in own) == best


def _rate_is_best(own, budget):
    rate = sum(value * units for _, value, _, units in own) / budget
    return rate > 0 and all(
        value == rate * price or units == (cap if value > rate * price else 0)
        for price, value, cap, units in own
    )


def worth(market, prices, allocation):
    utilities = dict.fromkeys(market.buyers, Fraction(0))
    for (buyer, _, value, _), units in zip(
        live_segments(market), spread(market, prices, allocation)[0], strict=True
    ):
        utilities[buyer] += value * units
    return utilities


def brute_force(market):
    """The highest equilibrium prices, and the utilities: solve every configuration's linear equations."""
    segments, found = live_segments(market), []
    choices = [("empty", "flexible", "full")[: 2 if cap is None else 3] for *_, cap in segments]
    for states in product(*choices):
        answer = _configuration(market, segments, states)
        if answer is not None and is_equilibrium(market, *answer):
            found.append(answer)
    prices = {good: max(answer[0][good] for answer in found) for good in found[0][0]}
    return prices, worth(market, *found[0])


def _configuration(market, segments, states):
    """Unknowns: p of each good, λ of each buyer, q of each segment."""
    discriminates, equations = market.model == "price-discrimination", []
    balance = {("p", good): {("p", good): -supply} for good, supply in market.supplies.items() if supply}
    for at, ((buyer, good, value, cap), state) in enumerate(zip(segments, states, strict=True)):
        if state == "flexible":
            equations.append({("λ", buyer): value, ("p", good): -1})
        elif state == "empty":
            equations.append({at: 1})
        else:
            equations.append({at: 1, ("λ", buyer): -cap * value} if discriminates else {at: 1, None: -cap})
        if discriminates and state == "full":
            balance["p", good]["p", good] += cap
        else:
            balance["p", good][at] = 1
        caps = [segment[3] for segment in segments if segment[0] == buyer]
        money = (
            market.budgets[buyer] if discriminates or None in caps else min(market.budgets[buyer], sum(caps))
        )
        balance.setdefault(("λ", buyer), {None: -money})[at] = 1
    solution = _solve_linear([*equations, *balance.values()])
    if solution is None:
        return None
    prices = {good: solution["p", good] for good, supply in market.supplies.items() if supply}
    allocation = {buyer: dict.fromkeys(market.goods, 0) for buyer in market.buyers}
    for at, ((buyer, good, _, cap), state) in enumerate(zip(segments, states, strict=True)):
        if discriminates and state == "full":
            allocation[buyer][good] += cap
        elif prices[good]:
            allocation[buyer][good] += solution[at] / prices[good]
    return prices, allocation


def _solve_linear(equations):
    """Gauss-Jordan on rows of {unknown: coefficient, None: constant} = 0. None if they are singular."""
    rows, unknowns = [{key: Fraction(entry) for key, entry in row.items()} for row in equations], []
    for row in rows:
        unknown = next((key for key, entry in row.items() if key is not None and entry), None)
        if unknown is None:
            return None
        unknowns.append(unknown)
        for other in rows:
            if other is not row and (factor := other.get(unknown, 0) / row[unknown]):
                for key, entry in row.items():
                    other[key] = other.get(key, 0) - factor * entry
    return {unknown: -row.get(None, 0) / row[unknown] for unknown, row in zip(unknowns, rows, strict=True)}


def by_cvxpy(market, solver="CLARABEL", **settings):
    """Float prices and allocation, for a market without idle parties."""
    from benchmarks.families import Arrays
    from benchmarks.peers import primal

    _, _, budgets, supplies = market.to_numpy()
    listed = live_segments(market)
    buyer = np.array([market.buyers.index(segment[0]) for segment in listed])
    good = np.array([market.goods.index(segment[1]) for segment in listed])
    value = np.array([float(segment[2]) for segment in listed]) * supplies[good]
    cap = np.ma.masked_invalid([np.nan if segment[3] is None else float(segment[3]) for segment in listed])
    cap = cap / supplies[good] if market.model == "price-discrimination" else cap
    shape = len(budgets), len(supplies)
    prices, shares = primal(Arrays(market.model, shape, buyer, good, value, cap, budgets), solver, **settings)
    allocation = np.zeros(shape)
    np.add.at(allocation, (buyer, good), shares * supplies[good])
    return prices / supplies, allocation
