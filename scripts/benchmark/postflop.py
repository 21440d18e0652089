"""No-limit spots, on one thread to an exploitability of 0.1% of the pot."""

import os
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import efgsolve
from efgsolve.kernels.code.target import register_bytes
from scripts.benchmark.generated import generated_spot
from scripts.benchmark.measure import PASS_ENTRIES, Figure, one_pass, run_cli, solved
from scripts.benchmark.revision import NO_LOSS, Pair

FOLDER = Path(__file__).with_name("spots")
TARGET = {"exploitability": "0.1%", "threads": 1}
# By postflop-solver (commit 9d1509f).
BOUNDS = {
    "river-full": (-6.19302, -6.18902),
    "turn": (-7.47118, -7.46721),
    "turn-full": (-8.374, -7.975),
    "flop": (8.144, 8.544),
}
MOST_HALF_MB = 600
TURNS = {"river-full": 9, "turn": 5, "turn-full": 3, "flop": 3, "three-bet": 3}
TURNS_BY_CARDS = {5: 9, 4: 7, 3: 3}  # on the board
# Seeds that no fit has met, with their board cards and sequences.
UNSEEN = [
    *((seed, 5, (3_000, 200_000)) for seed in range(1000, 1002)),
    *((seed, 4, (500_000, 5_000_000)) for seed in range(1002, 1007)),
    *((seed, 3, (5_000_000, 30_000_000)) for seed in range(1007, 1010)),
]


def spots(pair: Pair) -> Iterator[Figure]:
    for name, turns in TURNS.items():
        ours, theirs = pair.solve(FOLDER / f"{name}.yaml", turns=turns, **TARGET)
        goal = _goal(pair) if name == "three-bet" else NO_LOSS
        yield Figure(_work(name, ours, theirs), ours["speed_up"], at_least=goal, unit="times")
    for label, own in ("ours", ours), ("theirs", theirs):
        each = own["seconds"] / own["iterations"] / sum(own["sequences"])
        yield Figure(f"{name}, {label}: an iteration, for each sequence", 1e9 * each, unit="ns")
    yield Figure("one pass over its two numbers", 1e9 * one_pass() / PASS_ENTRIES, unit="ns")


def half_memory(pair: Pair) -> Iterator[Figure]:
    peaks = []
    for tree in pair:
        for spot in "turn", "three-bet":  # the first compiles
            options = "--precision", "half", "--threads", 1
            summary, peak, _ = tree.command("solve", FOLDER / f"{spot}.yaml", *options)
        peaks.append((summary["status"], peak))
    (status, ours), (_, theirs) = peaks
    label = f"three-bet in 16 bits, {status}: peak, against {theirs:.0f} MB"
    yield Figure(label, ours, at_most=MOST_HALF_MB, unit="MB")


def unseen_speed(pair: Pair) -> Iterator[Figure]:
    speed_ups = []
    with tempfile.TemporaryDirectory() as folder:
        for seed, cards, sequences in UNSEEN:
            spot = generated_spot(seed, cards, sequences, Path(folder))
            ours, theirs = pair.solve(spot, turns=TURNS_BY_CARDS[cards], **TARGET)
            speed_ups.append(ours["speed_up"])
            yield Figure(_work(f"spot {seed}", ours, theirs), speed_ups[-1], unit="times")
    mean = statistics.geometric_mean(speed_ups)
    yield Figure("their geometric mean", mean, at_least=_goal(pair), unit="times")


def first_order_spots(pair: Pair) -> Iterator[Figure]:
    """With default options, to 0.5% of the pot."""
    for name, spot, turns in ("turn-spot", "turn-spot", 7), ("turn", FOLDER / "turn.yaml", 3):
        for method, goal in ("prpda", 4), ("egt2", 2):
            ours, theirs = pair.solve(
                spot, method=method, turns=turns, exploitability="0.5%", threads=1
            )
            label = _work(f"{name}, {method}", ours, theirs)
            yield Figure(label, ours["speed_up"], at_least=pair.goal(goal), unit="times")


def _goal(pair: Pair) -> float:
    return pair.goal(1.25 if register_bytes() == 64 else 1.5)


