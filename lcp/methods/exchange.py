"""A linear exchange market, by Fisher markets whose budgets are what the endowments are worth.

A Fisher equilibrium's forest fixes the ratios of the prices within each tree. Each tree must also earn from
its endowments what its goods cost, and those linear equations give the next prices. This is Newton's method
on a piecewise-linear map, so once the forest is right, one step is exact. It may never settle, and Lemke's
method then takes over.
"""

import operator
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from flint import fmpq, fmpq_mat

from lcp.engine.observer import Run
from lcp.guide.blas import one_blas_thread
from lcp.guide.program import log_surplus
from lcp.lemke.events import Follower
from lcp.methods.auto import auto
from verify.certificates.certificate import Certificate, violations
from verify.forest.amounts import Amounts
from verify.forest.point import ForestPoint
from verify.market.claim import Claim, Configuration
from verify.market.data import MarketData
from verify.numbers.column import Array
from verify.numbers.rational import ONE, ZERO, exact
from verify.numbers.sizes import column_of
from verify.verdicts.exact import priced

_MANY_SEGMENTS = 300  # below which Lemke's method is quick
_MOST_ROUNDS = 12
_MOST_TREES = 1000  # their equations are dense
_TIGHT = 1e-9  # the most log(Uλ/p) that is put down to rounding
_SINGULAR = 1e-11  # a smaller singular value, beside the largest, is taken for 0


def by_forests(market: MarketData, run: Run, limit: int | None) -> Iterator[Claim]:
    """At most one claim. If it is accepted, each round has counted as a pivot, and else none has."""
    if len(market.live) < _MANY_SEGMENTS or isinstance(run.observer, Follower):
        return
    run.observer.stage("estimating")
    with np.errstate(all="ignore"), one_blas_thread:
        found = _settled(market, min(limit or _MOST_ROUNDS, _MOST_ROUNDS))
    if found is not None:
        claim, run.pivots = found
        yield claim
        run.pivots = 0


def _settled(market: MarketData, most_rounds: int) -> tuple[Claim, int] | None:
    """An exact claim and the rounds that it took, unless the prices fail to settle or floats fail."""
    owners, goods, units = zip(*market.owned, strict=True)
    owner, good, held = np.array(owners), np.array(goods), column_of(units).floats
    first_good, supplies = len(market.buyers), market.supply_column.floats
    prices = 1 / supplies
    for rounds in range(1, most_rounds + 1):
        budgets = np.bincount(owner, held * prices[good], len(market.buyers))
        if not np.isfinite(budgets).all() or (budgets > 0).tolist() != market.funded:
            return None
        answer = _equilibrium(replace(market, endowments=None, budgets=list(map(exact, budgets))))
        tree, fisher_prices = _tree_numbers(answer.forest), answer.forest.balls.floats[first_good:-1]
        count, worth = tree.max() + 1, held * fisher_prices[good]
        if count > _MOST_TREES or not np.isfinite(worth.sum()):
            return None
        scales = _scales_in_floats(tree[owner], tree[first_good + good], worth, count)
        levels = answer.forest.balls.floats[:-1] * scales[tree]
        prices = levels[first_good:]
        # If no segment has become better than those in use, the forest may well be the right one.
        is_unbeaten = log_surplus(market, np.log(levels), slice(None)).max() <= _TIGHT
        if is_unbeaten and (claim := _claim_on(market, answer.forest, tree, levels)):
            return claim, rounds
    return None


def _equilibrium(fisher: MarketData) -> Certificate:
    """Floats start afresh, which beats exact pivots from the last forest."""
    return next(proposed for proposed in auto(fisher, Run()) if not violations(proposed))


def _tree_numbers(point: ForestPoint) -> Array:
    """For each buyer and good. Those who are idle share a tree."""
    trees = point.trees
    root = np.full(len(trees.parent), point.market.ground)
    root[list(trees.root)] = list(trees.root.values())
    root[trees.leaves] = root[trees.parent[trees.leaves]]
    return np.unique(root[:-1], return_inverse=True)[1]


def _scales_in_floats(earner: Array, payer: Array, worth: Array, count: int) -> Array:
    """Factors on the trees' prices under which each earns what it pays. Of several, those nearest to 1."""
    income = np.bincount(earner * count + payer, worth, count * count).reshape(count, count)
    cost = income.sum(axis=0)
    balance = np.vstack([income - np.diag(cost), cost])  # the last row keeps the worth of everything
    errors = np.append(balance[:-1].sum(axis=1), 0)
    return np.asarray(1 - np.linalg.lstsq(balance, errors, rcond=_SINGULAR)[0])


def _claim_on(market: MarketData, fisher: ForestPoint, tree: Array, near: Array) -> Claim | None:
    """The exchange market's equilibrium on this forest, if it has one. `near` estimates each node's level."""
    trees = fisher.trees
    if (prices := _exact_prices(market, fisher, tree, near)) is None:
        return None
    with_budgets = replace(market.at(prices), endowments=None)
    if with_budgets.funded != market.funded:  # somebody owns only free goods, and would lose their segments
        return None
    point = ForestPoint(with_budgets, Configuration(trees.flexible, trees.full))
    return None if any(point.violations()) else Claim(priced(market, prices), Amounts(point).exact_holdings())


def _exact_prices(market: MarketData, fisher: ForestPoint, tree: Array, near: Array) -> list[fmpq] | None:
    """Each is a ratio times the level of its tree's root. They make everything together worth 1."""
    first_good, count = len(market.buyers), int(tree.max()) + 1
    in_the_core = fisher.trees.in_the_core(np.arange(first_good, market.ground))
    ratios = [fisher.exact.ratio(node) * step for node, step in in_the_core]
    tree_of_buyer, tree_of_good = tree[:first_good].tolist(), tree[first_good:].tolist()

    # What each tree's buyers own of each good, less what they must buy of it.
    surplus = [[ZERO] * len(market.goods) for _ in range(count)]
    for buyer, good, units in market.owned:
        surplus[tree_of_buyer[buyer]][good] += units
    balance = [[ZERO] * count for _ in range(count)]
    for good, (ratio, payer) in enumerate(zip(ratios, tree_of_good, strict=True)):
        surplus[payer][good] -= market.supplies[good]
        for earner in range(count):
            balance[earner][payer] += surplus[earner][good] * ratio

    rough_levels = [ONE] * count
    for root in set(fisher.trees.root.values()) - {market.ground}:
        rough_levels[tree[root]] = exact(near[root])
    levels = _null_vector(fmpq_mat(balance), rough_levels)
    if min(levels) <= 0:
        return None
    prices = [ratio * levels[payer] for ratio, payer in zip(ratios, tree_of_good, strict=True)]
    worth = sum(map(operator.mul, prices, market.supplies), ZERO)
    return [price / worth for price in prices]


def _null_vector(matrix: fmpq_mat, free: list[fmpq]) -> list[fmpq]:
    """A solution of matrix·x = 0. Each unknown that the equations leave open takes its entry of `free`."""
    reduced, rank = matrix.rref()
    solution = list(free)
    for row in reduced.tolist()[:rank]:
        pivot, *others = (column for column, entry in enumerate(row) if entry)
        solution[pivot] = -sum((row[column] * free[column] for column in others), ZERO)
    return solution
