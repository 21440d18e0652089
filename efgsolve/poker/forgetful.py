"""A stored strategy that forgets. With no sequence form, walks through real boards value it."""

import functools
from collections.abc import Callable
from typing import Any

from efgsolve.core.arrays import Array
from efgsolve.core.memory import require_memory
from efgsolve.poker.exact.stored import StoredPolicy
from efgsolve.poker.rules.situation import Situation, board_size
from efgsolve.poker.traversal.groups import group_lines
from efgsolve.poker.traversal.values import LineWorth, line_worth
from efgsolve.poker.traversal.walker import Betting

LINES_HELD = 256


class ForgetfulPolicy(StoredPolicy):
    has_real_values = True

    def action_values(self, at: Situation, hands: Array) -> Array:
        return self._at(at, hands)[0]

    def action_margins(self, at: Situation, hands: Array) -> Array | None:
        return self._at(at, hands)[1]

    def prepare_values(self, player: int) -> None:
        """They are found node by node, and those of the first take longest."""
        if not board_size(self.game.rules, 0):
            self._worth(player, 0, 0, ())

    def _at(self, at: Situation, hands: Array) -> list[Any]:
        game, node = self.game, self.game.tree.nodes[at.node]
        line = game.positions.rounds[node.round].line_of(at.node)
        board = at.board[: board_size(game.rules, node.round)]
        return self._worth(node.player, node.round, line, board).at(game.tree, at.node, hands)

    @functools.cached_property
    def _worth(self) -> Callable[..., LineWorth]:
        """By player, round, line and board."""
        game, arrays = self.game, list(self.strategy.arrays.values())
        needed = game.size().build_bytes + sum(own.nbytes for own in arrays)
        require_memory(needed, "finding EVs", "`show --no-ev` does without them")
        betting = Betting(game, group_lines(game), game.positions.cards, arrays[0].dtype)
        find = functools.partial(line_worth, betting, betting.tables_of(self))
        return functools.lru_cache(LINES_HELD)(find)
