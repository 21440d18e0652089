"""python -m scripts.fit_rule [GENERATIONS]: fit the constants of `dcfr-norm` to generated spots.

An evolution strategy lowers the geometric mean of the iterations to 0.1% of the pot. Each
generation meets other spots, so that no one spot's luck is fitted. The benchmark then judges the
outcome on spots from other seeds.
"""

import dataclasses
import math
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import efgsolve
from efgsolve.methods.normed_regret import NormedOptions
from scripts.benchmark.generated import generated_spot

# Of each constant's logarithm.
SPREADS = {"q": 0.25, "evening": 0.15, "bend": 0.15, "lift": 0.2, "brake": 0.2}
OTHER_SPREAD = 0.5
PAIRS = 6  # of opposite trials in a generation
KEPT = 4
# Board cards, and sequences. Flops would take ten times as long.
SPOTS = [(4, (500_000, 1_500_000))] * 3
# Lower, the first two would reach 0.1% sooner but let the gap jump later. The last costs time.
HELD = "alpha", "fade", "ahead"
FIELDS = [field for field in dataclasses.fields(NormedOptions) if field.name not in HELD]


def method_text(logs: np.ndarray) -> str:
    values = np.minimum(np.exp(logs), [field.metadata["most"] for field in FIELDS])
    pairs = zip(FIELDS, values, strict=True)
    return "dcfr-norm:" + ",".join(f"{field.name}={value:.3g}" for field, value in pairs)


def log_iterations(game: efgsolve.Game, method: str) -> float:
    """To the target, from the last check as if the gap fell with the square of the iterations."""
    result = efgsolve.solve(game, method, exploitability="0.1%", iterations=300, threads=1)
    return math.log(result.iterations) + math.log(result.gap / result.details["target_gap"]) / 2


def score(games: list[efgsolve.Game], method: str) -> float:
    return float(np.mean([log_iterations(game, method) for game in games]))


def main(generations: int) -> None:
    generator = np.random.default_rng(0)
    mean = np.log([field.default for field in FIELDS])
    spreads = [SPREADS.get(field.name, OTHER_SPREAD) for field in FIELDS]
    for generation in range(generations):
        with tempfile.TemporaryDirectory() as folder:
            games = [
                efgsolve.load_game(generated_spot(seed, cards, sequences, Path(folder)))
                for seed, (cards, sequences) in enumerate(SPOTS, generation * len(SPOTS))
            ]
        steps = spreads * generator.standard_normal((PAIRS, mean.size))
        trials = mean + np.concatenate([steps, -steps])
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            scores = list(pool.map(partial(score, games), map(method_text, trials)))
        best = np.argsort(scores)[:KEPT]
        mean += 0.7 * (trials[best].mean(axis=0) - mean)
        print(f"{method_text(mean)} after trials of {np.exp(scores).round()}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 12)
