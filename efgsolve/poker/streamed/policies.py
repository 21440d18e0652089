"""Both players' play as a best response needs it: signals of real hands, and odds by signal."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.core.problem import PLAYERS
from efgsolve.poker.blind import blind_odds
from efgsolve.poker.game import PokerGame


class Policy(ABC):
    game: PokerGame  # whose betting it is, and whose suit symmetries it keeps
    name = ""  # of a blind one
    arrays: Mapping[str, Array] = MappingProxyType({})  # of any other

    @abstractmethod
    def signals(self, round_: int, boards: Array, hands: Array) -> Array:
        """(boards, hands), for boards that follow one board. Those of blocked hands are ignored."""

    @abstractmethod
    def odds(self, player: int, round_: int, signals: Array) -> Array:
        """(action rows, signals)."""

    def parents(self) -> list[Array] | None:
        """For each round, the signal before each signal; or `None` if there are too many."""
        return None


class BlindPolicy(Policy):
    def __init__(self, game: PokerGame, name: str) -> None:
        self.game = game
        self.name = name

    def signals(self, round_: int, boards: Array, hands: Array) -> Array:
        return np.zeros((len(boards), len(hands)), np.int32)

    def odds(self, player: int, round_: int, signals: Array) -> Array:
        return blind_odds(self.game, self.name, player, round_)[:, None]

    def parents(self) -> list[Array]:
        return [np.zeros(1, int)] * len(self.game.rules.rounds)


class ExactPolicy(Policy):
    def __init__(self, strategy: Strategy) -> None:
        assert isinstance(strategy.game, PokerGame)
        self.game = strategy.game
        self.arrays = strategy.arrays

    def signals(self, round_: int, boards: Array, hands: Array) -> Array:
        return np.array([self.game.positions.signals(0, round_, b, hands) for b in boards.tolist()])

    def odds(self, player: int, round_: int, signals: Array) -> Array:
        places = self.game.positions.of_signals(player, round_, signals)
        return self.arrays[PLAYERS[player]][places]


class AbstractPolicy(ExactPolicy):
    def signals(self, round_: int, boards: Array, hands: Array) -> Array:
        return self.game.merged_signals.abstraction.signals_on(round_, boards, hands)

    def parents(self) -> list[Array]:
        merged = self.game.merged_signals
        return [
            np.concatenate([deal.parent * buckets + deal.parent_signals[0] for deal in deals])
            for deals, buckets in zip(merged.deals(), [0, *merged.abstraction.counts], strict=False)
        ]
