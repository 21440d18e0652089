"""The cost of a run around its method: start-up, gap checks, and the estimate of memory."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import efgsolve
from efgsolve.methods.registry import method_class
from scripts.benchmark.measure import Figure, median_seconds, run_cli

ROOT = Path(__file__).resolve().parents[2]
LARGE_GAMES = ("rhode-island", "flop-spot", "texas-limit", "flop-holdem")


def start_up() -> Iterator[Figure]:
    imports = [sys.executable, "-c", "import numba, matplotlib.pyplot"]
    allowed = 1.5 * median_seconds(lambda: subprocess.run(imports, check=True), 5) + 1
    whole = median_seconds(lambda: run_cli("solve", "kuhn"), 5)
    yield Figure("a whole Kuhn run, kernels cached", whole, at_most=allowed, unit="s")


def gap_checks() -> Iterator[Figure]:
    """The share of `seconds` spent outside the method's steps, and the overshoot of the target."""
    for name, target in ("leduc", "0.05mbb"), ("turn-spot", "0.1%"), ("flop-spot", "0.1%"):
        game = efgsolve.load_game(name)
        efgsolve.solve(game, "dcfr+", iterations=5, threads=1)
        result, stepping = _solve_timing_steps(game, target)
        label = f"{name}, {result.iterations} iterations"
        share = 100 * (1 - stepping / result.seconds)
        yield Figure(f"{label}: checks and loop", share, at_most=10, unit="%")
        needed = _first_iteration_at(game, result.details["target_gap"], result.iterations)
        overshoot = 100 * (result.iterations / needed - 1)
        yield Figure(f"{label}: past the first that met the target", overshoot, unit="%")


def _solve_timing_steps(game: efgsolve.Game, target: str) -> tuple[efgsolve.Result, float]:
    method, spent = method_class("dcfr+"), [0.0]
    step = method.step

    def timed_step(self: object) -> None:
        start = time.perf_counter()
        step(self)
        spent[0] += time.perf_counter() - start

    with mock.patch.object(method, "step", timed_step):
        return efgsolve.solve(game, "dcfr+", exploitability=target, threads=1), spent[0]


def _first_iteration_at(game: efgsolve.Game, gap: float, iterations: int) -> int:
    every_iteration = mock.patch(
        "efgsolve.runs.monitor.Monitor._next_iteration", lambda monitor: len(monitor.checks) + 1
    )
    with every_iteration:
        return efgsolve.solve(game, "dcfr+", gap=gap, iterations=iterations).iterations


def memory_estimate() -> Iterator[Figure]:
    for name in LARGE_GAMES:
        for method in ("auto",) if name == "flop-holdem" else ("auto", "egt2", "prpda"):
            run_cli("solve", "leduc-13", "-m", method, "--precision", "single", "--iterations", 5)
            estimate = run_cli("info", name, "-m", method)[0]["memory_bytes"] / 1e6
            peak = run_cli("solve", name, "-m", method, "--iterations", 5)[1]
            label = f"{name}, {method}: estimate over the peak of {peak:,.0f} MB"
            yield Figure(label, estimate / peak, at_least=0.75, at_most=1.25)


def refusal() -> Iterator[Figure]:
    for command, status in ("info", 0), ("solve", 2):
        words = [sys.executable, "-m", "efgsolve", command, "texas-limit"]
        start = time.perf_counter()
        done = subprocess.run([*words, "--set", "abstraction=none"], capture_output=True)
        seconds = time.perf_counter() - start if done.returncode == status else float("inf")
        yield Figure(f"{command} on unabstracted limit hold'em", seconds, at_most=5, unit="s")


def eight_cold_jobs() -> Iterator[Figure]:
    """From a read-only copy of the package, with empty kernel and abstraction caches."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        site = folder / "site"
        shutil.copytree(ROOT / "efgsolve", site / "efgsolve", ignore=lambda *_: ["__pycache__"])
        shutil.copytree(ROOT / "games", site / "efgsolve/games")
        subprocess.run(["chmod", "-R", "a-w", site], check=True)
        installed = set(site.rglob("*"))
        settings = {"PYTHONPATH": str(site), "EFGSOLVE_CACHE": str(folder / "cache")}
        command = [sys.executable, "-B", "-m", "efgsolve", "solve", "rhode-island-10k", "--json"]
        jobs = [
            subprocess.Popen(
                [*command, "--iterations", "50", "--quiet", "-o", f"job{index}"],
                cwd=folder,
                env=os.environ | settings,
                stdout=subprocess.PIPE,
            )
            for index in range(8)
        ]
        outputs = [job.communicate()[0] for job in jobs]
        written = set(site.rglob("*")) - installed  # root is not stopped by permissions
    gaps = [json.loads(output)["gap"] for output in outputs if output]
    agreeing = max(map(gaps.count, gaps), default=0)
    yield Figure("jobs started together that succeed and agree", agreeing, at_least=8)
    yield Figure("files that they wrote into the installation", len(written), at_most=0)


BENCHMARKS = (start_up, gap_checks, memory_estimate, refusal, eight_cold_jobs)
