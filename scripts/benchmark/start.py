"""Whole commands on small games, where compiling and starting are nearly all of the time."""

import statistics
import tempfile
from collections.abc import Iterator

from scripts.benchmark.measure import Figure
from scripts.benchmark.revision import NO_LOSS, Pair


def cold_start(pair: Pair) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
        times = [
            [
                tree.command("solve", game, EFGSOLVE_CACHE=cache)[2]
                for tree, cache in zip(pair, (ours, theirs), strict=True)
            ]
            for game in ("leduc", "turn-spot", "river-spot")
        ]
    now, before = map(sum, zip(*times, strict=True))
    label = f"three first commands: {now:.3g} s against {before:.3g} s"
    yield Figure(label, before / now, at_least=NO_LOSS, unit="times")


def warm_start(pair: Pair) -> Iterator[Figure]:
    for options, goal in ((), 2), (("--no-plot",), 2.5):
        command = "solve", "river-spot", "--threads", "1", *options
        times = [[tree.command(*command)[2] for tree in pair] for _ in range(31)]
        label = " ".join(command) + f": {min(times)[0]:.2f} s"
        ratio = statistics.median(before / now for now, before in times)
        yield Figure(label, ratio, at_least=pair.goal(goal), unit="times")


COMPARISONS = (cold_start, warm_start)
