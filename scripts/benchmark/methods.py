"""How fast the methods converge, and how `auto` compares with the best of them."""

from collections.abc import Iterator

import efgsolve
from scripts.benchmark.measure import Figure, run_cli
from scripts.benchmark.revision import NO_LOSS, Pair
from scripts.papers.gao import MATRICES, MATRIX_ITERATIONS, mean_curve
from scripts.papers.matrices import random_game
from scripts.papers.nesterov import iteration_counts

SMALL_GAMES = (
    "kuhn",
    "leduc",
    "leduc-13",
    "river-spot",
    "inspection",
    "rock-paper-scissors",
    "random-matrix",
)
RIVALS = (
    "cfr+",
    "dcfr",
    "dcfr+",
    "pcfr+",
    "pdcfr+",
    "egt2",
    "prpda:restart=true",
    "pdal:restart=true",
)
GRACE_SECONDS = 0.05


def gaps_after(name: str, matvecs: int, limits: dict[str, float]) -> Iterator[Figure]:
    game = efgsolve.load_game(name)
    for method, limit in limits.items():
        gap = efgsolve.solve(game, method, matvecs=matvecs).gap
        yield Figure(f"{name}, {method}: gap after {matvecs:,} matvecs", gap, at_most=limit)


def leduc_convergence() -> Iterator[Figure]:
    yield from gaps_after("leduc", 8000, {"egt2": 2e-3, "prpda": 2e-4})
    result = efgsolve.solve(efgsolve.load_game("leduc"), "prpda:restart=true", gap=1e-10)
    yield Figure("leduc, prpda:restart=true: matvecs to 1e-10", result.matvecs, at_most=60_000)


def gameshrink_convergence() -> Iterator[Figure]:
    name = "rhode-island-gameshrink"
    yield from gaps_after(name, 2000, {"egt2": 2e-2, "prpda": 8e-2, "cfr+": 2e-2})
    large, small = (
        run_cli("solve", game, "-m", "egt2", "--iterations", 20)[1] for game in (name, "kuhn")
    )
    yield Figure(f"{name}, egt2: peak above a Kuhn run", large - small, at_most=150, unit="MB")


def published_rates() -> Iterator[Figure]:
    counts = iteration_counts(0.01, seeds=1).values()
    excess = [100 * (ours / published - 1) for ours, published in counts]
    yield Figure("smoothing: most above Nesterov's Table 1", max(excess), at_most=25, unit="%")
    yield Figure("smoothing: most below it (see docs/performance.md)", -min(excess), unit="%")
    for name in MATRICES[:2]:
        for method in "pda", "rpda":
            even, quadratic = (
                mean_curve(name, f"{method}:q={q}", MATRIX_ITERATIONS, 3).gaps[-1] for q in (0, 2)
            )
            label = f"{name}, {method}: uniform over quadratic averaging"
            yield Figure(label, even / quadratic, at_least=10, unit="x")


def tight_gaps() -> Iterator[Figure]:
    kuhn, leduc, dice = map(efgsolve.load_game, ("kuhn", "leduc", "openspiel:liars_dice"))
    cases = [
        ("kuhn", kuhn, "iterated-smoothing", 1e-10),
        ("20x20 matrix", random_game(20, 20), "iterated-smoothing", 1e-10),
        ("leduc", leduc, "auto", 1e-10),
        ("liars_dice", dice, "auto", 1e-9),
        ("1000x1000 matrix", random_game(1000, 1000), "auto", 1e-9),
    ]
    for name, game, method, target in cases:
        result = efgsolve.solve(game, method, gap=target)
        label = f"{name}, {method}: gap in {result.seconds:.1f} s, {result.matvecs:,} matvecs"
        yield Figure(label, result.gap, at_most=target)


def auto_against_the_best() -> Iterator[Figure]:
    """Targets are shares of the payoff range. Each label names the fastest single method."""
    for name in SMALL_GAMES:
        game = efgsolve.load_game(name)
        program = seconds_to(game, "lp", 1e-6 * game.payoff_range, repeats=1)
        for share in 1e-3, 1e-6:
            gap = share * game.payoff_range
            auto = seconds_to(game, "auto", gap)
            times = {method: seconds_to(game, method, gap, auto) for method in RIVALS}
            best, method = min((time, method) for method, time in {**times, "lp": program}.items())
            allowed = 1000 * max(2 * best, best + GRACE_SECONDS)
            label = f"{name} to {share:g}: auto ({method}: {1000 * best:.0f} ms)"
            yield Figure(label, 1000 * auto, at_most=allowed, unit="ms")


def seconds_to(
    game: efgsolve.Game, method: str, gap: float, limit: float | None = None, repeats: int = 3
) -> float:
    """The fastest of a few runs; infinite if none meets the target within the limit."""
    time = None if limit is None else limit + GRACE_SECONDS
    results = [efgsolve.solve(game, method, gap=gap, time=time) for _ in range(repeats)]
    return min(result.seconds if result.gap <= gap else float("inf") for result in results)


def first_order(pair: Pair) -> Iterator[Figure]:
    """The time to the gap that the revision's method has after 400 matvecs."""
    game = "rhode-island-gameshrink"
    for method in "egt2", "prpda":
        gap = pair.theirs.solve(game, method=method, matvecs=400, threads=1)["gap"]
        ours, _ = pair.solve(game, method=method, gap=gap, threads=1)  # as it changes the checks
        label = f"{game}, {method}: {ours['seconds']:.3g} s"
        yield Figure(label, ours["speed_up"], at_least=NO_LOSS, unit="times")


COMPARISONS = (first_order,)
BENCHMARKS = (
    leduc_convergence,
    gameshrink_convergence,
    published_rates,
    tight_gaps,
    auto_against_the_best,
)
