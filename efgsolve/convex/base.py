"""What a convex set or a convex term must give, and the prox steps that follow from that."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, Stream
from efgsolve.core.domain import Point, Prox
from efgsolve.errors import InputError


class ConvexSet(ABC):
    """A bounded convex set of vectors with `dimension` entries."""

    dimension: int

    @abstractmethod
    def project(self, point: Array, steps: Array) -> Array:
        """The x in the set with the least `sum((x - point)^2 / steps)`."""

    @abstractmethod
    def farthest(self, direction: Array) -> Array:
        """An x in the set with the most `<direction, x>`."""

    def uniform(self, dtype: DTypeLike) -> Array:
        """Where methods start: the point nearest to the origin."""
        return self.project(np.zeros(self.dimension), np.ones(self.dimension)).astype(dtype)

    def vector(self, dtype: DTypeLike) -> Array:
        return np.zeros(self.dimension, dtype)

    def mix(self, out: Array, a: float, first: Array, b: float, second: Array) -> None:
        np.add(a * first, b * second, out=out)

    def dot(self, first: Array, second: Array) -> float:
        return float(first @ second)

    def largest(self, vector: Array) -> float:
        return float(vector.max())

    def noise(self, dtype: DTypeLike) -> Array:
        return np.random.default_rng(0).standard_normal(self.dimension).astype(dtype)

    def best_response(self, gradient: Array, out: Array | None = None) -> float:
        best = self.farthest(gradient)
        earned = self.dot(gradient, best)
        if out is not None:
            out[:] = best
        return earned

    def entropy(self, payoff_mass: Array | None, dtype: DTypeLike) -> Prox:
        raise InputError("the entropy needs a simplex; choose prox=euclidean, or another method")

    def euclidean(self, steps: Array | None, dtype: DTypeLike) -> Prox:
        def step(point: Array, size: float, own_steps: Array) -> Array:
            return self.project(point, own_steps)

        return _Euclidean(self.uniform(dtype), steps, step, lambda _: 0.0)

    def pack(self, vector: Array) -> Stream:
        return Stream(vector.size, vector.dtype, lambda: iter([vector]))

    def unpack(self, packed: Array, out: Array) -> None:
        out[:] = packed


class Term(ABC):
    """A convex cost to one player, on that player's `domain`, which the `Problem` sets."""

    domain: ConvexSet

    @abstractmethod
    def cost(self, point: Array) -> float: ...

    @abstractmethod
    def best_response(self, gradient: Array) -> float:
        """The most of `<gradient, x> - cost(x)` on the domain. More keeps the bounds valid."""

    @abstractmethod
    def proximal(self, point: Array, steps: Array) -> Array:
        """The x in the domain with the least `cost(x) + sum((x - point)^2 / steps) / 2`."""

    def prox(self, steps: Array | None, dtype: DTypeLike) -> Prox:
        def step(point: Array, size: float, own_steps: Array) -> Array:
            if not size:
                return self.domain.project(point, own_steps)
            return self.proximal(point, size * own_steps)

        return _Euclidean(self.domain.uniform(dtype), steps, step, self.cost)


class LinearTerm(Term):
    def __init__(self, prices: Array) -> None:
        self.prices = prices

    def cost(self, point: Array) -> float:
        return float(self.prices @ point)

    def best_response(self, gradient: Array) -> float:
        return self.domain.best_response(gradient - self.prices)

    def proximal(self, point: Array, steps: Array) -> Array:
        return self.domain.project(point - steps * self.prices, steps)


class _Euclidean:
    most_rounds: int | None = None

    def __init__(
        self,
        centre: Array,
        steps: Array | None,
        settle: Callable[[Array, float, Array], Array],
        cost: Callable[[Array], float],
    ) -> None:
        self._centre = centre
        self._steps = np.ones_like(centre) if steps is None else steps
        self._settle = settle
        self._cost = cost

    def point(self) -> Point:
        return Point(self._centre.copy(), self._centre[:0])

    def step(self, start: Point | None, gradient: Array, size: float, out: Point) -> None:
        origin = start.strategy if start else self._centre
        out.strategy[:] = self._settle(origin + size * self._steps * gradient, size, self._steps)

    def value(self, start: Point | None, gradient: Array, size: float, spare: Point) -> float:
        origin = (start.strategy if start else self._centre).copy()
        self.step(start, gradient, size, spare)
        move, earned = spare.strategy - origin, gradient @ spare.strategy
        return float(size * (earned - self._cost(spare.strategy)) - move @ (move / self._steps) / 2)
