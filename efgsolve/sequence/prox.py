"""The two prox functions of a treeplex. `core.domain.Prox` says what they promise."""

import functools
import logging

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array
from efgsolve.core.domain import Point
from efgsolve.kernels.treeplex.entropy import Exponentiate, Soften, SoftMaximum, SoftResponse, Weigh
from efgsolve.kernels.treeplex.projection import Linearise, Pull, ShareMass
from efgsolve.kernels.treeplex.strategies import Gradient
from efgsolve.sequence.walker import Walker


class EntropyProx:
    """Each infoset's entropy, times its weight and the mass that reaches it. Holds one vector."""

    most_rounds: int | None = None

    def __init__(self, walker: Walker, payoff_mass: Array | None, dtype: DTypeLike) -> None:
        self.walker = walker
        self.weights = walker.vector(dtype)
        if payoff_mass is None:
            self.weights.fill(1)
        else:
            self.weigh(payoff_mass, 1.0)

    def weigh(self, payoff_mass: Array, inherited: float) -> None:
        """Set the weights anew. An infoset's includes that share of the weights after it."""
        sink = Weigh(payoff_mass, inherited, self.weights)
        self.walker.up(Gradient(payoff_mass, 0.0), sink, self.weights.dtype)

    def soften(self, strategy: Array, uniform_share: float, out: Point) -> None:
        """The point that plays the strategy, but uniformly with that chance at each infoset."""
        self.walker.down(Soften(strategy, uniform_share, out.logs, out.strategy), strategy.dtype)

    def point(self) -> Point:
        point = Point(*(self.walker.vector(self.weights.dtype) for _ in range(2)))
        self.step(None, point.strategy, 0.0, point)
        return point

    def step(self, start: Point | None, gradient: Array, size: float, out: Point) -> None:
        self._soft_maximum(start, gradient, size, out.logs)
        self.walker.down(Exponentiate(out.logs, out.strategy), out.logs.dtype)

    def respond(self, start_logs: Array, gradient: Array, size: float, out: Array) -> float:
        """The `value`. `out` gets the strategy of `step`, but only as weights."""
        sink = SoftResponse(self.weights, start_logs, out)
        return self.walker.up(Gradient(gradient, float(size)), sink, gradient.dtype)

    def value(self, start: Point | None, gradient: Array, size: float, spare: Point) -> float:
        return self._soft_maximum(start, gradient, size, gradient[:0])

    def _soft_maximum(
        self, start: Point | None, gradient: Array, size: float, logs: Array
    ) -> float:
        sink = SoftMaximum(self.weights, gradient[:0] if start is None else start.logs, logs)
        return self.walker.up(Gradient(gradient, float(size)), sink, gradient.dtype)


class EuclideanProx:
    """The exact weighted projection. Holds `steps`, three scratch vectors, and maybe the centre."""

    SPARE_ROUNDS = 50
    most_rounds: int | None = None

    def __init__(self, walker: Walker, steps: Array | None, dtype: DTypeLike) -> None:
        self.walker = walker
        self.steps = np.add(1, ones := walker.vector(dtype), out=ones) if steps is None else steps
        self._copy, self._gains, self._softness = (walker.vector(dtype) for _ in range(3))
        self._tolerance = 16 * float(np.finfo(dtype).eps)
        self._unsettled = np.zeros(1, np.int64)

    @functools.cached_property
    def _centre(self) -> Point:
        return self.point()

    def point(self) -> Point:
        return Point(self.walker.uniform(self._copy.dtype), self._copy[:0])

    def step(self, start: Point | None, gradient: Array, size: float, out: Point) -> None:
        walker, origin, unsettled = self.walker, (start or self._centre).strategy, self._unsettled
        if origin is out.strategy:  # which every round overwrites
            np.copyto(origin := self._copy, out.strategy)
        feed = Pull(origin, self.steps, float(size), gradient)
        sink = Linearise(out.strategy, self.steps, self._gains, self._softness)
        # A change of support may need a round for each level to reach the root.
        for round_ in range(self.SPARE_ROUNDS + walker.layout.trunk_blocks):
            tolerance = self._tolerance * (1 + round_ // 8)  # rounding can flip a tie for ever
            source = ShareMass(out.strategy, self._gains, self._softness, tolerance, unsettled)
            unsettled[0] = 0
            walker.up(feed, sink, gradient.dtype, quantities=2)
            walker.down(source, gradient.dtype)
            if round_ + 1 == self.most_rounds or not any(
                walker.processes.from_each(unsettled.item())
            ):
                return
        _warn_unsettled()

    def value(self, start: Point | None, gradient: Array, size: float, spare: Point) -> float:
        walker = self.walker
        move, scaled = self._gains, self._softness  # free once the step is made
        origin = (start or self._centre).strategy
        self.step(start, gradient, size, spare)
        walker.mix(move, 1.0, spare.strategy, -1.0, origin)
        np.divide(move, self.steps, out=scaled)
        return size * walker.dot(gradient, spare.strategy) - walker.dot(move, scaled) / 2


@functools.cache
def _warn_unsettled() -> None:
    """The active set has no proof that it ends. Every round's point is a strategy, so use it."""
    logging.getLogger(__name__).warning(
        "a projection did not settle and is approximate; the reported bounds are still exact"
    )
