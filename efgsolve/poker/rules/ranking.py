"""Which hand wins a showdown."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from efgsolve.core.arrays import Array
from efgsolve.kernels.cards.abstraction import rate_hands
from efgsolve.kernels.cards.ranking import (
    SHORT_DECK,
    SHORT_DECK_TRIPS,
    STANDARD,
    THREE_CARD,
    rank_hands,
)
from efgsolve.poker.rules.model import Rules

# The `ranking` argument of the kernels.
RANKING_CODES = {
    "standard": STANDARD,
    "three-card": THREE_CARD,
    "short-deck": SHORT_DECK,
    "short-deck-trips": SHORT_DECK_TRIPS,
}


def strengths(
    rules: Rules, board: Sequence[int] | NDArray[np.uint8], hands: NDArray[np.uint8]
) -> NDArray[np.int32]:
    """One number for each row of `hands`; higher wins. `board` is every public card.

    A hand that shares a card with the board gets a number with no meaning.
    """
    out = np.empty(len(hands), np.int32)
    hands = np.ascontiguousarray(hands, np.uint8)
    rank_hands(RANKING_CODES[rules.ranking], np.array(board, np.uint8), hands, out)
    return out


def ranked_hands(ranking: str, boards: Array, hands: Array) -> Array:
    """For masks of complete boards and of hands, the `ranked` of `kernels/cards/abstraction.py`."""
    ranked = np.empty((len(boards), len(hands)), np.int64)
    rate_hands(RANKING_CODES[ranking], np.ascontiguousarray(boards), hands, ranked)
    ranked.sort()
    return ranked


def suited_masks(cards: Array | Sequence[int]) -> Array:
    """One mask for the cards along the last axis, with sixteen bits to a suit."""
    numbers = np.asarray(cards, np.int64)
    return np.bitwise_or.reduce(1 << (16 * (numbers % 4) + numbers // 4), axis=-1)
