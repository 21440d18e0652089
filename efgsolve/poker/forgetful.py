"""A stored strategy that forgets. With no sequence form, walks through real boards value it."""

import functools
from typing import Any

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.core.memory import require_memory
from efgsolve.poker.exact.stored import StoredPolicy
from efgsolve.poker.rules.situation import Situation, board_size
from efgsolve.poker.traversal.groups import group_lines
from efgsolve.poker.traversal.values import LineWorth, line_worth
from efgsolve.poker.traversal.walker import Betting

LINES_HELD = 256


class ForgetfulPolicy(StoredPolicy):
    has_real_values = True

    def __init__(self, strategy: Strategy) -> None:
        super().__init__(strategy)
        self._worth = functools.lru_cache(LINES_HELD)(self._find_worth)

    def action_values(self, at: Situation, hands: Array) -> Array:
        return self._at(at, hands)[0]

    def action_margins(self, at: Situation, hands: Array) -> Array | None:
        return self._at(at, hands)[1]

    def prepare_values(self, player: int) -> None:
        """They are found node by node, and those of the first take longest."""
        if not board_size(self.game.rules, 0):
            self._worth(player, 0, 0, ())

    def _at(self, at: Situation, hands: Array) -> list[Any]:
        node, (betting, _) = self.game.tree.nodes[at.node], self._walking
        line = betting.rounds[node.round].rows.line_of(at.node)
        worth = self._worth(
            node.player, node.round, line, at.board[: board_size(self.game.rules, node.round)]
        )
        numbers = betting.deals.hands.numbers(hands)
        found = worth.at(self.game.tree, at.node, betting.deals.hands.apart)
        return [own if own is None else own[:, numbers] for own in found]

    def _find_worth(self, player: int, round_: int, line: int, board: tuple[int, ...]) -> LineWorth:
        return line_worth(*self._walking, player, round_, line, board)

    @functools.cached_property
    def _walking(self) -> tuple[Betting, list[list[Array]]]:
        game, arrays = self.game, list(self.strategy.arrays.values())
        needed = game.size().build_bytes + sum(own.nbytes for own in arrays)
        require_memory(needed, "finding EVs", "`show --no-ev` does without them")
        betting = Betting(game, group_lines(game), game.positions.cards, arrays[0].dtype)
        return betting, betting.tables_of(self)
