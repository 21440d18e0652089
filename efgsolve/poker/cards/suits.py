"""Changes of suits, and the one member that stands for all that they make of some cards.

That member is the one with the least mask. Stored runs order their boards by `card_masks`, and
stored abstractions by `suited_masks`, so each keeps its own kind of mask.
"""

import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.deck import card_masks

SuitChange = tuple[int, ...]  # what each suit becomes

ALL_SUIT_CHANGES: tuple[SuitChange, ...] = tuple(itertools.permutations(range(4)))
SAME_SUITS = ALL_SUIT_CHANGES[0]
_DIGITS = np.array([64, 16, 4, 1], np.uint8)


def in_suits(cards: Iterable[int], change: SuitChange) -> tuple[int, ...]:
    return tuple(card // 4 * 4 + change[card % 4] for card in cards)


def card_maps(changes: Sequence[SuitChange]) -> Array:
    """(changes, 52): what each makes of each card."""
    cards = np.arange(52)
    return (cards - cards % 4 + np.array(changes)[:, cards % 4]).astype(np.uint8)


def to_least(maps: Array, cards: Array) -> Array:
    """(maps, ...) whether each map takes the cards along the last axis to their least member."""
    masks = card_masks(maps[:, cards])
    return masks == masks.min(axis=0)


def sort_suits(masks: Array) -> tuple[Array, Array]:
    """The same for suited masks and all changes: each least member, and its `change_number`."""
    suits = by_suit(masks)
    order = np.argsort(~suits, axis=-1, kind="stable")
    least = np.ascontiguousarray(np.take_along_axis(suits, order, -1)).view("<i8")[..., 0]
    return least, order.astype(np.uint8) @ _DIGITS


def change_number(change: SuitChange) -> int:
    """Below 256."""
    return int(np.argsort(change) @ _DIGITS)


def by_suit(masks: Array) -> Array:
    """(..., 4) the ranks that suited masks hold in each suit."""
    return np.ascontiguousarray(masks, "<i8")[..., None].view("<u2")
