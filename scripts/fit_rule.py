"""python -m scripts.fit_rule [GENERATIONS]: fit the constants of `dcfr-norm` to generated spots.

An evolution strategy lowers the geometric mean of the iterations to 0.1% of the pot. Each
generation meets other spots, so that no one spot's luck is fitted. The benchmark then judges the
outcome on spots from other seeds.
"""

import dataclasses
import math
import sys
import tempfile
from pathlib import Path

import numpy as np

import efgsolve
from efgsolve.methods.regret import NormedOptions
from scripts.benchmark.generated import generated_spot

SPREAD = 0.25  # of each constant's logarithm
PAIRS = 6  # of opposite trials in a generation
KEPT = 4
# Board cards, sequences, and the weight in the mean. Large trees matter most, but cost most too.
SPOTS = [*[(4, (150_000, 600_000), 1)] * 3, (3, (1_500_000, 3_000_000), 2)]
FIELDS = dataclasses.fields(NormedOptions)


def method_text(logs: np.ndarray) -> str:
    values = np.minimum(np.exp(logs), [field.metadata["most"] for field in FIELDS])
    pairs = zip(FIELDS, values, strict=True)
    return "dcfr-norm:" + ",".join(f"{field.name}={value:.3g}" for field, value in pairs)


def log_iterations(game: efgsolve.Game, method: str) -> float:
    """To the target, from the last check as if the gap fell with the square of the iterations."""
    result = efgsolve.solve(game, method, exploitability="0.1%", iterations=300, threads=1)
    return math.log(result.iterations) + math.log(result.gap / result.details["target_gap"]) / 2


def score(games: list[efgsolve.Game], method: str) -> float:
    logs = [log_iterations(game, method) for game in games]
    return float(np.average(logs, weights=[weight for *_, weight in SPOTS]))


def main(generations: int) -> None:
    generator = np.random.default_rng(0)
    mean = np.log([field.default for field in FIELDS])
    for generation in range(generations):
        with tempfile.TemporaryDirectory() as folder:
            games = [
                efgsolve.load_game(generated_spot(seed, cards, sequences, Path(folder)))
                for seed, (cards, sequences, _) in enumerate(SPOTS, generation * len(SPOTS))
            ]
        steps = SPREAD * generator.standard_normal((PAIRS, mean.size))
        trials = mean + np.concatenate([steps, -steps])
        best = np.argsort([score(games, method_text(trial)) for trial in trials])[:KEPT]
        mean += 0.7 * (trials[best].mean(axis=0) - mean)
        share = math.exp(score(games, method_text(mean)) - score(games, "dcfr-ahead"))
        print(f"{method_text(mean)}: {share:.2f} of the iterations of dcfr-ahead", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 30)
