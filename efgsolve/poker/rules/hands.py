"""The real hands that can be dealt, with no merging of suits or buckets."""

import functools
import itertools
from collections.abc import Iterable

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.rules.cards import card_masks, hand_text, make_hand
from efgsolve.poker.rules.model import Hand, Rules


class Hands:
    """Every hand in either player's range, highest ranks first."""

    def __init__(self, rules: Rules) -> None:
        if rules.ranges:
            ranges = [dict(weights) for weights in rules.ranges]
        else:
            unseen = set(rules.deck).difference(rules.board)
            every = map(make_hand, itertools.combinations(unseen, rules.hole_cards))
            ranges = [dict.fromkeys(every, 1.0)] * 2
        hands = sorted(ranges[0].keys() | ranges[1].keys(), key=_place_in_list)
        self.index = {hand: index for index, hand in enumerate(hands)}
        self.cards = np.array(hands, np.uint8)  # [hands, hole cards]
        self.texts = np.array([hand_text(hand) for hand in hands], object)
        self.weights = np.array([[weights.get(hand, 0.0) for hand in hands] for weights in ranges])
        self._masks = card_masks(self.cards)

    def clear_of(self, cards: Iterable[int]) -> Array:
        """Whether each hand holds none of these cards."""
        return self._masks & card_masks(np.array(list(cards))) == 0

    def live(self, player: int, board: Iterable[int]) -> Array:
        """The indices of the hands that a player may hold on a board."""
        return np.flatnonzero(self.clear_of(board) & (self.weights[player] > 0))

    def met_by(self, weights: Array) -> Array:
        """For each hand, the total weight of the hands that share no card with it."""
        return self._apart @ weights

    @functools.cached_property
    def _apart(self) -> Array:
        return (self._masks[:, None] & self._masks == 0).astype(float)


def _place_in_list(hand: Hand) -> tuple[object, ...]:
    suits = [suit for _, suit in sorted((-(card // 4), card % 4) for card in hand)]
    return [-(card // 4) for card in hand], len(set(suits)), suits
