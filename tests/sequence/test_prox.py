"""Best responses and prox steps, judged by optimality: no strategy may improve on them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import efgsolve
from efgsolve.core.domain import Point
from tests.sequence.trees import assert_strategy, best_value, random_treeplex, stored

pytestmark = pytest.mark.property

seeded = settings(derandomize=True, deadline=None, max_examples=40)
seeds = st.integers(0, 10**6)
PRECISIONS = [(np.float64, 1e-11), (np.float32, 2e-4)]


def random_vector(treeplex, rng, dtype=np.float64):
    vector = treeplex.vector(dtype)
    treeplex.unpack(rng.standard_normal(treeplex.dimension), vector)
    return vector


@seeded
@given(seeds)
def test_best_response_is_a_pure_strategy_that_earns_the_most(seed):
    treeplex = random_treeplex(seed)
    gradient = random_vector(treeplex, np.random.default_rng(seed)).round()  # with many ties
    response = treeplex.vector(float)
    value = treeplex.best_response(gradient, response)
    assert value == best_value(treeplex, stored(treeplex, gradient))
    assert treeplex.dot(gradient, response) == value
    assert set(response) <= {0, 1}
    assert_strategy(treeplex, stored(treeplex, response), 1e-15)


def assert_projects(treeplex, seed, dtype, tolerance):
    rng = np.random.default_rng(seed)
    steps = np.exp(random_vector(treeplex, rng, dtype))
    prox = treeplex.euclidean(steps, dtype)
    point = prox.point()
    for size in 3.0, 0.01, 0.3:  # each step starts from the last one's support
        start, gradient = (random_vector(treeplex, rng, dtype) for _ in range(2))
        start *= size
        prox.step(Point(start, start[:0]), gradient, size, point)
        strategy = stored(treeplex, point.strategy)
        slope = stored(treeplex, size * gradient - (point.strategy - start) / steps)
        assert_strategy(treeplex, strategy, tolerance)
        assert best_value(treeplex, slope) - slope @ strategy < tolerance * abs(slope).max()


@pytest.mark.parametrize(("dtype", "tolerance"), PRECISIONS)
@seeded
@given(seeds)
def test_projection_is_exact(dtype, tolerance, seed):
    assert_projects(random_treeplex(seed), seed, dtype, tolerance)


@pytest.mark.parametrize("player", [0, 1])
def test_projection_is_exact_on_poker_blocks(player):
    assert_projects(efgsolve.load_game("leduc").problem().domains[player], 1, np.float64, 1e-11)


def test_an_unsettled_projection_still_gives_a_strategy(monkeypatch):
    treeplex = efgsolve.load_game("leduc").problem().domains[0]
    prox = treeplex.euclidean(None, float)
    monkeypatch.setattr(prox, "SPARE_ROUNDS", 1 - treeplex.layout.trunk_blocks)
    point = prox.point()
    prox.step(None, treeplex.noise(float), 10.0, point)
    assert_strategy(treeplex, stored(treeplex, point.strategy), 1e-12)


@pytest.mark.parametrize(("dtype", "tolerance"), PRECISIONS)
@seeded
@given(seeds)
def test_entropy_step_is_optimal(dtype, tolerance, seed):
    treeplex, rng = random_treeplex(seed), np.random.default_rng(seed)
    parents, owners = treeplex.sequences.infosets()
    mass, first, second = (random_vector(treeplex, rng, dtype) for _ in range(3))
    mass = abs(mass)
    prox = treeplex.entropy(mass, dtype)
    start, end = prox.point(), prox.point()
    prox.step(None, first, 0.2, start)
    prox.step(start, second, 0.3, end)

    weights, below = np.zeros(parents.size), np.zeros(owners.size)
    for infoset in reversed(range(parents.size)):
        actions = owners == infoset
        weights[infoset] = stored(treeplex, mass)[actions].max() + below[actions].max()
        below[parents[infoset]] += weights[infoset]
    strategy, gradient = stored(treeplex, end.strategy), 0.3 * stored(treeplex, second)
    logs = stored(treeplex, end.logs)
    divergence_slope = np.r_[weights, 0][owners] * (logs - stored(treeplex, start.logs))
    slope = gradient - divergence_slope
    assert_strategy(treeplex, strategy, tolerance)
    np.testing.assert_allclose(
        strategy[1:], (strategy[parents][owners[1:]] * np.exp(logs[1:])), atol=tolerance
    )
    assert best_value(treeplex, slope) - slope @ strategy < 10 * tolerance
    assert prox.value(start, second, 0.3, end) == pytest.approx(
        slope @ strategy, abs=10 * tolerance
    )


def test_a_sharp_entropy_step_is_a_best_response():
    treeplex = random_treeplex(3)
    gradient, prox = treeplex.noise(float), treeplex.entropy(None, float)
    point = prox.point()
    prox.step(None, gradient, 1e12, point)
    assert treeplex.dot(gradient, point.strategy) == pytest.approx(treeplex.best_response(gradient))
