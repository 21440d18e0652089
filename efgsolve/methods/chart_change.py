"""How much a sampled run's chart still moves.

The change is how many decisions in 100 hands of the first round go otherwise now than they did at
half the work:  100 * sum over decisions of  P(it comes) * sum over actions of |p - p'| / 2.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np

from efgsolve.core.arrays import Array

LOOKS_PER_DOUBLING = 4
FIRST_LOOK = 16  # steps; before that, charts agree only because both are still uniform


class ChartChange:
    def __init__(self, chart: Callable[[], Array]) -> None:
        """`chart` is that of a `Learner`."""
        self._chart = chart
        self._looks = 0
        self._earlier: list[Array] = []  # the latest looks' probabilities
        self.points = math.inf

    def look(self, steps: int) -> None:
        """It does so at fixed counts of steps, so that a run repeats."""
        due = math.floor(LOOKS_PER_DOUBLING * math.log2(steps / FIRST_LOOK)) + 1
        if due <= self._looks:
            return
        play, chances = self._chart()
        self._earlier += [play] * min(due - self._looks, LOOKS_PER_DOUBLING if self._earlier else 1)
        self._looks, self._earlier = due, self._earlier[-LOOKS_PER_DOUBLING - 1 :]
        if len(self._earlier) > LOOKS_PER_DOUBLING:
            self.points = 100 * float((chances * abs(play - self._earlier[0])).sum()) / 2

    def state(self) -> dict[str, Array]:
        return {
            "charts": np.array(self._earlier),
            "chart_looks": np.array([self._looks, self.points]),
        }

    def restore(self, state: Mapping[str, Array]) -> None:
        """A checkpoint without them begins to look anew."""
        if "charts" in state:
            self._earlier, (looks, points) = list(np.array(state["charts"])), state["chart_looks"]
            self._looks, self.points = int(looks), float(points)
