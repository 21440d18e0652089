"""Showdowns with no more betting: of every hand against a range, or against every hand."""

import numpy as np
from numpy.typing import NDArray

from efgsolve.kernels.cards.abstraction import HAND, end_of_ties
from efgsolve.kernels.cards.ranking import strength
from efgsolve.kernels.compile import inner, kernel

Array = np.ndarray
Floats = NDArray[np.float64]

BLOCKED = 2**31 - 1  # as a strength, one that nothing beats


@kernel
def add_showdowns(
    ranked: Array,
    hands: NDArray[np.uint8],
    opposing: Floats,
    by_card: Floats,
    won: Floats,
    met: Floats,
) -> None:
    """Add to `met` the opposing weight that each hand can face, and to `won` the part it beats.

    `ranked` is as in `abstraction.py`, and a tie wins half. `hands` is (hands, hole cards),
    `by_card` (52,) is scratch, and the others are (hands,). The sweep is that of `real_cards.py`.
    """
    # A hand's own weight is in the running total once, but is taken out once for each card.
    taken_too_often = hands.shape[1] - 1
    for board in range(len(ranked)):
        keys, total, start = ranked[board], 0.0, 0
        by_card.fill(0.0)
        while start < len(keys) and keys[start] < 0:
            start += 1
        live = keys[start:]
        while start < len(keys):
            end = end_of_ties(keys, start)
            for key in keys[start:end]:
                won[key & HAND] += _unblocked(total, by_card, hands, key & HAND) / 2
            for key in keys[start:end]:
                total += opposing[key & HAND]
                for hole in range(hands.shape[1]):
                    by_card[hands[key & HAND, hole]] += opposing[key & HAND]
            for key in keys[start:end]:
                twin = taken_too_often * opposing[key & HAND]
                won[key & HAND] += (_unblocked(total, by_card, hands, key & HAND) + twin) / 2
            start = end
        for key in live:
            twin = taken_too_often * opposing[key & HAND]
            met[key & HAND] += _unblocked(total, by_card, hands, key & HAND) + twin


@inner
def _unblocked(total: float, by_card: Floats, hands: NDArray[np.uint8], hand: int) -> float:
    for hole in range(hands.shape[1]):
        total -= by_card[hands[hand, hole]]
    return total


@kernel
def count_wins(
    ranking: int, boards: Array, counts: Array, hands: Array, strengths: Array, wins: Array
) -> None:
    """Add `counts[board]` to `wins[h, o]` for each board that blocks neither and where h beats o.

    `boards` and `hands` are card masks. `strengths` (batch, hands) is scratch: each row of `wins`
    takes a whole batch of boards while it is in the cache.
    """
    for start in range(0, len(boards), len(strengths)):
        batch = min(len(strengths), len(boards) - start)
        for row in range(batch):
            board = boards[start + row]
            for hand, cards in enumerate(hands):
                strengths[row, hand] = (
                    BLOCKED if board & cards else strength(board | cards, ranking)
                )
        for hand in range(len(hands)):
            beaten = wins[hand]
            for row in range(batch):
                others, own, count = strengths[row], strengths[row, hand], counts[start + row]
                if own != BLOCKED:
                    for other in range(len(others)):
                        beaten[other] += count if others[other] < own else np.int32(0)
