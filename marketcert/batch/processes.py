"""Local worker processes, each with its own pipes, so that a death costs only the call in hand.

The pools of multiprocessing and loky share one pipe: they break as a whole, and wait for ever on a worker
that is killed in the middle of a reply. These workers also never import the user's script.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from marketcert.batch.serving import READY

_PROGRAM = """import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path[:] = sys.argv[1:]
from marketcert.batch.serving import serve
serve()"""
# Every core has a worker already, and BLAS threads that compete for cores slow a solve many times over.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_FALSE_STARTS = 3  # in a row, for each worker, before the pool gives up


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class ProcessPool(ThreadPoolExecutor):
    """Each thread passes its calls to one process, which it starts when needed. Shutting down kills them."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs, "marketcert", initializer=_leave_interrupts_to_the_main_thread)
        self._own: dict[int, subprocess.Popen[bytes]] = {}  # by thread
        self._guard = threading.Lock()
        self._closed = False
        self._false_starts, self._most_false_starts = 0, _FALSE_STARTS * jobs

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:  # type: ignore[override]
        if self._false_starts >= self._most_false_starts:
            raise BrokenExecutor(f"worker processes do not start with {sys.executable!r}")
        return super().submit(self._call, function, arguments)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        with self._guard:
            self._closed = True
            for process in self._own.values():
                process.kill()
        super().shutdown(cancel_futures=True)
        while self._own:
            _end(self._own.popitem()[1])

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        process = self._own.get(threading.get_ident())
        if process is not None and process.poll() is not None:  # it died idle, so no call is to blame
            _end(process)
            process = None
        process = process or self._start()
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            pickle.dump((function, arguments), process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, MemoryError, pickle.UnpicklingError):
            raise self._death() from None

    def _start(self) -> subprocess.Popen[bytes]:
        with self._guard:
            if self._closed:
                raise RuntimeError("the pool is shut down")
            self._false_starts += 1
            process = self._own[threading.get_ident()] = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_ONE_THREAD | dict(os.environ),
            )
        # A site's start-up code may print before the worker does.
        if not any(line.endswith(READY) for line in process.stdout or ()):
            raise self._death()
        self._false_starts = 0
        return process

    def _death(self) -> RuntimeError:
        with self._guard:
            process = self._own.pop(threading.get_ident())
        status = _end(process)
        how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        return RuntimeError(f"the worker process {how}")


def _end(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
    return process.wait()


def _leave_interrupts_to_the_main_thread() -> None:
    """A process inherits this, so Ctrl-C cannot reach one that is still starting."""
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
