"""Nesterov's smoothing (Smooth minimization of non-smooth functions, 2005: 4.8 and 5.6).

Smoothing Player 2's best response by a multiple of a prox function, small enough to cost half the
target gap at most, makes what Player 1 guarantees a smooth function. Player 1 climbs it with the
accelerated scheme 5.6, whose step number k has share = 2 / (k + 1):

    a)  point    = prox(centre, size * sum of the earlier weight * gradient)
    b)  probe    = (1 - share) strategy + share point
        gradient = A (the opponent's smoothed response to probe)
    c)  point    = prox(point, size * weight * gradient),  with weight = k / 2
    d)  strategy = (1 - share) strategy + share point

Player 2 plays the average of the smoothed responses, by the same shares. In c) the paper prints
tau where we have the weight, as in its Lemma 7.

    ours                  the paper's, whose steps count from 0
    strategy, probe       y and x
    point                 z, and then x-hat
    smoothing, size       mu, and 1 / L, where L = |A|^2 / mu
    radii, lipschitz      D_1 and D_2, and |A|
"""

import math
from dataclasses import dataclass
from typing import Any

from efgsolve.core.arrays import Array
from efgsolve.methods.base import Setting
from efgsolve.methods.first_order.proximal import ProximalMethod, ProxName
from efgsolve.methods.options import option

DEFAULT_TARGET = 1e-4  # of the payoff range
SMALLEST_RADIUS = 0.25  # that of a player with one choice of two; a player with none has 0


class SmoothedAscent(ProximalMethod):
    """The accelerated scheme, on what a player guarantees against smoothed responses."""

    saved = ("strategies", "centres", "points", "gradient_sums", "lipschitz", "target", "count")
    vector_count = 3
    point_count = 2
    euclidean_extras = 1  # the prox function's own centre

    def __init__(self, setting: Setting, options: Any) -> None:
        super().__init__(setting, options)
        self.lipschitz = self.lipschitz_constant()
        self.radii = [max(self.radius(player), SMALLEST_RADIUS) for player in (0, 1)]
        self.strategies = self.uniforms()
        self.centres = self.new_points()
        self.points = self.new_points()
        self.gradient_sums = self.vectors()
        self.spares = self.vectors()
        self.target = math.inf
        self.count = 0  # of steps toward this target

    def current(self) -> list[Array]:
        return self.strategies

    def aim(self, target: float) -> None:
        """Begin anew from the centres, smoothing for this gap."""
        self.target, self.count = target, 0
        for total in self.gradient_sums:
            total.fill(0)

    def climb(self, player: int) -> None:
        """Step number `count`. It leaves the smoothed response in the opponent's point."""
        other, domain, prox = 1 - player, self.domains[player], self.proxes[player]
        point, total = self.points[player], self.gradient_sums[player]
        smoothing = self.target / (2 * self.radii[other])
        size, weight = smoothing / self.lipschitz / self.lipschitz, self.count / 2

        prox.step(self.centres[player], total, size, point)
        probe, response = self.spares[player], self.points[other]
        self.blend(player, out=probe)
        against_probe = self.gradient(other, probe, out=self.spares[other])
        self.proxes[other].step(None, against_probe, 1 / smoothing, out=response)
        gradient = self.gradient(player, response.strategy, out=probe)  # which is no longer needed
        prox.step(point, gradient, weight * size, point)
        self.blend(player, self.strategies[player])
        domain.mix(total, 1, total, weight, gradient)

    def blend(self, player: int, out: Array) -> None:
        """The player's strategy, with this step's share of the player's point mixed in."""
        share = 2 / (self.count + 1)
        old, new = self.strategies[player], self.points[player].strategy
        self.domains[player].mix(out, 1 - share, old, share, new)


@dataclass(frozen=True)
class SmoothingOptions:
    prox: ProxName = option("entropy", "the prox function")
    target: float = option(0.0, "the gap to smooth for; 0: the run's, or 1e-4 of the payoff range")


class Smoothing(SmoothedAscent):
    """Nesterov's smoothing for a fixed target gap."""

    name = "smoothing"
    Options = SmoothingOptions

    def iterate(self) -> None:
        wanted = self.options.target or self.setting.target_gap or DEFAULT_TARGET * self.scale
        if wanted != self.target:  # at the start, or when resumed toward another target
            self.aim(wanted)
        self.count += 1
        self.climb(0)
        self.blend(1, self.strategies[1])
        self.finished = self.count >= self.enough_steps()

    def enough_steps(self) -> float:
        """Theorem 3 promises the target after this many, and nothing better later."""
        return 4 * self.lipschitz * math.sqrt(math.prod(self.radii)) / self.target
