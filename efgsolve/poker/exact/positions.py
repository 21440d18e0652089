"""Finds real hands' decisions in a poker game's stored order.

That order is: the empty sequence, then by round, board, decision (depth first), action and signal.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array, starts_of
from efgsolve.core.game import Strategy
from efgsolve.core.problem import PLAYERS
from efgsolve.poker.exact.signals import Signals
from efgsolve.poker.lines import RoundRows
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.situation import Situation, board_size


class Positions(NamedTuple):
    """`hands` is always (hands, hole cards)."""

    rules: Rules
    tree: BettingTree
    rounds: list[RoundRows]
    cards: Signals

    def signals(self, player: int, round_: int, board: Sequence[int], hands: Array) -> Array:
        """Each hand's signal among the round's, or -1 if it is blocked or out of range."""
        before, _, signals = self._locate(player, round_, board, hands)
        return np.where(signals < 0, -1, before + signals)

    def of(self, at: Situation, hands: Array) -> Array:
        """(actions, hands) places in the acting player's stored order; -1 as for `signals`."""
        decision = self.tree.nodes[at.node]
        located = self._locate(decision.player, decision.round, at.board, hands)
        return self.on_board(at.node, *located)

    def on_board(self, node: int, before: int, count: int, signals: Array) -> Array:
        """The same for some of the `count` signals of a board, which follow `before` others."""
        decision = self.tree.nodes[node]
        player, rows = decision.player, self.rounds[decision.round]
        start = self.round_start(player, decision.round) + before * rows.action_rows[player]
        actions = rows.first_rows[node] + np.arange(len(decision.actions))[:, None]
        return np.where(signals < 0, -1, start + actions * count + signals)

    def of_signals(self, player: int, round_: int, signals: Array) -> Array:
        """(action rows, signals) places for all of a round's betting; `signals` as above."""
        counts, rows = self.cards.by_board(player, round_), self.rounds[round_].action_rows[player]
        boards = np.searchsorted(counts.cumsum(), signals, side="right")
        firsts = self.round_start(player, round_) + starts_of(counts)[boards] * (rows - 1)
        return firsts + signals + np.arange(rows)[:, None] * counts[boards]

    def stored(self, strategy: Strategy, at: Situation, hands: Array) -> Array:
        """(actions, hands) probabilities, zero for a hand that is blocked or out of range."""
        places = self.of(at, hands)
        own = strategy.arrays[PLAYERS[self.tree.nodes[at.node].player]]
        return np.where(places < 0, 0, own[np.maximum(places, 0)])

    def round_start(self, player: int, round_: int) -> int:
        earlier = zip(self.rounds[:round_], self.cards.counts(player), strict=False)
        return 1 + sum(each.action_rows[player] * signals for each, signals in earlier)

    def _locate(
        self, player: int, round_: int, board: Sequence[int], hands: Array
    ) -> tuple[int, int, Array]:
        dealt = tuple(board[: board_size(self.rules, round_)])
        return self.cards.locate(player, round_, dealt, hands)
