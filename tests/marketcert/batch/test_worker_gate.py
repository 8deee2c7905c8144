"""The command does not check a worker's certificate again, so the worker's own gate must stop a fault."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from marketcert import Market, solve
from marketcert.batch.folder import Batch
from marketcert.kinds.segments import Segments


@pytest.mark.parametrize("fault", ["of another market", "not checked"])
def test_a_faulty_solver_on_a_worker_leaves_no_certificate(tmp_path, monkeypatch, fault):
    (tmp_path / "m.json").write_text('{"values": [[1, 2], [2, 1]]}')
    answers = {
        "of another market": solve(Market([[1, 3], [2, 1]]))._accepted,
        "not checked": solve(Market([[1, 2], [2, 1]]))._solution,
    }
    batch = Batch([str(tmp_path / "m.json")], str(tmp_path / "out"), "auto", None, {})
    with ThreadPoolExecutor(1) as workers:  # threads, so that the fault reaches them
        with monkeypatch.context() as patch:
            patch.setattr(Segments, "solve", lambda *_: answers[fault])
            [(_, fate)] = batch.run(workers, None)
        assert isinstance(fate, Exception)
        assert not os.listdir(tmp_path / "out")
        assert list(batch.run(workers, None)) == [(0, "solved")]
