"""Where the time of some work goes, by the functions that it calls."""

import pkgutil
import time
from contextlib import ExitStack
from unittest.mock import patch

import numpy as np

from benchmarks.harness import duration, timed

OF_A_SEARCH = {
    "annealing": "lcp.guide.rounds.anneal",
    "Newton steps": "lcp.guide.interior.InteriorPoint.converge",
    "of which forming and factoring": "lcp.guide.direct.Direct.factor",
    "crossover": "lcp.guide.guesses.on_a_forest",
}
OF_READING = {
    "loading": "marketcert.reading.markets.open_source",
    "decoding and splitting": "marketcert.reading.markets.open_content",
    "numbers": "marketcert.reading.formats.spans.Spans.decimals",
    "names": "marketcert.reading.formats.spans.Spans.distinct",
    "sorting": "verify.reading.markets.read_segments",
}


def shares(work, stages, runs=5):
    """In words: each stage's median time. `stages` gives the name under which its caller finds it."""
    timing = timed(lambda: np.median([_once(work, stages) for _ in range(runs)], axis=0), runs=1)
    if timing.failure:
        raise RuntimeError(timing.failure)
    return "; ".join(
        f"{stage} {duration(spent)}" for stage, spent in zip(["all", *stages], timing.result, strict=True)
    )


def _once(work, stages):
    spent = dict.fromkeys(stages, 0.0)

    def clocked(stage, function):
        def call(*arguments, **keywords):
            began = time.perf_counter()
            result = function(*arguments, **keywords)
            spent[stage] += time.perf_counter() - began
            return result

        return call

    with ExitStack() as stack:
        for stage, name in stages.items():
            stack.enter_context(patch(name, clocked(stage, pkgutil.resolve_name(name))))
        began = time.perf_counter()
        work()
        return [time.perf_counter() - began, *spent.values()]
