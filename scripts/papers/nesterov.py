"""Nesterov (2005): Tables 1 and 2, up to 1000 x 1000."""

import efgsolve
from scripts.papers.matrices import random_game
from scripts.papers.report import Report

SIZES = (100, 300, 1000)
# The paper's iterations for each target: a row for each m, a column for each n.
TABLES = {
    0.01: ((808, 1011, 1112), (910, 1112, 1415), (1112, 1213, 1415)),
    0.001: ((6970, 8586, 9394), (7778, 10101, 12424), (8788, 11010, 13030)),
}


def run(report: Report, full: bool) -> None:
    for number, target in enumerate(TABLES, 1):
        counts = iteration_counts(target, seeds=5 if full else 1)
        rows = [[m, *("{:,} / {:,}".format(*counts[m, n]) for n in SIZES)] for m in SIZES]
        title = f"Table {number}: iterations to a gap of {target}, ours / the paper's"
        report.table(title, ["m \\ n", *SIZES], rows)


def iteration_counts(target: float, seeds: int) -> dict[tuple[int, int], tuple[int, int]]:
    """Our mean and the paper's count. The paper's smoothed player has `m` actions."""
    counts = {}
    for m, row in zip(SIZES, TABLES[target], strict=True):
        for n, published in zip(SIZES, row, strict=True):
            games = (random_game(n, m, seed=seed) for seed in range(seeds))
            runs = [efgsolve.solve(game, "smoothing", gap=target, threads=1) for game in games]
            counts[m, n] = sum(run.iterations for run in runs) // seeds, published
    return counts
