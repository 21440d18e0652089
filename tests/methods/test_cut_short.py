"""Linear programs that take minutes, and what ends them sooner."""

import json
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest

import efgsolve
from efgsolve.core import highs
from efgsolve.errors import CutShortError
from efgsolve.methods import choice
from scripts.waiting import has_ended, wait_for
from tests.methods.samples import advance, arrays, random_matrix, sample, start

SLOW = ("random-matrix", "--set", "random.rows=1400", "--set", "random.columns=1400")


def worker_of(job):
    return wait_for(psutil.Process(job.pid).children, pause=0.05)[0]


@pytest.fixture
def slow_job(tmp_path):
    command = [sys.executable, "-m", "efgsolve", "solve", *SLOW, "-m", "lp", "-o", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as job:
        yield job
        job.kill()


@pytest.mark.parametrize("to_worker_too", [False, True])
def test_sigterm_ends_the_program_with_valid_bounds(slow_job, to_worker_too, tmp_path):
    worker = worker_of(slow_job)
    slow_job.terminate()
    if to_worker_too:
        worker.terminate()
    assert slow_job.wait() == 143
    assert b"Warning" not in slow_job.stderr.read()
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["status"], summary["iterations"]) == ("interrupted", 0)
    assert summary["lower"] < 0 < summary["upper"]
    assert not worker.is_running()


def test_a_killed_job_leaves_no_worker(slow_job):
    worker = worker_of(slow_job)
    wait_for(lambda: sum(worker.cpu_times()[:2]) >= 3, pause=0.05)  # well inside HiGHS
    slow_job.send_signal(signal.SIGKILL)
    wait_for(lambda: has_ended(worker), seconds=3)


def test_a_worker_that_dies_is_an_error_and_no_traceback(slow_job):
    worker_of(slow_job).kill()
    assert slow_job.wait() == 2
    assert b"runs HiGHS died" in slow_job.stderr.read()


def test_auto_out_of_time_in_the_program_keeps_the_regret_strategy(monkeypatch):
    monkeypatch.setattr(choice, "SHORT_TRIAL", 20)
    game = random_matrix(1400, 1400)
    result = efgsolve.solve(game, gap=1e-12, time=2)
    assert (result.details["stopped_by"], result.details["picked"]) == ("time", ["dcfr+"])
    assert result.gap == efgsolve.solve(game, "dcfr+", iterations=20).gap


@pytest.mark.parametrize(("name", "text"), [("leduc", "lp"), ("blotto", "column-generation")])
def test_a_step_cut_short_changes_nothing_and_the_worker_gives_the_same_bits(
    name, text, monkeypatch
):
    expected = advance(start(sample(name), text), 3)
    monkeypatch.setattr(highs, "QUICK_NONZEROS", 0)
    stops = [True, True]
    method = start(sample(name), text, should_stop=lambda: bool(stops and stops.pop()))
    with pytest.raises(CutShortError):
        method.step()
    np.testing.assert_equal(arrays(advance(method, 3).state()), arrays(expected.state()))
