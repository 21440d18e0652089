"""Gao, Kroer and Goldfarb (2021): Figures 1 to 4 and 6."""

import functools

import numpy as np

import efgsolve
from scripts.papers.matrices import random_game
from scripts.papers.report import SMALLEST_GAP, Curve, Report

METHODS = ("pda", "rpda", "ipda", "pdal", "mp", "mpl")
EXPONENTS = ("0", "1", "2", "3", "last")
MATRICES = ("100x100 uniform", "100x100 normal", "100x300 normal")
POKER_ITERATIONS = {"kuhn": 100, "leduc": 2000}
MATRIX_ITERATIONS = 2000


def run(report: Report, full: bool) -> None:
    seeds = 50 if full else 2
    matrices = dict.fromkeys(MATRICES, MATRIX_ITERATIONS)
    report.figure(1, "iterations", averaging_panels(matrices, seeds))

    rivals = ("pda:q=2", "rpda:q=2", "cfr+")
    panels = rival_panels(matrices, rivals, seeds)
    panels |= rival_panels({"2x2": MATRIX_ITERATIONS}, (*rivals, "pda:q=10", "pda:q=last"))
    report.figure(2, "iterations", panels)

    report.figure(3, "iterations", averaging_panels(POKER_ITERATIONS))

    rivals = ("rpda:q=2", "rpda:q=10", "cfr+", "egt2-paper:weights=unit", "egt2-paper")
    panels = {
        name: {method: matvec_curve(name, method, 2 * iterations) for method in rivals}
        for name, iterations in POKER_ITERATIONS.items()
    }
    report.figure(4, "matvecs", panels)

    rivals = ("pda:q=2", "ppda:q=2", "rpda:q=2", "prpda-paper:q=2", "prpda-paper:q=10", "cfr+")
    report.figure(6, "iterations", rival_panels({"kuhn": 100, "leduc": 4000}, rivals))


def averaging_panels(games: dict[str, int], seeds: int = 1) -> dict[str, dict[str, Curve]]:
    return {
        f"{method}, {name}": {
            f"q={q}": mean_curve(name, f"{method}:q={q}", iterations, seeds) for q in EXPONENTS
        }
        for name, iterations in games.items()
        for method in METHODS
    }


def rival_panels(
    games: dict[str, int], methods: tuple[str, ...], seeds: int = 1
) -> dict[str, dict[str, Curve]]:
    return {
        name: {method: mean_curve(name, method, iterations, seeds) for method in methods}
        for name, iterations in games.items()
    }


@functools.cache
def game(name: str, seed: int) -> efgsolve.Game:
    if name in POKER_ITERATIONS:
        return efgsolve.load_game(name)
    if name == "2x2":
        return efgsolve.load_game([[-5, 1], [0, -1]])  # negated: the paper's row player minimises
    shape, distribution = name.split()
    rows, columns = map(int, shape.split("x"))
    return random_game(rows, columns, distribution, seed)


@functools.cache
def mean_curve(name: str, method: str, iterations: int, seeds: int) -> Curve:
    """The geometric mean over the seeds, so that no hard instance outweighs the rest."""
    grid = np.geomspace(2, iterations, 80)
    logs = []
    for seed in range(seeds):
        curve = efgsolve.solve(game(name, seed), method, iterations=iterations, threads=1).curve
        points = np.log(curve.iteration), np.log(curve.gap.clip(SMALLEST_GAP))
        logs.append(np.interp(np.log(grid), *points))
    return Curve(grid, np.exp(np.mean(logs, axis=0)))


def matvec_curve(name: str, method: str, matvecs: int) -> Curve:
    curve = efgsolve.solve(game(name, 0), method, matvecs=matvecs, threads=1).curve
    return Curve(curve.matvecs, curve.gap)
