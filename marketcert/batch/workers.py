"""What the dispatcher needs of workers, and the workers of a `concurrent.futures` executor."""

from collections.abc import Collection
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, wait
from typing import Any, Protocol

from marketcert import __version__
from marketcert.batch.parcels import attempt, explained


class StrandedError(Exception):
    """No further task can run on these workers."""


class Workers(Protocol):
    """Futures here have `done()`, `result(timeout)` and `cancel()`. Any method may raise StrandedError."""

    largest_chunk: int

    def width(self) -> int:
        """How many tasks can run at once."""

    def submit(self, parcels: list[bytes]) -> Any:
        """The future of `attempt` on the parcels."""

    def finished(self, futures: Collection[Any]) -> Collection[Any]:
        """Waits briefly for some of the futures."""


class ExecutorWorkers:
    def __init__(self, executor: Executor, largest_chunk: int = 64) -> None:
        self._executor, self.largest_chunk = executor, largest_chunk

    def width(self) -> int:
        return int(getattr(self._executor, "_max_workers", 128))  # executors have no public way to say

    def submit(self, parcels: list[bytes]) -> Any:
        try:
            return self._executor.submit(attempt, __version__, parcels)
        except BrokenExecutor as error:
            raise StrandedError(explained(error)) from None

    def finished(self, futures: Collection[Any]) -> Collection[Any]:
        wait(futures, 0.5, FIRST_COMPLETED)
        done = [future for future in futures if future.done()]  # `wait` overlooks some cancelled ones
        if not done and getattr(self._executor, "_broken", False):
            raise StrandedError("the executor broke")  # a pool may forget what is submitted as it breaks
        return done
