"""The judge of a strategy that has no bounds of its own: what it concedes with real cards.

That is estimated on the first so many of one fixed list of flops. A check takes as many as a small
share of the work so far pays for, so the intervals narrow as a run goes on. The work is counted,
not timed, so that a run repeats.
"""

import functools
import math
from collections.abc import Callable
from contextlib import closing

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.core.problem import Estimate
from efgsolve.core.processes import Processes
from efgsolve.core.threads import blas_threads, thread_map, using_threads
from efgsolve.methods.base import BaseMethod
from efgsolve.poker.game import PokerGame
from efgsolve.poker.traversal.estimate import Sample
from efgsolve.poker.traversal.forgetful import responses_to
from efgsolve.poker.traversal.responses import Responses
from efgsolve.progress import progress
from efgsolve.runs.judge import Judge, Verdict
from efgsolve.runs.storage.archive import gathered

# Of the work so far. The first check waits until it costs 5%, and each other until the work has
# doubled, so that they never add up to more than 5%. The verdict takes 5% more.
GLANCE_SHARE, VERDICT_SHARE = 0.025, 0.05
LEAST_FLOPS, HURRIED_FLOPS = 8, 4
FREE_SECONDS = 2.0  # that the verdict may always take


class RealJudge(Judge):
    is_slow = True

    def __init__(self, game: PokerGame) -> None:
        self._game = game
        self._resumed_at = 0

    def resume(self, method: BaseMethod) -> None:
        self._resumed_at = method.iterations

    def glance(self, method: BaseMethod) -> Verdict:
        work = method.iterations * method.iteration_seconds
        return self._estimate(method, GLANCE_SHARE * work, method.setting.should_stop)

    def verdict(self, method: BaseMethod) -> Verdict:
        """Every command ends with one, so only its own work pays for it."""
        work = (method.iterations - self._resumed_at) * method.iteration_seconds
        seconds = max(VERDICT_SHARE * work, FREE_SECONDS)
        return self._estimate(method, seconds, method.setting.is_signalled)

    def next_check(self, method: BaseMethod, iteration: int) -> int:
        least = min(LEAST_FLOPS, self._cost[1]) * self._cost[0]
        return max(2 * iteration, math.ceil(least / VERDICT_SHARE / method.iteration_seconds))

    @functools.cached_property
    def _cost(self) -> tuple[float, int]:
        """The seconds that one flop takes, and how many flops there are."""
        return self._game.sampling().first_board_cost()

    def _estimate(
        self, method: BaseMethod, seconds: float, is_hurried: Callable[[], bool]
    ) -> Estimate:
        processes, count = method.setting.problem.processes, int(seconds / self._cost[0])
        responses = responses_to(
            self._game, Strategy(self._game, gathered(method.strategy())).policy
        )
        responses.follows = False
        sample = Sample(responses, max(count, LEAST_FLOPS), seed=0)
        outcomes = _outcomes(responses, sample.boards, processes, is_hurried)
        if len(outcomes) < len(sample.boards):
            sample = sample.cut_to(LEAST_FLOPS if sample.is_whole else len(outcomes))
            missing = np.setdiff1d(sample.boards, list(outcomes))
            outcomes |= _outcomes(responses, missing, processes, lambda: False)
        return processes.agree(sample.estimate(np.array([outcomes[b] for b in sample.boards])))


def _outcomes(
    responses: Responses, boards: Array, processes: Processes, is_hurried: Callable[[], bool]
) -> dict[int, Array]:
    """Of the boards, from all processes. In a hurry, only of the first few and of those begun."""
    listed = boards.tolist()
    found: dict[int, Array] = {}

    def outcome(place: int) -> Array | None:
        if place >= len(listed) or (place >= HURRIED_FLOPS and is_hurried()):
            return None
        with using_threads(1):
            return responses.outcome(responses.first_boards[listed[place]])

    turns = range(0, len(listed), processes.count)
    own = thread_map(outcome, (start + processes.index for start in turns))
    with blas_threads(1), progress("best responses", foretells=True) as report, closing(own):
        for news in (each for mine in own for each in processes.from_each(mine)):
            if news is None:
                break
            found[listed[len(found)]] = news
            report(len(found) / len(listed), f"{len(found):,} of {len(listed):,} boards")
    return found
