"""A poker strategy as it is looked at: by real hands, with EVs that are found once."""

import logging
import math
import threading
from dataclasses import replace
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.core.problem import PLAYERS
from efgsolve.errors import InputError
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.values import action_values
from efgsolve.poker.rules.hands import Hands
from efgsolve.poker.rules.situation import Situation, board_size, street_of

KEPT_VALUES = ("values1", "values2")  # the arrays of EVs in a strategy of early streets
SLOW_EV_ENTRIES = 20_000_000

log = logging.getLogger(__name__)


class Solution:
    """Threads may share one. `hands` is (hands, hole cards), and results are (actions, hands)."""

    def __init__(self, strategy: Strategy) -> None:
        assert isinstance(strategy.game, PokerGame)
        self.game = strategy.game
        self.strategy = strategy
        self.hands = Hands(self.game.rules)
        self.kept_rounds = kept_rounds(strategy)
        self._values = [strategy.arrays.get(name) for name in KEPT_VALUES]
        self._lock = threading.RLock()

    def played(self, at: Situation, hands: Array) -> Array:
        return self.game.positions.played(self.strategy, at, hands)

    def action_values(self, at: Situation, hands: Array) -> Array:
        places = self.game.positions.of(at, hands)
        values = self.values_of(self.game.tree.nodes[at.node].player)
        return np.where(places < 0, np.nan, values[np.maximum(places, 0)].astype(float))

    def values_of(self, player: int) -> Array:
        """All of a player's action values. The first call takes passes over the whole game."""
        with self._lock:
            if (values := self._values[player]) is None:
                if self.game.size().vector_entries > SLOW_EV_ENTRIES:
                    log.info("finding EVs over the whole game; `show --no-ev` skips this")
                values = self._values[player] = action_values(self.strategy, player)
        return values

    def solved_again(self, at: Situation) -> dict[str, Any] | None:
        """The figures of the solve that stands in for a street that was not kept."""
        return None


def early_streets(strategy: Strategy, street: str) -> Strategy:
    """Only the rounds up to a street, with their EVs."""
    game = strategy.game
    assert isinstance(game, PokerGame)
    dropped = range(rounds_up_to(game, street), len(game.positions.rounds))
    if not dropped:
        return strategy
    arrays = {}
    for player, (name, values_name) in enumerate(zip(PLAYERS, KEPT_VALUES, strict=True)):
        end = game.positions.round_start(player, dropped[0])
        arrays[name] = strategy.arrays[name][:end].copy()
        arrays[values_name] = action_values(strategy, player, trunk_only=True)[:end].copy()
    return replace(strategy, arrays=arrays, missing=streets_after(game, street))


def streets_after(game: PokerGame, street: str) -> str:
    later = range(rounds_up_to(game, street), len(game.positions.rounds))
    return " and ".join(f"the {street_of(game.rules, round_)}" for round_ in later)


def rounds_up_to(game: PokerGame, street: str) -> int:
    """At least one. `street` may be `all`."""
    if street not in ("flop", "turn", "all"):
        raise InputError(f"keep must be flop, turn or all, not {street!r}")
    most = {"flop": 3, "turn": 4}.get(street, math.inf)
    return max(sum(board_size(game.rules, r) <= most for r in range(len(game.positions.rounds))), 1)


def kept_rounds(strategy: Strategy) -> int:
    game, size = strategy.game, strategy.arrays[PLAYERS[0]].size
    assert isinstance(game, PokerGame)
    rounds = range(len(game.positions.rounds))
    return sum(game.positions.round_start(0, round_ + 1) <= size for round_ in rounds)
