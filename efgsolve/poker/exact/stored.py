"""From a strategy's arrays to a `Policy`, and from any `Policy` to the arrays."""

from __future__ import annotations

import logging
import threading
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from efgsolve.core.arrays import Array, digest_of
from efgsolve.core.game import Strategy
from efgsolve.core.problem import PLAYERS
from efgsolve.poker.exact.values import action_values
from efgsolve.poker.policy import BoardPlay, Policy, SignalPolicy
from efgsolve.poker.rules.situation import Situation, rounds_up_to, street_of
from efgsolve.progress import track

if TYPE_CHECKING:
    from efgsolve.poker.game import PokerGame

KEPT_VALUES = ("values1", "values2")  # the arrays of EVs in a strategy of early streets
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
        self._values = [strategy.arrays.get(name) for name in KEPT_VALUES]
        self._lock = threading.RLock()
        ends = [positions.round_start(0, round_ + 1) for round_ in range(len(positions.rounds))]
        self.kept_rounds = sum(end <= strategy.arrays[PLAYERS[0]].size for end in ends)

    def play(self, at: Situation, hands: Array) -> Array:
        weights = self._positions.stored(self.strategy, at, hands).astype(float)
        totals = weights.sum(axis=0)
        return np.divide(weights, totals, np.full_like(weights, 1 / len(weights)), where=totals > 0)

    def action_values(self, at: Situation, hands: Array) -> Array:
        places = self._positions.of(at, hands)
        values = self.values_of(self.game.tree.nodes[at.node].player)
        return np.where(places < 0, np.nan, values[np.maximum(places, 0)].astype(float))

    def prepare_values(self, player: int) -> None:
        self.values_of(player)

    def values_of(self, player: int) -> Array:
        """All of a player's action values. The first call takes passes over the whole game."""
        with self._lock:
            if (values := self._values[player]) is None:
                if self.game.size().vector_entries > SLOW_EV_ENTRIES:
                    log.info("finding EVs over the whole game; `show --no-ev` skips this")
                values = self._values[player] = action_values(self.strategy, player)
        return values

    def round_of(self, player: int, round_: int) -> Array:
        """One round's part of the stored order."""
        start, end = (self._positions.round_start(player, r) for r in (round_, round_ + 1))
        return self.strategy.arrays[PLAYERS[player]][start:end]

    def identity(self) -> list[str]:
        return [digest_of(own) for own in self.strategy.arrays.values()]

    def on_boards(self, round_: int, boards: Array, hands: Array) -> BoardPlay:
        """With ranges, the players do not share their signals."""
        base: Any = Policy if self.game.rules.ranges else SignalPolicy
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
    arrays = {}
    for player, (name, values_name) in enumerate(zip(PLAYERS, KEPT_VALUES, strict=True)):
        end = game.positions.round_start(player, rounds_up_to(game.rules, street))
        arrays[name] = strategy.arrays[name][:end].copy()
        arrays[values_name] = action_values(strategy, player, trunk_only=True)[:end].copy()
    return replace(strategy, arrays=arrays, missing=missing)


def streets_after(game: PokerGame, street: str) -> str:
    later = range(rounds_up_to(game.rules, street), len(game.positions.rounds))
    return " and ".join(f"the {street_of(game.rules, round_)}" for round_ in later)
