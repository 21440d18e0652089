"""Nesterov (2005), 4.2 to 4.4. Player 2 minimises, so the answer is that player's point."""

import numpy as np
from numpy.typing import NDArray

import efgsolve
from efgsolve.extend import Ball, Box, Problem, Simplex
from scripts.papers.report import Report
from scripts.papers.terms import BoxTerm


def location(cities: NDArray, people: NDArray, radius: float) -> Problem:
    """4.2: the least sum_j m_j |x - c_j| on a ball, where |z| = max <u, z> on a unit ball."""
    count, size = cities.shape
    domains = Ball(size, count=count), Ball(size, radius)
    costs = (people[:, None] * cities).ravel()
    return Problem(domains, np.kron(people[:, None], np.eye(size)), (costs, None), "location")


def variational_inequality(matrix: NDArray, offset: NDArray) -> Problem:
    """4.3: min_w max_v <B v + c, w - v> on the box [-1, 1], which is 0 at the solution.

    With R'R the symmetric part of B, -<B v, v> is the least of |z|^2 - 2 <z, R v>. So the
    quadratic, whose prox step has no closed form, becomes a further variable z after w.
    """
    size, (heights, axes) = len(offset), np.linalg.eigh((matrix + matrix.T) / 2)
    root = np.sqrt(heights.clip(0))[:, None] * axes.T
    reach = np.r_[np.ones(size), abs(root).sum(axis=1)]
    term = BoxTerm(np.r_[offset, np.zeros(size)], curvature=np.repeat([0, 2], size))
    operator = np.hstack([matrix.T, -2 * root.T])
    return Problem((Box(-1, 1, size), Box(-reach, reach)), operator, (offset, term), "inequality")


def largest_error_fit(rows: NDArray, targets: NDArray, radius: float) -> Problem:
    """4.4: the least max_j |<a_j, x> - b_j| on a ball."""
    domains = Simplex(2 * len(rows)), Ball(rows.shape[1], radius)
    return Problem(
        domains, np.vstack([rows, -rows]), (np.r_[targets, -targets], None), "largest error"
    )


def summed_error_fit(rows: NDArray, targets: NDArray, radius: float) -> Problem:
    """4.4: the least sum_j |<a_j, x> - b_j| on a ball."""
    domains = Box(-1, 1, len(rows)), Ball(rows.shape[1], radius)
    return Problem(domains, rows, (targets, None), "summed error")


def run(report: Report, full: bool) -> None:
    random, (count, size) = np.random.default_rng(0), (1000, 100) if full else (100, 10)
    rows, targets, people = (
        random.normal(size=(count, size)),
        random.normal(size=count),
        random.random(count),
    )
    square = random.normal(size=(size, size))
    problems = [
        location(rows + 1, people, 2.0),
        variational_inequality(square - square.T + square[:3].T @ square[:3], 3 * targets[:size]),
        largest_error_fit(rows, targets, 2.0),
        summed_error_fit(rows, targets, 2.0),
    ]
    counts = 100, 1000, 10_000
    table = [
        [
            problem.name,
            *(efgsolve.solve(problem, "pda:q=0", iterations=count).gap for count in counts),
            efgsolve.solve(problem, gap=1e-6).iterations,
        ]
        for problem in problems
    ]
    header = ["", *(f"`pda:q=0`, {count:,}" for count in counts), "iterations of `auto` to 1e-6"]
    report.table("4.2 to 4.4: gaps after so many iterations", header, table)
