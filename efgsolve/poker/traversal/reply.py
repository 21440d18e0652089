"""The best responses as a `Policy`. Each node's play is found when it is asked for."""

import functools

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.policy import Policy
from efgsolve.poker.rules.situation import Situation, board_size
from efgsolve.poker.traversal.responses import Responses

BOARDS_HELD = 64


class BestReply(Policy):
    """Each player's, to the other's part of the policy. It is pure, but for locks."""

    def __init__(self, responses: Responses, outcome: Array) -> None:
        """`outcome` is the sum over all first boards."""
        super().__init__(responses.game)
        self.suit_changes = responses.deals.suit_changes
        self._hands = responses.deals.hands
        self._on = functools.lru_cache(BOARDS_HELD)(functools.partial(responses.walkers, outcome))

    def play(self, at: Situation, hands: Array) -> Array:
        node = self.game.tree.nodes[at.node]
        board = at.board[: board_size(self.game.rules, node.round)]
        walker = self._on(node.round, board)[node.player]
        if at.node not in walker.by_action:
            walker.of_line(walker.rows.line_of(at.node))
        values = walker.by_action[at.node][:, self._hands.numbers(hands)]
        best = np.arange(len(values))[:, None] == values.argmax(axis=0)
        fixed = self.game.locked_play(at, hands)
        return np.where(np.isnan(fixed), best, fixed)
