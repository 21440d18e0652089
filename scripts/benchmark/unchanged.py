"""For a change that should alter no result: every method's bits and time against a revision."""

import statistics
import tempfile
from collections.abc import Iterator

from efgsolve.formats.bundled import bundled_games
from efgsolve.methods.registry import METHODS
from scripts.benchmark.measure import Figure
from scripts.benchmark.revision import NO_LOSS, Pair

SEQUENCE_METHODS = [
    n for n, own in METHODS.items() if "pairwise" not in own and "sampled" not in own
]
MATVECS = {"leduc": 800, "turn-spot": 24, "random-matrix": 800}
TURNS = 11  # many short ones even out the host
TOO_LARGE = (
    "texas-limit-exact",
    "texas-limit-large",
    "texas-limit-sampled",
    "texas-nolimit",
    "heads-up",
    "button-vs-blind",
)


def same_bits(pair: Pair) -> Iterator[Figure]:
    """A run takes milliseconds and its time may be off by a third, so the median is judged."""
    for game, matvecs in MATVECS.items():
        methods = [name for name in SEQUENCE_METHODS if (game, name) != ("turn-spot", "lp")]
        runs = {
            m: pair.solve(game, method=m, matvecs=matvecs, threads=1, turns=TURNS) for m in methods
        }
        changed = [
            name for name, (ours, theirs) in runs.items() if ours["digest"] != theirs["digest"]
        ]
        yield Figure(f"{game}: methods with other bits {changed}", len(changed), at_most=0)
        speed_up = statistics.median(ours["speed_up"] for ours, _ in runs.values())
        yield Figure(
            f"{game}: the median of {len(runs)} methods", speed_up, at_least=0.97, unit="times"
        )


def bundled(pair: Pair) -> Iterator[Figure]:
    """Each side has a cache of its own, and so builds its own abstractions and equities."""
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
        for game in (name for name in bundled_games() if name not in TOO_LARGE):
            (now, _, seconds), (before, _, earlier_seconds) = (
                tree.command("solve", game, "--iterations", 3, EFGSOLVE_CACHE=cache)
                for tree, cache in zip(pair, (ours, theirs), strict=True)
            )
            changed = sum(now[key] != before[key] for key in ("value", "lower", "upper"))
            label = f"{game}: other figures ({seconds:.3g} s against {earlier_seconds:.3g} s)"
            yield Figure(label, changed, at_most=0)


def bundled_speed(pair: Pair) -> Iterator[Figure]:
    """With `auto`, for as many iterations as take the revision about a second."""
    for game in (name for name in bundled_games() if name not in TOO_LARGE):
        trial = pair.solve(game, iterations=5, threads=1, turns=1)[1]
        iterations = min(max(int(5 / trial["seconds"]), 5), 2000)
        turns = TURNS if trial["seconds"] < 0.2 else 3
        ours, _ = pair.solve(game, iterations=iterations, threads=1, turns=turns)
        label = f"{game}: {ours['iterations']} iterations in {ours['seconds']:.3g} s"
        yield Figure(label, ours["speed_up"], at_least=NO_LOSS, unit="times")


COMPARISONS = (same_bits, bundled, bundled_speed)
