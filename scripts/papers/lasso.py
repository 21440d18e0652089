"""Dohmatob (2015), "The future of screening": the Lasso with the gap-safe sphere test.

    min over b of  |X b - y|^2 / 2 + lambda |b|_1

For a dual point t with |X't| <= 1 and a duality gap G, the dual optimum lies within
sqrt(2 G) / lambda of t. A feature with |X_j't| < 1 on all of that ball has b_j = 0 at the optimum.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import efgsolve
from efgsolve.extend import Box, Problem
from scripts.papers.report import Report
from scripts.papers.terms import BoxTerm

ITERATIONS_BETWEEN_TESTS = 40


def lasso(design: NDArray, response: NDArray, penalty: float) -> Problem:
    """Player 1 has the residual and Player 2 has b. No optimum is worse than b = 0: hence boxes."""
    length = float(np.linalg.norm(response))
    largest = length**2 / 2 / penalty
    domains = Box(-length, length, len(response)), Box(-largest, largest, design.shape[1])
    return Problem(domains, design, (BoxTerm(response, 1), BoxTerm(weight=penalty)), "lasso")


def sphere_test(
    design: NDArray, response: NDArray, penalty: float, b: NDArray
) -> tuple[float, NDArray]:
    """The duality gap at b, and which features may be active."""
    residual = response - design @ b
    dual = residual / max(penalty, abs(design.T @ residual).max())
    loss = residual @ residual / 2 + penalty * abs(b).sum()
    gap = loss - (response @ response - np.sum((penalty * dual - response) ** 2)) / 2
    radius = np.sqrt(2 * (max(gap, 0) + 1e-14 * loss)) / penalty  # with room for rounding
    return float(gap), abs(design.T @ dual) + radius * np.linalg.norm(design, axis=0) >= 1


def screened(
    design: NDArray, response: NDArray, penalty: float, target: float
) -> Iterator[tuple[float, NDArray, NDArray]]:
    """After each test: the gap, b, and the features that are left."""
    b, left, dual = np.zeros(design.shape[1]), np.ones(design.shape[1], bool), 0 * response
    while True:
        gap, may_be_active = sphere_test(design, response, penalty, b)
        left = left & may_be_active
        b = np.where(left, b, 0)
        yield gap, b, left
        if gap <= target or not left.any():
            return
        problem = lasso(design[:, left], response, penalty)
        start = dual, b[left]
        result = efgsolve.solve(problem, "rpda", iterations=ITERATIONS_BETWEEN_TESTS, start=start)
        dual, b = result.strategy.arrays["player1"], b.copy()
        b[left] = result.strategy.arrays["player2"]


def instance(samples: int, features: int, seed: int) -> tuple[NDArray, NDArray]:
    random = np.random.default_rng(seed)
    design = random.normal(size=(samples, features)) / np.sqrt(samples)
    return design, design[:, :8] @ random.normal(size=8) + 0.01 * random.normal(size=samples)


def run(report: Report, full: bool) -> None:
    design, response = instance(*((500, 20_000) if full else (100, 2000)), seed=0)
    rows = []
    for share in 0.5, 0.2, 0.05:
        tests = list(screened(design, response, share * abs(design.T @ response).max(), 1e-8))
        left = [next(int(k.sum()) for gap, _, k in tests if gap <= at) for at in (1e-2, 1e-4, 1e-8)]
        rows.append([share, *left, int(np.sum(abs(tests[-1][1]) > 1e-7))])
    header = ["lambda over its largest", "left at a gap of 1e-2", "1e-4", "1e-8", "active"]
    report.table(f"features left of {design.shape[1]:,}", header, rows)
