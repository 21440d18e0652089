"""What a first-order method needs of a player's strategy set."""

from dataclasses import dataclass
from typing import Protocol

from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, Stream


@dataclass
class Point:
    """A strategy that a prox step made, and from which the next may start."""

    strategy: Array
    logs: Array  # log-probabilities for the entropy prox; empty for the Euclidean one


class Prox(Protocol):
    """A strongly convex function on a domain, 0 at the uniform strategy, with divergence `D`."""

    most_rounds: int | None  # if set, a step that is found in rounds may end short of the maximum

    def point(self) -> Point:
        """A new point, at the uniform strategy."""

    def step(self, start: Point | None, gradient: Array, size: float, out: Point) -> None:
        """Maximise `size * <gradient, x> - D(x, start)`, from the uniform strategy if `None`.

        `out` may be `start`. The Euclidean prox accepts a start outside the domain, and takes its
        first guess at the support from `out`, which is therefore part of a method's state.
        """

    def value(self, start: Point | None, gradient: Array, size: float, spare: Point) -> float:
        """The maximum that `step` attains. Only the Euclidean prox writes to `spare`, as `out`."""


class Domain(Protocol):
    """Vectors hold padding, which is zero, and under MPI only this process's part of the whole.

    So a method may work on them entry by entry, but must leave every sum to the domain.
    """

    dimension: int  # over all processes, without padding

    def vector(self, dtype: DTypeLike) -> Array:
        """New zeros."""

    def uniform(self, dtype: DTypeLike) -> Array: ...

    def mix(self, out: Array, a: float, first: Array, b: float, second: Array) -> None:
        """`out = a * first + b * second`; `out` may be either of them."""

    def dot(self, first: Array, second: Array) -> float: ...

    def largest(self, vector: Array) -> float: ...

    def noise(self, dtype: DTypeLike) -> Array:
        """Fixed pseudo-random entries, the same however the domain is spread over processes."""

    def best_response(self, gradient: Array, out: Array | None = None) -> float:
        """The most that a strategy earns against `gradient`; `out` gets a pure one that does."""

    def entropy(self, payoff_mass: Array | None, dtype: DTypeLike) -> Prox:
        """The dilated entropy, weighted by `payoff_mass` (`|A| y`), or with unit weights."""

    def euclidean(self, steps: Array | None, dtype: DTypeLike) -> Prox:
        """`D(x, z) = sum((x - z)^2 / steps) / 2`. Steps are positive, on padding too; default 1."""

    def pack(self, vector: Array) -> Stream:
        """The vector without padding, in the stored order."""

    def unpack(self, packed: Array, out: Array) -> None: ...
