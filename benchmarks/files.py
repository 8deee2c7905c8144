"""Reading tables against pandas, and compact certificates against the solve: `python -m benchmarks.files`."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import scipy.io  # noqa: F401  (neither side's imports are timed)
from pyarrow import csv

from benchmarks.harness import timed
from marketcert import Market, check_certificate, read_market, solve
from marketcert.reading.formats.spans import split_clean


def seconds(work, *arguments):
    timing = timed(lambda: work(*arguments) is None)  # the result stays in the child
    if timing.failure:
        raise RuntimeError(timing.failure)
    return timing.seconds


def write_wide_tables(folder, values):
    buyers, goods = (labels(kind, count) for kind, count in zip("bg", values.shape, strict=True))
    pd.DataFrame(values, buyers, goods).to_csv(folder / "pandas.csv")
    np.savetxt(folder / "numpy.csv", values, delimiter=",")


def labels(prefix, count):
    return np.char.add(prefix, np.arange(count).astype(str))


def long_table(rows):
    """Each buyer has a float value for about 200 of 1,000 goods."""
    random = np.random.default_rng(0)
    buyer, good = np.divmod(np.sort(random.choice(5 * rows, rows, replace=False)), 1000)
    names = labels("b", buyer[-1] + 1)[buyer], labels("g", 1000)[good]
    return pd.DataFrame({"buyer": names[0], "good": names[1], "value": random.random(rows)})


def write_long_tables(folder):
    """Their files, by what they hold."""
    files = {
        "floats": folder / "long.csv",
        "cents, with Windows' line ends": folder / "windows.csv",
        "cents, with accents and a budget on each row": folder / "budgets.csv",
    }
    long, (plain, windows, budgets) = long_table(2 * 10**6), files.values()
    long.to_csv(plain, index=False)
    cents = long.assign(value=(100 * long.value).round(2))
    cents.to_csv(windows, index=False, lineterminator="\r\n")
    cents.assign(good="é" + long.good, budget=pd.factorize(long.buyer)[0] + 1).to_csv(budgets, index=False)
    return files


def by_pandas_on_one_thread(file):
    """By default it reads a large file on every core."""
    with pd.option_context("mode.max_threads", 1):
        return pd.read_csv(file)


def split_by_arrow(content):
    as_text = csv.ConvertOptions(column_types=dict.fromkeys(("buyer", "good", "value"), pa.string()))
    return csv.read_csv(pa.BufferReader(content), csv.ReadOptions(use_threads=False), convert_options=as_text)


def comparisons(folder):
    """Each is the work, its time, what it is held against, that time, and the greatest ratio allowed."""
    values = np.random.default_rng(0).random((1000, 1000))
    write_wide_tables(folder, values)
    for name, work in (
        ("pandas.csv", "reading 1,000 x 1,000 floats, as pandas writes them"),
        ("numpy.csv", "the same, as numpy writes them"),
    ):
        yield work, seconds(read_market, folder / name), "pandas", seconds(pd.read_csv, folder / name), 5
    content = long_table(2 * 10**6).to_csv(index=False).encode()
    ours = seconds(split_clean, content.decode(), ",", content)
    yield (
        "splitting the long table into cells",
        ours,
        "Arrow, on one thread",
        seconds(split_by_arrow, content),
        1,
    )
    saved = folder / "answer.mcert"
    for source, market in (("an array", Market(values)), ("numpy's CSV", read_market(folder / "numpy.csv"))):
        solving = seconds(solve, market)
        yield f"saving a .mcert of {source}", seconds(solve(market).save, saved), "the solve", solving, 1
        yield "checking it", seconds(check_certificate, saved), "the solve", solving, 1


def main():
    say, missed = partial(print, flush=True), False
    say("| work | seconds | against | seconds | ratio | target |\n" + "| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for work, ours, peer, theirs, most in comparisons(Path(folder)):
            say(f"| {work} | {ours:.3f} | {peer} | {theirs:.3f} | {ours / theirs:.2f} | {most} |")
            missed |= ours > most * theirs
    return missed


if __name__ == "__main__":
    sys.exit(main())
