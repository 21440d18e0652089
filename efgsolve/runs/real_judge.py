"""The judge of a strategy that has no bounds of its own: what it concedes with real cards.

That is estimated on the first so many of one fixed list of flops. A check takes as many as a small
share of the work so far pays for, so the intervals narrow as a run goes on. The work is counted,
not timed, so that a run repeats.
"""

import functools
import math

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.core.problem import Estimate
from efgsolve.core.threads import blas_threads, thread_count, thread_map, using_threads
from efgsolve.methods.base import BaseMethod
from efgsolve.poker.game import PokerGame
from efgsolve.poker.traversal.estimate import Sample
from efgsolve.poker.traversal.forgetful import responses_to
from efgsolve.poker.traversal.responses import Responses
from efgsolve.progress import progress
from efgsolve.runs.judge import Judge, Verdict
from efgsolve.runs.storage.archive import gathered

# Of the work so far. Checks come when that has doubled, so all together take 2 * 2.5% + 5%.
GLANCE_SHARE, VERDICT_SHARE = 0.025, 0.05
LEAST_FLOPS = 4
FREE_SECONDS = 2.0  # that the verdict may always take


class RealJudge(Judge):
    is_slow = True

    def __init__(self, game: PokerGame) -> None:
        self._game = game

    def glance(self, method: BaseMethod) -> Verdict:
        return self._estimate(method, GLANCE_SHARE * _work(method))

    def verdict(self, method: BaseMethod) -> Verdict:
        return self._estimate(method, max(VERDICT_SHARE * _work(method), FREE_SECONDS))

    def next_check(self, method: BaseMethod, iteration: int) -> int:
        least = min(LEAST_FLOPS, self._cost[1]) * self._cost[0]
        return max(2 * iteration, math.ceil(least / GLANCE_SHARE / method.iteration_seconds))

    @functools.cached_property
    def _cost(self) -> tuple[float, int]:
        """The seconds that one flop takes, and how many flops there are."""
        return self._game.sampling().first_board_cost()

    def _estimate(self, method: BaseMethod, seconds: float) -> Estimate:
        processes, count = method.setting.problem.processes, int(seconds / self._cost[0])
        responses = responses_to(
            self._game, Strategy(self._game, gathered(method.strategy())).policy
        )
        responses.follows = False
        sample = Sample(responses, max(count, LEAST_FLOPS), seed=0)
        outcomes: dict[int, Array] = {}
        step, outcome = 2 * thread_count() * processes.count, functools.partial(_outcome, responses)
        with blas_threads(1), progress("best responses", foretells=True) as report:
            while len(outcomes) < len(sample.boards):
                listed = sample.boards[len(outcomes) :][:step].tolist()
                own = listed[processes.index :: processes.count]
                news = dict(zip(own, thread_map(outcome, own), strict=True))
                messages = processes.from_each((news, method.setting.is_signalled()))
                outcomes |= {board: found for news, _ in messages for board, found in news.items()}
                report(len(outcomes) / len(sample.boards), f"{len(outcomes):,} boards")
                if any(is_signalled for _, is_signalled in messages):
                    sample = sample.cut_to(max(len(outcomes), LEAST_FLOPS))
        return processes.agree(sample.estimate(np.array([outcomes[b] for b in sample.boards])))


def _work(method: BaseMethod) -> float:
    return method.iterations * method.iteration_seconds


def _outcome(responses: Responses, index: int) -> Array:
    with using_threads(1):
        return responses.outcome(responses.first_boards[index])
