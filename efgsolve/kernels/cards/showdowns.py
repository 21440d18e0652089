"""Showdowns with no more betting: of every hand against one range, or against every hand.

A hand is given by two slots, which no compatible hand shares: its cards, or its card and a spare.
`ranked` has a row a board of `strength << HAND_BITS | hand` in ascending order, with a strength
of -1 for the hands that the board blocks. docs/architecture.md says why there are other sweeps.
"""

import numpy as np

from efgsolve.kernels.cards.ranking import strength
from efgsolve.kernels.compile import inner, kernel

Array = np.ndarray

HAND_BITS = 11
HAND = (1 << HAND_BITS) - 1
BLOCKED = 2**31 - 1  # as a strength, one that nothing beats


@kernel
def rate_hands(ranking: int, boards: Array, hands: Array, ranked: Array) -> None:
    """Write `ranked`, yet to be sorted. `boards` (boards,) and `hands` (hands,) are card masks."""
    for row, board in enumerate(boards):
        for hand, cards in enumerate(hands):
            rating = -1 if board & cards else strength(board | cards, ranking)
            ranked[row, hand] = rating << HAND_BITS | hand


@kernel
def score_hands(
    ranked: Array, slots: Array, opposing: Array, points: Array, held: Array, scores: Array
) -> None:
    """Write each hand's sum, over the opposing weights, of the `points` for a loss, tie and win.

    Hands pass weakest first, and running totals count each at the points that it then gives: one
    for all, and one in `held` (slots,) for each slot. `ranked` and `scores` are (boards, hands),
    and `slots` (hands, 2). Blocked hands are left alone.
    """
    loss, tie, win = points[0], points[1], points[2]
    for row in range(len(ranked)):
        keys = ranked[row]
        held.fill(0)
        start = first_live(keys)
        total = _hold(keys, start, len(keys) if loss else start, slots, opposing, loss, held)
        while start < len(keys):
            end = end_of_ties(keys, start)
            total += _hold(keys, start, end, slots, opposing, tie - loss, held)
            for place in range(start, end):
                hand = keys[place] & HAND
                # The hand itself is counted once and removed twice.
                others = total - held[slots[hand, 0]] - held[slots[hand, 1]]
                scores[row, hand] = others + tie * opposing[hand]
            total += _hold(keys, start, end, slots, opposing, win - tie, held)
            start = end


@inner
def _hold(
    keys: Array, start: int, end: int, slots: Array, opposing: Array, points: float, held: Array
) -> float:
    total = points - points  # a zero of their type
    for place in range(start, end):
        hand = keys[place] & HAND
        added = points * opposing[hand]
        held[slots[hand, 0]] += added
        held[slots[hand, 1]] += added
        total += added
    return total


@inner
def first_live(keys: Array) -> int:
    place = 0
    while place < len(keys) and keys[place] < 0:
        place += 1
    return place


@inner
def end_of_ties(keys: Array, start: int) -> int:
    end = start + 1
    while end < len(keys) and keys[end] >> HAND_BITS == keys[start] >> HAND_BITS:
        end += 1
    return end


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
                rating = BLOCKED if board & cards else strength(board | cards, ranking)
                strengths[row, hand] = rating
        for hand in range(len(hands)):
            beaten = wins[hand]
            for row in range(batch):
                others, own, count = strengths[row], strengths[row, hand], counts[start + row]
                if own != BLOCKED:
                    for other in range(len(others)):
                        beaten[other] += count if others[other] < own else np.int32(0)
