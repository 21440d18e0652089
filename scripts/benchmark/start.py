"""Whole commands on small games, where compiling and starting are nearly all of the time."""

import statistics
import tempfile
from collections.abc import Iterator

from scripts.benchmark.measure import Figure
from scripts.benchmark.revision import Pair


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
    yield Figure(label, now / before, at_most=0.25, unit="times")


def warm_start(pair: Pair) -> Iterator[Figure]:
    command = "solve", "river-spot"
    for options, at_most in ((), 0.8), (("--no-plot",), 0.5):
        times = [
            (pair.ours.command(*command, *options)[2], pair.theirs.command(*command)[2])
            for _ in range(11)
        ]
        label = " ".join([*command, *options]) + f": {min(times)[0]:.2f} s"
        ratio = statistics.median(now / before for now, before in times)
        yield Figure(label, ratio, at_most, unit="times")


COMPARISONS = (cold_start, warm_start)
