"""Section 2.2.3: the engine's path is the paper's, on the edges of a growing sequence of polyhedra.

The engine works on a forest and has no matrices. Here P(U) is built as matrices, and ranks are exact.
"""

from itertools import pairwise

from proofs.page import Page, require
from proofs.tools import tableau
from proofs.tools.markets import WORKED_SPENDING
from proofs.tools.polyhedron import CONSTANT, Point, Polyhedron, part
from proofs.tools.trace import Trace, Update, seeded_traces, trace_basic


def reproduce(page: Page) -> None:
    worked = trace_basic(WORKED_SPENDING)
    _show(page, max(worked.updates, key=lambda update: len(update.pivots)))

    traces = [worked, *seeded_traces(page.seeds(15), side=3)]
    slides = sum(map(_check_between_updates, traces))
    updates = [update for trace in traces for update in trace.updates]
    for update in updates:
        _check_update(update)
    pivots = sum(len(update.pivots) for update in updates)
    page.checked(
        len(traces),
        f"the polyhedra are nested, and {pivots:,} pivots run from vertex to vertex along edges, "
        "with at most the one condition violated",
    )
    page.say(
        "Each update starts where the last one ended, but for a slide through solutions, which a "
        f"tie can force. Slides in these {len(updates):,} updates: {slides}."
    )

    plain = [update for update in updates if not update.is_degenerate()]
    for update in plain:
        path = tableau.update(update.market, update.points[0], update.edge, update.value)
        require(path[:2] == (update.points, "solution"), "a tableau visits the same vertices", update)
    page.checked(len(plain), "on a non-degenerate update, a plain tableau visits the same vertices")


def _check_update(update: Update) -> None:
    before, after = Polyhedron(update.market), Polyhedron(update.lowered)
    start, end = update.points[0], update.points[-1]
    require(before.is_solved_by(start) and not before.face_dimension(start), "S is a solution vertex", update)
    for last, point in pairwise(update.points):
        require(after.contains(point) and not after.face_dimension(point), "pivots reach vertices", update)
        require(after.face_dimension(last, point) <= 1, "a pivot runs along an edge", update)
        halfway = {label: (last[label] + point[label]) / 2 for label in point}
        violated = after.violated(point) | after.violated(halfway)
        require(violated <= {("q", update.edge)}, "only the lowered segment's condition fails", update)
    require(after.is_solved_by(end), "the update ends at a solution", update)


def _check_between_updates(trace: Trace) -> int:
    """Segments without money are lowered between updates, unseen. Returns the number of slides."""
    markets = [market for update in trace.updates for market in (update.market, update.lowered)]
    polyhedra = [Polyhedron(market) for market in (*markets, trace.market)]
    for smaller, larger in pairwise(polyhedra):
        require(smaller.lies_within(larger), "each polyhedron lies within the next", smaller.market)
    final = polyhedra[-1]
    require(final.is_solved_by(trace.end), "the run ends at a solution", trace.market)
    require(not final.face_dimension(trace.end), "the run ends at a vertex", trace.market)

    slides = 0
    starts = [update.points[0] for update in trace.updates] + [trace.end]
    for update, start, polyhedron in zip(trace.updates, starts[1:], polyhedra[2::2], strict=True):
        if (end := update.points[-1]) != start:
            require(polyhedron.is_solved_by(end), "a slide starts at a solution", update)
            require(part(end, "q") == part(start, "q"), "a slide moves no money", update)
            slides += 1
    return slides


def _show(page: Page, update: Update) -> None:
    polyhedron = Polyhedron(update.lowered)
    page.say("Algorithm 2.1's longest update on a worked market. Segments are numbered in the order listed.")
    page.show(update)
    page.say("P(U') has these rows, over a constant and the coordinates, and every coordinate is at least 0:")
    columns = [CONSTANT, *polyhedron.coordinates]
    rows = [("= 0", row) for row in polyhedron.equalities]
    rows += [(f"≥ 0, {name} {at}", row) for (name, at), row in polyhedron.rows.items() if len(row) > 1]
    header = ["1", *(f"{name}{at}" for name, at in polyhedron.coordinates), ""]
    page.table(header, ([*(row.get(label, "·") for label in columns), note] for note, row in rows))

    def describe(last: Point, point: Point) -> list[object]:
        reached = sorted(polyhedron.tight(point) - polyhedron.tight(last))
        faces = polyhedron.face_dimension(point), polyhedron.face_dimension(last, point)
        return [", ".join(f"{name} {at}" for name, at in reached), *faces, len(polyhedron.violated(point))]

    page.say("At each pivot: the dimension of the face reached and of the face travelled, by exact rank.")
    header = ["newly tight", "reached", "travelled", "conditions violated"]
    page.table(header, (describe(*step) for step in pairwise(update.points)))
