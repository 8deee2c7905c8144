"""The ordinary market with piecewise-linear concave utilities: caps limit units, and buyers pay the prices.

At prices p, a buyer takes x units on each segment so as to

    maximise Σ U·x    subject to    0 ≤ x ≤ A,  Σ p·x ≤ M.                                          (P.1)

In equilibrium no good is oversold, and every good with a positive price sells out. In an exchange market, M
is what the buyer's endowment is worth at p. With q = p·x the equilibria solve an LCP, after Garg, Mehta,
Sohoni and Vazirani, in which Λ is any number above every p/U:

    q, γ ≥ 0,  λ > 0                                                                                (P.2)
    Uλ − p − γ ≤ 0,  q ≤ A·p                                                                        (P.3)
    q·(Uλ − p − γ) = 0,  γ·(q − A·p) = 0                                                            (P.4)
    Σ q = S·p  for each good                                                                        (P.5)
    Σ q ≤ M,  λ ≤ Λ,  (Λ − λ)·(M − Σ q) = 0  for each buyer                                         (P.6)

The equilibria need not form a convex set, so there is no convex program.
"""

from collections.abc import Iterator
from functools import partial

from verify.conditions.complementarity import BuyerVariables, Lcp, Row, SegmentVariables, segment_rows
from verify.conditions.definition import market_clears
from verify.conditions.demand import Demand, Forced, Tiers, endless_goods, offers, taken_in_full
from verify.conditions.point import Point
from verify.conditions.residual import Residual, budget_residual, unsold_goods
from verify.conditions.violation import Reporter, Violation
from verify.market.rules import Rules
from verify.models.model import Absent, Equations, Model
from verify.numbers.rational import ONE, ZERO, Number, total, zeros

_COULD_DO_BETTER = "at these prices the buyer could get more utility"


def demand(budget: Number, tiers: Tiers) -> Demand:
    """Take all that is free, and then fill the best tiers until the money or the tiers run out."""
    forced: list[Forced] = []
    rest, utility = budget, total(())
    for multiplier, tier in tiers:
        taken = taken_in_full(tier, rest if multiplier else ONE)
        if taken is None:
            return Demand(multiplier, forced, tier, rest, utility + rest / multiplier, may_keep=False)
        forced += taken
        rest -= total(offer.cost for offer in taken)
        utility += total(offer.value * offer.cap for offer in taken)
    return Demand(multiplier, forced, [], rest, utility, may_keep=True)


def definition(point: Point) -> Iterator[Violation]:
    """Program (P.1) is a fractional knapsack, so the greedy bundle has the most utility."""
    market, report = point.market, Reporter(point.market, "definition")
    yield from market_clears(point, report, "(P.5)")
    endless = endless_goods(market, point.prices)
    for good in endless:
        yield report("(P.1)", "a wanted good is free, so no bundle is best", 0, ">", 0, good=good)
    for buyer, tiers in () if endless else offers(market, point.prices):
        spent, budget, utility = point.outlays[buyer], market.budgets[buyer], point.utilities[buyer]
        if spent > budget:
            yield report("(P.1)", "the buyer spends more than the budget", spent, "<=", budget, buyer=buyer)
        if utility < (most := demand(budget, tiers).utility):
            yield report("(P.1)", _COULD_DO_BETTER, utility, ">=", most, buyer=buyer)


def _ceiling(point: Point) -> Number:
    """Λ."""
    return (1 + max(point.prices)) / min(point.market.live.values.extremes(), default=ONE)


def multipliers(point: Point) -> list[Number]:
    """Λ for a buyer who keeps money, and else the least λ that the purchases allow.

    That is raised to a positive number that no positive p/U is below, so that what is free is forced.
    """
    market, ceiling = point.market, _ceiling(point)
    least = min(filter(None, point.prices), default=ONE) / max(market.live.values.extremes(), default=ONE)
    spending = zip(point.outlays, market.spendable, point.worst_bought, strict=True)
    return [ceiling if spent < budget else max(least, worst) for spent, budget, worst in spending]


def _segment_rows(segment: SegmentVariables) -> list[Row]:
    limit = None if segment.cap is None else segment.cap * segment.price
    return segment_rows(segment, limit, "Ap", "(P.2)", "(P.3)", "(P.4)")


def _buyer_rows(ceiling: Number, buyer: BuyerVariables) -> list[Row]:
    product = (ceiling - buyer.multiplier) * (buyer.budget - buyer.spent)
    return [
        ("(P.6)", "Σq ≤ M", buyer.spent, "<=", buyer.budget),
        ("(P.6)", "(Λ − λ)(M − Σq) = 0", product, "=", ZERO),
    ]


def complementarity(point: Point) -> Iterator[Violation]:
    """`multipliers` keeps λ positive, and at most Λ."""
    return Lcp(
        name="piecewise-linear LCP",
        spending=lambda purchase, bid, cost: cost,
        passed_on=lambda segment: segment.spending,
        segment_rows=_segment_rows,
        good_rows=lambda good: [("(P.5)", "Σq = p", good.received, "=", good.price * good.supply)],
        buyer_rows=partial(_buyer_rows, _ceiling(point)),
        bound_equation="(P.3)",
        clearing_equation="(P.5)",
    ).violations(point)


def buyer_residuals(point: Point, wanted: dict[int, Demand]) -> Iterator[Residual]:
    """Spending is measured against the cost of a best bundle, so that a vast budget excuses nothing.

    Where that cost is 0, units that have a price, however low, are measured against their supply instead.
    They add nothing to the buyer's utility.
    """
    market, utilities = point.market, list(point.utilities)
    due = {b: market.budgets[b] - (best.rest if best.may_keep else ZERO) for b, best in wanted.items()}
    unpaid = zeros(len(market.goods))
    for _, buyer, good, value, _, units, _ in point.purchases:
        if point.prices[good] and not due[buyer]:
            unpaid[good] += units / market.supplies[good]
            utilities[buyer] -= value * units
            condition = "the good has a price, and the buyer has no money"
            yield Residual("budget", unpaid[good], "(P.6)", condition, (units, "=", ZERO), buyer, good)
    for buyer, best in wanted.items():
        if (utility := utilities[buyer]) < best.utility:
            comparison = utility, ">=", best.utility
            yield Residual("regret", 1 - utility / best.utility, "(P.1)", _COULD_DO_BETTER, comparison, buyer)
        if due[buyer]:
            yield budget_residual(point.gross_outlays[buyer], due[buyer], "(P.6)", buyer)


PIECEWISE_LINEAR = Model(
    rules=Rules(name="piecewise-linear", caps_limit="units", values_are_money=False, spends_all=False),
    equations=Equations(
        best_bundle="(P.1)", signs="(P.2)", caps="(P.3)", slackness="(P.4)", clearing="(P.5)"
    ),
    multipliers=multipliers,
    checks={"the definition": definition, "the LCP": complementarity},
    demand=demand,
    payment=lambda multiplier, cost, utility: cost,
    full_segment=Absent.ABSENT,
    unsold_residuals=partial(unsold_goods, equation="(P.5)"),
    buyer_residuals=buyer_residuals,
    logarithmic_gap=Absent.ABSENT,
    unique=frozenset(),
    interchangeable=False,
)
