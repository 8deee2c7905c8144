import random

import numpy as np
import pytest
from flint import fmpq

from lcp.items import balancing
from lcp.items.canonical import canonical
from marketcert import Market, assign, solve
from marketcert.market import unwrap
from tests import fairness_oracles as oracles
from verify.market.claim import Claim
from verify.verdicts.exact import examine


def point(market, claim):
    found, violations = examine(unwrap(market), claim)
    assert violations == []
    return found


def test_tied_equilibria_have_one_canonical_form():
    market, half, one = Market([[1, 1], [1, 1]]), fmpq(1, 2), fmpq(1)
    allocations = [[(0, 1, one), (1, 0, one)], [(b, g, half) for b in (0, 1) for g in (0, 1)]]
    for holdings in allocations:
        assert canonical(point(market, Claim([one, one], holdings))).holdings == [(0, 0, one), (1, 1, one)]


@pytest.mark.parametrize("model", ["linear", "price-discrimination"])
def test_the_canonical_form_does_not_depend_on_the_solver(model):
    differed = 0
    for seed in range(15):
        values = np.random.default_rng(seed).integers(0, 3, (6, 5)).tolist()
        cells = values if model == "linear" else [[[[value, 1]] for value in row] for row in values]
        market = Market(cells, supplies=2, model=model)
        points = [point(market, solve(market, method)._solution.claim) for method in ("auto", "basic")]
        differed += sorted(points[0].holdings) != sorted(points[1].holdings)
        first, second = map(canonical, points)
        assert (first.prices, first.holdings) == (second.prices, second.holdings)
        holdings = point(market, Claim(first.prices, first.holdings)).holdings
        # The fractional amounts form a forest, which has fewer edges than nodes.
        assert sum(units.q != 1 for _, _, units in holdings) < len(market.buyers) + len(market.goods)
    assert differed


def test_many_units_take_few_steps(monkeypatch):
    steps, step = [], balancing._Balancing.step

    def counted(state):
        steps.append(None)
        assert len(steps) < 2000
        return step(state)

    monkeypatch.setattr(balancing._Balancing, "step", counted)
    coins = assign(Market([[10**12, 1]] * 3, supplies=[1, 10**12])).allocation
    assert sorted(bundle.get(1, 0) for bundle in coins.values())[1:] == [10**12 // 2] * 2
    for seed in range(60):
        generator = random.Random(seed)
        case = oracles.tiny_case(generator, buyers=6, goods=6)
        sizes = [generator.choice([1, 10**6, 10**12]) for _ in case.supplies]
        values = [
            [value * 10**12 // size for value, size in zip(row, sizes, strict=True)] for row in case.values
        ]
        case = oracles.Case(values, case.budgets, sizes)
        steps.clear()
        oracles.assert_assignment(case, assign(case.market))
    for seed in (19, 91, 93):  # units trickle through buyers with small budgets, unless large gaps go first
        generator = np.random.default_rng(seed)
        shape = generator.integers(2, 25, 2)
        sizes = generator.choice([1, 1, 2, 10**6, 10**12], shape[1])
        values = generator.integers(1, generator.choice([3, 100]), shape) * (10**12 // sizes)
        values *= generator.random(shape) < generator.choice([0.2, 1])
        steps.clear()
        assign(Market(values, generator.choice([1, 2, 50], shape[0]), sizes))


def test_values_beyond_floats():
    values = [[10**400, 1, 3], [10**401, 2, 1], [10**400, 1, 1], [1, 0, 0]]
    case = oracles.Case(values, [1, 2, 3, 1], [1, 5, 4])
    oracles.assert_assignment(case, assign(case.market))
