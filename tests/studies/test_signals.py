"""A batch ends soon, whatever is killed and whenever, and the same command then completes it."""

import json
import signal
import subprocess
import sys

import pytest

from scripts.stress_batch import TARGETS, Stress
from scripts.waiting import wait_for


@pytest.fixture(scope="module")
def stress(tmp_path_factory):
    return Stress(tmp_path_factory.mktemp("stress"), runs=8, iterations=400)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("target", TARGETS)
def test_a_signal_at_a_random_time(stress, target, number):
    assert stress.trial(target, number, seed=number) < 10


def test_a_rank_that_has_finished_stops_with_the_others(tmp_path):
    command = "batch", "leduc", "--vary", "ante=1,2", "--gap", 0, "-m", "cfr", "-o", tmp_path
    arguments = [sys.executable, "-m", "efgsolve", *map(str, command), "--iterations"]
    subprocess.run([*arguments, "5"], capture_output=True, timeout=90)
    done = tmp_path / "ante=1/summary.json"
    done.write_text(json.dumps(json.loads(done.read_text()) | {"gap": 0}))
    launcher = sys.executable.rpartition("/")[0] + "/mpiexec", "-n", "2"
    streams = {"stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*launcher, *arguments, "1e9", "--mpi"], **streams) as job:
        wait_for((tmp_path / ".ante=2.tighter/gap.csv").exists)
        job.terminate()
        errors = job.communicate(timeout=30)[1]
    assert ("stopped by SIGTERM" in errors, "Abort" in errors, "rank" in errors) == (
        True,
        False,
        False,
    )
    assert (tmp_path / ".ante=2.tighter/checkpoint.npz").exists()
