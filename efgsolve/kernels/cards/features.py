"""Features of hands: their sums over later cards, and the sorting of hands by them into signals.

All arithmetic is on integers, so no result depends on the machine or on the order of the work.
"""

import numpy as np

from efgsolve.kernels.cards.showdowns import HAND, end_of_ties, first_live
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


@kernel
def sum_by_band(features: Array, bands: Array, rows: Array, sums: Array) -> None:
    """Add each hand's features to `sums[board, band]`, by its band on an earlier board or this one.

    `features` is (boards, hands, parts), and zero for a blocked hand. A board's hands have the
    bands `bands[rows[board]]`.
    """
    for board in range(len(features)):
        for hand, band in enumerate(bands[rows[board]]):
            for part in range(features.shape[2]):
                sums[board, band, part] += features[board, hand, part]


@kernel
def place_hands(ranked: Array, places: Array) -> None:
    """Write 2 for each weaker hand and 1 for each that ties, itself too; 0 for a blocked hand.

    `ranked` is as in `showdowns.py`. Shared cards are ignored, so the places rise with strength.
    """
    for board, keys in enumerate(ranked):
        first = start = first_live(keys)
        while start < len(keys):
            end = end_of_ties(keys, start)
            for key in keys[start:end]:
                places[board, key & HAND] = start + end - 2 * first
            start = end
