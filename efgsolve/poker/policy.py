"""What the players do at a public node, for all hands at once.

A stored run, an abstraction's strategy, a blind one, an edited table, a street that is solved again
and a best reply are each a `Policy`. A new kind needs only `play`; the rest has defaults.
"""

import functools
import uuid
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.deck import card_masks
from efgsolve.poker.cards.suits import ALL_SUIT_CHANGES, SAME_SUITS, SuitChange
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.situation import Situation, moves_before

OFF_THE_PATH = 1e-6  # below this reach, a solver's play is whatever its first iterations left
RAISE_CHANCES = {"always-call": 0.0, "always-raise": 1.0, "call-raise": 0.5}
BLIND_POLICIES = ("uniform", *RAISE_CHANCES)


class BoardPlay(NamedTuple):
    """Both players' play in a whole round, on some boards. Hands that play alike share a signal."""

    signals: Array  # (boards, hands), and -1 where the board blocks a hand
    weights: list[Array]  # by player, (the round's actions, signals) in proportion to probabilities


class Policy(ABC):
    """Threads may share one. `hands` is (hands, hole cards), and results are (actions, hands)."""

    suit_changes: Sequence[SuitChange] = (SAME_SUITS,)  # that are known to leave its play as it is
    is_blind = False  # whether it ignores the cards
    has_real_values = False  # whether in an abstraction its EVs are still those of real hands
    missing = ""  # the streets that it did not keep, and solves again

    def __init__(self, game: PublicGame) -> None:
        self.game = game
        self.kept_rounds = len(game.rules.rounds)

    @abstractmethod
    def play(self, at: Situation, hands: Array) -> Array:
        """The probabilities at a decision, for hands that the player can hold on its board."""

    def action_values(self, at: Situation, hands: Array) -> Array:
        """Expected payoffs when both follow the policy. The first call may take long."""
        return self._tabulated.action_values(at, hands)

    def reply_values(self, at: Situation, hands: Array) -> Array:
        """The same when the player goes on with a best response, or else an estimate of that."""
        return self.action_values(at, hands)

    def reach(self, at: Situation, player: int) -> Array:
        """For each of `game.hands`: its weight, times the player's own probabilities so far."""
        game, hands = self.game, self.game.hands
        reach = hands.weights[player] * hands.clear_of(at.board)
        live = np.flatnonzero(reach)
        for earlier, action in moves_before(game.rules, game.tree, at, player):
            reach[live] *= self.play(earlier, hands.cards[live])[action]
        return reach

    def off_tree(self, at: Situation) -> str | None:
        """How a size on the way here was answered, if the solved tree lacked one."""
        return None

    def sees_real_cards(self, at: Situation) -> bool:
        return not self.game.abstracted

    def expect_every_board(self) -> None:  # noqa: B027
        """Get ready to play on many boards that have nothing in common."""

    def action_margins(self, at: Situation, hands: Array) -> Array | None:
        """Half the width of each of those values' 95% intervals, if they are estimates."""
        return None

    def solved_again(self, at: Situation) -> dict[str, Any] | None:
        """The figures of the solve that stands in for a dropped street, or for buckets."""
        return None

    def identity(self) -> Any:
        """Plain JSON that is equal only for equal play, by which a long evaluation is resumed."""
        return uuid.uuid4().hex

    def on_boards(self, round_: int, boards: Array, hands: Array) -> BoardPlay:
        """`boards` is (boards, cards dealt in play). By default each hand is its own signal."""
        game, is_live = self.game, card_masks(boards)[:, None] & card_masks(hands) == 0
        signals = np.where(is_live, is_live.cumsum().reshape(is_live.shape) - 1, -1)
        numbers, weights = game.hands.numbers(hands), []
        for player in 0, 1:
            is_held = is_live & (numbers >= 0) & (game.hands.weights[player, numbers] > 0)
            rows = [np.zeros((0, is_live.sum()))]
            for node in game.tree.decisions(round_, player):
                rows.append(np.zeros((len(game.tree.nodes[node].actions), is_live.sum())))
                for board, held, own in zip(boards.tolist(), is_held, signals, strict=True):
                    at = Situation(node, (*game.rules.board, *board))
                    if held.any():
                        rows[-1][:, own[held]] = self.play(at, game.hands.cards[numbers[held]])
            weights.append(np.vstack(rows))
        return BoardPlay(signals, weights)

    def signal_parents(self) -> list[Array] | None:
        """For a `SignalPolicy` with few signals, each of which has one signal before it: those."""
        return None

    @functools.cached_property
    def _tabulated(self) -> "Policy":
        return self.game.tabulated(self).policy


class SignalPolicy(Policy):
    """One that sees the cards only as numbered signals, which is far quicker over many boards."""

    @abstractmethod
    def signals(self, round_: int, boards: Array, hands: Array) -> Array:
        """(boards, hands), for boards that follow one board. A blocked hand may have -1."""

    @abstractmethod
    def weights(self, player: int, round_: int, signals: Array) -> Array:
        """(the player's actions in the round, signals)."""

    def on_boards(self, round_: int, boards: Array, hands: Array) -> BoardPlay:
        signals = self.signals(round_, boards, hands)
        present, numbers = np.unique(signals[signals >= 0], return_inverse=True)
        signals[signals >= 0] = numbers
        return BoardPlay(signals, [self.weights(player, round_, present) for player in (0, 1)])


class BlindPolicy(SignalPolicy):
    """One of `BLIND_POLICIES`. A raise is the smallest one, or a call where there is none."""

    suit_changes = ALL_SUIT_CHANGES
    is_blind = True

    def __init__(self, game: PublicGame, name: str) -> None:
        super().__init__(game)
        self._name = name

    def play(self, at: Situation, hands: Array) -> Array:
        weights = np.array(self._weights_at(at.node))
        return np.outer(weights / weights.sum(), np.ones(len(hands)))

    def identity(self) -> str:
        return self._name

    def signals(self, round_: int, boards: Array, hands: Array) -> Array:
        return np.zeros((len(boards), len(hands)), np.int32)

    def weights(self, player: int, round_: int, signals: Array) -> Array:
        nodes = self.game.tree.decisions(round_, player)
        return np.array([own for node in nodes for own in self._weights_at(node)])[:, None]

    def signal_parents(self) -> list[Array]:
        return [np.zeros(1, int)] * len(self.game.rules.rounds)

    def _weights_at(self, node: int) -> list[float]:
        actions = self.game.tree.nodes[node].actions
        if self._name == "uniform":
            return [1.0] * len(actions)
        call = next((action for action in actions if action in ("x", "c")), None)
        raise_ = next((action for action in actions if action[0] in "br"), None)
        if not (call and raise_):  # lines may have been removed
            return [float(action == (call or raise_ or "f")) for action in actions]
        chances = {call: 1 - RAISE_CHANCES[self._name], raise_: RAISE_CHANCES[self._name]}
        return [chances.get(action, 0.0) for action in actions]
