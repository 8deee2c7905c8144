"""Time and peak memory on larger markets: `python -m benchmarks.tenfold [BIDS]`.

Each market of `benchmarks.targets` is here with ten times its segments. Last, BIDS float bids (by default
10^8) go to a .mcert file and a Parquet table of winners. Memory includes Python's and the input arrays'.
"""

import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.families import dense_exchange, float_bids, generate, market_of
from benchmarks.files import long_table
from benchmarks.harness import duration, header, load_libraries, ours, row, timed
from benchmarks.speed import real_markets
from benchmarks.targets import bids_to_a_frame, exchange_to_floats
from benchmarks.whole_items import assigned, audited, tall_markets
from marketcert import assign, read_market, solve


def with_tenfold_buyers(arrays):
    """Ten copies of each buyer. All but the first have their values shuffled among their goods."""
    random, buyers = np.random.default_rng(0), arrays.shape[0]
    shuffles = (np.lexsort((random.random(len(arrays.buyer)), arrays.buyer)) for _ in range(9))
    return replace(
        arrays,
        shape=(10 * buyers, arrays.shape[1]),
        buyer=np.concatenate([arrays.buyer + copy * buyers for copy in range(10)]),
        good=np.tile(arrays.good, 10),
        value=np.concatenate([arrays.value, *(arrays.value[order] for order in shuffles)]),
        budget=np.tile(arrays.budget, 10),
    )


def bids_to_files(arrays):
    equilibrium = solve(market_of(arrays))
    with tempfile.TemporaryDirectory() as folder:
        equilibrium.save(Path(folder, "answer.mcert"))
        equilibrium.save(Path(folder, "winners.parquet"))


def report(name, segments, work, runs=3, limit=60):
    timing = timed(work, limit, runs)
    if timing.failure:
        row(name, f"{segments:,}", timing.failure, "", runs)
    else:
        row(name, f"{segments:,}", duration(timing.seconds), f"{timing.megabytes / 1024:.2f} GB", runs)


def long_file(rows):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "long.csv")
        long_table(rows).to_csv(file, index=False)
        report("reading a long CSV", rows, lambda: len(read_market(file).buyers), runs=1)


def whole_items(buyers):
    name, market = next(iter(tall_markets(buyers).items()))
    report(f"`assign`, {buyers:,} x 200 {name}", 200 * buyers, partial(assigned, market), runs=1, limit=150)
    report("`audit` of its result", 200 * buyers, partial(audited, market, assign(market).allocation), runs=1)


def main(bids=10**8):
    load_libraries()
    header("market", "segments", "time", "peak memory", "least runs")
    linear = {name: arrays for name, arrays in real_markets().items() if arrays.model == "linear"}
    cases = {f"{name}, ten times the buyers": with_tenfold_buyers(arrays) for name, arrays in linear.items()}
    for family, size in (("integers", 32), ("integers", 1265), ("ratings", 1265)):
        cases[f"{size:,} x {size:,}, {family}"] = generate(family, "linear", (size, size))
    while cases:
        arrays = cases.pop(name := next(iter(cases)))
        report(name, len(arrays.value), partial(ours, arrays))
    for size, runs in ((95, 3), (1581, 1)):
        work = partial(exchange_to_floats, *dense_exchange(size))
        report(f"linear exchange, {size:,} x {size:,}", size**2, work, runs, limit=150)
    long_file(2 * 10**7)
    whole_items(50_000)
    count = bids // 5
    report("float bids, with `to_pandas()`", count, partial(bids_to_a_frame, float_bids(count)), runs=1)
    report("float bids, to .mcert and .parquet", bids, partial(bids_to_files, float_bids(bids)), 1, limit=400)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
