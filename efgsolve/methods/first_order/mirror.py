"""Mirror descent and mirror prox (Gao, Kroer and Goldfarb 2021, Algorithm 5).

With z both players' strategies, G(z) their gradients, and prox(z, g) the `Prox.step` from z along
g:

    md     z = prox(z, size G(z))                                    average of z
    mp     ahead = prox(z, size G(z)),  z = prox(z, size G(ahead))   average of ahead

Iterate t weighs size * t^q. In the paper `points` is z, `ahead` z-tilde, `size` tau, G is -F, and
`excess` is delta.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

from efgsolve.core.arrays import Array
from efgsolve.core.domain import Point
from efgsolve.methods.base import Setting
from efgsolve.methods.first_order.averaging import Average, Exponent, exponent_option
from efgsolve.methods.first_order.proximal import (
    LONGEST_STEP,
    ProximalMethod,
    ProxName,
    strategies_of,
)
from efgsolve.methods.options import option

LENGTHEN = 1.2
SHORTEN = 0.8


@dataclass(frozen=True)
class MirrorOptions:
    q: Exponent = exponent_option()
    prox: ProxName = option("euclidean", "the prox function")


@dataclass(frozen=True)
class DescentOptions(MirrorOptions):
    q: Exponent = exponent_option(0.0)  # the iterates circle, so the later are no better


class MirrorDescent(ProximalMethod):
    """Mirror descent, with steps that shrink as one over the root of the iteration."""

    name = "md"
    Options: ClassVar[type[MirrorOptions]] = DescentOptions
    saved: tuple[str, ...] = ("average", "points", "safe_step")
    takes_terms = True
    vector_count = 2
    point_count = 1

    def __init__(self, setting: Setting, options: MirrorOptions) -> None:
        super().__init__(setting, options)
        self.safe_step = 1 / self.lipschitz_constant()
        self.points = self.new_points()
        self.gradients = self.vectors()
        self.average = Average(self, options.q)

    def current(self) -> list[Array]:
        return self.average.strategies

    def iterate(self) -> None:
        size = self.safe_step / math.sqrt(self.iterations)
        self.take_gradients(strategies_of(self.points), self.gradients)
        self.ascend(self.points, self.gradients, size)

    def prox_steps(self, gradients: list[Array], size: float, out: list[Point]) -> None:
        for player, prox in enumerate(self.proxes):
            prox.step(self.points[player], gradients[player], size, out[player])

    def ascend(self, taken_at: list[Point], gradients: list[Array], size: float) -> None:
        self.average.add(strategies_of(taken_at), size)
        self.prox_steps(gradients, size, self.points)


class MirrorProx(MirrorDescent):
    """Mirror prox, with the fixed step of its theory."""

    name = "mp"
    Options = MirrorOptions
    saved: tuple[str, ...] = (*MirrorDescent.saved, "ahead")
    vector_count = 3
    point_count = 2

    def __init__(self, setting: Setting, options: MirrorOptions) -> None:
        super().__init__(setting, options)
        self.ahead = self.new_points()
        self.gradients_ahead = self.vectors()

    def iterate(self) -> None:
        self.take_gradients(strategies_of(self.points), self.gradients)
        self.look_ahead(self.safe_step)
        self.ascend(self.ahead, self.gradients_ahead, self.safe_step)

    def look_ahead(self, size: float) -> None:
        self.prox_steps(self.gradients, size, self.ahead)
        self.take_gradients(strategies_of(self.ahead), self.gradients_ahead)


class MirrorProxLinesearch(MirrorProx):
    """Mirror prox with linesearch."""

    name = "mpl"
    saved = (*MirrorProx.saved, "spares", "step_size")
    point_count = 3

    def __init__(self, setting: Setting, options: MirrorOptions) -> None:
        super().__init__(setting, options)
        self.spares = self.new_points()
        self.step_size = self.safe_step

    def iterate(self) -> None:
        size = self.step_size
        self.take_gradients(strategies_of(self.points), self.gradients)
        self.look_ahead(size)
        while size > self.safe_step and self.excess(size) > 0:
            size = max(SHORTEN * size, self.safe_step)
            self.look_ahead(size)
        self.ascend(self.ahead, self.gradients_ahead, size)
        if size == self.step_size:
            size = min(LENGTHEN * size, LONGEST_STEP * self.safe_step)
        self.step_size = size

    def excess(self, size: float) -> float:
        """What the step adds to the bound of Theorem 5. The players' payoffs ahead cancel in it."""
        return sum(
            prox.value(self.points[player], self.gradients_ahead[player], size, self.spares[player])
            + size * self.problem.cost(player, self.ahead[player].strategy)
            for player, prox in enumerate(self.proxes)
        )
