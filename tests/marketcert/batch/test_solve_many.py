import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from functools import partial

import psutil
import pytest

from marketcert import InputError, Market, check_certificate, solve, solve_many
from marketcert.batch.dispatch import run
from marketcert.batch.parcels import attempt


def test_results_are_those_of_solve_in_order_with_failures_in_place(markets):
    class Local:  # cannot be pickled
        def __str__(self):
            return "ann"

    good = [
        *markets(20),
        Market({Local(): {1: 2, ("a", 1): 1}, "bo": {1: 1}}),
        Market([[[[3, 1], [1, None]], 2], [1, 2]], model="price-discrimination"),
        Market.from_exponents([[10**30, 1], [2, 3]], "3/2"),
    ]
    before = psutil.Process().children()
    bad, *results = solve_many(iter([[[1, 2]], *good]), jobs=2)
    assert psutil.Process().children() == before
    assert isinstance(bad, InputError)
    assert "expected a Market" in str(bad)
    for market, result in zip(good, results, strict=True):
        assert result.to_json() == solve(market).to_json()
        assert result.allocation == solve(market).allocation
        assert check_certificate(result.to_dict()).ok


def test_an_error_in_the_solver_stays_in_its_place(markets):
    given = [*markets(30, size=2), Market.from_exponents([[1]], 2), *markets(3)]
    with ThreadPoolExecutor(1) as threads:
        results = solve_many(given, threads, method="fptas", epsilon="1/2")
        assert threads.submit(int).result() == 0  # the caller's executor stays open
    assert "powers of alpha" in str(results.pop(30))
    del given[30]
    assert results == [solve(market, "fptas", "1/2") for market in given]


def test_a_market_that_kills_its_worker_fails_alone(markets, fatal_market):
    good = markets(8)
    results = solve_many([*good[:3], fatal_market, *good[3:]], jobs=2)
    assert repr(results.pop(3)) == "RuntimeError('failed twice: the worker process was killed by signal 9')"
    assert results == list(map(solve, good))


def test_a_broken_process_pool_of_the_caller_costs_no_other_result(markets, fatal_market, caplog):
    good = markets(8)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        results = solve_many([*good[:3], fatal_market, *good[3:]], pool)
    assert isinstance(results.pop(3), RuntimeError)
    assert results == list(map(solve, good))
    assert "The executor broke" in caplog.text


def test_a_worker_killed_in_the_middle_of_its_reply_is_no_hang():
    half_a_reply = """
import inspect, os, pickle
pipe = next(call.frame.f_locals["replies"] for call in inspect.stack() if call.function == "serve")
pipe.write(pickle.dumps(bytes(10**6))[:500_000])
pipe.flush()
os.kill(os.getpid(), 9)"""
    tasks = [partial(exec, half_a_reply, {}), partial(int, "7")]
    outcomes = dict(run(tasks.__getitem__, 2, None, 1))
    assert "killed by signal 9" in str(outcomes[0])
    assert outcomes[1] == 7


def test_a_worker_killed_from_outside_costs_nothing():
    with closing(run(lambda _: os.getpid, 50, None, 1)) as outcomes:
        number, victim = next(outcomes)
        os.kill(victim, signal.SIGKILL)
        pids = {number: victim} | dict(outcomes)
    assert sorted(pids) == list(range(50))
    assert len(set(pids.values())) == 2
    assert all(isinstance(pid, int) for pid in pids.values())


def test_workers_that_cannot_start_are_given_up(markets, monkeypatch):
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    assert all("worker processes do not start" in str(result) for result in solve_many(markets(50)))


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import enum, marketcert as m\n"
        "print('started')\n"
        "Good = enum.Enum('Good', 'tea')\n"
        "print(m.solve_many([m.Market([{Good.tea: 1}], budgets=[3])])[0].prices[Good.tea])\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("started\n3\n", "")


def test_a_worker_of_another_release_is_refused():
    with pytest.raises(RuntimeError, match=r"the client has 0\.0\.0"):
        attempt("0.0.0", [pickle.dumps(int)])


def test_no_markets():
    assert solve_many([]) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"markets": Market([[1]])}, "a list of Markets"),
        ({"markets": "market.csv"}, "a list of Markets"),
        ({"markets": {"a": Market([[1]])}}, "a list of Markets"),
        ({"method": "fast"}, "unknown method"),
        ({"method": "fptas"}, "needs an epsilon"),
        ({"method": "fptas", "epsilon": 0}, "positive"),
        ({"jobs": 0}, "positive whole number"),
        ({"jobs": 2, "executor": ThreadPoolExecutor(1)}, "its own workers"),
        ({"executor": 4}, "executor must be"),
        ({"executor": ""}, "address is empty"),
    ],
)
def test_arguments_that_suit_no_market_are_raised(arguments, message):
    with pytest.raises(InputError, match=message):
        solve_many(**{"markets": [Market([[1]])]} | arguments)
