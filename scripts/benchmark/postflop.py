"""No-limit spots, against postflop-solver (commit 9d1509f, native build, float32)."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import efgsolve
from scripts.benchmark.measure import Figure, one_pass, solved

FOLDER = Path(__file__).with_name("spots")


class Spot(NamedTuple):
    name: str
    their_bounds: tuple[float, float]
    their_passes: float  # to 0.1% of the pot on one thread, checks included
    at_most_passes: float
    two_threads_at_least: float | None = None
    at_most_megabytes: float | None = None


SPOTS = (
    Spot("river-full", (-6.19302, -6.18902), 10, 5),
    Spot("turn", (-7.47118, -7.46721), 570, 190),
    Spot("turn-full", (-8.374, -7.975), 2340, 780, 1.7),
    Spot("flop", (8.144, 8.544), 4200, 1400, 1.7, 750),
)


def spots() -> Iterator[Figure]:
    for name, (lower, upper), their_passes, passes, speed_up, megabytes in SPOTS:
        command = (FOLDER / f"{name}.yaml", "--exploitability", "0.1%", "--threads")
        one, peak = solved(*command, 1)
        ours = one["seconds"] / one_pass()
        yield Figure(f"{name}: {one['iterations']} iterations", ours, passes, unit="passes")
        yield Figure(f"{name}: against postflop-solver", their_passes / ours, unit="times")
        overlap = min(upper, one["upper"]) - max(lower, one["lower"])
        yield Figure(f"{name}: overlap of the bounds", overlap, at_least=0, unit="chips")
        yield Figure(f"{name}: peak", peak, at_most=megabytes, unit="MB")
        if speed_up:
            ratio = one["seconds"] / solved(*command, 2)[0]["seconds"]
            yield Figure(f"{name}: two threads", ratio, at_least=speed_up, unit="times")


def iterations() -> Iterator[Figure]:
    """`dcfr-ahead` against `dcfr+`, on games that its constants were not fitted to."""
    games = {FOLDER / "turn-full.yaml": 0.4, FOLDER / "flop.yaml": 0.4, "rhode-island": 0.01}
    for source, gap in games.items():
        game = efgsolve.load_game(source)
        for method in "dcfr+", "dcfr-ahead":
            count = efgsolve.solve(game, method, gap=gap).iterations
            yield Figure(f"{Path(source).stem} to gap {gap}, {method}", count)


def larger_tree() -> Iterator[Figure]:
    """Per sequence, with more bet sizes; memory is counted above a river run's."""
    options = ("--iterations", 40, "--threads", 1)
    base = solved(FOLDER / "river-full.yaml", *options)[1]
    more = (
        "--set",
        "bets=[20%, 30%, 45%, 65%, 100%, 150%, allin]",
        "--set",
        "raises=[55%, 100%, allin]",
    )
    costs = []
    for sizes in (), more:
        summary, peak = solved(FOLDER / "turn-full.yaml", *options, *sizes)
        sequences = sum(summary["sequences"])
        costs.append((sequences, summary["seconds"] / sequences, (peak - base) / sequences))
    size, time, memory = (large / small for small, large in zip(*costs, strict=True))
    yield Figure("sequences, larger over smaller", size, at_least=10, unit="times")
    yield Figure("time per sequence", time, at_most=1.5, unit="times")
    yield Figure("memory per sequence", memory, at_most=1.5, unit="times")


def single_precision() -> Iterator[Figure]:
    game = efgsolve.load_game(FOLDER / "turn.yaml")
    result = efgsolve.solve(game, exploitability="0.1%", precision="single")
    again = efgsolve.evaluate(game, result.strategy)
    error = max(abs(result.lower - again.lower), abs(result.upper - again.upper))
    pot = 100 * game.units["%"]
    yield Figure("reported bounds against `evaluate`", error / pot, at_most=1e-5, unit="of pot")


BENCHMARKS = (spots, iterations, larger_tree, single_precision)
