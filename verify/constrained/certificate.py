"""Certificates of whole items under limits, none of them trusted.

docs/reference/limits.md says what each promises.
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import ClassVar

from flint import fmpq

from verify.conditions.violation import Reporter, Violation
from verify.constrained.division import Division, infeasible
from verify.constrained.market import LimitedMarket
from verify.constrained.proof import Proof, ceiling, malformed, misweighted, unsupported
from verify.constrained.properties import SHORTFALLS
from verify.constrained.welfare import Welfare, best_conceivable, geometric_mean
from verify.fairness.certificate import SureAndExtra, rounded_down, weighted_sum
from verify.fairness.findings import PARETO
from verify.gate import Solution
from verify.market.claim import Chance, Holding
from verify.numbers.rational import ONE, rational, total
from verify.verdicts.exact import MOST_REPORTED

BUDGET_ERROR = fmpq(1, 1000)  # the greatest Nash welfare can be irrational, so a mean is only this near it


@dataclass(frozen=True)
class Evidence:
    proof: Proof  # of Pareto optimality, if that is claimed
    bound: Proof | None = None  # of the bound on welfare. With None, `proof` gives that too.
    idle: Proof | None = None  # that the buyers to whom it gives a weight can get nothing that they value


@dataclass(frozen=True, kw_only=True)
class WithinLimits(Solution):
    """Said to keep the limits, and to have the properties."""

    kind: ClassVar[str]  # as the JSON names it
    market: LimitedMarket
    evidence: Evidence
    properties: tuple[str, ...] = (PARETO,)
    stated_welfare: Welfare | None = None  # as a file has it

    @abstractmethod
    def faults(self) -> Iterator[Violation]:
        """What is wrong with the amounts or the chances, beyond any limit that they break."""

    def violations(self) -> Iterator[Violation]:
        """Each stage takes for granted that those before it found nothing."""
        for stage in (self._malformed, self._misweighted, self._infeasible, self._unproved, self.unfair_mean):
            if found := list(islice(stage(), MOST_REPORTED)):
                return iter(found)
        return iter(())

    @property
    def rejection(self) -> str:
        return "the certificate of whole items does not show what it claims"

    @property
    def meaning(self) -> str:
        words = ["whole items that keep every limit"]
        if PARETO in self.properties:
            words.append("Pareto optimal within them")
        if "ef1" in self.properties:
            words.append("envy-free up to one item")
        return ", ".join(words)

    @property
    def prices(self) -> list[fmpq]:
        return self.evidence.proof.prices

    @cached_property
    def division(self) -> Division:
        return Division(self.market, self.holdings)

    @property
    def utilities(self) -> list[fmpq]:
        return self.division.utilities

    @cached_property
    def counted(self) -> list[int]:
        """The buyers of whom Nash welfare is taken: the claimants who are not shown to be idle."""
        idle = self.evidence.idle
        return [buyer for buyer in self.market.claimants if idle is None or not idle.weights[buyer]]

    @cached_property
    def _conceivable(self) -> list[fmpq]:
        return best_conceivable(self.market, self.evidence.bound or self.evidence.proof, self.counted)

    @cached_property
    def welfare(self) -> Welfare:
        budgets = [self.market.budgets[buyer] for buyer in self.counted]
        reached, _ = geometric_mean([self.utilities[buyer] for buyer in self.counted], budgets)
        _, bound = geometric_mean(self._conceivable, budgets)
        return Welfare(reached, bound)

    @property
    def reaches_the_bound(self) -> bool:
        return self._conceivable == [self.utilities[buyer] for buyer in self.counted]

    def unfair_mean(self) -> Iterator[Violation]:
        """Where a lottery's mean falls short of the greatest Nash welfare. An assignment has no mean."""
        return iter(())

    def _malformed(self) -> Iterator[Violation]:
        for proof in (self.evidence.proof, self.evidence.bound, self.evidence.idle):
            if proof is not None:
                yield from malformed(self.market, proof)

    def _misweighted(self) -> Iterator[Violation]:
        for proof in (self.evidence.proof, self.evidence.bound):
            if proof is not None:
                yield from misweighted(self.market, proof, self.counted)

    def _infeasible(self) -> Iterator[Violation]:
        yield from infeasible(self.division)
        yield from self.faults()

    def _unproved(self) -> Iterator[Violation]:
        report, idle = Reporter(self.market, "certificate"), self.evidence.idle
        if idle is not None and (most := ceiling(self.market, idle)) > 0:
            yield report("", "the idle buyers are not shown to get nothing", most, "<=", 0)
        if self.evidence.bound is not None and PARETO not in self.properties:
            yield report("", "the first proof shows nothing: neither Pareto optimality nor the bound")
        for name in self.properties:
            if name == PARETO:
                yield from unsupported(self.division, self.evidence.proof)
                continue
            for short in SHORTFALLS[name](self.division):
                yield report(
                    "", f"the allocation is not {name}", short.has, ">=", short.needs, buyer=short.buyer
                )
        if self.stated_welfare is not None:
            (reached, bound), proved = self.stated_welfare, self.welfare
            if reached > proved.reached:
                yield report("", "the Nash welfare is less than is stated", reached, "<=", proved.reached)
            if bound < proved.bound:
                yield report("", "the bound on Nash welfare is not proved", bound, ">=", proved.bound)


