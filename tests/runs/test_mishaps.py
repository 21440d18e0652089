"""What schedulers and full disks do to a job. Jobs are forked, which spares their start-up."""

import json
import multiprocessing
import os
import random
import resource
import signal
import sys
import time
from contextlib import contextmanager

import numpy as np
import pytest

import efgsolve
from efgsolve.runs.storage import store
from scripts import waiting
from tests.cli.invoke import invoke

LEDUC = ("solve", "leduc", "-m", "cfr+", "--json", "--resume")
ENDLESS = ("--iterations", 10**9)

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


@pytest.fixture(autouse=True)
def loaded_kernels(tmp_path_factory, without_plots):
    assert invoke(*LEDUC, "--iterations", 5, "-o", tmp_path_factory.mktemp("warm")).status == 0


@contextmanager
def job(*arguments):
    process = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(invoke(*arguments).status)
    )
    process.start()
    try:
        yield process
    finally:
        process.kill()
        process.join()


def wait_for(condition, process):
    waiting.wait_for(lambda: condition() or not process.is_alive(), pause=0.001)
    assert condition()


def stamp(path):
    return path.stat().st_mtime_ns if path.exists() else None


def test_fifty_kills_lose_no_checkpointed_work_and_change_no_bit(tmp_path):
    chance = random.Random(0)
    checkpoint = tmp_path / "checkpoint.npz"
    killed_while_writing = 0
    for _ in range(50):
        before = stamp(checkpoint)
        with job(*LEDUC, *ENDLESS, "-o", tmp_path, "--checkpoint-every", 0) as process:
            if chance.random() < 0.8:
                wait_for(lambda: stamp(checkpoint) != before, process)  # noqa: B023
            time.sleep(chance.uniform(0, 0.01))
        assert process.exitcode == -signal.SIGKILL
        killed_while_writing += any(tmp_path.glob(".checkpoint.npz.*"))
    assert killed_while_writing > 0

    reached = invoke(*LEDUC, "-o", tmp_path, "--iterations", 1).json["iterations"]
    assert reached >= 30
    resumed = efgsolve.load_run(tmp_path)
    whole = efgsolve.solve(efgsolve.load_game("leduc"), "cfr+", iterations=reached)
    np.testing.assert_equal(dict(resumed.strategy.arrays), dict(whole.strategy.arrays))
    np.testing.assert_equal(resumed.curve.gap, whole.curve.gap)
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 143), (signal.SIGINT, 130)])
def test_a_signal_leaves_results_and_a_checkpoint(number, status, tmp_path):
    with job(*LEDUC, *ENDLESS, "-o", tmp_path) as process:
        wait_for((tmp_path / "gap.csv").exists, process)
        os.kill(process.pid, number)
        process.join()
    assert process.exitcode == status
    stopped = efgsolve.load_run(tmp_path)
    assert stopped.status == "interrupted"
    assert efgsolve.evaluate(stopped.strategy.game, tmp_path).gap == pytest.approx(stopped.gap)
    resumed = invoke(*LEDUC, "-o", tmp_path, "--iterations", stopped.iterations + 1)
    assert f"resuming at iteration {stopped.iterations}" in resumed.stderr


def test_an_interrupted_comparison_keeps_what_it_has_and_resumes(tmp_path):
    compare = ("compare", "leduc", "-m", "cfr+", "-m", "dcfr", "-o", tmp_path, "--resume")
    with job(*compare, *ENDLESS) as process:
        wait_for((tmp_path / "cfr+/gap.csv").exists, process)
        process.terminate()
        process.join()
    assert process.exitcode == 143
    assert {path.name for path in tmp_path.iterdir()} == {"cfr+", "compare.csv", "compare.png"}
    reached = json.loads((tmp_path / "cfr+/summary.json").read_text())["iterations"]
    runs = invoke(*compare, "--iterations", 1, "--json").json["runs"]
    assert [run["iterations"] for run in runs] == [reached, 1]


@pytest.mark.parametrize("flag", ["--resume", "--force"])
def test_a_second_job_on_a_run_directory_is_refused(flag, tmp_path):
    with job(*LEDUC, *ENDLESS, "-o", tmp_path) as process:
        wait_for((tmp_path / "gap.csv").exists, process)
        refusal = invoke("solve", "leduc", "-m", "cfr+", "-o", tmp_path, flag)
        assert process.is_alive()
    assert refusal.status == 2
    assert "another job is using" in refusal.stderr


def test_the_curve_can_be_read_while_the_run_goes_on(tmp_path):
    curve = tmp_path / "gap.csv"
    with job(*LEDUC, *ENDLESS, "-o", tmp_path) as process:
        wait_for(lambda: curve.exists() and curve.read_text().count("\n") > 5, process)
    assert curve.read_text().splitlines()[1].startswith("2,4,")
    assert "no strategy.npz" in invoke("evaluate", "leduc", tmp_path).stderr


def test_a_full_disk_is_a_clear_error_and_the_last_checkpoint_survives(tmp_path):
    invoke(*LEDUC, "-o", tmp_path, "--iterations", 10)
    good = (tmp_path / "checkpoint.npz").read_bytes()

    def on_full_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(good) // 2, len(good) // 2))
        outcome = invoke(*LEDUC, "-o", tmp_path, "--iterations", 20)
        messages.put((outcome.status, outcome.stderr))

    context = multiprocessing.get_context("fork")
    messages = context.SimpleQueue()
    process = context.Process(target=on_full_disk)
    process.start()
    process.join()
    assert process.exitcode == 0
    status, stderr = messages.get()
    assert status == 2
    assert "checkpoint.npz: cannot write here: File too large" in stderr
    assert (tmp_path / "checkpoint.npz").read_bytes() == good
    assert invoke(*LEDUC, "-o", tmp_path, "--iterations", 20).json["iterations"] == 20


def test_only_a_new_and_cheap_run_does_not_wait_for_the_disk(tmp_path, monkeypatch):
    def waits(folder, iterations):
        synced = []
        monkeypatch.setattr(os, "fsync", synced.append)
        invoke(*LEDUC, "--iterations", iterations, "-o", tmp_path / folder)
        return len(synced)

    monkeypatch.setattr(store, "CHEAP_SECONDS", 1e9)
    assert waits("resumed", 5) == 0
    assert waits("resumed", 9) >= 4  # the checkpoint, strategy, curve and summary
    monkeypatch.setattr(store, "CHEAP_SECONDS", 0.0)
    assert waits("long", 5) >= 4
