"""Algorithm 2.2 and the FPTAS, checking included: `python -m benchmarks.scaling`."""

import random
from fractions import Fraction
from functools import partial

from benchmarks.families import MODELS
from benchmarks.harness import duration, header, row, timed
from marketcert import Market, solve

COUNTS = ("phases", "updates", "pivots", "most_pivots", "sign_tests", "highest_precision")


def table(model, size, top):
    """With caps, two segments a pair."""
    draw = random.Random(0)

    def cell():
        second, first = sorted(draw.randint(1, top) for _ in range(2))
        return (
            draw.randint(1, top)
            if model == "linear"
            else [[first, Fraction(draw.randint(1, 5), 10)], [second, None]]
        )

    return [[cell() for _ in range(size)] for _ in range(size)]


def stats_of(*arguments):
    return dict(solve(*arguments).stats)


def report(name, model, *arguments):
    timing = timed(partial(stats_of, *arguments))
    row(
        name,
        model,
        timing.failure or duration(timing.seconds),
        *(f"{timing.result[count]:,}" for count in COUNTS),
    )


if __name__ == "__main__":
    header("market", "model", "time", *(count.replace("_", " ") for count in COUNTS))
    for model, digits in [
        *(("linear", digits) for digits in (5, 10, 20)),
        *((model, 30) for model in MODELS),
        ("linear", 60),
    ]:
        market = Market.from_exponents(table(model, 10, 10**digits), 1 + Fraction(1, 10**digits), model=model)
        report(f"10 x 10, exponents and q to 10^{digits}", model, market)
    for name, *method in (("scaling", "scaling"), ("fptas, ε = 1/100", "fptas", "1/100")):
        for model in MODELS:
            report(f"20 x 20 to 100, {name}", model, Market(table(model, 20, 100), model=model), *method)
