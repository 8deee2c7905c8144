"""`marketcert batch`."""

import time
from collections import Counter
from contextlib import closing
from typing import Any

import click

from marketcert.commands.reading import reading_options

_LOG_INTERVAL = 10.0  # seconds between lines of progress, where there is no terminal to redraw


@click.command("batch")
@click.argument("files", nargs=-1, required=True)
@click.option("-o", "--output", "folder", metavar="FOLDER", required=True, help="Where certificates go.")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster with this scheduler.")
@click.option(
    "--jobs", type=click.IntRange(1), metavar="N", help="Local processes. The default is one a core."
)
@click.option(
    "--method",
    type=click.Choice(["auto", "basic", "scaling", "fptas"]),
    default="auto",
    help="As in solve. The default is auto.",
)
@click.option(
    "--epsilon", metavar="E", help="For fptas: each buyer gets at least 1/(1 + E) of the exact utility."
)
@click.option(
    "--max-pivots",
    type=click.IntRange(1),
    metavar="N",
    help="Give up on each piecewise-linear or linear exchange market after N pivots. Others ignore it.",
)
@click.option(
    "--digits",
    type=click.IntRange(1),
    default=12,
    metavar="N",
    help="How many to prove, where an answer is irrational.",
)
@reading_options("solve")
def command(
    files: tuple[str, ...],
    folder: str,
    scheduler: str | None,
    jobs: int | None,
    method: str,
    epsilon: str | None,
    max_pivots: int | None,
    digits: int,
    **options: Any,
) -> None:
    """Solve many markets, and save a certificate for each.

    The certificate of NAME.csv is FOLDER/NAME.json. Run it again to resume: certificates that are right for
    their markets are kept. A market that fails stops no other, and makes the exit status 2, or 1 if
    it only has no equilibrium to give.

    \b
    Examples:
      marketcert batch markets/*.csv -o certificates
      marketcert batch markets/*.json -o certificates --scheduler tcp://127.0.0.1:8786
    """
    from marketcert.batch.folder import Batch
    from marketcert.batch.parcels import explained
    from marketcert.language.phrases import counted
    from marketcert.language.user_text import plain
    from marketcert.render.progress import on_terminal, progress
    from verify.errors import NoEquilibrium

    if scheduler is not None and jobs is not None:
        raise click.UsageError("--jobs counts local processes, so it cannot go with --scheduler")
    batch = Batch(files, folder, method, epsilon, options, max_pivots, digits)
    total, logged = len(batch.files), time.monotonic()
    tally: Counter[str] = Counter()
    failures: dict[int, str] = {}
    status = 0
    try:
        with progress("solving") as observer, closing(batch.run(scheduler, jobs)) as fates:
            observer.stage("solving", total)
            for number, fate in fates:
                tally[fate if isinstance(fate, str) else "failed"] += 1
                if isinstance(fate, Exception):
                    failures[number] = explained(fate)
                    status = max(status, 1 if isinstance(fate, NoEquilibrium) else 2)
                observer.step()
                if time.monotonic() - logged >= _LOG_INTERVAL and not on_terminal():
                    click.echo(f"solving {tally.total():,}/{total:,}", err=True)
                    logged = time.monotonic()
    finally:  # after Ctrl-C too
        for number, cause in sorted(failures.items()):
            file = batch.files[number]
            place = "" if cause.startswith((f"{file}:", f"{file},")) else f"{file}: "
            click.echo(plain(f"failed: {place}{cause}"), err=True)
        if tally:
            tally["left"] = total - tally.total()
            kinds = [kind for kind in ("solved", "redone", "skipped", "failed", "left") if tally[kind]]
            click.echo(f"{counted(total, 'market')}: " + ", ".join(f"{tally[k]:,} {k}" for k in kinds))
    if failures:
        raise click.exceptions.Exit(status)
