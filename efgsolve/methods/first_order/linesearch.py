"""Malitsky and Pock's primal-dual linesearch (Gao, Kroer and Goldfarb 2021, Algorithm 4).

With P the projection on a domain, and from the last step's `size`:

    x' = P(x + size * A y)
    (a) choose a longer size', and ratio = size' / size
        y' = P(y - size' * A^T (x' + ratio (x' - x)))
    (b) unless size' |A y' - A y| <= TOLERANCE |y' - y|, cut size' by BACKTRACK and go back to (a)

Player 1's average is that of the extended moves, x' + ratio (x' - x).

    ours                    the paper's
    step_size, ratio        tau and theta; its beta is 1
    BACKTRACK, TOLERANCE    mu and delta
    points, trials          (x, y) and (x', y')
"""

import math

from efgsolve.core.arrays import Array
from efgsolve.methods.base import Setting
from efgsolve.methods.first_order.proximal import LONGEST_STEP, copy_pair, strategies_of
from efgsolve.methods.first_order.restarts import RestartedMethod, RestartOptions

BACKTRACK = 0.2
TOLERANCE = 0.8
# The size may grow by `1 + ratio` to any power up to 1/2. At 1/2 the averaging weights could not.
GROWTH_POWER = 0.25


class Pdal(RestartedMethod):
    """Primal-dual algorithm with linesearch."""

    name = "pdal"
    saved = (*RestartedMethod.saved, "points", "trials", "gradients", "step_size", "ratio")
    vector_count = 4
    point_count = 2

    def __init__(self, setting: Setting, options: RestartOptions) -> None:
        super().__init__(setting, options)
        self.points = self.new_points()
        self.trials = self.new_points()
        self.gradients = self.vectors()  # at `points`
        self.trial_gradients = self.vectors()
        self.step_size = self.safe_step
        self.ratio = 0.0  # of the latest step size to the one before
        self.take_gradients(strategies_of(self.points), self.gradients)

    @property
    def safe_step(self) -> float:
        return TOLERANCE / self.norm

    def advance(self) -> None:
        self.try_step(0, self.gradients[0], self.step_size)
        slack = 1 + self.ratio
        growth = self.problem.processes.agree(slack**GROWTH_POWER)  # libraries round powers apart
        size = min(self.step_size * growth, LONGEST_STEP * self.safe_step)
        while not self.follow(size):
            size *= BACKTRACK
        self.step_size = size
        self.add_to_average(slack)
        self.points, self.trials = self.trials, self.points
        self.gradients, self.trial_gradients = self.trial_gradients, self.gradients

    def try_step(self, player: int, gradient: Array, size: float) -> None:
        trial = self.trials[player]
        self.proxes[player].step(self.points[player], gradient, size, trial)
        self.gradient(1 - player, trial.strategy, self.trial_gradients[1 - player])

    def follow(self, size: float) -> bool:
        """(a) with this size, and whether it passes (b)."""
        self.ratio = size / self.step_size if self.average.count else 0.0
        extended = self.extend(1, self.gradients[1], self.trial_gradients[1])
        self.try_step(1, extended, size)
        if size <= self.safe_step:  # only rounding could fail it
            return True
        change = self.distance(0, self.gradients[0], self.trial_gradients[0])
        move = self.distance(1, self.points[1].strategy, self.trials[1].strategy)
        return size * change <= TOLERANCE * move

    def add_to_average(self, slack: float) -> None:
        leader = self.trials[0].strategy
        if self.options.q != "last":
            leader = self.extend(0, self.points[0].strategy, leader)
        # Theorem 4 divides by the ratio. Only its square keeps Player 1's average a strategy.
        cap = slack / max(self.ratio, self.ratio**2) if self.ratio else math.inf
        self.average.add([leader, self.trials[1].strategy], self.step_size, cap)

    def extend(self, player: int, old: Array, new: Array) -> Array:
        self.domains[player].mix(self.spares[player], 1 + self.ratio, new, -self.ratio, old)
        return self.spares[player]

    def distance(self, player: int, old: Array, new: Array) -> float:
        domain, difference = self.domains[player], self.spares[player]
        domain.mix(difference, 1, new, -1, old)
        return math.sqrt(domain.dot(difference, difference))

    def move_to(self, strategies: list[Array]) -> None:
        copy_pair(strategies_of(self.points), strategies)
        self.gradients, self.spares = self.spares, self.gradients
