"""The excessive gap technique (Hoda, Gilpin, Pena and Sandholm 2010, Algorithms 1 to 6).

Against a gradient g, a player with smoothing mu and prox function d has the smoothed response

    argmax over x of  <g, x> - mu d(x),    which earns that maximum.

The gap condition (35) says that both players' smoothed responses together earn at most 0. While it
holds, the gap is at most the sum of each mu times the largest value of its d. The players take
turns to shrink their mu by the share tau, mixing that share of new strategies into both of theirs.

    ours          the paper's
    strategies    x and y
    smoothings    mu_X and mu_Y
    share         tau
    proxes        d_X and d_Y; `respond` is the gradient of the conjugate d*
    gradients     -A^T y and A x there, where X minimises; here both players maximise

Roman numerals are the paper's steps. We depart from it in three ways:

- Gradients are linear, so that of a mixture is mixed, not multiplied anew: three products a step.
- The first smoothings are found by doubling, as those of Algorithm 1 (i) are far too large.
- So the theory vouches for no step, and `egt` too tests each one, doubling both smoothings if need
  be.
"""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from efgsolve.core.arrays import Array
from efgsolve.core.domain import Point
from efgsolve.methods.base import Setting
from efgsolve.methods.first_order.proximal import ProximalMethod, ProxName, copy_pair, strategies_of
from efgsolve.methods.options import option

FIRST_SMOOTHING = 1e-3
LARGEST_SHARE = 0.5
IMBALANCE = 1.5
REDUCTION = 0.9


@dataclass(frozen=True)
class EgtOptions:
    prox: ProxName = option("entropy", "the prox function")
    weights: Literal["payoff", "unit"] = option("payoff", "the weights in the prox function")


@dataclass(frozen=True)
class Egt2Options(EgtOptions):
    aggressive: bool = option(True, "heuristic 1: keep the share until the gap condition fails")
    growth: float = option(1.0, "heuristic 1: the share's growth after each step", least=1, most=2)
    balance: bool = option(True, "heuristic 2: balance the smoothings, then reduce both")
    interval: int = option(100, "heuristic 2: iterations between balancings", least=1)


