"""From the input to floats in hand, beside a yardstick and a target: `python -m benchmarks.targets`.

Both sides of each ratio are medians from this one run. MARKETCERT_DATA names the folder of real data.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import peers
from benchmarks.families import dense_exchange, float_bids, generate, market_of
from benchmarks.files import by_pandas_on_one_thread, seconds, write_long_tables
from benchmarks.harness import duration, header, load_libraries, ours, row, timed
from benchmarks.lemke import by_cvxpy
from benchmarks.speed import ACCURATE, SOLVERS, fastest_peer, price_error, price_ranges, real_markets
from benchmarks.stages import OF_A_SEARCH, OF_READING, shares
from benchmarks.whole_items import assigned, audited, tall_markets
from marketcert import Market, assign, read_market, solve

STARTS = 15


def faster(work, mine, peer, theirs, target):
    ratio = theirs / mine
    cells = duration(mine), peer, duration(theirs), f"{ratio:.3g} times as fast", f"at least {target}"
    row(work, *cells, "yes" if target <= ratio < np.inf else "no")


def no_longer(work, mine, yardstick, theirs, target):
    ratio = mine / theirs
    cells = duration(mine), yardstick, duration(theirs), f"{ratio:.3g} times as long", f"at most {target}"
    row(work, *cells, "yes" if ratio <= target else "no")


def start_up():
    """The two commands take turns. Bytecode is cached, as it is once a wheel is installed."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "small.csv")
        file.write_text("tea,rice,salt\n1,2,3\n3,2,1\n2,2,2\n")
        settings = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}

        def time_of(*arguments):
            began = time.perf_counter()
            subprocess.run([sys.executable, *arguments], env=settings, capture_output=True, check=True)
            return time.perf_counter() - began

        commands = ("-m", "marketcert", "solve", file), ("-c", "import numpy, flint")
        times = [[time_of(*command) for command in commands] for _ in range(STARTS + 1)]
    mine, theirs = np.median(times[1:], axis=0)
    no_longer("`marketcert solve` on a small file", mine, "`import numpy, flint`", theirs, 2.5)


def against(name, arrays, solver, target):
    """The dual program, which is the quicker one on these markets."""
    theirs = timed(lambda: peers.dual(arrays, solver)[0], limit=60, runs=3)
    peer = f"{solver} dual"
    if theirs.failure or price_error(theirs.result, price_ranges(arrays)) > ACCURATE:
        peer += f", {theirs.failure or 'with prices off by over 0.1%'}"
    beside(name, arrays, peer, theirs.seconds, target)


def beside(name, arrays, peer, theirs, target):
    """The second row shows what no better search could beat: reading, checking and rounding."""
    faster(name, timed(partial(ours, arrays), runs=15).seconds, peer, theirs, target)
    known = solve(market_of(arrays))
    unsearched = timed(lambda: len(solve(market_of(arrays), start=known).to_numpy().prices), runs=15).seconds
    ratio = f"{theirs / unsearched:.3g} times as fast"
    row("the same, given its answer", duration(unsearched), "", "", ratio, "", "")
    row("its search", shares(partial(ours, arrays), OF_A_SEARCH, runs=15), *[""] * 5)


def bids_to_a_frame(arrays):
    return len(solve(market_of(arrays)).to_pandas())


def ads():
    arrays = float_bids(2 * 10**6)
    mine = timed(partial(bids_to_a_frame, arrays)).seconds
    theirs = timed(lambda: len(np.argsort(arrays.value, kind="stable"))).seconds
    no_longer("2 x 10^6 float bids, with `to_pandas()`", mine, "a stable `argsort`", theirs, 10)


def long_tables():
    with tempfile.TemporaryDirectory() as folder:
        for name, file in write_long_tables(Path(folder)).items():
            mine = seconds(read_market, file)
            no_longer(f"a long CSV of 2 x 10^6 {name}", mine, "pandas", seconds(pd.read_csv, file), 5)
            no_longer("the same", mine, "pandas on one thread", seconds(by_pandas_on_one_thread, file), 5)
            row("its stages", shares(partial(read_market, file), OF_READING), *[""] * 5)


def audits():
    for name, market in tall_markets(5000).items():
        mine = timed(partial(audited, market, assign(market).allocation), runs=3).seconds
        theirs = timed(partial(assigned, market), runs=3).seconds
        no_longer(f"`audit` of 5,000 x 200 {name}", mine, "`assign`", theirs, 1)


def exchange_to_floats(values, endowments):
    return len(solve(Market(values, endowments=endowments)).to_numpy().prices)


def exchanges():
    values, endowments = dense_exchange(30)
    mine = timed(partial(exchange_to_floats, values, endowments), runs=15).seconds
    market = Market(values, endowments=endowments)
    timings = {solver: timed(partial(by_cvxpy, market, solver), limit=5) for solver in SOLVERS}
    times = {
        solver: timing.seconds for solver, timing in timings.items() if timing.result and timing.result[1]
    }
    peer = min(times, key=times.get)
    faster("linear exchange, 30 x 30", mine, peer, times[peer], 2)
    mine = timed(partial(exchange_to_floats, *dense_exchange(500)), runs=3).seconds
    row(
        "linear exchange, 500 x 500",
        duration(mine),
        "",
        "",
        "",
        "at most 10 s",
        "yes" if mine <= 10 else "no",
    )


def main():
    load_libraries()
    for solver in SOLVERS:
        peers.dual(generate("integers", "linear", (5, 5)), solver)
    real = real_markets()
    header("work", "marketcert", "against", "its time", "ratio", "target", "met")
    start_up()
    if real:
        against("household survey", real["household survey"], "ECOS", 60)
    against("400 x 400, integers", generate("integers", "linear", (400, 400)), "SCS", 150)
    against("400 x 400, ratings", generate("ratings", "linear", (400, 400)), "SCS", 50)
    if real:
        beside("AAMAS bids", real["AAMAS bids"], *fastest_peer(real["AAMAS bids"], limit=5), 12)
    small = generate("integers", "linear", (10, 10))
    beside("10 x 10, integers", small, *fastest_peer(small, limit=5), 5)
    ads()
    long_tables()
    exchanges()
    audits()
    if not real:
        print("\nSet MARKETCERT_DATA for the household survey and the AAMAS bids.")


if __name__ == "__main__":
    main()
