"""What the benchmarks share: figures with targets, the unit of time, and measured commands."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

PASS_ENTRIES = 2**25


@dataclass(frozen=True)
class Figure:
    label: str
    measured: float
    at_most: float | None = None
    at_least: float | None = None
    unit: str = ""

    @property
    def met(self) -> bool:
        low_enough = self.at_most is None or self.measured <= self.at_most
        return low_enough and (self.at_least is None or self.measured >= self.at_least)

    def __str__(self) -> str:
        limits = ((">=", self.at_least), ("<=", self.at_most))
        target = " ".join(f"{sign} {_number(limit)}" for sign, limit in limits if limit is not None)
        verdict = "" if not target else "ok" if self.met else "MISSED"
        measured = f"{_number(self.measured):>12} {self.unit:<8}"
        return f"{self.label:<66} {measured} {target:<22} {verdict}".rstrip()


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def median_seconds(work: Callable[[], object], repeats: int = 9) -> float:
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def one_pass() -> float:
    """Seconds to add two float32 arrays of `PASS_ENTRIES`: a unit that travels between machines.

    Measured anew beside each figure, because it drifts on a shared host.
    """
    first, second = np.ones((2, PASS_ENTRIES), np.float32)
    return median_seconds(lambda: np.add(first, second, out=first), 31)


# A child's peak starts from its parent's size, so a small process stands between.
_WATCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, time.perf_counter() - start)
sys.exit(status)
"""


def run_cli(
    *arguments: object, launcher: tuple[str, ...] = (), environment: Mapping[str, str] | None = None
) -> tuple[Any, float, float]:
    """Run `efgsolve ... --json`: its output, the peak MB of its largest process, and seconds."""
    words = [str(argument) for argument in arguments]
    with tempfile.TemporaryDirectory() as folder:
        if words[0] in ("solve", "compare") and not {"-o", "--out"} & set(words):
            words += ["-o", os.path.join(folder, "run")]
        command = [*launcher, sys.executable, "-P", "-m", "efgsolve", *words, "--json"]
        done = subprocess.run(
            [sys.executable, "-c", _WATCHER, *command],
            capture_output=True,
            text=True,
            env=environment,
        )
    if done.returncode not in (0, 3):
        raise RuntimeError(f"efgsolve {' '.join(words)} failed:\n{done.stderr}")
    output, _, costs = done.stdout.rstrip().rpartition("\n")
    peak, seconds = costs.split()
    peak_bytes = int(peak) * (1 if sys.platform == "darwin" else 1024)
    return json.loads(output), peak_bytes / 1e6, float(seconds)


def solved(game: object, *options: object) -> tuple[Any, float]:
    """The summary and peak MB of the median of three solves, so that none is the one to compile."""
    runs = [run_cli("solve", game, *options) for _ in range(3)]
    summaries = sorted((summary for summary, _, _ in runs), key=lambda each: each["seconds"])
    return summaries[1], statistics.median(peak for _, peak, _ in runs)
