"""A program in which near-ties are far enough apart for floats.

Multiplying every surplus log(Uλ/p) by one factor gives a market whose equilibrium departs from the present
levels in the same way, only by more.
"""

from dataclasses import replace

import numpy as np

from lcp.basis import FULL
from lcp.guide.fine import FineMarket
from lcp.guide.program import Levels, Program, log_surplus, logs_of
from verify.column import Array

MAGNIFIED = 1e-3  # the size that the largest error is given


def magnify(fine: FineMarket, program: Program, states: Array) -> tuple[Program, Levels] | None:
    """The magnified program about the states' levels, and those levels. None if the states have none."""
    market, live = fine.market, fine.market.live
    basis = fine.basis(states)
    if basis is None:
        return None
    for node in range(len(basis.level)):
        basis.anchor(node)
    fine_levels = fine.logs(basis.level)
    log_levels = (fine_levels / 2**fine.bits).astype(float)
    buyer, good = live.buyer[program.segment], live.good[program.segment] + len(market.buyers)
    full = states[program.segment] == FULL
    direction = np.where(full, -1, 1)

    surplus = log_surplus(market, log_levels)[program.segment]
    worst = max((surplus * direction).max(), 1e-13)
    magnified = np.clip(surplus * max(1, MAGNIFIED / worst), -1, 1)
    if worst < 1e-6:  # rounding errors would be magnified too
        close = np.flatnonzero(np.abs(magnified) < 1)
        finer = fine.log_values(program.segment[close]) + fine_levels[buyer[close]] - fine_levels[good[close]]
        unit = int(1 / MAGNIFIED) * max((finer * direction[close]).max(initial=0), 2**64)
        magnified[close] = (np.clip(finer, -unit, unit) / unit).astype(float)

    in_units = logs_of(market.supplies) - logs_of(market.spendable).max()
    log_price = log_levels[good] + in_units[live.good[program.segment]]
    levels = Levels(np.zeros(len(program.stock)), np.zeros(len(program.base)))
    larger = replace(program, log_value=program.log_value - surplus + magnified)
    if program.discriminates:
        levels.threshold[program.chooser] = log_price
        levels.appeal[program.borrower] = surplus - program.log_value + log_price
        # What a full edge is worth to its buyer must stay as it was.
        lost = np.where(full, (program.gain() - larger.gain()) * program.cap, 0)
        larger = replace(larger, base=program.base + program.per_borrower(lost))
    else:
        levels.appeal[program.borrower] = -log_price
        levels.threshold[program.chooser] = program.log_value - log_price - surplus
    return larger, levels
