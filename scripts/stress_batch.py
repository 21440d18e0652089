"""Sends signals to a batch at random times: `python -m scripts.stress_batch [TRIALS]`.

Each trial signals the job, its process group or a worker, and times how long the last of them
lives on. The same command must then complete the batch, with the results of an undisturbed one.
"""

import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from efgsolve.poker.cards.deck import cards_text
from scripts.waiting import has_ended, wait_for

TARGETS = ("parent", "group", "worker")
PATIENCE_SECONDS = 60


class Stress:
    def __init__(self, folder: Path, runs: int, iterations: int) -> None:
        generator = random.Random(0)
        boards = ",".join(cards_text(generator.sample(range(52), 5)) for _ in range(runs))
        self._folder = folder
        self._command = [sys.executable, "-m", "efgsolve", "batch", "river-spot", "--json", "-q"]
        self._command += ["--boards", boards, "--iterations", str(iterations), "-m", "dcfr+"]
        self._expected = self._completed(folder / "undisturbed")

    def trial(self, target: str, number: int, seed: int) -> float:
        """The seconds from the signal until no process of the batch is left."""
        generator, folder = random.Random(seed), self._folder / f"{target}-{number}-{seed}"
        command = [*self._command, "--threads", "2", "-o", str(folder)]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, start_new_session=True) as job:
            try:
                parent = psutil.Process(job.pid)
                wait_for(lambda: len(parent.children()) == 2)
                workers, solved = parent.children(), generator.randrange(len(self._expected))
                wait_for(lambda: len(list(folder.glob("*/summary.json"))) >= solved)
                time.sleep(generator.uniform(0, 0.03 if solved else 1.0))
                sent = time.monotonic()
                pids = {
                    "parent": job.pid,
                    "group": -job.pid,
                    "worker": generator.choice(workers).pid,
                }
                with suppress(ProcessLookupError):  # it has just finished
                    os.kill(pids[target], number)
                wait_for(lambda: all(map(has_ended, [parent, *workers])))
                seconds = time.monotonic() - sent
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(job.pid, signal.SIGKILL)
        assert job.returncode in (0, -number, 128 + number), job.returncode
        assert self._completed(folder) == self._expected
        return seconds

    def _completed(self, folder: Path) -> list[tuple[str, float, float]]:
        command = [*self._command, "--threads", "1", "-o", str(folder)]
        done = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=PATIENCE_SECONDS)
        return [(run["board"], run["value"], run["gap"]) for run in json.loads(done.stdout)["runs"]]


def main(trials: int) -> None:
    generator, longest = random.Random(0), dict[tuple[str, str], list[float]]()
    with tempfile.TemporaryDirectory() as folder:
        stress = Stress(Path(folder), runs=12, iterations=1500)
        for seed in range(trials):
            target, number = (
                generator.choice(TARGETS),
                generator.choice([signal.SIGTERM, signal.SIGKILL]),
            )
            longest.setdefault((target, number.name), []).append(stress.trial(target, number, seed))
    for (target, name), seconds in sorted(longest.items()):
        print(f"{name} to the {target}: {len(seconds)} trials, the longest {max(seconds):.1f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 50)
