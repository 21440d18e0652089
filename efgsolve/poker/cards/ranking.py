"""Which hand wins a showdown, and what each earns there against a range."""

from collections.abc import Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.kernels.cards import ranking as kernels
from efgsolve.kernels.cards.showdowns import HAND_BITS, rate_hands, score_hands
from efgsolve.poker.cards.deck import suited_masks
from efgsolve.poker.cards.hands import Hands

# The `ranking` argument of the kernels.
RANKING_CODES = {
    "standard": kernels.STANDARD,
    "three-card": kernels.THREE_CARD,
    "short-deck": kernels.SHORT_DECK,
    "short-deck-trips": kernels.SHORT_DECK_TRIPS,
}
_BITS = suited_masks(np.arange(52)[:, None])


def strengths(ranking: str, board: Sequence[int] | Array, hands: Array) -> Array:
    """One number for each row of `hands`; higher wins, and -1 shares a card with the board."""
    return masked_strengths(ranking, board, suited_masks(hands))


def masked_strengths(ranking: str, board: Sequence[int] | Array, masks: Array) -> Array:
    rated = np.empty((len(masks), 1), np.int64)  # to the kernel, either side may be the board
    rate_hands(RANKING_CODES[ranking], masks, _BITS[list(board)].sum(keepdims=True), rated)
    return rated[:, 0] >> HAND_BITS


def rated_hands(ranking: str, boards: Array, hands: Hands) -> Array:
    """On suited masks of complete boards: the kernels' `ranked`, yet to be sorted."""
    rated = np.empty((len(boards), len(hands)), np.int64)
    rate_hands(RANKING_CODES[ranking], np.ascontiguousarray(boards), hands.suited_masks, rated)
    return rated


def ranked_hands(ranking: str, boards: Array, hands: Hands) -> Array:
    ranked = rated_hands(ranking, boards, hands)
    ranked.sort()
    return ranked


def scores(
    ranked: Array, hands: Hands, opposing: Array, points: tuple[float, ...], blocked: int = 0
) -> Array:
    """(boards, hands) sums over the opposing weights, of the points for a loss, a tie and a win."""
    out, held = np.full(ranked.shape, blocked, opposing.dtype), np.empty(104, opposing.dtype)
    score_hands(ranked, hands.slots, opposing, np.array(points, opposing.dtype), held, out)
    return out
