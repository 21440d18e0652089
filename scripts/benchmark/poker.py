"""Limit poker: the operator, an iteration against OpenSpiel's, and whole solves."""

from collections.abc import Iterator

import numpy as np

import efgsolve
from efgsolve.core.threads import using_threads
from scripts.benchmark.measure import Figure, median_seconds, one_pass, run_cli, solved
from scripts.benchmark.revision import NO_LOSS, Pair


def gameshrink_product() -> Iterator[Figure]:
    problem = efgsolve.load_game("rhode-island-gameshrink").problem()
    gradient, strategy = (treeplex.uniform(np.float32) for treeplex in problem.domains)
    matrix, packed = problem.payoffs.matrix(), problem.domains[1].pack(strategy).whole()
    matrix = matrix.astype(np.float32)
    with using_threads(1):
        ours = median_seconds(lambda: problem.operator.gradient(0, strategy, gradient), 31)
    explicit = median_seconds(lambda: matrix @ packed)
    label = f"product against scipy's CSR with {matrix.nnz:,} entries"
    yield Figure(label, explicit / ours, at_least=10, unit="times")


def leduc_iteration() -> Iterator[Figure]:
    import pyspiel

    theirs = pyspiel.CFRPlusSolver(pyspiel.load_game("leduc_poker"))
    their_seconds = median_seconds(theirs.evaluate_and_update_policy, 51)
    result = efgsolve.solve(efgsolve.load_game("leduc"), "cfr+", iterations=20_000)
    ratio = their_seconds * result.iterations / result.seconds
    yield Figure("cfr+ iteration against OpenSpiel's C++", ratio, at_least=200, unit="times")


def rhode_island() -> Iterator[Figure]:
    one, peak = solved("rhode-island", "--gap", 0.01, "--threads", 1)
    two, _ = solved("rhode-island", "--gap", 0.01, "--threads", 2)
    yield Figure("to gap 0.01, one thread", one["seconds"] / one_pass(), 2000, unit="passes")
    yield Figure("peak", peak, at_most=700, unit="MB")
    yield Figure("lower bound", one["lower"], at_most=-0.65510)
    yield Figure("upper bound", one["upper"], at_least=-0.65768)
    yield Figure("two threads", one["seconds"] / two["seconds"], at_least=1.6, unit="times")
    yield Figure("difference in the gap on two threads", abs(one["gap"] - two["gap"]), at_most=0)


def flop_holdem() -> Iterator[Figure]:
    run_cli("solve", "flop-holdem", "--iterations", 1)
    summary, peak, _ = run_cli("solve", "flop-holdem", "--exploitability", "1mbb", "--threads", 2)
    passes = summary["seconds"] / one_pass()
    yield Figure("to 1 mbb/hand, two threads", passes, at_most=30_000, unit="passes")
    yield Figure("peak", peak, at_most=6000, unit="MB")
    yield Figure("value to the small blind", 10 * summary["value"], unit="mbb")


def limit_games(pair: Pair) -> Iterator[Figure]:
    games = (
        ("rhode-island-160k", {"gap": 0.01}, 3),
        ("rhode-island", {"gap": 0.01}, 1),
        ("flop-holdem", {"exploitability": "1mbb"}, 1),
        ("texas-limit", {"exploitability": "10mbb"}, 1),
    )
    for name, target, turns in games:
        ours, theirs = pair.solve(name, threads=2, turns=turns, **target)
        label = f"{name}: {ours['iterations']} iterations against {theirs['iterations']}"
        yield Figure(label, ours["speed_up"], at_least=NO_LOSS, unit="times")


COMPARISONS = (limit_games,)
BENCHMARKS = (gameshrink_product, leduc_iteration, rhode_island, flop_holdem)
