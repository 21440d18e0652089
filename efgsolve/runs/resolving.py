"""A strategy of early streets, whose later ones are solved again when they are looked at."""

import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.poker.exact.stored import StoredPolicy
from efgsolve.poker.policy import Policy
from efgsolve.poker.rules.situation import Situation, board_size, street_of
from efgsolve.poker.subgame import subgame
from efgsolve.progress import silenced
from efgsolve.runs.goal import default_goal
from efgsolve.runs.plan import make_plan
from efgsolve.runs.run import run

SUBGAMES_HELD = 64
FIGURES = ("gap", "exploitability", "exploitability_percent_of_pot", "iterations")


class _Solved(NamedTuple):
    policy: Policy
    summary: Mapping[str, Any]


class ResolvingPolicy(StoredPolicy):
    def __init__(self, strategy: Strategy) -> None:
        super().__init__(strategy)
        self._solved = functools.lru_cache(SUBGAMES_HELD)(self._solve)

    def play(self, at: Situation, hands: Array) -> Array:
        if not (start := self._start_of_dropped(at)):
            return super().play(at, hands)
        return self._solved(start).policy.play(at._replace(node=at.node - start.node), hands)

    def action_values(self, at: Situation, hands: Array) -> Array:
        if not (start := self._start_of_dropped(at)):
            return super().action_values(at, hands)
        inner = at._replace(node=at.node - start.node)
        return self._solved(start).policy.action_values(inner, hands)

    def solved_again(self, at: Situation) -> dict[str, Any] | None:
        if not (start := self._start_of_dropped(at)):
            return None
        summary, street = self._solved(start).summary, street_of(self.game.rules, self.kept_rounds)
        return {"street": street} | {key: summary[key] for key in FIGURES}

    def _start_of_dropped(self, at: Situation) -> Situation | None:
        """Where the first street that was not kept began, if it has."""
        nodes, index = self.game.tree.nodes, at.node
        size = board_size(self.game.rules, self.kept_rounds)
        if nodes[index].round < self.kept_rounds or len(at.board) < size:
            return None
        while nodes[nodes[index].parent].round >= self.kept_rounds:
            index = nodes[index].parent
        return Situation(index, at.board[:size])

    def _solve(self, start: Situation) -> _Solved:
        game = subgame(self, start)
        with silenced():
            result = run(make_plan(game, "auto", default_goal(game)))
        return _Solved(result.strategy.policy, result.summary())
