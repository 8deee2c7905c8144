"""Theorem 2.2: along an update of (a, b, c), λ_a rises while p_b and q_abc fall, and the update ends.

Section 4.1 treats γ_abc = 0. While γ_abc > 0, the price that falls is p_b + γ_abc.
"""

from itertools import pairwise

from proofs.page import Page, require
from proofs.tools.markets import PRICE_DISCRIMINATION, SPENDING_CONSTRAINT, WORKED_SPENDING, written
from proofs.tools.paths import show_path, watched, wrong_way
from proofs.tools.polyhedron import Polyhedron
from proofs.tools.trace import Update, seeded_traces, trace_basic, trace_lowering
from verify.numbers.rational import exact

FORCED = [[[(4, "1/2"), (1, None)]]]


def reproduce(page: Page) -> None:
    worked = trace_basic(WORKED_SPENDING)
    _show(page, max(worked.updates, key=lambda update: len(update.pivots)))

    traces = [worked, *seeded_traces(page.seeds(18), side=4)]
    updates = [update for trace in traces for update in trace.updates]
    for update in updates:
        _check(update)
    by_units = [update.market.model for update in updates].count(PRICE_DISCRIMINATION)
    page.checked(len(updates) - by_units, "under LCP 1, λ_a rises, p_b and q_abc fall, and the update ends")
    page.checked(by_units, "under LCP 2 likewise, with p_b + γ_abc for p_b")

    page.say(
        "Section 2.2.4 has one of the three change strictly at each pivot. On a full segment only γ may:"
    )
    first, second = _lower_a_full_segment(page, SPENDING_CONSTRAINT).points
    require(all(first[label] == second[label] for label in first if label[0] != "γ"), "only γ changes")
    page.refuted("that λ_a, p_b or q_abc changes at every pivot; p_b + γ_abc must be counted too")

    page.say("Under price discrimination, paying less for a full segment leaves money that raises p_b:")
    update = _lower_a_full_segment(page, PRICE_DISCRIMINATION)
    require(wrong_way(update.market, update.edge, update.points) == {"p_b"}, "p_b rises", update)
    page.refuted("that p_b itself falls under LCP 2, for which the paper does not spell the argument out")


def _check(update: Update) -> None:
    market, edge, points = update.market, update.edge, update.points
    excused = {"p_b"} if market.charged(points[0]["γ", edge]) else set()  # while the buyer pays γ
    require(wrong_way(market, edge, points) <= excused, "the update is monotone", update)
    for before, after in pairwise(points):  # at a tie, a pivot may stay where it is
        moved = watched(market, edge, before) != watched(market, edge, after)
        require(moved or before == after, "a pivot that moves makes strict progress", update)
    require(Polyhedron(update.lowered).is_solved_by(points[-1]), "the update ends at a solution", update)


def _lower_a_full_segment(page: Page, model: str) -> Update:
    (update,) = trace_lowering(written(model, FORCED, [5]), [(0, exact(2))]).updates
    _check(update)
    require(not update.is_degenerate(), "no tie is to blame", update)
    _show(page, update)
    return update


def _show(page: Page, update: Update) -> None:
    page.show(update.market)
    events = [f"{update.market.name(pivot.edge)}: {pivot.event}" for pivot in update.pivots]
    show_path(page, update.market, update.edge, update.value, update.points, events)
