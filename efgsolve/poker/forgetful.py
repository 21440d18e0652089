"""A stored strategy that forgets. With no sequence form, walks through real boards value it."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.memory import require_memory
from efgsolve.poker.exact.stored import StoredPolicy
from efgsolve.poker.policy import Policy
from efgsolve.poker.rules.range_hands import every_hand
from efgsolve.poker.rules.situation import Situation, board_size
from efgsolve.poker.traversal.all_ins import exact_rounds
from efgsolve.poker.traversal.groups import group_lines
from efgsolve.poker.traversal.values import LineWorth, line_worths
from efgsolve.poker.traversal.walker import Betting

LINES_HELD = 256
CHART = "chart"  # the array (players, 3, rows, hands) of the first round's `LineWorth`


class ForgetfulPolicy(StoredPolicy):
    has_real_values = True

    def action_values(self, at: Situation, hands: Array) -> Array:
        return self._at(at, hands)[0]

    def action_margins(self, at: Situation, hands: Array) -> Array | None:
        return self._at(at, hands)[1]

    reply_values = Policy.reply_values

    def prepare_values(self, player: int) -> None:
        """They are found node by node, and those of the first take longest."""
        if not board_size(self.game.rules, 0):
            self._worth(player, 0, 0, ())

    def chart_arrays(self, deals: int) -> dict[str, Array]:
        """To store with the strategy: the first round's EVs from so many deals, unless exact."""
        found = line_worths(*self._for_walks(), (0, 1), 0, 0, (), deals)  # not held after
        if found[0].margins is None:
            return {}
        return {CHART: np.array([own[2:] for own in found], np.float32)}

    def _at(self, at: Situation, hands: Array) -> list[Any]:
        game, node = self.game, self.game.tree.nodes[at.node]
        line = game.positions.rounds[node.round].line_of(at.node)
        board = at.board[: board_size(game.rules, node.round)]
        return self._worth(node.player, node.round, line, board).at(game.tree, at.node, hands)

    @functools.cached_property
    def _worth(self) -> Callable[..., LineWorth]:
        """By player, round, line and board."""

        @functools.lru_cache(LINES_HELD)
        def worth(player: int, round_: int, *line: Any) -> LineWorth:
            if round_ or CHART not in self.strategy.arrays:
                return line_worths(*self._walked, [player], round_, *line)[0]
            stored, hands = self.strategy.arrays[CHART][player], every_hand(self.game.rules)[0]
            return LineWorth(self.game.positions.rounds[0], hands, *stored.astype(float))

        return worth

    @functools.cached_property
    def _walked(self) -> tuple[Betting, list[list[Array]]]:
        return self._for_walks()

    def _for_walks(self) -> tuple[Betting, list[list[Array]]]:
        game, arrays = self.game, list(self.strategy.arrays.values())
        needed = game.size().build_bytes + sum(own.nbytes for own in arrays)
        require_memory(needed, "finding EVs", "`show --no-ev` does without them")
        rounds = group_lines(game, exact_rounds(game.rules))
        betting = Betting(game, rounds, game.positions.cards, arrays[0].dtype)
        return betting, betting.tables_of(self)
