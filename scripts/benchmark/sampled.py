"""The methods that sample boards, judged by what they concede with real cards."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from typing import Any

import efgsolve
from efgsolve.core.threads import using_threads
from efgsolve.runs.goal import Goal
from efgsolve.runs.plan import make_plan
from scripts.benchmark.measure import Figure, run_cli

GAME = "texas-limit-sampled"
FORGETTING_FLOP = "abstraction={recall: imperfect, buckets: [169, 40], textures: [1, 150]}"
CEPHEUS_RAISES = 82.57  # % of the small blind's hands; Bowling, Burch, Johanson and Tammelin 2015
TURNS, DEALS = 7, 40


def sampled_deals() -> Iterator[Figure]:
    """One and two threads take turns, as a shared machine drifts."""
    game = efgsolve.load_game(GAME)
    for name in "cfr-br", "sampled-cfr":
        plan, methods = make_plan(game, name, Goal()), {}
        for threads in 1, 2:
            with using_threads(threads):
                methods[threads] = plan.start_method("single", lambda: False)
        times: dict[int, list[float]] = {1: [], 2: []}
        for _ in range(2 * TURNS):  # the first turns touch the tables' pages
            for threads, method in methods.items():
                started = time.perf_counter()
                for _ in range(DEALS):
                    method.step()
                times[threads].append((time.perf_counter() - started) / DEALS)
        one, two = (statistics.median(own[TURNS:]) for own in times.values())
        yield Figure(f"{name}: a deal for both seats, one thread", 1000 * one, unit="ms")
        yield Figure("two threads", one / two, at_least=1.7, unit="times")


def small_games() -> Iterator[Figure]:
    leduc = efgsolve.solve(efgsolve.load_game("leduc"), "cfr-br", iterations=50_000)
    yield Figure("Leduc: the gap of unsampled cfr-br", leduc.gap, at_most=0.02)
    for name, abstraction, iterations, most in (
        ("rhode-island", "abstraction={buckets: [5, 5, 5], feature: histogram}", 400, 379),
        ("flop-holdem", FORGETTING_FLOP, 160_000, 15),
    ):
        real, game = efgsolve.load_game(name), efgsolve.load_game(name, abstraction)
        result = efgsolve.solve(game, "cfr-br:deals=8", iterations=iterations)
        conceded = efgsolve.evaluate(real, result.strategy).exploitability / real.units["mbb"]
        yield Figure(f"{name}, after {result.seconds:.0f} s", conceded, at_most=most, unit="mbb")


def twenty_core_minutes() -> Iterator[Figure]:
    for method in "cfr-br", "sampled-cfr":
        summary, _, _ = run_cli("solve", GAME, "-m", method, "--time", 540, "--threads", 2)
        yield from _curve(method, summary)
        yield Figure("the top of its interval", summary["interval_mbb"][1], 280, unit="mbb")


def whole_holdem() -> Iterator[Figure]:
    """The plain command, and then an hour of exact best responses."""
    with tempfile.TemporaryDirectory() as run:
        summary, peak, seconds = run_cli("solve", GAME, "--threads", 2, "-o", run)
        yield from _curve("auto", summary)
        yield Figure("the whole command", seconds, at_most=3600, unit="s")
        yield Figure("peak", peak, at_most=4000, unit="MB")
        raises = 100 * efgsolve.load_run(run).strategy.at(ev=False)["frequencies"]["r4"]
        yield Figure("the small blind raises", raises, CEPHEUS_RAISES + 8, CEPHEUS_RAISES - 8, "%")
        exact, _, _ = run_cli("evaluate", "texas-limit-exact", run)
    yield Figure("conceded, over all flops", exact["exploitability_mbb"], at_most=100, unit="mbb")


def _curve(method: str, summary: dict[str, Any]) -> Iterator[Figure]:
    for point in summary["estimates"]:
        hours, (low, high) = summary["threads"] * point["seconds"] / 3600, point["interval_mbb"]
        label = f"{method} after {hours:.2f} core-hours, estimated ({low:.0f} to {high:.0f})"
        yield Figure(label, point["exploitability_mbb"], unit="mbb")


BENCHMARKS = (sampled_deals, small_games, twenty_core_minutes, whole_holdem)
