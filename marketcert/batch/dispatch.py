"""Running numbered tasks on workers, so that each gets one outcome whatever happens to the others."""

import logging
import pickle
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing, suppress
from typing import Any

from marketcert.batch.cluster import PATIENCE, DaskWorkers, connect
from marketcert.batch.parcels import TURN, explained, unpacked
from marketcert.batch.processes import ProcessPool, usable_cores
from marketcert.batch.workers import ExecutorWorkers, StrandedError, Workers
from verify.errors import InputError, quote

Task = Callable[[], Any]
Outcomes = Generator[tuple[int, Any], None, None]
_CHUNK_BYTES = 2**18


def run(task: Callable[[int], Task], count: int, executor: Any, jobs: int | None) -> Outcomes:
    """Yields each number below `count` with its task's value or exception, as they come. Close it after.

    `task(number)` is called here when a worker is about to need it, and the task that it makes is run there.
    """
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError(f"jobs must be a positive whole number, not {quote(jobs)}")
    if jobs is not None and executor is not None:
        raise InputError("jobs counts local processes; an executor or a cluster has its own workers")
    dispatcher = _Dispatcher(task, count)
    try:
        if executor is None:
            yield from dispatcher.locally(jobs)
        elif isinstance(executor, str):
            with closing(connect(executor)) as client:
                yield from dispatcher.on(DaskWorkers(client))
        elif isinstance(executor, getattr(sys.modules.get("distributed"), "Client", ())):
            yield from dispatcher.on(DaskWorkers(executor))
        elif isinstance(executor, Executor):
            try:
                yield from dispatcher.on(ExecutorWorkers(executor))
            except StrandedError:
                logging.getLogger("marketcert").warning("The executor broke. Going on in local processes.")
                yield from dispatcher.locally(min(ExecutorWorkers(executor).width(), usable_cores()))
        else:
            kinds = "a concurrent.futures.Executor, a Dask Client or a scheduler's address"
            raise InputError(f"executor must be {kinds}, not {quote(executor)}")
    except StrandedError as error:
        yield from ((number, RuntimeError(f"not solved: {error}")) for number in sorted(dispatcher.owed))


class _Dispatcher:
    def __init__(self, task: Callable[[int], Task], count: int) -> None:
        self._task = task
        self.owed = set(range(count))
        self._pace = TURN  # seconds a task, in the latest chunk

    def locally(self, jobs: int | None) -> Outcomes:
        with ProcessPool(jobs or usable_cores()) as pool:
            yield from self.on(ExecutorWorkers(pool, largest_chunk=1))  # a pipe costs too little to share

    def on(self, workers: Workers) -> Outcomes:
        suspects = []
        for number, outcome, is_lost in self._sweep(workers, sorted(self.owed), alone=False):
            if is_lost:
                suspects.append(number)
            else:
                self.owed.remove(number)
                yield number, outcome
        # A worker takes bystanders with it. Alone, a task has all the memory, and only itself to blame.
        for number, outcome, is_lost in self._sweep(workers, sorted(suspects), alone=True):
            self.owed.remove(number)
            yield number, RuntimeError(f"failed twice: {explained(outcome)}") if is_lost else outcome

    def _sweep(
        self, workers: Workers, numbers: Iterable[int], alone: bool
    ) -> Iterator[tuple[int, Any, bool]]:
        """Each number once, with its outcome and whether that is its worker's failure."""
        waiting = deque(numbers)
        running: dict[Any, list[int]] = {}
        try:
            while waiting or running:
                window = 2 * workers.width()  # so that a worker finds its next chunk ready
                if waiting and len(running) < (1 if alone else window):
                    size = min(workers.largest_chunk, len(waiting) // window, int(TURN / self._pace))
                    parcels, faults = self._pack(waiting, 1 if alone else max(size, 1))
                    yield from ((number, fault, False) for number, fault in faults.items())
                    if parcels:
                        running[workers.submit(list(parcels.values()))] = list(parcels)
                    if not any(future.done() for future in running):
                        continue
                for future in workers.finished(running):
                    yield from self._collect(future, running.pop(future), waiting)
        finally:
            for future in running:
                with suppress(Exception):  # a lost cluster cannot be told
                    future.cancel()

    def _pack(self, waiting: deque[int], size: int) -> tuple[dict[int, bytes], dict[int, Exception]]:
        parcels: dict[int, bytes] = {}
        faults: dict[int, Exception] = {}
        while len(parcels) + len(faults) < size and sum(map(len, parcels.values())) < _CHUNK_BYTES:
            number = waiting.popleft()
            try:
                parcels[number] = pickle.dumps(self._task(number))
            except Exception as error:
                faults[number] = error
        return parcels, faults

    def _collect(self, future: Any, chunk: list[int], waiting: deque[int]) -> list[tuple[int, Any, bool]]:
        try:
            outcomes, seconds = future.result(PATIENCE)  # Dask fetches it from a worker that may die
        except Exception as error:
            return [(number, error, True) for number in chunk]
        self._pace = max(seconds / len(outcomes), 1e-6)
        waiting.extendleft(reversed(chunk[len(outcomes) :]))
        return [(number, unpacked(outcome), False) for number, outcome in zip(chunk, outcomes, strict=False)]
