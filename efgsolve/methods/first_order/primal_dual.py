"""Chambolle and Pock's primal-dual method (Gao, Kroer and Goldfarb 2021, Algorithms 1 to 3, B.4).

With P the projection on a domain, one step from the anchors (x, y) is

    x' = P(x + size * A y)
    y' = P(y - size * A^T (2 x' - x))

and the average is of the points z' = (x', y'). The variants differ in where the anchors z go next:

    pda     Algorithm 1    z = z'
    rpda    Algorithm 2    z = (1 - rho) z + rho z'
    ipda    Algorithm 3    z = z' + alpha (z' - the z' before)

    ours                   the paper's
    STEP_TIMES_NORM/norm   tau and sigma, which are equal here
    anchors, points        z and zeta in Algorithm 2; zeta and z in Algorithm 3
    relaxation, INERTIA    rho and alpha

`ppda` and `prpda` (B.4) give each sequence a step of its own, one over its row's sum in |A|. Here
those steps are also scaled by the preconditioned operator's norm, so that they are as long as is
safe.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Literal

from efgsolve.core.arrays import Array
from efgsolve.methods.base import Setting
from efgsolve.methods.first_order.proximal import copy_pair, strategies_of
from efgsolve.methods.first_order.restarts import RestartedMethod, RestartOptions
from efgsolve.methods.options import option

STEP_TIMES_NORM = 0.99
RELAXATION = 1.5
INERTIA = 0.3

stretch_option = partial(option, meaning="multiplies the safe step", least=0.01)
rounds_option = partial(option, meaning="of a projection, settled or not", least=1)
relaxation_option = partial(option, meaning="rho: how far the anchors move", least=0.01, most=1.99)


@dataclass(frozen=True)
class PdaOptions(RestartOptions):
    """Other values of these go beyond the theory. A run's bounds are exact all the same."""

    stretch: float = stretch_option(1.0)
    rounds: int | Literal["all"] = rounds_option("all")


@dataclass(frozen=True)
class RpdaOptions(PdaOptions):
    relaxation: float = relaxation_option(RELAXATION)


class Pda(RestartedMethod):
    """Primal-dual algorithm."""

    name = "pda"
    Options: ClassVar[type[Any]] = PdaOptions
    saved: tuple[str, ...] = (*RestartedMethod.saved, "anchors", "points")
    vector_count = 2
    point_count = 2
    preconditioned = False
    weight_cap = math.inf

    def __init__(self, setting: Setting, options: PdaOptions) -> None:
        super().__init__(setting, options, self.preconditioned)
        self.anchors = self.new_points()  # may lie outside the domains
        self.points = self.new_points()
        self.take_steps(options.stretch, options.rounds)

    def take_steps(self, stretch: float, rounds: int | Literal["all"]) -> None:
        self.stretch = stretch
        for prox in self.proxes:
            prox.most_rounds = None if rounds == "all" else rounds

    def advance(self) -> None:
        anchor, point, doubled = self.anchors[0], self.points[0], self.spares[0]
        self.ascend(0, self.anchors[1].strategy)  # x'
        self.domains[0].mix(doubled, 2, point.strategy, -1, anchor.strategy)
        self.ascend(1, doubled)  # y'
        self.average.add(strategies_of(self.points), cap=self.weight_cap)
        for player in (0, 1):
            self.move_anchor(player)

    def ascend(self, player: int, opponent: Array) -> None:
        gradient, size = self.spares[player], self.stretch * STEP_TIMES_NORM / self.norm
        self.net_gradient(player, opponent, gradient)
        self.proxes[player].step(self.anchors[player], gradient, size, self.points[player])

    def move_anchor(self, player: int) -> None:
        anchor, latest = self.anchors[player].strategy, self.points[player].strategy
        relaxation = getattr(self.options, "relaxation", 1.0)
        self.domains[player].mix(anchor, 1 - relaxation, anchor, relaxation, latest)

    def move_to(self, strategies: list[Array]) -> None:
        copy_pair(strategies_of(self.anchors), strategies)


class Rpda(Pda):
    """Primal-dual algorithm, relaxed: the anchors overshoot each step by half."""

    name = "rpda"
    Options = RpdaOptions


class Ppda(Pda):
    """Primal-dual algorithm with a diagonal preconditioner."""

    name = "ppda"
    preconditioned = True


class PaperPrpda(Rpda):
    """Relaxed primal-dual algorithm with a diagonal preconditioner, as Gao et al. give it."""

    name = "prpda-paper"
    preconditioned = True


class Ipda(Pda):
    """Primal-dual algorithm with inertia: the anchors run ahead of the iterates."""

    name = "ipda"
    saved = (*Pda.saved, "previous")
    vector_count = Pda.vector_count + 1
    weight_cap = (1 - INERTIA) / (2 * INERTIA)  # Theorem 3, for a bilinear payoff

    def __init__(self, setting: Setting, options: PdaOptions) -> None:
        super().__init__(setting, options)
        self.previous = self.uniforms()

    def move_anchor(self, player: int) -> None:
        anchor, latest = self.anchors[player].strategy, self.points[player].strategy
        self.domains[player].mix(anchor, 1 + INERTIA, latest, -INERTIA, self.previous[player])
        self.previous[player][:] = latest

    def move_to(self, strategies: list[Array]) -> None:
        super().move_to(strategies)
        copy_pair(self.previous, strategies)
