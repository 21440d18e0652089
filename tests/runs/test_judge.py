"""The run loop under a judge that can only estimate."""

from dataclasses import replace

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.traversal.estimate import Sample
from efgsolve.poker.traversal.responses import Responses
from efgsolve.runs.goal import make_goal
from efgsolve.runs.judge import Judge
from efgsolve.runs.plan import make_plan
from efgsolve.runs.run import run
from efgsolve.runs.storage.archive import gathered
from efgsolve.runs.storage.output import Output


class FromSomeBoards(Judge):
    def __init__(self, game):
        self.game = game

    def verdict(self, method):
        responses = Responses(
            self.game, efgsolve.Strategy(self.game, gathered(method.strategy())).policy
        )
        sample = Sample(responses, 8, seed=0)
        return sample.estimate(
            np.array([responses.outcome(responses.first_boards[k]) for k in sample.boards])
        )

    glance = verdict


def test_a_run_has_an_estimate_and_no_bounds(tmp_path):
    game = efgsolve.load_game("leduc-13")
    plan = make_plan(game, "cfr+", make_goal(game, iterations=16))
    run(replace(plan, judge=FromSomeBoards(game)), Output(tmp_path))
    result = efgsolve.load_run(tmp_path)
    summary, (low, high) = result.summary(), result.details["interval"]
    assert (summary["estimated"], summary["lower"], summary["value"]) == (True, None, None)
    assert low <= efgsolve.evaluate(game, tmp_path).exploitability <= high
    assert result.curve.gap[-1] == pytest.approx(2 * result.exploitability) != result.curve.gap[0]
