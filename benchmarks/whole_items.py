"""Whole items: times with the checking included, a comparison with an integer program, and a soak.

python -m benchmarks.whole_items times    the household survey needs MARKETCERT_DATA
python -m benchmarks.whole_items audit    beside assign, on 5,000 buyers and 200 goods
python -m benchmarks.whole_items nash     beside the integer program for Nash welfare, on HiGHS
python -m benchmarks.whole_items soak 20000
"""

import argparse
import math
import os
import random
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.harness import duration, header, row, timed
from marketcert import Market, assign, audit, lottery, read_market
from tests import fairness_oracles as oracles


def cell(timing):
    return timing.failure or duration(timing.seconds)


def times(arguments):
    generator = np.random.default_rng(0)
    markets = {
        "100 x 1,000, integers to 1,000": Market(generator.integers(1, 1001, (100, 1000))),
        "100 x 1,000, floats": Market(generator.random((100, 1000))),
        "100 x 1,000, integers to 3": Market(generator.integers(0, 4, (100, 1000))),
    }
    if folder := os.environ.get("MARKETCERT_DATA"):
        survey = read_market(Path(folder, "household-items.csv")).to_numpy().values
        markets["household survey, 120 units of each"] = Market(survey, supplies=120)
    header("market", "assign", "one draw", "audit")
    for name, market in markets.items():
        given = assign(market).allocation
        works = (
            lambda market=market: len(assign(market).allocation),
            lambda market=market: len(lottery(market).draw(1).allocation),
            partial(audited, market, given),
        )
        row(name, *(cell(timed(work, arguments.limit, runs=3)) for work in works))


def tall_markets(buyers):
    """Each has 200 goods."""
    generator, shape = np.random.default_rng(0), (buyers, 200)
    kinds = ("integers to 100", 1, 101, 1), ("integers to 100", 1, 101, 4), ("ratings to 5", 0, 6, 4.8)
    markets = {}
    for name, least, beyond, items_each in kinds:
        units = round(buyers * items_each / 200)
        markets[f"{name}, {units} units of each"] = Market(
            generator.integers(least, beyond, shape), supplies=units
        )
    return markets


def assigned(market):
    return len(assign(market).allocation)


def audit_beside_assign(arguments):
    """The audit is of `assign`'s own result, and of that result with its bundles passed on by one buyer."""
    header("5,000 x 200", "assign", "audit", "over assign", "audit, passed on", "over assign")
    for name, market in tall_markets(5000).items():
        given = assign(market).allocation
        passed_on = {(buyer + 1) % len(market.buyers): bundle for buyer, bundle in given.items()}
        assigning = timed(partial(assigned, market), arguments.limit, runs=3)
        cells = [cell(assigning)]
        for allocation in (given, passed_on):
            auditing = timed(partial(audited, market, allocation), arguments.limit, runs=3)
            failed = assigning.failure or auditing.failure
            cells += [cell(auditing), "" if failed else f"{auditing.seconds / assigning.seconds:.2f}"]
        row(name, *cells)


def audited(market, allocation):
    """With every property and witness in hand."""
    found = audit(market, allocation)
    return dict(found.holds), len(found.witnesses)


def nash_program(values, limit):
    """The utilities that HiGHS reaches, and whether it proved them best to its default gap.

    Maximise Σ w, with each w under every chord of log between consecutive integers, which is exact for
    whole values (Caragiannis and others, "The unreasonable fairness of maximum Nash welfare").
    """
    buyers, goods = values.shape
    steps = np.arange(1, values.sum(axis=1).max() + 1, 2)  # a chord is exact at both of its ends
    slopes = np.log1p(1 / steps)
    each = sparse.eye(buyers)
    matrix = sparse.bmat(  # the columns are the amounts, the utilities and w
        [
            [sparse.kron(np.ones((1, buyers)), sparse.eye(goods)), None, None],
            [sparse.block_diag(list(values[:, None, :])), -each, None],
            [None, sparse.kron(each, -slopes[:, None]), sparse.kron(each, np.ones((len(steps), 1)))],
        ]
    )
    equal = np.r_[np.ones(goods), np.zeros(buyers)]
    chords = np.tile(np.log(steps) - slopes * steps, buyers)
    sizes = [buyers * goods, buyers, buyers]
    found = milp(
        np.repeat([0, 0, -1], sizes),
        constraints=LinearConstraint(
            matrix, np.r_[equal, np.full(len(chords), -np.inf)], np.r_[equal, chords]
        ),
        integrality=np.repeat([1, 0, 0], sizes),
        bounds=Bounds(np.repeat([0, 1, 0], sizes), np.repeat([1, np.inf, np.inf], sizes)),
        options={"time_limit": limit},
    )
    if found.x is None:
        return None, False
    return (found.x[: sizes[0]].round().reshape(values.shape) * values).sum(axis=1), found.status == 0


def nash_welfare(utilities):
    return math.exp(np.mean(np.log(list(map(float, utilities))))) if all(utilities) else 0.0


def nash(arguments):
    header("market", "assign", "HiGHS", "welfare: assign", "HiGHS", "fractional bound")
    for shape in [(5, 18), (10, 50), (20, 100), (50, 250)]:
        values = np.random.default_rng(0).integers(1, 101, shape)
        ours = timed(lambda values=values: list(assign(Market(values)).utilities.values()))
        theirs = timed(
            lambda values=values: nash_program(values, arguments.limit), 3 * arguments.limit + 10, runs=1
        )
        utilities, is_best = theirs.result or (None, False)
        row(
            "{} x {}".format(*shape),
            cell(ours),
            cell(theirs) + ("" if is_best else ", stopped"),
            f"{nash_welfare(ours.result):.2f}",
            "none" if utilities is None else f"{nash_welfare(utilities):.2f}",
            f"{nash_welfare(lottery(Market(values)).utilities.values()):.2f}",
        )


def soak(arguments):
    """The tests' oracles on many more markets. Every tenth has its lottery listed, too."""
    for seed in range(arguments.count):
        case = oracles.tiny_case(random.Random(seed))
        try:
            oracles.assert_assignment(case, assign(case.market))
            if seed % 10 == 0:
                oracles.assert_lottery(case, lottery(case.market))
        except Exception:
            print(f"seed {seed}: {case.market!r}")
            raise
    print(f"{arguments.count:,} markets, and no failure")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("mode", choices=["times", "audit", "nash", "soak"])
    parser.add_argument("count", type=int, nargs="?", default=20_000, help="markets in the soak")
    parser.add_argument("--limit", type=float, default=30, help="seconds for one run")
    arguments = parser.parse_args()
    {"times": times, "audit": audit_beside_assign, "nash": nash, "soak": soak}[arguments.mode](arguments)
