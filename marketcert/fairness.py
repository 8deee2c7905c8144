"""`assign`, `lottery` and `audit`: whole items, and the fairness of anyone's allocation."""

from lcp.engine.observer import Observer
from marketcert.claims.shapes import read_allocation, read_tolerance
from marketcert.inputs import NumberLike, TableLike
from marketcert.kinds.family import assigning, auditing
from marketcert.market import Market, unwrap
from marketcert.results.audit import Audit
from marketcert.results.equilibrium import Equilibrium
from marketcert.results.whole_items import Assignment, Lottery
from verify.market.claim import Submission


def assign(market: Market) -> Assignment:
    """Whole units for each buyer, certified to be fractionally Pareto optimal.

    In a linear market they are also envy-free up to one item (EF1), weighted by the budgets (Barman and
    others 2018). Under limits and for chores EF1 is searched for, and the result says whether it was reached.
    Under price discrimination the result is `lottery(market).draw(0)`, which promises nothing about envy.

    Args:
        market: Its supplies count identical units, and its budgets are entitlements.

    Returns:
        An assignment that the checker has accepted.

    Raises:
        InputError: This kind of market has no whole items, or a supply or a cap is not whole.
        Infeasible: No allocation keeps the market's limits.
        NoEquilibrium: None was found for a market of chores with forbidden pairs.

    Example:
        >>> assign(Market({"ann": {"car": 5, "piano": 2}, "bo": {"car": 4, "piano": 3}})).allocation
        {'ann': {'car': 1}, 'bo': {'piano': 1}}
    """
    return assign_observed(market, Observer())


def assign_observed(market: Market, observer: Observer) -> Assignment:
    data = unwrap(market)
    accepted, seed = assigning(data).assign(data, observer)
    return Assignment(data, accepted, market._doubts, seed)


def lottery(market: Market) -> Lottery:
    """Chances over whole assignments, whose mean is exactly the fair division in shares.

    That mean is an equilibrium or, under limits, a division of greatest Nash welfare. The outcomes round it
    as in Budish and others 2013.

    Args:
        market: As for `assign`.

    Returns:
        A lottery, which lists its outcomes or draws one.

    Raises:
        InputError: As for `assign`.
        Infeasible: No allocation keeps the market's limits.
        NoEquilibrium: As for `assign`.

    Example:
        >>> [chance for chance, _ in lottery(Market([[1], [1]], budgets=[3, 1])).outcomes]
        [Fraction(3, 4), Fraction(1, 4)]
    """
    return lottery_observed(market, Observer())


def lottery_observed(market: Market, observer: Observer) -> Lottery:
    data = unwrap(market)
    return Lottery(data, assigning(data).lottery_mean(data, observer), market._doubts)


def audit(
    market: Market, allocation: TableLike | Assignment | Equilibrium, *, tol: NumberLike | None = None
) -> Audit:
    """Which fairness properties anyone's allocation has, with a witness for each that it lacks.

    Args:
        market: A linear market, with or without limits, or one of chores. Under price discrimination with
            one segment a pair, the caps are taken as limits.
        allocation: Whole or fractional, in any form that `check` takes, or a result of ours.
        tol: The relative error to overlook, such as 1e-6. Floats need it.

    Returns:
        The findings, each of which the checker has confirmed.

    Raises:
        InputError: The allocation cannot be read, or this kind of market cannot be audited.

    Example:
        >>> audit(Market([[1, 2], [2, 1]]), [[1, 0], [0, 1]])
        <Audit ef1, efx, prop1>
    """
    data = unwrap(market)
    family = auditing(data)
    if isinstance(allocation, Assignment | Equilibrium):
        allocation = allocation.allocation
    submission = Submission(data, holdings=read_allocation(data, allocation), tolerance=read_tolerance(tol))
    return Audit(submission, family.audit(submission), market._doubts)
