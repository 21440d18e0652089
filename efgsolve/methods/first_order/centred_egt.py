"""`egt2`: the excessive gap technique, with prox functions that follow the strategies.

The gap is at most the sum of each mu times the distance, by its d, from the centre of d to a best
response. So a centre near equilibrium helps (Kroer, Farina and Sandholm 2018). Whenever the gap has
halved, each player's entropy is fitted anew:

    centre      the strategy so far, with `UNIFORM_SHARE` of uniform play at every infoset
    weights     the payoff masses against the opponent's centre, in place of uniform play

and the smoothings grow until the gap condition holds again. Either the gap goes on halving, or the
prox functions stay as they are from some time on, and then Hoda et al.'s argument applies.
"""

import math
from dataclasses import dataclass
from typing import Any, cast

from efgsolve.core.arrays import Array
from efgsolve.core.domain import MovableEntropy, Point
from efgsolve.methods.base import Setting
from efgsolve.methods.first_order.egt import LARGEST_SHARE, Egt2Options, PaperEgt2
from efgsolve.methods.first_order.proximal import is_euclidean, strategies_of
from efgsolve.methods.options import option

TEST_INTERVAL = 4  # iterations; the gradients are at hand, so a test takes no product
GAP_FALL = 2
UNIFORM_SHARE = 0.2
UNIFORM_OPPONENT = 0.1  # keeps the weights of rare lines from underflowing
INHERITED = 0.4  # of the weights after an infoset; the theory's 1 is needlessly cautious
STRIDE = 1.4  # by which the share and the smoothings change


@dataclass(frozen=True)
class CentredOptions(Egt2Options):
    recentre: bool = option(True, "fit the entropy to the strategies as the gap falls")


class Egt2(PaperEgt2):
    """Excessive gap technique, with both heuristics of Hoda et al. and an entropy that moves."""

    name = "egt2"
    Options = CentredOptions
    earlier_defaults = (("recentre", False),)
    recentres = False
    begun: tuple[int, int, float] | None = None  # the response whose logs are in `points`

    def __init__(self, setting: Setting, options: CentredOptions) -> None:
        super().__init__(setting, options)
        can_move = all(isinstance(prox, MovableEntropy) for prox in self.proxes)
        self.recentres = can_move and _asks_to_move(options)
        if self.recentres:
            self.entropies = cast(list[MovableEntropy], self.proxes)
            self.weights = [entropy.weights for entropy in self.entropies]
            self.magnitude = self.operator.magnitude()
            self.centre_logs = self.vectors()
            for player in 0, 1:
                self.soften(player, 1.0, self.trials[player])
            self.centres = [Point(logs[:0], logs) for logs in self.centre_logs]  # all a step reads
            self.centred_gap = math.inf
            self.retreat = 1 / STRIDE
            self.saved += ("weights", "centre_logs", "centred_gap")

    @classmethod
    def vectors_needed(cls, options: Any) -> int:
        return super().vectors_needed(options) + _asks_to_move(options)

    def iterate(self) -> None:
        super().iterate()
        if self.recentres and self.iterations % TEST_INTERVAL == 0:
            gap = sum(map(self.problem.best_earnings, (0, 1), self.gradients))
            if self.centred_gap == math.inf:
                self.centred_gap = gap
            elif self.epsilon * self.scale < gap < self.centred_gap / GAP_FALL:
                self.recentre()
                self.centred_gap = gap

    def earnings(self, player: int, gradient: Array, smoothing: float) -> float:
        """The next step starts with this very response, if the condition holds."""
        if not self.recentres or player == self.turn():
            return super().earnings(player, gradient, smoothing)
        self.begun = player, id(gradient), smoothing
        entropy, point = self.entropies[player], self.points[player]
        return smoothing * entropy.begin_step(self.centres[player], gradient, 1 / smoothing, point)

    def respond(self, player: int, gradient: Array) -> Point:
        begun, self.begun = self.begun, None
        if begun != (player, id(gradient), self.smoothings[player]):
            return super().respond(player, gradient)
        self.entropies[player].end_step(self.points[player])
        return self.points[player]

    def recentre(self) -> None:
        """Between steps, `points` and `trials` are free."""
        opponents = strategies_of(self.points)
        for player, (mixed, uniform) in enumerate(zip(opponents, self.trials, strict=True)):
            self.soften(player, 1.0, uniform)
            self.soften(player, UNIFORM_SHARE, mixed)
            self.domains[player].mix(mixed, 1 - UNIFORM_OPPONENT, mixed, UNIFORM_OPPONENT, uniform)
        for player, entropy in enumerate(self.entropies):
            self.magnitude.gradient(player, opponents[1 - player], self.trials[player])
            entropy.weigh(self.trials[player], INHERITED)
        self.matvecs += 2
        while not self.condition_holds(self.gradients, self.smoothings):
            self.smoothings = [STRIDE * smoothing for smoothing in self.smoothings]
        self.share = min(STRIDE * self.share, LARGEST_SHARE)

    def soften(self, player: int, uniform_share: float, out: Array) -> None:
        """Centre the entropy on the player's strategy so softened, and write that to `out`."""
        centre = Point(out, self.centre_logs[player])
        self.entropies[player].soften(self.strategies[player], uniform_share, centre)


def _asks_to_move(options: Any) -> bool:
    is_weighted = options.weights == "payoff" and not is_euclidean(options)
    return options.recentre and options.aggressive and is_weighted
