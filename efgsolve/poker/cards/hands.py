"""Lists of hands. Every one is `Hands.every`, or is taken from it by `subset`."""

import functools
from collections.abc import Iterable, Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.deck import card_masks, combinations, hand_text, suited_masks


class Hands:
    def __init__(self, cards: Array) -> None:
        self.cards = cards  # (hands, hole cards)
        self.masks = card_masks(cards)
        self.suited_masks = suited_masks(cards)
        self._numbers = np.full((52, 52), -1)
        first, last = cards[:, 0], cards[:, -1]
        self._numbers[first, last] = self._numbers[last, first] = np.arange(len(cards))

    @staticmethod
    def every(deck: Sequence[int], hole_cards: int) -> "Hands":
        """In the one order of hands: by the lower card, and then by the higher."""
        cards = np.array(deck, np.uint8)
        return Hands(cards[_places(cards.size, hole_cards)])

    def __len__(self) -> int:
        return len(self.cards)

    def subset(self, numbers: Array) -> "Hands":
        return Hands(self.cards[numbers])

    def numbers(self, cards: Array) -> Array:
        """Places in this list, or -1, for hands with their cards in any order on the last axis."""
        return self._numbers[cards[..., 0], cards[..., -1]]

    def images(self, maps: Array) -> Array:
        """(maps, hands): what each map of the cards makes of each hand."""
        return self.numbers(maps[:, self.cards])

    def as_listed(self) -> Array:
        """The numbers in the order that users see: highest ranks first, suited before offsuit."""
        high, low = self.cards.max(axis=1).astype(int), self.cards.min(axis=1).astype(int)
        suits = np.where(high // 4 == low // 4, [high % 4, low % 4], [low % 4, high % 4])
        return np.lexsort([*suits, high % 4 != low % 4, -(low // 4), -(high // 4)])

    def clear_of(self, cards: Iterable[int]) -> Array:
        """Whether each hand holds none of these cards."""
        return self.masks & card_masks(np.array(list(cards))) == 0

    def met_by(self, weights: Array) -> Array:
        """For each hand, the total weight of the hands that share no card with it."""
        return self.apart @ weights

    @functools.cached_property
    def apart(self) -> Array:
        """(hands, hands) 1 where two share no card."""
        return (self.masks[:, None] & self.masks == 0).astype(float)

    @functools.cached_property
    def slots(self) -> Array:
        """(hands, 2) numbers that no compatible hand shares: its cards, or its card and a spare."""
        return self.cards if self.cards.shape[1] == 2 else np.hstack([self.cards, self.cards + 52])

    @functools.cached_property
    def texts(self) -> Array:
        return np.array([hand_text(hand) for hand in self.cards.tolist()], object)


@functools.cache
def _places(deck_size: int, hole_cards: int) -> Array:
    return combinations(range(deck_size), hole_cards)
