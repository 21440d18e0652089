"""Games from other tools: speed on a general tree, and how loading grows with a file."""

import statistics
import tempfile
import time
import timeit
from collections.abc import Iterator
from pathlib import Path

import efgsolve
from efgsolve.explicit.nodes import Chance, Decision, Node, Terminal
from efgsolve.formats.trees.efg_out import write_efg
from scripts.benchmark.measure import Figure, median_seconds, run_cli


def liars_dice() -> Iterator[Figure]:
    import pyspiel

    theirs = pyspiel.CFRPlusSolver(pyspiel.load_game("liars_dice"))
    their_seconds = median_seconds(theirs.evaluate_and_update_policy, repeats=5)
    start = time.perf_counter()
    game = efgsolve.load_game("openspiel:liars_dice")
    yield Figure("liars_dice: reading the tree", time.perf_counter() - start, unit="s")
    efgsolve.solve(game, "cfr+", iterations=2)
    result = efgsolve.solve(game, "cfr+", iterations=2000, threads=1)
    our_seconds = result.seconds / result.iterations
    yield Figure("liars_dice: a cfr+ iteration", 1000 * our_seconds, unit="ms")
    speedup = their_seconds / our_seconds
    yield Figure("  against OpenSpiel's CFRPlusSolver", speedup, at_least=100, unit="times")


def large_efg() -> Iterator[Figure]:
    """What a file costs beyond one of a few nodes."""
    with tempfile.TemporaryDirectory() as folder:
        base, small, large = (_loading(Path(folder), deals) for deals in (1, 10**4, 10**5))
    for index, (cost, unit) in enumerate([("time", "s"), ("memory", "MB")]):
        million = large[index] - base[index]
        growth = million / (small[index] - base[index])
        yield Figure(f".efg of a million nodes: {cost} to load", million, unit=unit)
        yield Figure("  against 100,000 nodes", growth, at_most=12, unit="times")


def deep_efg() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        summary, _, _ = run_cli("solve", _saved(Path(folder), _chain(10_000)), "--gap", 1e-6)
    yield Figure("chain of 10,000 moves: gap", summary["gap"], at_most=1e-6)
    yield Figure("  solving", summary["seconds"], unit="s")


def _loading(folder: Path, deals: int) -> tuple[float, float]:
    """Processor seconds in this process, and the peak MB of `info`."""
    path = _saved(folder, _deals(deals))
    seconds = timeit.repeat(
        lambda: efgsolve.load_game(path), "gc.enable()", time.process_time, repeat=3, number=1
    )
    return statistics.median(seconds), run_cli("info", path)[1]


def _saved(folder: Path, nodes: Iterator[Node]) -> Path:
    with (folder / "game.efg").open("w") as file:
        write_efg(file, "benchmark", nodes)
    return folder / "game.efg"


def _deals(count: int) -> Iterator[Node]:
    """Ten nodes a deal. Each terminal has its own outcome, and infosets grow with the deals."""
    yield Chance([f"deal {deal}" for deal in range(count)], [1 / count] * count)
    for deal in range(count):
        yield Decision(0, deal // 2, f"sees {deal // 2}", ["check", "bet", "shove"])
        for action in range(3):
            yield Decision(1, (deal // 3, action), f"sees {deal // 3}", ["fold", "call"])
            yield from (Terminal((-1) ** call * (deal + action / 4)) for call in range(2))


def _chain(depth: int) -> Iterator[Node]:
    """The players take turns to stop or go on, and whoever stops loses."""
    for move in range(depth):
        yield Decision(move % 2, move, "", ["stop", "go on"])
        yield Terminal(1 if move % 2 else -1)
    yield Terminal(0.25)


BENCHMARKS = (liars_dice, large_efg, deep_efg)
