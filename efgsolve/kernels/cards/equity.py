"""Showdowns with no more betting: of every hand against a range, or against every hand."""

import numpy as np
from numpy.typing import NDArray

from efgsolve.kernels.cards.ranking import strength
from efgsolve.kernels.compile import inner, kernel

Array = np.ndarray
Floats = NDArray[np.float64]

BLOCKED = 2**31 - 1  # as a strength, one that nothing beats


@kernel
def add_showdown(
    order: NDArray[np.int64],
    strengths: NDArray[np.int32],
    hands: NDArray[np.uint8],
    opposing: Floats,
    by_card: Floats,
    won: Floats,
    met: Floats,
) -> None:
    """Add to `met` the opposing weight that each hand can face, and to `won` the part it beats.

    `order` lists the hands in play, weakest first. A tie wins half. `hands` is (hands, hole
    cards), `by_card` (52,) is scratch, and the others are (hands,). The sweep is that of
    `real_cards.py`.
    """
    for card in range(len(by_card)):
        by_card[card] = 0.0
    # A hand's own weight is in the running total once, but is taken out once for each card.
    taken_too_often = hands.shape[1] - 1
    total = 0.0
    start = 0
    while start < len(order):
        end = start
        while end < len(order) and strengths[order[end]] == strengths[order[start]]:
            won[order[end]] += _unblocked(total, by_card, hands, order[end]) / 2
            end += 1
        for place in range(start, end):
            total += opposing[order[place]]
            for hole in range(hands.shape[1]):
                by_card[hands[order[place], hole]] += opposing[order[place]]
        for place in range(start, end):
            hand = order[place]
            no_better = _unblocked(total, by_card, hands, hand) + taken_too_often * opposing[hand]
            won[hand] += no_better / 2
        start = end
    for hand in order:
        met[hand] += _unblocked(total, by_card, hands, hand) + taken_too_often * opposing[hand]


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
