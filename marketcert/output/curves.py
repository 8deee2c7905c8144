"""A value's path as a table, as JSON and as a plot."""

import io
import json
import math
from collections.abc import Hashable
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from marketcert.output.sheets import Cell, UserText, csv_bytes, workbook_bytes
from marketcert.output.terminal import plain, table
from marketcert.what_if import ValuePath
from signtest.rational import to_fmpq
from verify.errors import InputError
from verify.numbers import exact, nearest_float, show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN = 5  # prices, and utilities
_SAMPLES = 60  # in a plot, over the whole range


def _most_moved(path: ValuePath, what: str) -> list[Hashable]:
    """The goods or buyers whose number changes by the largest share, in the market's order."""
    points = [getattr(equilibrium, what) for equilibrium in path.breakpoints.values()]

    def stillness(name: Hashable) -> Fraction:
        numbers = [point[name] for point in points]
        return min(numbers) / max(numbers) if max(numbers) else Fraction(1)

    slot = path._slot
    varied = slot.market.goods[slot.good] if what == "prices" else slot.market.buyers[slot.buyer]
    chosen = sorted(points[0], key=lambda name: (name != varied, stillness(name)))[:_SHOWN]
    return [name for name in points[0] if name in chosen]


def path_text(path: ValuePath, everything: bool = False) -> str:
    first = next(iter(path.breakpoints.values()))
    goods = list(first.prices) if everything else _most_moved(path, "prices")
    buyers = list(first.utilities) if everything else _most_moved(path, "utilities")
    header = [
        "value",
        *(f"price {plain(good)}" for good in goods),
        *(f"utility {plain(buyer)}" for buyer in buyers),
    ]
    rows = [
        list(map(show, [value, *map(point.prices.get, goods), *map(point.utilities.get, buyers)]))
        for value, point in path.breakpoints.items()
    ]
    lines = [f"Exact, certified equilibria at each breakpoint of the value of {path._slot.label}.", ""]
    lines.append(table(header, rows, right=range(len(header))))
    if len(header) <= len(first.prices) + len(first.utilities):
        lines.append("\nThese are the prices and utilities that move most; --all lists every one.")
    return "\n".join(lines)


def path_object(path: ValuePath) -> list[dict[str, Any]]:
    return [
        {"value": str(to_fmpq(value))}
        | {
            what: {str(name): str(to_fmpq(n)) for name, n in getattr(point, what).items()}
            for what in ("prices", "utilities")
        }
        for value, point in path.breakpoints.items()
    ]


def figure(path: ValuePath) -> "Figure":
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("plots need matplotlib, which comes with the extra 'plot'") from None
    ends = list(path.breakpoints)
    points = dict(path.breakpoints)
    for low, high in pairwise(ends):
        count = max(3, round(_SAMPLES * (high - low) / (ends[-1] - ends[0])))
        points |= {
            value: path.at(value) for value in (low + (high - low) * k / count for k in range(1, count))
        }
    values = sorted(points)
    drawing = Figure(figsize=(7, 6), layout="constrained")
    upper, lower = drawing.subplots(2, sharex=True)
    try:
        for axes, what in ((upper, "prices"), (lower, "utilities")):
            names, marked = _most_moved(path, what), [values.index(end) for end in ends]
            for name in names:
                heights = [float(getattr(points[value], what)[name]) for value in values]
                axes.plot(list(map(float, values)), heights, marker="o", markersize=4, markevery=marked)
            for text in axes.legend(axes.lines, [plain(name)[:40] for name in names]).get_texts():
                text.set_parse_math(False)  # a name such as $x$ stays text
            axes.set_ylabel(what)
    except OverflowError:
        raise InputError("the path's numbers are too large to plot") from None
    lower.set_xlabel(f"value of {path._slot.label}; dots mark the breakpoints", parse_math=False)
    return drawing


def path_bytes(path: ValuePath, kind: str) -> bytes:
    """The content of a file with this extension."""
    if kind not in ("json", "csv", "xlsx"):
        picture = io.BytesIO()
        figure(path).savefig(picture, format=kind, dpi=120)
        return picture.getvalue()
    points = path_object(path)
    if kind == "json":
        return (json.dumps(points, indent=2) + "\n").encode()
    header = ["value", "kind", "name", "exact", "rounded"]
    rows: list[list[Cell]] = [
        [point["value"], kind_of_number, UserText(name), number, _rounded(number)]
        for point in points
        for key, kind_of_number in (("prices", "price"), ("utilities", "utility"))
        for name, number in point[key].items()
    ]
    return csv_bytes(header, rows) if kind == "csv" else workbook_bytes({"Path": (header, rows)})


def _rounded(text: str) -> float | None:
    rounded = nearest_float(exact(text))
    return None if math.isnan(rounded) else rounded
