"""Features of hands: their sums over later cards, and the sorting of hands by them into signals.

All arithmetic is on integers, so no result depends on the machine or on the order of the work.
"""

import numpy as np

from efgsolve.kernels.compile import kernel

Array = np.ndarray


@kernel
def sum_deals(
    features: Array,
    worth: Array | None,
    rows: Array,
    renamings: Array,
    images: Array,
    totals: Array,
) -> None:
    """Add to `totals[board, hand]` the hand's entry of `features` after each deal to that board.

    A deal leads to `features[rows[board, deal]]`, with hands renamed by
    `images[renamings[board, deal]]`. With `worth`, an entry is one number and stands for that row
    of `worth`. `features` is (later boards, hands, parts), and `totals` (boards, hands, parts).
    """
    for board in range(rows.shape[0]):
        for deal in range(rows.shape[1]):
            entries, image = features[rows[board, deal]], images[renamings[board, deal]]
            for hand in range(len(image)):
                entry = entries[image[hand]]
                for part in range(totals.shape[2]):
                    if worth is None:
                        totals[board, hand, part] += entry[part]
                    else:
                        totals[board, hand, part] += worth[entry[0], part]


@kernel
def descend_by_floor(features: Array, firsts: Array, floors: Array, signals: Array) -> None:
    """Replace each signal but -1 with its last child whose floor the feature reaches.

    `signals` is (points,) and `features` (points, parts). A signal's children are the rows
    `firsts[signal]` up to `firsts[signal + 1]` of `floors`, which is (children, parts).
    """
    for point in range(len(signals)):
        parent = signals[point]
        if parent >= 0:
            chosen = firsts[parent]
            for child in range(firsts[parent] + 1, firsts[parent + 1]):
                chosen += floors[child, 0] <= features[point, 0]
            signals[point] = chosen


@kernel
def descend_by_centre(features: Array, firsts: Array, centres: Array, signals: Array) -> None:
    """The same with its first child whose centre is nearest, in the 1-norm."""
    for point in range(len(signals)):
        parent = signals[point]
        if parent >= 0:
            least = np.int64(1 << 62)
            for child in range(firsts[parent], firsts[parent + 1]):
                distance = np.int64(0)
                for part in range(features.shape[1]):
                    own, centre = np.int64(features[point, part]), np.int64(centres[child, part])
                    distance += abs(own - centre)
                least = min(least, distance << 32 | child)
            signals[point] = least & 0xFFFFFFFF
