"""Ready convex sets. A `count` lays so many alike end to end, and works on all of them at once."""

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy.special import logsumexp

from efgsolve.convex.base import ConvexSet
from efgsolve.core.arrays import Array
from efgsolve.core.domain import Point, Prox
from efgsolve.errors import InputError

NEWTON_STEPS = 60


class Simplex(ConvexSet):
    """The probabilities of `size` choices."""

    def __init__(self, size: int, count: int = 1) -> None:
        self._shape = _shape(count, size)
        self.dimension = count * size

    def project(self, point: Array, steps: Array) -> Array:
        """x = max(point - level * steps, 0), with the level at which it adds up to 1."""
        points, steps = point.reshape(self._shape), steps.reshape(self._shape)
        order = np.argsort(-points / steps, axis=1)
        sums = [np.take_along_axis(own, order, 1).cumsum(axis=1) for own in (points, steps)]
        level = ((sums[0] - 1) / sums[1]).max(axis=1, keepdims=True)
        return np.maximum(points - level * steps, 0).ravel()

    def farthest(self, direction: Array) -> Array:
        best = direction.reshape(self._shape).argmax(axis=1)
        return (best[:, None] == np.arange(self._shape[1])).ravel().astype(direction.dtype)

    def entropy(self, payoff_mass: Array | None, dtype: DTypeLike) -> Prox:
        masses = np.ones(self._shape) if payoff_mass is None else payoff_mass.reshape(self._shape)
        weights = masses.max(axis=1, keepdims=True)
        return _Entropy(self.uniform(dtype), np.where(weights > 0, weights, 1.0))


class Box(ConvexSet):
    """Each entry between its bounds. A number stands for every entry, of `size` if both are."""

    def __init__(self, lower: ArrayLike, upper: ArrayLike, size: int | None = None) -> None:
        try:
            bounds = np.broadcast_arrays(np.ravel(lower), np.ravel(upper), np.empty(size or 1))
        except ValueError:
            raise InputError("a box's bounds and size must agree in length") from None
        self.lower, self.upper = (own.astype(float) for own in bounds[:2])
        self.dimension = self.lower.size
        if not (np.isfinite([self.lower, self.upper]).all() and (self.lower <= self.upper).all()):
            raise InputError("a box needs finite bounds, the lower at most the upper")

    def project(self, point: Array, steps: Array) -> Array:
        return point.clip(self.lower, self.upper)

    def farthest(self, direction: Array) -> Array:
        return np.where(direction > 0, self.upper, self.lower)


class Ball(ConvexSet):
    """The vectors of `size` entries and a Euclidean length of at most `radius`."""

    def __init__(self, size: int, radius: float = 1.0, count: int = 1) -> None:
        if not 0 < radius < np.inf:
            raise InputError(f"a ball needs a finite radius above 0, not {radius}")
        self._shape = _shape(count, size)
        self.dimension = count * size
        self.radius = radius

    def project(self, point: Array, steps: Array) -> Array:
        """x = point / (1 + pull * steps), by Newton's method on 1 / |x|, concave in the pull."""
        points, steps = point.reshape(self._shape), steps.reshape(self._shape)
        inside, pull = points, np.zeros((len(points), 1))
        for _ in range(NEWTON_STEPS if np.ptp(steps) else 0):
            excess = np.maximum(_lengths(inside) / self.radius - 1, 0)
            if excess.max() < 1e-14:
                break
            slope = (inside**2 * steps / (1 + pull * steps)).sum(axis=1, keepdims=True)
            pull += excess * _lengths(inside) ** 2 / np.where(excess > 0, slope, 1)
            inside = points / (1 + pull * steps)
        return (inside / np.maximum(_lengths(inside) / self.radius, 1)).ravel()

    def farthest(self, direction: Array) -> Array:
        directions = direction.reshape(self._shape)
        lengths = _lengths(directions)
        return (self.radius * directions / np.where(lengths > 0, lengths, 1)).ravel()


class Product(ConvexSet):
    """A vector from each set, end to end."""

    def __init__(self, *sets: ConvexSet) -> None:
        if not sets or not all(isinstance(own, ConvexSet) for own in sets):
            raise InputError("a product takes one or more sets, as in Product(Box(0, 1), Ball(2))")
        self.sets = sets
        self.dimension = sum(own.dimension for own in sets)
        self._cuts = np.cumsum([own.dimension for own in sets])[:-1]

    def split(self, vector: Array) -> list[Array]:
        """A view for each set."""
        return np.split(vector, self._cuts)

    def project(self, point: Array, steps: Array) -> Array:
        parts = zip(self.sets, self.split(point), self.split(steps), strict=True)
        return np.concatenate([own.project(*arguments) for own, *arguments in parts])

    def farthest(self, direction: Array) -> Array:
        parts = zip(self.sets, self.split(direction), strict=True)
        return np.concatenate([own.farthest(part) for own, part in parts])


class _Entropy:
    most_rounds: int | None = None

    def __init__(self, uniform: Array, weights: Array) -> None:
        self._uniform = uniform
        self._weights = weights  # (simplices, 1)

    def point(self) -> Point:
        return Point(self._uniform.copy(), np.log(self._uniform))

    def step(self, start: Point | None, gradient: Array, size: float, out: Point) -> None:
        exponents = self._exponents(start, gradient, size)
        out.logs[:] = (exponents - logsumexp(exponents, axis=1, keepdims=True)).ravel()
        np.exp(out.logs, out=out.strategy)

    def value(self, start: Point | None, gradient: Array, size: float, spare: Point) -> float:
        return float(
            logsumexp(self._exponents(start, gradient, size), axis=1) @ self._weights[:, 0]
        )

    def _exponents(self, start: Point | None, gradient: Array, size: float) -> Array:
        logs, shape = (start or self.point()).logs, (len(self._weights), -1)
        return logs.reshape(shape) + size * gradient.reshape(shape) / self._weights


def _shape(count: int, size: int) -> tuple[int, int]:
    if min(count, size) < 1:
        raise InputError(f"a set needs a size and a count of at least 1, not {size} and {count}")
    return count, size


def _lengths(rows: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None]
