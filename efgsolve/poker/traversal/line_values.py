"""A best reply within one round on one board, node by node: slow, but it can obey any lock."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.hands import Hands
from efgsolve.poker.cards.ranking import scores
from efgsolve.poker.lines import RoundRows, node_stakes
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.situation import Board, Situation


@dataclass
class LineValues:
    """Values are (2, hands): of a reply that is free in this round, and of one that is locked."""

    game: PublicGame
    hands: Hands
    player: int
    board: Board
    ranked: Array  # (1, hands); before the last round all tie
    rows: RoundRows
    reach: Callable[[int], Array]  # the opponent's, by hand, in a row of the round
    later: Callable[[int], Array]  # the values by hand of a line into the next round
    by_action: dict[int, Array] = field(default_factory=dict)  # at the player's decisions so far

    def of_line(self, line: int) -> Array:
        return self._values(self.rows.lines[line].node, line)

    def _values(self, index: int, row: int) -> Array:
        """`row` has the opponent's last action."""
        node, rows = self.game.tree.nodes[index], self.rows
        if index in rows.exit_numbers:
            return np.tile(self.later(rows.exit_numbers[index]), (2, 1))
        if node.kind != "decision":
            [fold], [stake], [tie] = node_stakes(self.game.rules, self.player, [node])
            points = fold - stake, fold + tie, fold + stake
            return scores(self.ranked, self.hands, self.reach(row), points).repeat(2, axis=0)
        if node.player != self.player:
            children = enumerate(node.children, len(rows.lines) + rows.first_rows[index])
            return np.sum([self._values(child, own) for own, child in children], axis=0)
        free, locked = np.stack([self._values(child, row) for child in node.children], axis=1)
        self.by_action[index] = locked
        fixed = self.game.locked_play(Situation(index, self.board), self.hands.cards)
        obeying = np.where(np.isnan(fixed[0]), locked.max(axis=0), (fixed * locked).sum(axis=0))
        return np.stack([free.max(axis=0), obeying])
