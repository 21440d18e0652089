"""From a strategy's arrays to a `Policy`, and from any `Policy` to the arrays."""

from __future__ import annotations

import logging
import threading
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.digests import digest_of
from efgsolve.core.game import Strategy
from efgsolve.core.problem import PLAYERS
from efgsolve.poker.exact.values import action_values
from efgsolve.poker.offers import best_values
from efgsolve.poker.policy import BoardPlay, Policy, SignalPolicy
from efgsolve.poker.rules.situation import Situation, rounds_up_to, street_of, unseen_cards
from efgsolve.progress import track

if TYPE_CHECKING:
    from efgsolve.poker.game import PokerGame

# The further arrays of a strategy of early streets: EVs, those with a best response to follow, and
# if the turn is dropped, the `best_values` (players, lines, cards, hands) at its start. Those are
# most of the file, so they are in 16 bits, as shares of the range of payoffs.
KEPT_VALUES, REPLIES, ENTRIES = ("values1", "values2"), ("replies1", "replies2"), "entries"
SLOW_EV_ENTRIES = 20_000_000

log = logging.getLogger(__name__)


class StoredPolicy(SignalPolicy):
    game: PokerGame

    def __init__(self, strategy: Strategy) -> None:
        super().__init__(game := cast("PokerGame", strategy.game))
        self.strategy = replace(strategy)  # the original holds this policy, and is freed at once
        self.suit_changes = game.suit_changes
        self.missing = strategy.missing
        self._positions = positions = game.positions
        self._values = {name: strategy.arrays.get(name) for name in (*KEPT_VALUES, *REPLIES)}
        self._lock = threading.RLock()
        ends = [positions.round_start(0, round_ + 1) for round_ in range(len(positions.rounds))]
        self.kept_rounds = sum(end <= strategy.arrays[PLAYERS[0]].size for end in ends)

    def play(self, at: Situation, hands: Array) -> Array:
        weights = self._positions.stored(self.strategy, at, hands).astype(float)
        totals = weights.sum(axis=0)
        return np.divide(weights, totals, np.full_like(weights, 1 / len(weights)), where=totals > 0)

    def action_values(self, at: Situation, hands: Array) -> Array:
        return self._read(at, hands, KEPT_VALUES)

    def reply_values(self, at: Situation, hands: Array) -> Array:
        """An earlier release kept no best responses with its early streets."""
        is_known = not self.missing or REPLIES[0] in self.strategy.arrays
        return self._read(at, hands, REPLIES if is_known else KEPT_VALUES)

    def prepare_values(self, player: int) -> None:
        self._all_values(player, KEPT_VALUES)
        if not self.missing and any(round_.bet is None for round_ in self.game.rules.rounds):
            self._all_values(player, REPLIES)  # for a size off the tree

    def expect_every_board(self) -> None:
        self._positions.cards.expect_every_board()

    def _read(self, at: Situation, hands: Array, names: tuple[str, str]) -> Array:
        places = self._positions.of(at, hands)
        values = self._all_values(self.game.tree.nodes[at.node].player, names)
        return np.where(places < 0, np.nan, values[np.maximum(places, 0)].astype(float))

    def _all_values(self, player: int, names: tuple[str, str]) -> Array:
        """The first call takes passes over the whole game."""
        with self._lock:
            if (values := self._values[names[player]]) is None:
                if self.game.size().vector_entries > SLOW_EV_ENTRIES:
                    log.info("finding EVs over the whole game; `show --no-ev` skips this")
                values = action_values(self.strategy, player, replies=names is REPLIES)
                self._values[names[player]] = values
        return values

    def round_of(self, player: int, round_: int) -> Array:
        """One round's part of the stored order."""
        start, end = (self._positions.round_start(player, r) for r in (round_, round_ + 1))
        return self.strategy.arrays[PLAYERS[player]][start:end]

    def identity(self) -> list[str]:
        return [digest_of(self.strategy.arrays[name]) for name in PLAYERS]

    def on_boards(self, round_: int, boards: Array, hands: Array) -> BoardPlay:
        """With ranges and real cards, the players do not share their signals."""
        base: Any = Policy if self.game.rules.ranges and not self.game.abstracted else SignalPolicy
        return base.on_boards(self, round_, boards, hands)

    def signals(self, round_: int, boards: Array, hands: Array) -> Array:
        return self._positions.cards.signals_on(round_, boards, hands)

    def weights(self, player: int, round_: int, signals: Array) -> Array:
        if round_ >= len(self._positions.rounds):  # the betting never comes this far
            return np.zeros((0, len(signals)))
        places = self._positions.of_signals(player, round_, signals)
        return self.strategy.arrays[PLAYERS[player]][places]

    def signal_parents(self) -> list[Array] | None:
        return self._positions.cards.signal_parents()


