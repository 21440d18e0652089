"""Ways to split one signal's weighted features, a row each, into at most `count` children."""

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.kernels.cards.features import descend_by_centre
from efgsolve.poker.abstraction.dealer import thin

CLUSTERED_POINTS = 20_000
STARTS = 3
STEPS = 30


def percentile_floors(features: Array, weights: Array, count: int) -> Array:
    """The least value of each child, for children of as equal weight as ties allow."""
    values, weights = _distinct(features[:, 0], weights)
    if len(values) <= count:
        return values[:, None]
    below = np.concatenate([[0], np.cumsum(weights)])
    starts = [0]
    for left in range(count, 1, -1):
        # Sharing out what is left keeps one heavy value from costing several children.
        aim = below[starts[-1]] + (below[-1] - below[starts[-1]]) / left
        start = int(np.searchsorted(below, aim))
        if aim - below[start - 1] < below[start] - aim:
            start -= 1
        starts.append(min(max(start, starts[-1] + 1), len(values) - left + 1))
    return values[starts, None]


def cluster_centres(
    features: Array, weights: Array, count: int, random: np.random.Generator
) -> Array:
    """Centres by k-means under the 1-norm, the best of a few starts, in order of their sums."""
    kept, weights = thin(weights, CLUSTERED_POINTS, random)
    centres, weights = _distinct(features[kept], weights)
    if len(centres) > count:
        points = centres
        starts = (_spread_centres(points, weights, count, random) for _ in range(STARTS))
        trials = (_settle(points, weights, start) for start in starts)
        centres = min(trials, key=lambda trial: _cost(points, weights, trial))
    return centres[np.argsort(centres.sum(axis=1), kind="stable")]


def _distinct(features: Array, weights: Array) -> tuple[Array, Array]:
    values, which = np.unique(features, axis=0, return_inverse=True)
    return values, np.bincount(which.ravel(), weights)


def _spread_centres(
    points: Array, weights: Array, count: int, random: np.random.Generator
) -> Array:
    """The k-means++ start: each centre is drawn in proportion to its distance from the others."""
    chosen = []
    chances = weights
    distances = np.full(len(points), np.inf)
    for _ in range(count):
        chosen.append(random.choice(len(points), p=chances / chances.sum()))
        distances = np.minimum(distances, _distances(points, points[chosen[-1]]))
        chances = weights * distances
    return points[chosen]


def _settle(points: Array, weights: Array, centres: Array) -> Array:
    """Move each centre to the mean of the points nearest to it, until none moves."""
    weighted = points.T * weights
    for _ in range(STEPS):
        nearest = _nearest(points, centres)
        mass = np.bincount(nearest, weights)
        sums = np.column_stack([np.bincount(nearest, part) for part in weighted])
        moved = centres.copy()
        used = np.flatnonzero(mass)
        moved[used] = np.rint(sums[used] / mass[used, None])
        if np.array_equal(moved, centres):
            break
        centres = moved
    return centres


def _nearest(points: Array, centres: Array) -> Array:
    nearest = np.zeros(len(points), np.int32)
    descend_by_centre(points, np.array([0, len(centres)]), centres, nearest)
    return nearest


def _cost(points: Array, weights: Array, centres: Array) -> float:
    return float(np.sum(weights * _distances(points, centres[_nearest(points, centres)])))


def _distances(points: Array, centres: Array) -> Array:
    return np.abs(points.astype(np.int64) - centres).sum(axis=1)
