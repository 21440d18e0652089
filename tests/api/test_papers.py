"""The papers' other problems, against solvers that share nothing with ours."""

import numpy as np
import pytest
from scipy.optimize import linprog, minimize

import efgsolve
from scripts.papers import applications, denoising, lasso, markets

random = np.random.default_rng(0)
ROWS, TARGETS = random.normal(size=(14, 3)), random.normal(size=14)
PRECISE = {"method": "SLSQP", "options": {"ftol": 1e-13, "maxiter": 1000}}


def solved(problem, optimum=None, gap=1e-6):
    result = efgsolve.solve(problem, gap=gap, iterations=100_000)
    assert result.gap <= gap
    if optimum is not None:
        assert result.value == pytest.approx(optimum, abs=1e-5)
        assert all(result.curve.lower <= optimum + 1e-6) and all(
            result.curve.upper >= optimum - 1e-6
        )
    return result.strategy.arrays.values()


@pytest.mark.parametrize("radius", [0.3, 5.0])
def test_location(radius):
    cities, people = ROWS + 1, abs(TARGETS)
    inside = {"type": "ineq", "fun": lambda x: radius**2 - x @ x}
    best = minimize(
        lambda x: people @ np.linalg.norm(x - cities, axis=1),
        np.zeros(3),
        constraints=inside,
        **PRECISE,
    )
    solved(applications.location(cities, people, radius), best.fun)


def test_fits():
    both, bounds = np.vstack([ROWS, -ROWS]), np.r_[TARGETS, -TARGETS]
    for fit, errors in (
        (applications.largest_error_fit, np.ones((14, 1))),
        (applications.summed_error_fit, np.eye(14)),
    ):
        costs = np.r_[np.zeros(3), np.ones(errors.shape[1])]
        best = linprog(
            costs, np.hstack([both, -np.vstack([errors] * 2)]), bounds, bounds=(None, None)
        )
        solved(fit(ROWS, TARGETS, 10.0), best.fun)


def test_variational_inequality():
    square = np.random.default_rng(1).normal(size=(5, 5))
    matrix, offset = square - square.T + square[:2].T @ square[:2], 3 * TARGETS[:5]
    expected, step = np.zeros(5), 0.5 / np.linalg.norm(matrix, 2)
    for _ in range(20_000):  # the extragradient method
        ahead = np.clip(expected - step * (matrix @ expected + offset), -1, 1)
        expected = np.clip(expected - step * (matrix @ ahead + offset), -1, 1)
    _, point = solved(applications.variational_inequality(matrix, offset), 0.0, gap=1e-11)
    np.testing.assert_allclose(point[:5], expected, atol=1e-5)
    assert 0 < np.sum(abs(expected) == 1) < 5


def test_a_market_clears_and_each_buyer_takes_only_the_best_goods():
    values, budgets = np.random.default_rng(2).random((4, 5)), np.array([1.0, 2.0, 0.5, 1.5])
    allocation, point = solved(markets.market(values, budgets), gap=1e-11)
    allocation, prices = allocation.reshape(4, 5), point[:5]
    np.testing.assert_allclose(allocation.sum(axis=0), 1, atol=1e-5)
    np.testing.assert_allclose(allocation @ prices, budgets, atol=1e-5)
    utilities = (values * allocation).sum(axis=1)
    np.testing.assert_allclose(utilities, budgets * (values / prices).max(axis=1), atol=1e-5)
    solved(markets.market(values, budgets), budgets @ np.log(utilities))


def test_denoising():
    """A disc lies between two polygons, which give linear programs."""
    noisy, sides = denoising.with_noise(denoising.pictures(4)["tiles"]), 1500
    steps = np.vstack([np.diff(np.eye(4), axis=0), np.zeros(4)])
    down, across, one = np.kron(steps, np.eye(4)), np.kron(np.eye(4), steps), np.eye(16)
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    rows = [np.hstack([np.cos(a) * down + np.sin(a) * across, -one, 0 * one]) for a in angles]
    rows += [np.hstack([sign * one, 0 * one, -one]) for sign in (1, -1)]
    limits = np.r_[np.zeros(16 * sides), noisy.ravel(), -noisy.ravel()]
    least = linprog(np.repeat([0, 1, denoising.FIDELITY], 16), np.vstack(rows), limits).fun
    result = efgsolve.solve(denoising.denoising(noisy), gap=1e-6)
    assert least - 1e-7 <= result.upper <= least + 1e-5
    assert result.lower <= least / np.cos(np.pi / sides)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("share", [0.6, 0.1])
def test_screening_never_drops_an_active_feature(seed, share):
    design, response = lasso.instance(20, 60, seed)
    penalty, expected = share * abs(design.T @ response).max(), np.zeros(60)
    for _ in range(400):  # coordinate descent
        for j, column in enumerate(design.T):
            pull = column @ (response - design @ expected) + expected[j] * column @ column
            expected[j] = np.sign(pull) * max(abs(pull) - penalty, 0) / (column @ column)
    tests = list(lasso.screened(design, response, penalty, 1e-10))
    assert all(left[expected != 0].all() for _, _, left in tests)
    assert tests[-1][2].sum() <= np.count_nonzero(expected) + 1
    np.testing.assert_allclose(tests[-1][1], expected, atol=1e-5)
    loss = np.sum((design @ expected - response) ** 2) / 2 + penalty * abs(expected).sum()
    solved(lasso.lasso(design, response, penalty), loss)
