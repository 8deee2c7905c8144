"""The flags that say how to read a market's files."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

_OPTIONS = (
    click.option(
        "--model",
        type=click.Choice(["linear", "spending-constraint", "price-discrimination"]),
        help="What caps limit: nothing, money or units. Overrides a JSON file's model.",
    ),
    click.option("--budgets", metavar="FILE", help="A file of buyers and their budgets."),
    click.option("--supplies", metavar="FILE", help="A file of goods and their supplies."),
)


def reading_options(command: Command) -> Command:
    """Adds flags whose keywords go straight to `load_market` and `load_claim`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