class Egt(ProximalMethod):
    """Excessive gap technique, with the fixed schedule of its theory."""

    name = "egt"
    Options: ClassVar[type[Any]] = EgtOptions
    saved: tuple[str, ...] = ("strategies", "gradients", "smoothings", "share")
    vector_count = 3
    point_count = 1
    euclidean_extras = 2  # a spare point, and the centre

    def __init__(self, setting: Setting, options: EgtOptions) -> None:
        weighted = options.weights == "payoff"
        super().__init__(setting, options, weighted)
        self.strategies = self.uniforms()
        self.gradients = self.vectors()  # each player's, against the other's of `strategies`
        self.trials = self.vectors()  # room for the gradients of a step on trial
        self.points = self.new_points()  # room for the outcomes of prox steps
        self.spares = self.new_points() if self.euclidean else self.points  # only its value writes
        if self.euclidean:  # a projection starts from the last one's support
            self.saved += ("points", "spares")
        self.unit = 1.0 if weighted else self.scale  # of the smoothings
        self.smoothings = [FIRST_SMOOTHING * self.unit] * 2
        self.share = LARGEST_SHARE
        self.start()

    def current(self) -> list[Array]:
        return self.strategies

    def iterate(self) -> None:
        """Algorithm 3."""
        self.share = self.scheduled_share()
        while not self.shrink(self.turn()):
            self.smooth_more()

    def turn(self) -> int:
        return (self.iterations - 1) % 2

    def scheduled_share(self) -> float:
        """2 / (k + 3), where k counts from 0."""
        return 2 / (self.iterations + 2)

    def start(self) -> None:
        """Algorithm 1. The strategies are still uniform, which is its (ii)."""
        against_uniform = self.net_gradient(1, self.strategies[0], out=self.trials[1])
        while True:
            second = self.respond(1, against_uniform)  # (iii)
            self.net_gradient(0, second.strategy, out=self.gradients[0])
            first = self.respond(0, self.gradients[0])  # (iv)
            self.net_gradient(1, first.strategy, out=self.gradients[1])
            if self.condition_holds(self.gradients, self.smoothings):
                break
            self.smooth_more()
        copy_pair(self.strategies, strategies_of(self.points))

    def shrink(self, player: int) -> bool:
        """Algorithm 2, with the player as X. Changes nothing if it would break the gap condition.

        `against_s` is the gradient that a strategy s gives its opponent. Each that goes to `theirs`
        or `ours` takes the place of the one before, as `stepped` takes that of `response`.
        """
        other, share = 1 - player, self.share
        ours, theirs = self.trials[player], self.trials[other]

        response = self.respond(player, self.gradients[player])  # (i) x-check
        against_response = self.net_gradient(other, response.strategy, out=theirs)
        against_mixture = self.mixed(other, self.gradients, against_response, out=theirs)  # (ii)
        reply = self.respond(other, against_mixture)  # (iii) y-hat
        against_reply = self.net_gradient(player, reply.strategy, out=ours)
        size, stepped = share / ((1 - share) * self.smoothings[player]), response
        self.proxes[player].step(response, against_reply, size, out=stepped)  # (iv) x-tilde
        against_stepped = self.net_gradient(other, stepped.strategy, out=theirs)

        # The gradients and smoothings after the step, which settle whether it is taken.
        self.mixed(player, self.gradients, against_reply, out=ours)
        self.mixed(other, self.gradients, against_stepped, out=theirs)
        smoothings = self.smoothings.copy()
        smoothings[player] *= 1 - share  # (vii)
        if not self.condition_holds(self.trials, smoothings):
            return False

        strategies = self.strategies
        self.mixed(other, strategies, reply.strategy, out=strategies[other])  # (v)
        # (vi), with x-tilde as in Nesterov's original. The paper prints x-hat.
        self.mixed(player, strategies, stepped.strategy, out=strategies[player])
        self.accept(smoothings)
        return True

    def accept(self, smoothings: list[float]) -> None:
        self.gradients, self.trials, self.smoothings = self.trials, self.gradients, smoothings
        self.finished = max(smoothings) < self.epsilon * self.unit

    def respond(self, player: int, gradient: Array) -> Point:
        """The smoothed response, which is good until the player's next prox step."""
        point = self.points[player]
        self.proxes[player].step(None, gradient, 1 / self.smoothings[player], point)
        return point

    def mixed(self, player: int, old: list[Array], new: Array, out: Array) -> Array:
        """(1 - tau) old[player] + tau new."""
        self.domains[player].mix(out, 1 - self.share, old[player], self.share, new)
        return out

    def condition_holds(self, gradients: list[Array], smoothings: list[float]) -> bool:
        return self.condition_holds_with(*map(self.earnings, (0, 1), gradients, smoothings))

    def condition_holds_with(self, *earnings: float) -> bool:
        # Without this allowance rounding could fail every step, however short.
        allowance = self.epsilon * (self.scale + 4 * abs(earnings[0]))
        return not sum(earnings) > allowance  # a NaN passes, so that no search is endless

    def earnings(self, player: int, gradient: Array, smoothing: float) -> float:
        """Of the smoothed response."""
        prox = self.proxes[player]
        return smoothing * prox.value(None, gradient, 1 / smoothing, self.spares[player])

    def smooth_more(self) -> None:
        self.smoothings = [2 * smoothing for smoothing in self.smoothings]


class PaperEgt2(Egt):
    """Excessive gap technique, with both heuristics of Hoda et al., as they give it."""

    name = "egt2-paper"
    Options: ClassVar[type[Any]] = Egt2Options
    retreat = 0.5  # what is left of the share after a step fails

    def iterate(self) -> None:
        """Algorithm 6 (iii). The options `growth` and `interval` are ours."""
        if not (self.options.aggressive or self.options.balance):
            return super().iterate()
        if not self.options.aggressive:
            self.share = min(self.share, self.scheduled_share())
        self.decrease(self.turn())  # (a) and (b)
        if self.options.aggressive:
            self.share = min(self.share * self.options.growth, LARGEST_SHARE)
        if self.options.balance and (self.iterations - 1) % self.options.interval == 0:
            self.balance()  # (c)

    def decrease(self, player: int) -> None:
        """Algorithm 4: cut the share until the step keeps the gap condition."""
        while not self.shrink(player):
            self.share *= self.retreat
            if self.share < self.epsilon:  # rounding is to blame, so make room instead
                self.smooth_more()
                self.share = self.scheduled_share()

    def balance(self) -> None:
        """Algorithm 5: shrink the larger smoothing, then reduce both as far as they will go."""
        for player in (0, 1):  # (i) and (ii)
            while self.smoothings[player] > IMBALANCE * self.smoothings[1 - player]:
                self.decrease(player)
        while min(self.smoothings) > self.epsilon * self.unit:  # (iii)
            reduced = [REDUCTION * smoothing for smoothing in self.smoothings]
            if not self.condition_holds(self.gradients, reduced):
                break
            self.smoothings = reduced
