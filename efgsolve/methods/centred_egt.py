"""`egt2`: the excessive gap technique, with prox functions that follow the strategies.

The gap is at most the sum of each mu times the distance, by its d, from the centre of d to a best
response. So a centre near equilibrium helps (Kroer, Farina and Sandholm 2018). Whenever the gap has
halved, each player's entropy is fitted anew:

    centre      the strategy so far, with `UNIFORM_SHARE` of uniform play at every infoset
    weights     the payoff masses against the opponent's centre, in place of uniform play

and the smoothings grow until the gap condition holds again. Either the gap goes on halving, or the
prox functions stay as they are from some time on, and then Hoda et al.'s argument applies.

A step is that of `Egt.shrink`, in half the walks. With an entropy, a prox step from a smoothed
response is another: x-tilde answers the new gradient with the new smoothing. So testing the gap
condition yields x-tilde and the next step's x-check, and each is mixed in as its product reads it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

from efgsolve.core.arrays import Array
from efgsolve.core.domain import Point
from efgsolve.kernels.treeplex.strategies import Blend, Play
from efgsolve.methods.base import Setting
from efgsolve.methods.first_order.egt import LARGEST_SHARE, Egt2Options, PaperEgt2
from efgsolve.methods.first_order.proximal import is_euclidean, strategies_of
from efgsolve.methods.options import option
from efgsolve.sequence.problem import SequenceProblem, playing
from efgsolve.sequence.prox import EntropyProx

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
    problem: SequenceProblem  # if it recentres

    def __init__(self, setting: Setting, options: CentredOptions) -> None:
        super().__init__(setting, options)
        self.recentres = isinstance(self.problem, SequenceProblem) and _asks_to_move(options)
        if self.recentres:
            self.entropies = cast(list[EntropyProx], self.proxes)
            self.weights = [entropy.weights for entropy in self.entropies]
            self.magnitude = self.operator.magnitude()
            self.centre_logs = self.vectors()
            for player in 0, 1:
                self.soften(player, 1.0, self.trials[player])
            self.centred_gap = math.inf
            # Smoothed responses as weights: to `gradients`, and from the condition's last test.
            self.responses = [point.logs for point in self.points]
            self.tested = strategies_of(self.points)
            self.responses_at: list[float] = []  # the smoothings for which the former hold
            self.retreat = 1 / STRIDE
            self.saved += ("weights", "centre_logs", "centred_gap")

    @classmethod
    def vectors_needed(cls, options: Any) -> int:
        return super().vectors_needed(options) + _asks_to_move(options)

    def iterate(self) -> None:
        super().iterate()
        if self.recentres and self.iterations % TEST_INTERVAL == 0:
            lower, upper = self.gap_bounds()
            gap = upper - lower
            if self.centred_gap == math.inf:
                self.centred_gap = gap
            elif self.epsilon * self.scale < gap < self.centred_gap / GAP_FALL:
                self.recentre()
                self.centred_gap = gap

    def gap_bounds(self) -> tuple[float, float]:
        if not self.recentres:
            return super().gap_bounds()
        first, second = map(self.problem.best_earnings, (0, 1), self.gradients)
        return 0.0 - second, first

    def restore(self, state: Mapping[str, Array]) -> None:
        super().restore(state)
        self.responses_at = []

    def shrink(self, player: int) -> bool:
        if not self.recentres:
            return super().shrink(player)
        other, responses, trials = 1 - player, self.responses, self.trials
        if self.responses_at != self.smoothings:  # (i) x-check
            self.answer(player, self.gradients[player], self.smoothings[player], responses[player])
        smoothings = self.smoothings.copy()
        smoothings[player] *= 1 - self.share  # (vii)

        self.mix_gradient(other, playing(responses[player]))  # (ii)
        # This takes the place of a response that is not needed until some step has succeeded.
        self.answer(other, trials[other], smoothings[other], responses[other])  # (iii) y-hat
        reply = Play(responses[other], self.strategies[other], self.share)
        self.mix_gradient(player, reply)  # (v)
        ours = self.earnings(player, trials[player], smoothings[player])  # (iv) x-tilde
        stepped = Play(self.tested[player], self.strategies[player], self.share)
        self.mix_gradient(other, stepped)  # (vi)
        theirs = self.earnings(other, trials[other], smoothings[other])

        if not self.condition_holds_with(ours, theirs):
            for own, play in (other, reply), (player, stepped):  # take them out again
                undone = play._replace(share=self.share / (self.share - 1))
                self.problem.domains[own].down(undone, self.dtype)
            return False
        self.responses, self.tested, self.responses_at = self.tested, responses, smoothings
        self.accept(smoothings)
        return True

    def mix_gradient(self, player: int, opponent: Play) -> None:
        """trials[player] = (1 - tau) gradients[player] + tau times that against `opponent`."""
        self.matvecs += 1
        sink = Blend(self.gradients[player], self.share, self.trials[player])
        self.problem.operator.walk_payoffs(player, opponent, sink, self.dtype, net=True)

    def earnings(self, player: int, gradient: Array, smoothing: float) -> float:
        if not self.recentres:
            return super().earnings(player, gradient, smoothing)
        return self.answer(player, gradient, smoothing, self.tested[player])

    def answer(self, player: int, gradient: Array, smoothing: float, out: Array) -> float:
        """What the smoothed response earns. `out` gets its weights."""
        centre = self.centre_logs[player]
        return smoothing * self.entropies[player].respond(centre, gradient, 1 / smoothing, out)

    def recentre(self) -> None:
        """Between steps, `tested` and `trials` are free."""
        opponents, self.responses_at = self.tested, []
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
