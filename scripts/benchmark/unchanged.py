"""For a change that should alter no result: every method's bits and time against a revision."""

from collections.abc import Iterator

from efgsolve.methods.registry import METHODS
from scripts.benchmark.measure import Figure
from scripts.benchmark.revision import Pair

SEQUENCE_METHODS = [name for name in METHODS if name not in ("ellipsoid", "column-generation")]
MATVECS = {
    "leduc": 800,
    "turn-spot": 24,
    "random-matrix": 800,
}  # many short turns even out the host


def same_bits(pair: Pair) -> Iterator[Figure]:
    for game, matvecs in MATVECS.items():
        for method in SEQUENCE_METHODS:
            if (game, method) != ("turn-spot", "lp"):
                ours, theirs = pair.solve(game, method=method, matvecs=matvecs, threads=1, turns=11)
                is_same = ours["digest"] == theirs["digest"]
                label = f"{game}, {method}: {'the same bits' if is_same else 'OTHER BITS'}"
                yield Figure(label, is_same * ours["speed_up"], at_least=0.97, unit="times")


COMPARISONS = (same_bits,)
