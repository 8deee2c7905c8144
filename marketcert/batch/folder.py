"""Certifying market files into a folder. Only this process writes, so workers need not share its files."""

import os
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import Any, Literal

from marketcert.batch.dispatch import Task, run
from marketcert.batch.targets import certificate_names, file_ids, replaceable
from marketcert.certificates import equilibrium_in
from marketcert.doubts.answers import with_doubts_on_answer
from marketcert.doubts.raising import collected, raise_doubts
from marketcert.market import Market
from marketcert.reading.formats.source import Source
from marketcert.reading.markets import load_market
from marketcert.reading.references import SIZE_FLAGS, is_one_number, split_reference
from marketcert.saving.atomic import write_atomically
from marketcert.solving import LEAST_DIGITS, accuracy_for, limit_for, solve
from verify.errors import InputError, quote
from verify.gate import EquilibriumSolution

Fate = Literal["solved", "redone", "skipped"] | Exception
Outcome = tuple[bytes | None, list[str]]  # the certificate, or None if the saved one will do; and the doubts


class Batch:
    def __init__(
        self,
        files: Sequence[str],
        folder: str,
        method: str,
        epsilon: Any,
        options: Mapping[str, Any],
        max_pivots: int | None = None,
        digits: int = LEAST_DIGITS,
    ) -> None:
        self._max_pivots, self._digits = max_pivots, digits
        self._method, self._epsilon, self._options = method, accuracy_for(method, epsilon), options
        sizes = [given for given in map(options.get, SIZE_FLAGS) if given is not None]
        shared = [os.fspath(split_reference(given)[0]) for given in sizes if not is_one_number(given)]
        for file in (*files, *shared):
            if file == "-" or (os.path.exists(file) and not (os.path.isfile(file) or os.path.isdir(file))):
                raise InputError(f"a batch may read a file twice, so {quote(file)} cannot be a stream")
        for file in shared:
            if not os.path.isfile(file):
                raise InputError(f"there is no file {file!r}")
        self.files = list({os.path.abspath(file): file for file in files}.values())
        self._folder = folder
        self._targets = [os.path.join(folder, name) for name in certificate_names(self.files)]
        self._inputs = file_ids([*files, *shared])

    def run(self, scheduler: str | None, jobs: int | None) -> Generator[tuple[int, Fate], None, None]:
        """Yields each file's position, once its certificate is saved or it has failed."""
        try:
            os.makedirs(self._folder, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {self._folder!r}: {error.strerror}") from None
        if not os.access(self._folder, os.W_OK | os.X_OK):
            raise InputError(f"no permission to write in {self._folder!r}")
        task = partial(self._task, read_here=scheduler is not None)
        with closing(run(task, len(self.files), scheduler, jobs)) as outcomes:
            for number, outcome in outcomes:
                yield number, self._save(self._targets[number], outcome)

    def _task(self, number: int, read_here: bool) -> Task:
        saved = replaceable(self._targets[number], self._inputs)
        read = partial(_read, self.files[number], self._options)
        return partial(
            _certify,
            read() if read_here else read,
            saved,
            self._method,
            self._epsilon,
            self._max_pivots,
            self._digits,
        )

    def _save(self, target: str, outcome: Outcome | Exception) -> Fate:
        if isinstance(outcome, Exception):
            return outcome
        content, doubts = outcome
        raise_doubts(doubts)
        if content is None:
            return "skipped"
        try:
            is_new = replaceable(target, self._inputs) is None  # asked again, since a solve takes time
            write_atomically(target, content)
        except InputError as error:
            return error
        return "solved" if is_new else "redone"


def _read(file: str, options: Mapping[str, Any]) -> Market:
    return load_market(file, **options).market


def _certify(
    given: Market | Callable[[], Market],
    saved: bytes | None,
    method: str,
    epsilon: Any,
    max_pivots: int | None,
    digits: int,
) -> Outcome:
    """Runs on a worker, whose checker has the last word: what comes back is saved as it is.

    The doubts come back too, since nobody would see a worker's warnings.
    """
    with collected() as doubts:
        market = given if isinstance(given, Market) else given()
        earlier = None
        if saved is not None:
            with suppress(InputError):
                earlier = equilibrium_in(Source("the saved certificate", saved))
        if earlier and earlier.market == market and _is_as_accurate(earlier._solution, epsilon, digits):
            with_doubts_on_answer(market._doubts, earlier._solution)
            return None, doubts
        found = solve(market, method, epsilon, max_pivots=limit_for(market, max_pivots), digits=digits)
        return found.to_json().encode(), doubts


def _is_as_accurate(saved: EquilibriumSolution, epsilon: Any, digits: int) -> bool:
    return saved.epsilon == epsilon and (saved.digits is None or saved.digits >= digits)