def tabulate(game: PokerGame, policy: Any) -> dict[str, Array]:
    """Each signal plays as its least hand does. In an abstraction, the policy must be blind."""
    cards: Any = game.positions.cards
    pieces = [[np.ones(1, float if game.locks else np.float32)] for _ in PLAYERS]  # locks are exact
    for round_ in range(len(game.positions.rounds)):
        if policy.is_blind:
            for player, own in enumerate(pieces):
                weights = policy.weights(player, round_, np.zeros(1, int)).astype(np.float32)
                own += [weights.repeat(count) for count in cards.by_board(player, round_)]
            continue
        deals, boards = cards.deals, cards.deals.boards[round_]
        for board in track(boards, f"playing round {round_ + 1} with real cards", len(boards)):
            least = deals.classes(board).hands
            dealt = np.array([board.cards], np.uint8)
            [signals], by_player = policy.on_boards(round_, dealt, deals.hands.cards[least])
            for own, weights, held in zip(pieces, by_player, deals.weights[:, least], strict=True):
                own.append(weights[:, signals[held > 0]].ravel())
    return {name: np.concatenate(own) for name, own in zip(PLAYERS, pieces, strict=True)}


def early_streets(strategy: Strategy, street: str) -> Strategy:
    """Only the rounds up to a street, with their EVs."""
    game = cast("PokerGame", strategy.game)
    if not (missing := streets_after(game, street)):
        return strategy
    arrays, replies, kept = {}, {}, rounds_up_to(game.rules, street)
    for player, name in enumerate(PLAYERS):
        end = game.positions.round_start(player, kept)
        arrays[name] = strategy.arrays[name][:end].copy()
        arrays[KEPT_VALUES[player]] = action_values(strategy, player, trunk_only=True)[:end].copy()
        replies[REPLIES[player]] = action_values(strategy, player, trunk_only=True, replies=True)
        arrays[REPLIES[player]] = replies[REPLIES[player]][:end].copy()
    if kept + 1 < len(game.positions.rounds):
        arrays[ENTRIES] = _entries(
            StoredPolicy(Strategy(game, {**strategy.arrays, **replies})), kept
        )
    return replace(strategy, arrays=arrays, missing=missing)


def _entries(policy: StoredPolicy, round_: int) -> Array:
    """The rivers of a line are solved again together, but all its turns would take too long."""
    game, lines = policy.game, policy.game.positions.rounds[round_].lines
    cards = unseen_cards(game.rules, game.rules.board)
    entries = np.full((2, len(lines), len(cards), len(game.hands)), np.nan, np.float16)
    for player, line, card in np.ndindex(entries.shape[:3]):
        at = Situation(lines[line].node, (*game.rules.board, cards[card]))
        if game.tree.nodes[at.node].actions and game.hands.pairs_on(at.board):
            entries[player, line, card] = best_values(policy, at, player) / game.payoff_range
    return entries


def streets_after(game: PokerGame, street: str) -> str:
    later = range(rounds_up_to(game.rules, street), len(game.positions.rounds))
    return " and ".join(f"the {street_of(game.rules, round_)}" for round_ in later)
