"""Hoda, Gilpin, Pena and Sandholm (2010): Figures 1 to 3 and Tables 1 to 4."""

import functools
import os
from collections.abc import Iterator

import efgsolve
from scripts.benchmark.measure import run_cli
from scripts.papers.report import Curve, Report

# Our instance, and the rows of the paper's linear program for its counterpart.
INSTANCES = {
    "rhode-island-10k": 14_590,
    "rhode-island-160k": 226_074,
    "rhode-island-gameshrink": 1_237_238,
    "texas-limit": 18_536_842,
}
FIGURES = {
    1: {"entropy": "egt2-paper", "Euclidean": "egt2-paper:prox=euclidean"},
    2: {"no heuristic": "egt", "heuristic 1": "egt2-paper:balance=false"},
    3: {"no heuristic": "egt"}
    | {f"every {n}": f"egt2-paper:aggressive=false,interval={n}" for n in (10, 100)},
}
TIMED_ITERATIONS = 30

load_game = functools.cache(efgsolve.load_game)


def run(report: Report, full: bool) -> None:
    names = list(INSTANCES)[: None if full else -1]
    matvecs = 4000 if full else 1000
    header = ["game", "sequences", "infosets", "rows", "rows in the paper"]
    report.table("Table 1: sizes", header, map(sizes, names))
    for number, methods in FIGURES.items():
        panels = {
            name: {label: curve(name, method, matvecs) for label, method in methods.items()}
            for name in names
        }
        report.figure(number, "matvecs", panels)
    times = [
        [name, *(iteration_ms(name, method, 1) for method in ("egt2-paper", "egt"))]
        for name in names
    ]
    report.table("Table 2: ms an iteration", ["game", "with heuristics", "without"], times)
    report.table("Table 3: peak MB above a Kuhn run", ["game", "lp", "egt2-paper"], memory(names))
    header = ["threads", "ms an iteration", "speed-up"]
    report.table(f"Table 4: threads on {names[-1]}", header, speedups(names[-1]))


def sizes(name: str) -> list[object]:
    """The program has a row for each of one player's sequences and of the other's infosets."""
    info = run_cli("info", name)[0]
    sequences, infosets = info["sequences"][0], info["infosets"][1]
    return [name, sequences, infosets, sequences + infosets + 1, INSTANCES[name]]


@functools.cache
def curve(name: str, method: str, matvecs: int) -> Curve:
    points = efgsolve.solve(load_game(name), method, matvecs=matvecs, threads=1).curve
    return Curve(points.matvecs, points.gap)


def iteration_ms(name: str, method: str, threads: int) -> float:
    result = efgsolve.solve(load_game(name), method, iterations=TIMED_ITERATIONS, threads=threads)
    return 1000 * result.seconds / result.iterations


def memory(names: list[str]) -> Iterator[list[object]]:
    def peak(name: str, method: str) -> int:
        return round(run_cli("solve", name, "-m", method, "--iterations", 2, "--threads", 1)[1])

    floor = peak("kuhn", "egt2-paper")
    for name in names:
        program = peak(name, "lp") - floor if name == names[0] else "too large"
        yield [name, program, peak(name, "egt2-paper") - floor]


def speedups(name: str) -> list[list[object]]:
    times = [iteration_ms(name, "egt", n + 1) for n in range(min(os.cpu_count() or 1, 4))]
    return [[threads, ms, times[0] / ms] for threads, ms in enumerate(times, 1)]