@dataclass(frozen=True, kw_only=True)
class Assigned(WithinLimits):
    kind: ClassVar[str] = "assignment"
    holdings: list[Holding]

    def faults(self) -> Iterator[Violation]:
        return _not_whole(self.market, self.holdings)


@dataclass(frozen=True, kw_only=True)
class Shares(WithinLimits):
    """A lottery's mean, whose outcomes are not listed yet."""

    holdings: list[Holding]

    @property
    def meaning(self) -> str:
        return "a division in shares that keeps every limit"

    def faults(self) -> Iterator[Violation]:
        return iter(())

    def unfair_mean(self) -> Iterator[Violation]:
        return _unfair(self)


@dataclass(frozen=True, kw_only=True)
class Outcome(WithinLimits):
    """Said to round `mean`, which keeps the limits and is Pareto optimal by the same proof."""

    kind: ClassVar[str] = "outcome"
    holdings: list[Holding]
    mean: list[Holding]

    def faults(self) -> Iterator[Violation]:
        yield from _not_rounding(self.market, self.holdings, self.mean)

    def unfair_mean(self) -> Iterator[Violation]:
        return Shares(market=self.market, evidence=self.evidence, holdings=self.mean).violations()


@dataclass(frozen=True, kw_only=True)
class Chances(WithinLimits, SureAndExtra):
    """Said to be a lottery whose outcomes keep the limits and round its mean.

    The mean reaches the proof's ceiling. No outcome is above that, so each reaches it, and is Pareto optimal.
    """

    kind: ClassVar[str] = "lottery"
    sure: list[Holding]
    outcomes: list[Chance]

    @property
    def meaning(self) -> str:
        return f"{self.title}, each keeping every limit and Pareto optimal within them"

    def consequences(self) -> Iterator[Outcome]:
        for holdings in self.allocations():
            yield Outcome(market=self.market, evidence=self.evidence, holdings=holdings, mean=self.holdings)

    def faults(self) -> Iterator[Violation]:
        report = Reporter(self.market, "lottery")
        if self.properties != (PARETO,):
            yield report("", f"a lottery claims the property {PARETO}, and no other")
        if (mass := total(chance.probability for chance in self.outcomes)) != 1:
            yield report("", "the probabilities do not add up to 1", mass, "=", 1)
        if sorted(self.sure) != rounded_down(self.holdings):
            yield report("", "the sure units are not the mean's amounts, rounded down")
        for number, (probability, extra) in enumerate(self.outcomes, 1):
            if probability <= 0:
                yield report("", f"the probability of outcome {number} is not positive", probability, ">", 0)
            if len({(buyer, good) for buyer, good, units in extra if units == 1}) != len(extra):
                yield report("", f"outcome {number} adds something other than one unit to a pair")
            yield from infeasible(Division(self.market, self.sure + extra))

    def unfair_mean(self) -> Iterator[Violation]:
        return _unfair(self)


def _unfair(mean: WithinLimits) -> Iterator[Violation]:
    """Pareto optimality alone would let a lottery favour anybody.

    A division that reaches the proof's ceiling has the greatest Nash welfare for the budgets w·u. Each of
    those must be near the buyer's own, once both are scaled to add up to 1.
    """
    report = Reporter(mean.market, "lottery")
    fair = best_conceivable(mean.market, mean.evidence.proof, mean.counted)
    for buyer, due in zip(mean.counted, fair, strict=True):
        if not due or abs(mean.utilities[buyer] / due - 1) > BUDGET_ERROR:
            condition = "the mean is not shown to have the greatest Nash welfare at the buyer's budget"
            yield report("", condition, mean.utilities[buyer], "=", due, buyer=buyer)


def _not_whole(market: LimitedMarket, holdings: list[Holding]) -> Iterator[Violation]:
    for buyer, good, units in holdings:
        if rational(units).q != 1:
            yield Reporter(market, "assignment")("", "the amount is not whole", buyer=buyer, good=good)


def _not_rounding(market: LimitedMarket, holdings: list[Holding], mean: list[Holding]) -> Iterator[Violation]:
    yield from _not_whole(market, holdings)
    for buyer, good, difference in weighted_sum([(ONE, holdings), (-ONE, mean)]):
        if abs(rational(difference)) >= 1:
            yield Reporter(market, "outcome")(
                "", "the mean is not rounded up or down", buyer=buyer, good=good
            )
