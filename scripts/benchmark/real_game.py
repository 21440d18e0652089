"""What abstractions concede with real cards, and the largest of them."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import efgsolve
from efgsolve.core.threads import using_threads
from efgsolve.runs.evaluation import evaluation_fields
from scripts.benchmark.abstraction import no_cached_abstractions
from scripts.benchmark.measure import Figure, median_seconds, run_cli

# Johanson, Waugh, Bowling and Zinkevich 2011, Table 1, in mbb/hand.
PUBLISHED = {"always-call": 1163.48, "always-raise": 3697.69, "call-raise": 2406.55}
TEXTURED_FLOP = "abstraction={buckets: [10, 10], textures: [1, 200]}"


def blind_strategies() -> Iterator[Figure]:
    for name, published in PUBLISHED.items():
        fields, _, seconds = run_cli("evaluate", "texas-limit-exact", name, "--threads", 2)
        error = abs(fields["exploitability_mbb"] - published)
        yield Figure(f"{name}: distance from {published}", error, at_most=0.006, unit="mbb")
        yield Figure("two threads", seconds, at_most=600, unit="s")


def textured_flop() -> Iterator[Figure]:
    exact = efgsolve.load_game("flop-holdem")
    game = efgsolve.load_game("flop-holdem", TEXTURED_FLOP)
    strategy = efgsolve.solve(game, exploitability="0.2mbb").strategy
    bounds = efgsolve.evaluate(exact, strategy)
    real = bounds.exploitability / exact.units["mbb"]
    yield Figure("signals", game.size().details["signals"][-1], at_most=20_000)
    yield Figure("conceded in Flop Hold'em", real, at_most=36, unit="mbb")
    streamed = evaluation_fields(exact, strategy, flops=1755)["exploitability"]
    yield Figure("streamed, less in memory", abs(streamed - bounds.exploitability), at_most=1e-9)
    intervals = [
        evaluation_fields(exact, strategy, 100, seed)["interval_mbb"] for seed in range(20)
    ]
    covering = sum(low <= real <= high for low, high in intervals)
    yield Figure("intervals from 100 flops that cover it, of 20", covering, at_least=17)
    yield Figure("their mean width", sum(high - low for low, high in intervals) / 20, unit="mbb")


def texas_flops() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as run:
        run_cli("solve", "texas-limit", "--iterations", 5, "-o", run)
        command = "evaluate", "texas-limit-exact", run, "--threads", 1, "--flops"
        (_, _, few), (_, peak, many) = run_cli(*command, 2), run_cli(*command, 9)
    yield Figure("texas-limit: a flop, both seats", (many - few) / 7, at_most=12, unit="s")
    yield Figure("peak", peak, at_most=3000, unit="MB")


def texas_large() -> Iterator[Figure]:
    with no_cached_abstractions():
        game, started = efgsolve.load_game("texas-limit-large"), time.perf_counter()
        game.sequence_form()
        yield Figure("build, two threads", time.perf_counter() - started, at_most=1800, unit="s")
        yield Figure("sequences a player", min(game.size().sequences), at_least=299e6)
        ratio = _product_seconds(game) / _product_seconds(efgsolve.load_game("texas-limit"))
        yield Figure("a product, over texas-limit's", ratio, at_most=8, unit="times")
        del game
        for method, most in ("auto", 8000), ("egt2", 20_000):
            with tempfile.TemporaryDirectory() as run:
                options = "-m", method, "--iterations", 20, "--no-plot", "-o", run
                summary, peak, _ = run_cli("solve", "texas-limit-large", *options)
                first = float(Path(run, "gap.csv").read_text().split()[1].rpartition(",")[2])
            yield Figure(f"{method}: peak, in {summary['seconds']:.0f} s", peak, most, unit="MB")
            yield Figure(f"the gap after 20 iterations, from {first:.3g}", summary["gap"], first)


def _product_seconds(game: efgsolve.Game) -> float:
    with using_threads(1):
        problem = game.problem()
        gradient, strategy = (treeplex.uniform("float32") for treeplex in problem.domains)
        return median_seconds(lambda: problem.operator.gradient(0, strategy, gradient), 1)


BENCHMARKS = (blind_strategies, textured_flop, texas_flops, texas_large)
