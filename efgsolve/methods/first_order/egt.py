"""The excessive gap technique (Hoda, Gilpin, Pena and Sandholm 2010, Algorithms 1 to 6).

Each player's best response is smoothed by a multiple of a prox function. The gap condition says
that the two smoothed responses together earn nothing; while it holds, the gap is at most the sum
of each smoothing times the largest value of its prox function. The players take turns to shrink
their smoothing by a share, mixing that share of new strategies into both of theirs.
"""

from dataclasses import dataclass
from typing import Literal

from efgsolve.core.arrays import Array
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
    Options = EgtOptions
    saved: tuple[str, ...] = ("strategies", "gradients", "smoothings", "share")
    vector_count = 3
    point_count = 1
    euclidean_extras = 2  # a spare point, and the centre

    def __init__(self, setting: Setting, options: EgtOptions) -> None:
        weighted = options.weights == "payoff"
        super().__init__(setting, options, weighted)
        self.strategies = self.uniforms()
        self.gradients = self.vectors()  # at `strategies`, kept up to date by mixing
        self.trials = self.vectors()  # the same after the step on trial
        self.points = self.new_points()
        self.spares = self.new_points() if self.euclidean else self.points
        if self.euclidean:  # a projection starts from the last one's support
            self.saved += ("points", "spares")
        self.unit = 1.0 if weighted else self.scale  # of the smoothings
        self.smoothings = [FIRST_SMOOTHING * self.unit] * 2
        self.share = LARGEST_SHARE
        self.start()

    def current(self) -> list[Array]:
        return self.strategies

    def iterate(self) -> None:
        self.share = self.scheduled_share()
        while not self.shrink(self.turn()):
            self.smooth_more()

    def turn(self) -> int:
        return (self.iterations - 1) % 2

    def scheduled_share(self) -> float:
        return 2 / (self.iterations + 2)

    def start(self) -> None:
        """Algorithm 1, with smoothings found by doubling: those of the theory are far too large."""
        self.gradient(1, self.strategies[0], self.trials[1])
        while True:
            self.respond(1, self.trials[1], self.gradients[0])
            self.respond(0, self.gradients[0], self.gradients[1])
            if self.condition_holds(self.gradients, self.smoothings):
                break
            self.smooth_more()
        copy_pair(self.strategies, strategies_of(self.points))

    def shrink(self, player: int) -> bool:
        """Algorithm 2. Returns false, with nothing changed, if it would break the gap condition."""
        other, share = 1 - player, self.share
        point, trials = self.points[player], self.trials

        self.respond(player, self.gradients[player], trials[other])
        self.blend(other, self.gradients, trials[other], trials)
        self.respond(other, trials[other], trials[player])
        step = share / ((1 - share) * self.smoothings[player])
        self.proxes[player].step(point, trials[player], step, point)
        self.gradient(other, point.strategy, trials[other])

        smoothings = self.smoothings.copy()
        smoothings[player] *= 1 - share
        for each in (0, 1):
            self.blend(each, self.gradients, trials[each], trials)
        if not self.condition_holds(trials, smoothings):
            return False
        for each in (0, 1):
            self.blend(each, self.strategies, self.points[each].strategy, self.strategies)
        self.gradients, self.trials, self.smoothings = trials, self.gradients, smoothings
        self.finished = max(smoothings) < self.precision * self.unit
        return True

    def respond(self, player: int, gradient: Array, opponents: Array) -> None:
        """Put a smoothed response in the player's point, and the opponent's gradient at it."""
        point = self.points[player]
        self.proxes[player].step(None, gradient, 1 / self.smoothings[player], point)
        self.gradient(1 - player, point.strategy, opponents)

    def blend(self, player: int, old: list[Array], new: Array, out: list[Array]) -> None:
        self.domains[player].mix(out[player], 1 - self.share, old[player], self.share, new)

    def condition_holds(self, gradients: list[Array], smoothings: list[float]) -> bool:
        earnings = [
            smoothing * prox.value(None, gradient, 1 / smoothing, spare)
            for prox, gradient, smoothing, spare in zip(
                self.proxes, gradients, smoothings, self.spares, strict=True
            )
        ]
        # Without this allowance rounding could fail every step, however short.
        allowance = self.precision * (self.scale + 4 * abs(earnings[0]))
        return not sum(earnings) > allowance  # nor may a NaN

    def smooth_more(self) -> None:
        self.smoothings = [2 * smoothing for smoothing in self.smoothings]


class Egt2(Egt):
    """Excessive gap technique, with both heuristics of Hoda et al."""

    name = "egt2"
    Options = Egt2Options

    def iterate(self) -> None:
        if not (self.options.aggressive or self.options.balance):
            return super().iterate()
        if not self.options.aggressive:
            self.share = min(self.share, self.scheduled_share())
        self.decrease(self.turn())
        if self.options.aggressive:
            self.share = min(self.share * self.options.growth, LARGEST_SHARE)
        if self.options.balance and (self.iterations - 1) % self.options.interval == 0:
            self.balance()

    def decrease(self, player: int) -> None:
        """Algorithm 4: halve the share until the step keeps the gap condition."""
        while not self.shrink(player):
            self.share /= 2
            if self.share < self.precision:  # rounding is to blame, so make room instead
                self.smooth_more()
                self.share = self.scheduled_share()

    def balance(self) -> None:
        """Algorithm 5: shrink the larger smoothing, then reduce both as far as they will go."""
        for player in (0, 1):
            while self.smoothings[player] > IMBALANCE * self.smoothings[1 - player]:
                self.decrease(player)
        while min(self.smoothings) > self.precision * self.unit:
            reduced = [REDUCTION * smoothing for smoothing in self.smoothings]
            if not self.condition_holds(self.gradients, reduced):
                break
            self.smoothings = reduced


FAMILY = (Egt, Egt2)
