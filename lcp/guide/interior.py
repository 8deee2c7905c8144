"""A primal-dual interior-point method (Mehrotra's predictor and corrector) for a program's few edges.

It works where the program is convex: in log levels under LCP 1, and in λ and p themselves under LCP 2.
Each edge's barrier has the weight of the flow that the edge could carry, so that small buyers and cheap
goods are resolved as finely as large ones. Light edges lag behind, though: until the heavy ones' barriers
have faded, those move the levels by more than light edges could follow.
"""

from collections.abc import Callable

import numpy as np

from lcp.guide.newton import newton_system
from lcp.guide.program import Levels, Program
from verify.column import Array

_MOST_STEPS = 120
_FINEST = 1e-14


class InteriorPoint:
    """`primal` is each edge's flow and then the capped edges' room; `dual` is slack and then supplement."""

    def __init__(self, program: Program, levels: Levels, doubt: float) -> None:
        """`doubt` is the error expected in the levels."""
        self.program = program
        self.count = len(program)
        self.capped = np.flatnonzero(np.isfinite(program.cap))
        self.gain = program.gain()
        self.system = newton_system(program.chooser, program.borrower, len(program.stock), len(program.base))
        self.steps = 0
        self.stalled = False

        surplus = program.surplus(levels)
        self.threshold, self.appeal = (
            np.exp(level) if program.discriminates else level.copy() for level in levels
        )
        size = program.sizes(levels)
        unit = self.threshold[program.chooser] if program.discriminates else np.ones(self.count)  # of slack
        slack = np.maximum(-surplus, 0) + doubt
        supplement = np.maximum(surplus[self.capped], 0) + doubt
        flow = size * doubt / slack / 2
        cap = program.cap[self.capped]
        flow[self.capped] = np.minimum(
            flow[self.capped] * supplement / doubt, cap * (1 - doubt / supplement / 2)
        )
        self.primal = np.concatenate([flow, cap - flow[self.capped]])
        self.dual = np.concatenate([slack * unit, supplement * unit[self.capped]])
        self.size, self.unit = np.concatenate([size, cap]), np.concatenate([unit, unit[self.capped]])
        self.weight = self.size * self.unit
        self.gap = float(self.primal @ (self.dual / self.weight)) / len(self.weight)
        self.first_gap, self.infeasibility, self.progress = self.gap, 1.0, 1.0
        self.lag = np.sqrt(np.maximum(self.weight.max() / self.weight / 2, 1))

    def levels(self) -> Levels:
        if self.program.discriminates:
            return Levels(np.log(self.threshold), np.log(self.appeal))
        return Levels(self.threshold, self.appeal)

    def at_bounds(self) -> tuple[Array, Array]:
        """Masks of the edges that look empty, and that look full."""
        bound = self.primal / self.size < self.dual / self.unit
        full = np.zeros(self.count, dtype=bool)
        full[self.capped] = bound[self.count :]
        return bound[: self.count] & ~full, full

    def converge(self, gap: float) -> None:
        while max(self.gap, self.infeasibility * 1e-3) > gap and not self.stalled:
            self.steps += 1
            try:
                self._step()
            except FloatingPointError:
                self.stalled = True
            self.stalled |= self.steps >= _MOST_STEPS

    def _step(self) -> None:
        primal, dual = self.primal, self.dual
        direction = self._linearise()
        product = primal * dual
        primal_step, dual_step, _, appeal_step = direction(-product)
        length = min(1.0, self._longest(primal_step, dual_step, appeal_step))
        now = self._target(self.progress)
        hoped = (primal + length * primal_step) @ ((dual + length * dual_step) / now) / (product / now).sum()
        shrink = min(1.0, max(hoped, 0.1) ** 3)
        correction = min(1.0, 2 * length) * primal_step * dual_step
        steps = direction(self._target(self.progress * shrink) - product - correction)
        length = min(1.0, 0.99 * self._longest(steps[0], steps[1], steps[3]))
        primal, dual = primal + length * steps[0], dual + length * steps[1]
        gap = float(primal @ (dual / self.weight)) / len(primal)
        if not (gap > 0 and length > 1e-8):
            raise FloatingPointError
        self.primal, self.dual, self.gap = primal, dual, gap
        self.threshold, self.appeal = self.threshold + length * steps[2], self.appeal + length * steps[3]
        self.infeasibility *= 1 - length
        self.progress *= 1 - length + length * shrink

    def _target(self, progress: float) -> Array:
        """Each edge's flow·slack on the central path, for a progress that falls from 1."""
        target: Array = self.weight * np.maximum(self.first_gap * np.minimum(progress * self.lag, 1), _FINEST)
        return target

    def _linearise(self) -> Callable[[Array], tuple[Array, Array, Array, Array]]:
        """Newton's step in primal, dual, threshold and appeal, given the change wanted in primal·dual."""
        program, count, capped, gain = self.program, self.count, self.capped, self.gain
        chooser, borrower, primal, dual = program.chooser, program.borrower, self.primal, self.dual
        flow = primal[:count]
        total = program.base + program.per_borrower(gain * flow)
        if program.discriminates:  # λ·u = M
            softness, offered = total / self.appeal, gain * self.appeal[borrower]
            appeal_error = program.budget / total - self.appeal
        else:  # appeal = −log p
            softness, offered = total, program.log_value + self.appeal[borrower]
            appeal_error = -np.log(total) - self.appeal
        slack_error = self.threshold[chooser] - offered - dual[:count]
        slack_error[capped] += dual[count:]
        stock_error = program.stock - program.per_chooser(flow)

        stiffness = dual / primal
        resistance = stiffness[:count].copy()
        resistance[capped] += stiffness[count:]
        ease = 1 / resistance
        coupling = ease * gain
        solve = self.system.factor(
            program.per_chooser(ease), program.per_borrower(coupling * gain) + softness, coupling
        )

        def direction(change: Array) -> tuple[Array, Array, Array, Array]:
            pull = change / primal
            drive = pull[:count] - slack_error
            drive[capped] -= pull[count:]
            drive *= ease
            threshold_step, appeal_step = solve(
                program.per_chooser(drive) - stock_error,
                softness * appeal_error - program.per_borrower(gain * drive),
            )
            flow_step = drive + ease * (gain * appeal_step[borrower] - threshold_step[chooser])
            primal_step = np.concatenate([flow_step, -flow_step[capped]])
            return primal_step, pull - stiffness * primal_step, threshold_step, appeal_step

        return direction

    def _longest(self, primal_step: Array, dual_step: Array, appeal_step: Array) -> float:
        steepest = min((primal_step / self.primal).min(), (dual_step / self.dual).min())
        if self.program.discriminates:
            steepest = min(steepest, (appeal_step / self.appeal).min())
        return -1 / min(float(steepest), -1e-9)
