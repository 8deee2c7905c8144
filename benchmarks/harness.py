"""Timing in a child process, which gives each run a time limit and a peak memory of its own."""

import gc
import multiprocessing
import resource
import time
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.families import market_of
from marketcert import solve


class Timing(NamedTuple):
    seconds: float  # infinite after a time-out or a failure
    result: Any = None
    megabytes: float = 0
    failure: str = ""


def timed(work, limit=600.0, patience=0.33):
    """The best time of the runs that begin within `patience` seconds."""
    gc.freeze()  # or the child's first collection would copy all of the parent's heap
    ours, theirs = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=_run, args=(work, patience, theirs))
    child.start()
    theirs.close()
    try:
        return ours.recv() if ours.poll(limit + 0.4) else Timing(np.inf, failure=f"over {limit:.2g} s")
    except EOFError:
        return Timing(np.inf, failure="crashed")
    finally:
        child.kill()
        child.join()


def _run(work, patience, pipe):
    times = []
    try:
        with threadpool_limits(1):
            while not times or sum(times) < patience:
                began = time.perf_counter()
                result = work()
                times.append(time.perf_counter() - began)
    except Exception:
        pipe.send(Timing(np.inf, failure="failed"))
    else:
        pipe.send(Timing(min(times), result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024))


def ours(arrays):
    """From arrays to a checked equilibrium in Fractions. Returns its pivots."""
    equilibrium = solve(market_of(arrays))
    assert all((equilibrium.prices, equilibrium.allocation, equilibrium.utilities))
    return equilibrium.stats["pivots"]


def duration(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
