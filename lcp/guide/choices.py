"""A program less the sources that have no choice left. In a lopsided market, those are nearly all."""

import numpy as np

from lcp.guide.program import Potentials, Program


class Choices:
    """A source whose only edge has no cap sends its whole stock there. The `rest` of the program is open."""

    def __init__(self, program: Program) -> None:
        self.is_open = program.per_source(None) != 1
        self.is_open[program.source[np.isfinite(program.cap)]] = True
        self.is_open[-1] |= program.grounded
        self.is_open[program.source[0]] = True  # so that something is left to solve
        self.is_fixed = ~self.is_open[program.source]  # by edge
        self.fixed = program[np.flatnonzero(self.is_fixed)]
        self.rest = program.with_fixed_flows(self.is_fixed, program.stock[self.fixed.source])

    def narrowed(self, potentials: Potentials) -> Potentials:
        """Those of the rest."""
        return Potentials(potentials.source[self.is_open], potentials.sink)

    def widened(self, potentials: Potentials) -> Potentials:
        """From those of the rest. Each fixed edge is tight."""
        sources = np.empty(len(self.is_open))
        sources[self.is_open] = potentials.source
        sources[self.fixed.source] = self.fixed.log_value + potentials.sink[self.fixed.sink]
        return Potentials(sources, potentials.sink)
