"""The real hands that the players may hold, with their weights in the ranges."""

from collections.abc import Iterable

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.hands import Hands
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.range_forms import arrays_of


def every_hand(rules: Rules) -> tuple[Hands, Array]:
    """Those that a spot's own board leaves, and their (players, hands) weights."""
    hands = Hands.every([card for card in rules.deck if card not in rules.board], rules.hole_cards)
    weights = np.full((2, len(hands)), float(not rules.ranges))
    for player, held in enumerate(arrays_of(rules.ranges or ())):
        weights[player, hands.numbers(held.cards)] = held.weights
    return hands, weights


class RangeHands(Hands):
    """Every hand in either range, in the order that users see, and with its higher card first."""

    def __init__(self, rules: Rules) -> None:
        every, weights = every_hand(rules)
        listed = every.as_listed()
        listed = listed[weights[:, listed].any(axis=0)]
        super().__init__(np.ascontiguousarray(every.cards[listed, ::-1]))
        self.weights = np.ascontiguousarray(weights[:, listed])

    def live(self, player: int, board: Iterable[int]) -> Array:
        """The numbers of the hands that a player may hold on a board."""
        return np.flatnonzero(self.clear_of(board) & (self.weights[player] > 0))

    def pairs_on(self, board: Iterable[int]) -> float:
        """The weight of the pairs of hands that a board leaves."""
        first, second = self.weights * self.clear_of(board)
        return float(first @ self.met_by(second))
