"""`marketcert solve`."""

from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any

import click

from marketcert.commands.common import refuse_to_overwrite, tell
from marketcert.commands.reading import reading_options


@click.command("solve")
@click.argument("market_file", metavar="MARKET")
@reading_options("solve")
@click.option(
    "--method",
    type=click.Choice(["auto", "basic", "scaling", "fptas"]),
    help="auto (the default) lets floats guide exact pivots, and is Lemke's method for piecewise-linear and "
    "linear exchange markets. basic and scaling are Algorithms 2.1 and 2.2.",
)
@click.option(
    "--epsilon", metavar="E", help="For fptas: each buyer gets at least 1/(1 + E) of the exact utility."
)
@click.option(
    "--max-pivots",
    type=click.IntRange(1),
    metavar="N",
    help="Give up on a piecewise-linear or a linear exchange market after N pivots.",
)
@click.option("--start", metavar="CLAIM", help="Pivot from these prices or this allocation.")
@click.option(
    "--trace",
    is_flag=True,
    help="Show the path, pivot by pivot. The default method is then basic, if that applies.",
)
@click.option(
    "--digits",
    type=click.IntRange(1, 100_000),
    default=6,
    metavar="N",
    help="Digits of rounded decimals. Where the answer is irrational, that many are proved, and 12 at least.",
)
@click.option("--all", "everything", is_flag=True, help="List a large market in full.")
@click.option("--json", "as_json", is_flag=True, help="Print the certificate.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Save as .json (the certificate), .mcert (the compact one), .csv, .xlsx, .html or .parquet.",
)
def command(
    market_file: str,
    method: str | None,
    epsilon: str | None,
    max_pivots: int | None,
    start: str | None,
    trace: bool,
    digits: int,
    everything: bool,
    as_json: bool,
    output: str | None,
    **options: Any,
) -> None:
    """Find a market's equilibrium, and certify it.

    MARKET is a JSON file, a table (CSV, text, xlsx, Parquet), an array (.npy, .npz, .mat, .mtx), a PrefLib
    .cat file, or - for standard input.

    \b
    Examples:
      marketcert solve values.csv -o certificate.json
      marketcert solve bids.csv --model spending-constraint --supplies supplies.csv
    """
    from lcp.engine.observer import Observer
    from marketcert.kinds.table import can
    from marketcert.market import unwrap
    from marketcert.reading.markets import load_market
    from marketcert.render.document import View
    from marketcert.render.progress import progress
    from marketcert.saving.targets import check_target
    from marketcert.solving import solve_observed

    if output is not None:
        check_target(output)
        refuse_to_overwrite(output, market_file)
    with progress("reading"):
        reading = load_market(market_file, **options)
    tell(reading.account)
    claim = None
    if start is not None:
        from marketcert.reading.claims import load_claim

        claim = load_claim(start, reading.market, **options)
        tell(claim.account)

    method = method or (
        "basic" if trace and claim is None and can(unwrap(reading.market), "method") else "auto"
    )
    watcher: AbstractContextManager[Observer] = progress("solving")
    if trace:
        from marketcert.documents.trace import Trace

        watcher = nullcontext(Trace(partial(click.echo, err=as_json)))
    with watcher as observer, claim.located() if claim else nullcontext():
        given = claim and claim.start
        equilibrium = solve_observed(reading.market, observer, method, epsilon, given, max_pivots, digits)
    tell(f"note: {note}" for note in equilibrium.notes)

    if output is not None:
        with progress("saving"):
            equilibrium.save(output)
    if as_json:
        click.echo(equilibrium.to_json(), nl=False)
    else:
        if trace:
            click.echo()
        with progress("rounding"):
            text = equilibrium._text(View(digits, everything))
        click.echo(text)
        if method != "auto":
            counts = (f"{name.replace('_', ' ')} {count}" for name, count in equilibrium.stats.items())
            click.echo("\n" + ", ".join(counts))
