"""The sentences that go with a result's tables."""

from marketcert.market import counted
from marketcert.output.figures import brief
from marketcert.output.result import Result
from marketcert.output.tables import Table


def left_out(result: Result, table: Table, shown: int, digits: int = 6) -> str:
    """What stands in for the rows after the first `shown`."""
    sentence = f"... and {counted(table.count - shown, 'more ' + table.noun)}."
    known = {"good": result.prices, "buyer": result.utilities}.get(table.noun, [])
    if numbers := [number for number in known if number is not None]:
        low, high = brief(min(numbers), digits), brief(max(numbers), digits)
        sentence += f" {table.title} run from {low} to {high}."
    return sentence


def margin(result: Result, digits: int = 6) -> str:
    paid, cost = result.total_spent, result.total_cost
    return (
        f"Buyers pay {brief(paid, digits)}, sellers receive {brief(cost, digits)}, "
        f"and the middleman's margin is {brief(paid - cost, digits)}."
    )


def rounding(digits: int = 6) -> str:
    return f"≈ marks a decimal rounded to {counted(digits, 'significant digit')}."
