"""Runs the tests against each mutant in a forked process. Mutants exist in memory only."""

import gc
import importlib
import os
import resource
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib.machinery import ModuleSpec
from multiprocessing import Pipe
from pathlib import Path
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any, NoReturn

import pytest

from tests.mutation.mutants import Mutant

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "verify"
TESTS = ROOT / "tests" / "verify"
KILLED, TIMED_OUT, SURVIVED = "killed", "timed out", "survived"

_CPU_SECONDS = 20
_BYTES = 4 * 2**30
_TEST_FAILED = 86  # an exit status that nothing else gives, so that our own faults never count as kills
_LIBRARIES = ("numpy", "pandas", "scipy.sparse", "flint", "signtest", "hypothesis")


class BrokenRunError(Exception):
    """The run proves nothing."""


def outcomes(sources: dict[str, str], mutants: list[Mutant]) -> Iterator[tuple[Mutant, str]]:
    """`sources` has the text of every module of the package, which later edits to its files cannot change."""
    for library in _LIBRARIES:
        importlib.import_module(library)
    code = {module: compile(source, _filename(module), "exec") for module, source in sources.items()}
    in_functions = [mutant for mutant in mutants if mutant.function]
    reader, writer = Pipe(duplex=False)
    server = _fork(partial(_pytest, code, _Swapper(sources, in_functions, writer.send)))
    writer.close()
    with suppress(EOFError):  # the server's status says why
        yield from ((mutant, reader.recv()) for mutant in in_functions)
    if _wait(server):
        raise BrokenRunError(f"the tests did not run; check that `pytest {TESTS.relative_to(ROOT)}` passes")
    for mutant in mutants:
        if not mutant.function:
            mutated = code | {
                mutant.module: mutant.compiled(sources[mutant.module], _filename(mutant.module))
            }
            yield mutant, _outcome(partial(_pytest, mutated, _FirstFailure(mutant.module)))


def _filename(module: str) -> str:
    return str(PACKAGE / f"{module}.py")


def _import_name(module: str) -> str:
    return f"{PACKAGE.name}/{module}".removesuffix("/__init__").replace("/", ".")


def _fork(work: Callable[[], object]) -> int:
    sys.stdout.flush()
    if child := os.fork():
        return child
    try:
        work()
        os._exit(0)
    except BaseException:
        traceback.print_exc()
        os._exit(1)


def _wait(child: int) -> int:
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def _outcome(run_tests: Callable[[], object]) -> str:
    def limited() -> None:
        for kind, most in ((resource.RLIMIT_CPU, _CPU_SECONDS), (resource.RLIMIT_AS, _BYTES)):
            resource.setrlimit(kind, (most, resource.getrlimit(kind)[1]))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        run_tests()

    status = _wait(_fork(limited))
    # FLINT aborts when it runs out of memory or divides by zero.
    known = {0: SURVIVED, _TEST_FAILED: KILLED, -signal.SIGABRT: KILLED, -signal.SIGXCPU: TIMED_OUT}
    if status not in known:
        raise BrokenRunError(f"a test process ended with status {status}")
    return known[status]


def _pytest(code: dict[str, CodeType], plugin: object) -> NoReturn:
    sys.meta_path.insert(0, _Importer(code))
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    os.environ.pop("PYTEST_ADDOPTS", None)
    options = ["--assert=plain", "--capture=no", "-pno:cacheprovider", "-pno:terminal", "-pno:faulthandler"]
    os._exit(pytest.main([str(TESTS), *options], plugins=[plugin]))


class _Importer:
    """Serves the package from code objects, so that no mutant reaches a file or a bytecode cache."""

    def __init__(self, code: dict[str, CodeType]) -> None:
        self.code = {_import_name(module): body for module, body in code.items()}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        loader: Any = self
        if name not in self.code:
            return None
        return ModuleSpec(name, loader, is_package=self.code[name].co_filename.endswith("__init__.py"))

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        exec(self.code[module.__name__], vars(module))


def _own_first(items: list[pytest.Item], module: str) -> list[pytest.Item]:
    return sorted(
        items,
        key=lambda item: (
            item.path.stem != f"test_{Path(module).name}",
            item.path.parent.name != Path(module).parent.name,
        ),
    )


class _FirstFailure:
    """A pytest plugin that ends the process at the first failure, before pytest takes time to describe it."""

    def __init__(self, module: str = "") -> None:
        self.module = module

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = _own_first(items, self.module)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            os._exit(_TEST_FAILED)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if call.excinfo is not None:
            os._exit(_TEST_FAILED)


class _Swapper(_FirstFailure):
    """Collects once. Each fork then swaps one function's code, and runs the tests that call that function."""

    def __init__(self, sources: dict[str, str], mutants: list[Mutant], send: Callable[[str], None]) -> None:
        super().__init__()
        self.sources, self.mutants, self.send = sources, mutants, send

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        for module in self.sources:
            importlib.import_module(_import_name(module))
        gc.unfreeze()  # conftest.py has frozen the functions, which hides them
        self.functions = {_name(f.__code__): f for f in gc.get_objects() if type(f) is FunctionType}
        calls = _calls(session.items)
        gc.freeze()  # or each fork's collector copies the whole heap
        for mutant in self.mutants:
            name = _filename(mutant.module), mutant.function
            items = [item for item, called in zip(session.items, calls, strict=True) if name in called]
            self.send(_outcome(partial(self._try, mutant, _own_first(items, mutant.module))))
        return True

    def _try(self, mutant: Mutant, items: list[pytest.Item]) -> None:
        module = mutant.compiled(self.sources[mutant.module], _filename(mutant.module))
        (code,) = (code for code in _nested(module) if code.co_qualname == mutant.function)
        self.functions[_name(code)].__code__ = code
        for item in items:
            _run(item)


def _run(item: pytest.Item) -> None:
    item.config.hook.pytest_runtest_protocol(item=item, nextitem=None)


def _calls(items: list[pytest.Item]) -> list[set[tuple[str, str]]]:
    """The functions that each test calls. A fork finds them, so that no cache is warm for the mutants."""
    reader, writer = Pipe(duplex=False)

    def trace_all() -> None:
        calls: list[set[tuple[str, str]]] = []

        def note(frame: FrameType, event: str, argument: object) -> None:
            if frame.f_code.co_filename.startswith(prefix):
                calls[-1].add(_name(frame.f_code))

        prefix = str(PACKAGE)
        sys.settrace(note)
        for item in items:
            calls.append(set())
            _run(item)
        writer.send(calls)

    child = _fork(trace_all)
    writer.close()
    try:
        return list(reader.recv())
    except EOFError:
        os._exit(_TEST_FAILED)
    finally:
        _wait(child)


def _name(code: CodeType) -> tuple[str, str]:
    return code.co_filename, code.co_qualname


def _nested(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested(constant)
