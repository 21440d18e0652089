"""Abstractions: building and solving Texas hold'em, and what GameShrink costs in the real game."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
from threadpoolctl import threadpool_limits

import efgsolve
from efgsolve.core.threads import using_threads
from efgsolve.poker.rules.situation import Situation
from efgsolve.system.files import cache_folder
from scripts.benchmark.measure import Figure, median_seconds, run_cli, solved

TWO_CORES = ("--threads", 2)


@contextmanager
def no_cached_abstractions() -> Iterator[None]:
    """Compiled kernels are kept."""
    kernels = cache_folder("kernels").absolute()
    kernels.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "kernels").symlink_to(kernels)
        with mock.patch.dict(os.environ, EFGSOLVE_CACHE=folder):
            yield


def texas_small() -> Iterator[Figure]:
    with no_cached_abstractions():
        _, _, seconds = run_cli("solve", "texas-limit-small", *TWO_CORES)
    yield Figure("texas-limit-small, built and solved", seconds, at_most=60, unit="s")


def texas_build() -> Iterator[Figure]:
    with no_cached_abstractions():
        summary, peak, _ = run_cli("solve", "texas-limit", "--iterations", 1, *TWO_CORES)
    yield Figure("sequences a player", min(summary["sequences"]), at_least=17e6)
    yield Figure("build, two threads", summary["setup_seconds"], at_most=600, unit="s")
    yield Figure("peak", peak, at_most=2000, unit="MB")


def texas_solve() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        run = Path(folder, "run")
        target = ("--exploitability", "10mbb")
        summary, _, _ = run_cli("solve", "texas-limit", *target, *TWO_CORES, "-o", run)
        folds = _worst_fold_of_aces(efgsolve.load_run(run).strategy)
    yield Figure("to 10 mbb/hand, two threads", summary["seconds"], at_most=900, unit="s")
    yield Figure("value to the small blind", 500 * summary["value"], unit="mbb")
    yield Figure("most that aces fold before the flop", folds, at_most=1e-3)


def _worst_fold_of_aces(strategy: efgsolve.Strategy) -> float:
    game, aces = strategy.game, np.array([[51, 50]], np.uint8)
    return max(
        game.positions.played(strategy, Situation(index, ()), aces)[node.actions.index("f"), 0]
        for index, node in enumerate(game.tree.nodes)
        if node.round == 0 and "f" in node.actions
    )


def texas_memory() -> Iterator[Figure]:
    for method, most in ("egt2", 2000), ("prpda", None):
        _, peak = solved("texas-limit", "-m", method, "--iterations", 5)
        yield Figure(f"{method}'s peak", peak, at_most=most, unit="MB")


def texas_product() -> Iterator[Figure]:
    problem = efgsolve.load_game("texas-limit").problem()
    gradient, strategy = (treeplex.uniform(np.float32) for treeplex in problem.domains)
    square, wide = np.ones((2401, 2401), np.float32), np.ones((2401, 9639), np.float32)
    with using_threads(1), threadpool_limits(1):
        ours = median_seconds(lambda: problem.operator.gradient(0, strategy, gradient), 3)
        numpys = median_seconds(lambda: square @ wide, 3)
    yield Figure("product against numpy's 2401x2401x9639", ours / numpys, 1.3, unit="times")


def gameshrink_cost() -> Iterator[Figure]:
    result = efgsolve.solve(efgsolve.load_game("rhode-island-gameshrink"), gap=0.002)
    real = efgsolve.evaluate(efgsolve.load_game("rhode-island"), result.strategy)
    yield Figure("GameShrink's gap in the exact game", real.gap, 1.7, 1.5, "chips")


BENCHMARKS = (texas_small, texas_build, texas_solve, texas_memory, texas_product, gameshrink_cost)
