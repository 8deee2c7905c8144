"""The guide's guesses, each of them one state for each live segment."""

from collections.abc import Iterator

import numpy as np
from flint import ctx

from lcp.basis import FLEXIBLE, FULL
from lcp.guide.annealing import first_levels
from lcp.guide.crossover import Forest, spanning_forest
from lcp.guide.fine import FineFlow, FineMarket
from lcp.guide.magnify import MAGNIFIED, magnify
from lcp.guide.program import Program, program_of
from lcp.guide.rounds import TIE, Estimate, solve_program
from verify.column import Array
from verify.market import MarketData

_MOST_MAGNIFICATIONS = 4


def guesses(market: MarketData) -> Iterator[Array]:
    """The equilibrium's configuration as floats see it, and then closer looks at their near-ties."""
    program, settled = program_of(market)
    states = np.zeros(len(market.live), dtype=np.int8)
    states[settled] = FULL
    if not len(program):
        yield states
        return
    estimate = solve_program(program, first_levels(program), 1.0)
    states[program.segment] = _on_a_forest(program, estimate)
    yield states

    fine = FineMarket(market, states)
    with ctx.workprec(fine.bits + 64):
        flexible = np.flatnonzero(estimate.states == FLEXIBLE)
        flow = FineFlow(fine, program, estimate, states, flexible, 0.0)
    for _ in range(_MOST_MAGNIFICATIONS):
        with ctx.workprec(fine.bits + 64):
            larger = magnify(fine, program, flow.firm_states())
            if larger is None:
                return
            estimate = solve_program(*larger, MAGNIFIED)
            tied = (estimate.states == FLEXIBLE) | (np.abs(larger[0].surplus(estimate.levels)) < TIE)
            flow = FineFlow(fine, program, estimate, states, np.flatnonzero(tied), MAGNIFIED)
            better = flow.best_states()
        yield better


def _on_a_forest(program: Program, estimate: Estimate) -> Array:
    between = np.flatnonzero(estimate.states == FLEXIBLE)
    tied = program[between]
    money = np.exp(estimate.levels.threshold[tied.chooser]) if program.discriminates else 1.0
    flow, cap = estimate.flow[between] * money, tied.cap * money
    ends = list(zip(tied.chooser.tolist(), (tied.borrower + len(tied.stock)).tolist(), strict=True))
    node_count = len(tied.stock) + len(tied.base)
    spanning, spare = spanning_forest(ends, np.argsort(-np.minimum(flow, cap - flow)).tolist(), node_count)
    states = estimate.states.copy()
    if spare:
        forest = Forest(ends, spanning, node_count, flow.tolist(), cap.tolist(), states[between].tolist())
        forest.cancel(spare)
        states[between] = forest.states
    return states
