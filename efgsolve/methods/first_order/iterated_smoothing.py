"""Iterated smoothing (Gilpin, Pena and Sandholm's method, as Dohmatob's 2015 note presents it).

Both players climb their smoothed guarantees, in the Euclidean norm. When the gap meets the target,
the target shrinks by a fixed factor and the climb begins anew from where it stands. The distance
to equilibrium is at most a constant times the gap, so every stage takes a bounded number of
iterations and convergence is linear.

    every TEST_INTERVAL steps:  if gap <= target:  centres = strategies,  target = gap / e
    each step:                  `smoothing.py`'s climb, for each player

`target` is the note's epsilon. A new one follows the gap, not the old target, which skips the
stages that are already won.
"""

import math

from efgsolve.methods.first_order.proximal import copy_pair, strategies_of
from efgsolve.methods.first_order.smoothing import SmoothedAscent

TARGET_FALL = math.e
TEST_INTERVAL = 10  # a test costs half an iteration's products


class IteratedSmoothing(SmoothedAscent):
    """Nesterov's smoothing, restarted with shrinking targets."""

    name = "iterated-smoothing"

    def iterate(self) -> None:
        if self.count % TEST_INTERVAL == 0:
            gap = self.measure_gap(self.spares)
            self.finished = gap <= self.epsilon * self.scale
            if self.finished:
                return
            if gap <= self.target:
                copy_pair(strategies_of(self.centres), self.strategies)
                self.aim(gap / TARGET_FALL)
        self.count += 1
        for player in (0, 1):
            self.climb(player)
