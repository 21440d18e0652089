"""Each player's best response to the other's policy, valued from the last round back.

The opening is the rounds before any board card, and a first board is one of those that follow it:
a flop, in hold'em. Of all that lies below a first board, only its outcome is kept: what each line
into it is worth to each starting hand. Outcomes add up, and their sum settles the opening.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.core.problem import Certificate
from efgsolve.kernels.cards import replies
from efgsolve.kernels.cards.replies import Values
from efgsolve.kernels.cards.showdowns import HAND_BITS
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.deals import BoardClass, Deals
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.betting import BettingNode
from efgsolve.poker.rules.situation import Board, board_size
from efgsolve.poker.traversal.boards import strengths_on, suit_classes, swept_boards
from efgsolve.poker.traversal.line_values import LineValues
from efgsolve.poker.traversal.tables import RoundPlay, Tables

BATCH = 64  # boards of the last round that are swept with one call

Scratch = dict[tuple[int, int], Array]  # large arrays by player and round, kept for the next board


@dataclass
class Earnings:
    """One player's, from some round on."""

    payoff: float  # of the policy
    best: Values


class Entry(NamedTuple):
    player: int
    node: BettingNode
    own: Array  # (hands,) reach
    opposing: Array


class Responses:
    """An outcome is a vector: both players' payoffs, then flat (starting hands, both's lines)."""

    follows = True  # if not, the policy's own payoffs may be left out; the gap needs none

    def __init__(self, game: PublicGame, policy: Policy) -> None:
        """`game` has real cards, and merges no suits that the policy tells apart."""
        self.game = game
        self.deals = deals = Deals(game.rules)
        self.tables = Tables(game, policy, deals)
        self._rounds = len(self.tables.rounds)
        dealing = [r for r in range(self._rounds) if game.rules.rounds[r].board_cards]
        self._opening = [deals.root]  # the board before each of its rounds, and after the last
        self._opening_play = [self.tables.root]
        for round_ in range(min(dealing, default=0)):
            self._opening += deals.children(self._opening[-1])
            boards = _cards(self._opening[-1:])
            self._opening_play.append(self.tables.on_boards(round_, boards, self._opening_play[-1]))
        self.first_boards = list(deals.children(self._opening[-1]))
        self.starting_hands = np.unique(deals.images.min(axis=0))
        self._lanes = [  # (2, lines) groups and lanes of the lines into a first board
            np.array(sorted({own[:2] for own in plans.lanes.values()}), int).reshape(-1, 2).T
            for plans in (own[len(self._opening) - 1] for own in self.tables.plans)
        ]
        self.outcome_size = 2 + len(self.starting_hands) * sum(own.shape[1] for own in self._lanes)

    def outcome(self, board: BoardClass) -> Array:
        """Weighted by the chance of the cards, so that no sum is beyond the payoff range."""
        earnings = self._first_earnings(board)
        by_hand = np.hstack([earnings[p].best.by_hand[self._start_places(p)] for p in (0, 1)])
        payoffs = [own.payoff for own in earnings]
        return self._chance(self._opening[-1]) * np.r_[payoffs, by_hand.ravel()]

    def entries(self) -> list[Entry]:
        """Both players' lines into a first board, as an outcome lists them."""
        play, round_, found = self._opening_play[-1], len(self._opening) - 1, []
        for player, lanes in enumerate(self._lanes):
            lines = {own[:2]: line for line, own in self._lines(player, round_).items()}
            for place in zip(*lanes.tolist(), strict=True):
                node, rows = self.tables.rounds[round_].lines[lines[place]]
                reach = (play.masses[p][rows[p], play.signals[0]] for p in (player, 1 - player))
                found.append(Entry(player, self.game.tree.nodes[node], *reach))
        return found

    @property
    def opening_chance(self) -> float:
        """Of a pair of hands, for each unit of their weights. It scales an outcome."""
        return self._chance(self._opening[-1])

    def certificate(self, outcome: Array) -> Certificate:
        """From the sum of all first boards' outcomes."""
        earnings = self._opening_earnings(outcome)[0]
        payoffs = [float(own.payoff) for own in earnings]
        sides = zip(earnings, self.deals.weights, strict=True)
        best = [float((own.best.by_hand[0, own.best.places] * held).sum()) for own, held in sides]
        if self.game.zero_sum:
            return Certificate.of_bounds(payoffs[0], 0.0 - best[1], best[0])
        return Certificate.of_gains(payoffs, np.maximum(np.subtract(best, payoffs), 0).tolist())

    def walkers(self, outcome: Array, round_: int, cards: Board) -> list[LineValues]:
        """Each player's, through one round on one board. `outcome` is as for `certificate`."""
        board, play = self.deals.root, self.tables.root
        for earlier in range(round_ + 1):
            dealt = cards[len(board.cards) : board_size(self.game.rules, earlier)]
            board = self.deals.following(board, dealt)
            play = self.tables.on_boards(earlier, _cards([board]), play)
        if round_ + 1 < len(self._opening):
            later = self._opening_earnings(outcome)[round_ + 1]
        else:
            later = self._later(board, play, {})
        return [self._walker(player, board, play, 0, later) for player in (0, 1)]

    def _first_earnings(self, board: BoardClass) -> list[Earnings]:
        return self._earnings(self._opening[-1], [board], self._opening_play[-1], kept={})

    def _opening_earnings(self, outcome: Array) -> list[list[Earnings]]:
        """From each round of the opening on, and from the first board on."""
        outcome = outcome / self._chance(self._opening[-1])
        by_hand = outcome[2:].reshape(len(self.starting_hands), -1)
        by_round = [self._blank(board, {}) for board in self._opening]
        for player, lines in enumerate(np.hsplit(by_hand, [self._lanes[0].shape[1]])):
            by_round[-1][player].payoff = outcome[player]
            by_round[-1][player].best.by_hand[self._start_places(player)] = lines
        for round_ in reversed(range(len(self._opening) - 1)):
            parent, board = self._opening[round_ : round_ + 2]
            play, later = self._opening_play[round_ + 1], by_round[round_ + 1]
            self._add_replies(parent, [board], play, later, by_round[round_])
        return by_round

    def _chance(self, board: BoardClass) -> float:
        return self.deals.chance(board) if board.round >= 0 else 1.0

    def _start_places(self, player: int) -> tuple[Array, Array]:
        """(starting hands, lines) in `Values.by_hand`."""
        groups, lanes = self._lanes[player]
        return groups, LANES * self.starting_hands[:, None] + lanes

    def _earnings(
        self, parent: BoardClass, boards: Sequence[BoardClass], above: RoundPlay, kept: Scratch
    ) -> list[Earnings]:
        """Summed over boards that follow `parent`."""
        round_, earnings = parent.round + 1, self._blank(parent, kept)
        step = BATCH if round_ == self._rounds - 1 else 1
        for start in range(0, len(boards), step):
            batch = boards[start : start + step]
            play = self.tables.on_boards(round_, _cards(batch), above)
            unread = [Earnings(0.0, own.best) for own in earnings]
            later = self._later(batch[0], play, kept) or unread
            self._add_replies(parent, batch, play, later, earnings)
        return earnings

    def _later(self, board: BoardClass, play: RoundPlay, kept: Scratch) -> list[Earnings]:
        """Of the rounds after a board's, if there are any."""
        if board.round == self._rounds - 1:
            return []
        return self._earnings(board, list(self.deals.children(board)), play, kept)

    def _add_replies(
        self,
        parent: BoardClass,
        batch: Sequence[BoardClass],
        play: RoundPlay,
        later: list[Earnings],
        earnings: list[Earnings],
    ) -> None:
        chances = np.array([self._chance(board) for board in batch]) / self._chance(parent)
        strengths = strengths_on(self.deals, parent.round + 1, _cards(batch))
        boards = swept_boards(self.deals.hands, strengths, play.signals, chances)
        sides = zip(self.tables.plans, play.tables, later, earnings, strict=True)
        for plans, table, after, own in sides:
            choices = plans[parent.round + 1].choices
            cells = choices.groups["cells"].max(initial=0)
            scratch = aligned_zeros((2 * boards.slots + 1) * cells, table.entries.dtype)
            own.payoff += replies.add_replies(choices, table, boards, after.best, own.best, scratch)
            own.payoff += boards.chances[0] * after.payoff
        for player, line in self._locked_lines(parent.round + 1):
            # The kernel's reply was free in this round. What the locks cost it is taken off.
            values = earnings[player].best
            group, lane, _ = self._lines(player, batch[0].round)[line]
            for number, (board, chance) in enumerate(zip(batch, boards.chances, strict=True)):
                free, locked = self._walker(player, board, play, number, later).of_line(line)
                costs = chance * (locked - free) * self.deals.hands.clear_of(board.cards)
                np.add.at(values.by_hand[group], values.places + lane, values.shares * costs)

    def _locked_lines(self, round_: int) -> list[tuple[int, int]]:
        """Each with the player who is locked in it."""
        nodes, rows = self.game.tree.nodes, self.tables.rounds[round_]
        locked = (lock.node for lock in self.game.locks if nodes[lock.node].round == round_)
        lines = sorted({(nodes[node].player, rows.line_of(node)) for node in locked})
        return [(player, line) for player, line in lines if line in self._lines(player, round_)]

    def _lines(self, player: int, round_: int) -> dict[int, tuple[int, int, float]]:
        """The group, lane and scale of each line that is worth anything."""
        return self.tables.plans[player][round_].lanes

    def _walker(
        self, player: int, board: BoardClass, play: RoundPlay, number: int, later: list[Earnings]
    ) -> LineValues:
        """The board has this `number` among those of `play`."""
        hands, rows = self.deals.hands, self.tables.rounds[board.round]
        strengths = strengths_on(self.deals, board.round, _cards([board]))
        ranked = np.sort(strengths << HAND_BITS | np.arange(len(hands)))

        def reach(row: int) -> Array:
            return play.masses[1 - player][row, play.signals[number]]

        def value(line: int) -> Array:
            group, lane, scale = self._lines(player, board.round + 1).get(line, (0, 0, 0.0))
            if not scale:
                return np.zeros(len(hands))
            best = later[player].best
            return scale * best.by_hand[group, best.places + lane]

        return LineValues(self.game, hands, player, board.cards, ranked, rows, reach, value)

    def _blank(self, parent: BoardClass, kept: Scratch) -> list[Earnings]:
        """For the round after `parent`."""
        [least], [shares] = suit_classes(self.deals, [parent])
        round_, places, earnings = parent.round + 1, least * LANES, []
        for player, plans in enumerate(self.tables.plans):
            if (player, round_) not in kept:
                shape = len(plans[round_].choices.groups), least.size * LANES
                kept[player, round_] = aligned_zeros(shape, self.tables.dtype(round_))
            kept[player, round_].fill(0)
            earnings.append(Earnings(0.0, Values(kept[player, round_], places, shares)))
        return earnings


def _cards(boards: Sequence[BoardClass]) -> Array:
    return np.array([board.cards for board in boards], np.uint8)