def _work(title: str, *summaries: dict[str, Any]) -> str:
    work = (f"{own['iterations']} in {own['seconds']:.3g} s" for own in summaries)
    return f"{title}: {' against '.join(work)}"


def unseen_spots() -> Iterator[Figure]:
    """The iterations of `dcfr-norm`, as a share of those of `dcfr-ahead`."""
    shares = []
    with tempfile.TemporaryDirectory() as folder:
        for seed, cards, sequences in UNSEEN:
            game = efgsolve.load_game(generated_spot(seed, cards, sequences, Path(folder)))
            normed, plain = (efgsolve.solve(game, m, **TARGET) for m in ("dcfr-norm", "dcfr-ahead"))
            shares.append(normed.iterations / plain.iterations)
            yield Figure(f"spot {seed}", shares[-1], at_most=1)
    yield Figure("their geometric mean", statistics.geometric_mean(shares), at_most=0.7)


def whole_commands() -> Iterator[Figure]:
    for name in TURNS:
        summary, peak, seconds = run_cli("solve", FOLDER / f"{name}.yaml", "--threads", 1)
        yield Figure(
            f"{name}: whole command, {summary['seconds']:.3g} s solving", seconds, unit="s"
        )
        yield Figure(f"{name}: peak", peak, unit="MB")
        if name in BOUNDS:
            lower, upper = BOUNDS[name]
            overlap = min(upper, summary["upper"]) - max(lower, summary["lower"])
            yield Figure(f"{name}: overlap with postflop-solver's bounds", overlap, at_least=0)


def half_precision() -> Iterator[Figure]:
    command = "solve", FOLDER / "three-bet.yaml", "--threads", 1, "--precision"
    run_cli("solve", FOLDER / "turn.yaml", "--precision", "half")  # compiles
    (half, peak, _), (single, _, _) = run_cli(*command, "half"), run_cli(*command, "single")
    yield Figure(f"three-bet, {half['status']}: peak", peak, at_most=MOST_HALF_MB, unit="MB")
    yield Figure("time, over single", half["seconds"] / single["seconds"], 1.15, unit="times")
    for name in "river-full", "turn":
        game = efgsolve.load_game(FOLDER / f"{name}.yaml")
        gap = efgsolve.solve(game, precision="half", iterations=800).curve.gap.min()
        yield Figure(f"{name}: the least exploitability", gap / 2 / game.units["%"], unit="% pot")


def two_threads() -> Iterator[Figure]:
    for name in "turn-full", "flop":
        game = efgsolve.load_game(FOLDER / f"{name}.yaml")
        runs = [[efgsolve.solve(game, iterations=30, threads=n) for n in (1, 2)] for _ in range(3)]
        ratio = statistics.median(one.seconds / two.seconds for one, two in runs)
        yield Figure(name, ratio, at_least=1.7, unit="times")


def rake_and_locks() -> Iterator[Figure]:
    """The cost of the same iterations, gap checks included."""
    extras = "rake={rate: 5%, cap: 30}", "locks=[{history: b100, play: {f: 70%, c: 30%}}]"
    plain = efgsolve.load_game(FOLDER / "turn.yaml")
    for extra in extras:
        games = efgsolve.load_game(FOLDER / "turn.yaml", extra), plain
        runs = [[efgsolve.solve(g, iterations=100, threads=1) for g in games] for _ in range(7)]
        ratio = statistics.median(ours.seconds / without.seconds for ours, without in runs)
        yield Figure(extra, ratio, at_most=1.25, unit="times")


def push_or_fold() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"EFGSOLVE_CACHE": cache}
        for label, stack, most in ("from an empty cache", 20, 60), ("at another stack", 31, 3):
            command = "solve", "push-fold", "--set", f"stack={stack}"
            _, peak, seconds = run_cli(*command, environment=environment)
            yield Figure(label, seconds, at_most=most, unit="s")
            yield Figure("peak", peak, at_most=1000, unit="MB")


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


BENCHMARKS = (
    whole_commands,
    half_precision,
    two_threads,
    rake_and_locks,
    push_or_fold,
    larger_tree,
    unseen_spots,
    single_precision,
)
COMPARISONS = (spots, half_memory, unseen_speed, first_order_spots)
