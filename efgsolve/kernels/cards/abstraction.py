"""Hand strength, its averages over later cards, and the sorting of hands into signals.

All arithmetic is on integers, so no result depends on the machine or on the order of the work.
A hand is given by two slots, which no compatible hand shares: its cards, or its card and a spare.
`ranked` has a row a board of `strength << HAND_BITS | hand` in ascending order, with a strength
of -1 for the hands that the board blocks.
"""

from typing import NamedTuple

import numpy as np

from efgsolve.kernels.cards.ranking import strength
from efgsolve.kernels.compile import inner, kernel

Array = np.ndarray

HAND_BITS = 11
HAND = (1 << HAND_BITS) - 1


class SignalScratch(NamedTuple):
    """Of `score_signals`, which numbers the signals on each board afresh, as columns."""

    columns: Array  # (signals,) the column of each
    present: Array  # (signals,) the signal of each column
    held: Array  # (slots + 1, columns) the hands passed so far, by slot and then in all
    points: Array  # (columns, columns)


@kernel
def rate_hands(ranking: int, boards: Array, hands: Array, ranked: Array) -> None:
    """Write `ranked`, yet to be sorted. `boards` (boards,) and `hands` (hands,) are card masks."""
    for row, board in enumerate(boards):
        for hand, cards in enumerate(hands):
            rating = -1 if board & cards else strength(board | cards, ranking)
            ranked[row, hand] = rating << HAND_BITS | hand


@kernel
def score_hands(ranked: Array, slots: Array, win: int, held: Array, points: Array) -> None:
    """Write each hand's points against all compatible hands: `win` for a win and 1 for a tie.

    `ranked` and `points` are (boards, hands), and `slots` (hands, 2). Blocked hands are left alone.
    `held` (slots,) is scratch.
    """
    for row in range(len(ranked)):
        keys = ranked[row]
        held.fill(0)
        total = 0
        start = _first_live(keys)
        while start < len(keys):
            end = end_of_ties(keys, start)
            for place in range(start, end):
                _hold(held, slots, keys[place] & HAND, 1)
            total += end - start
            for place in range(start, end):
                hand = keys[place] & HAND
                # The hand itself is counted once and removed twice.
                points[row, hand] = total - held[slots[hand, 0]] - held[slots[hand, 1]] + 1
            for place in range(start, end):
                _hold(held, slots, keys[place] & HAND, win - 1)
            total += (win - 1) * (end - start)
            start = end


@kernel
def score_signals(
    ranked: Array,
    signals: Array,
    textures: Array,
    weights: Array,
    slots: Array,
    scratch: SignalScratch,
    points: Array,
) -> None:
    """Add to `points[texture, a, b]` 2 for each deal in which signal a beats b, and 1 for a tie.

    This is the sweep of `score_hands` with a vector of the board's signals for each number.
    `signals` is (boards, hands), and `textures` and `weights` are (boards,).
    """
    columns, present, held, local = scratch.columns, scratch.present, scratch.held, scratch.points
    for row in range(len(ranked)):
        count = _list_present(signals[row], columns, present)
        _sweep_board(ranked[row], signals[row], slots, columns, count, held, local)
        weight = weights[row]
        for a in range(count):
            target, source = points[textures[row], present[a]], local[a]
            for b in range(count):
                target[present[b]] += weight * source[b]


@inner
def _list_present(signals: Array, columns: Array, present: Array) -> int:
    """List the signals on one board in ascending order, and note the column of each."""
    columns.fill(0)
    for signal in signals:
        if signal >= 0:
            columns[signal] = 1
    count = 0
    for signal in range(len(columns)):
        present[count] = signal
        found = columns[signal]
        columns[signal] = count
        count += found
    return count


@inner
def _sweep_board(
    keys: Array, signals: Array, slots: Array, columns: Array, count: int, held: Array, local: Array
) -> None:
    width = (count + 31) & -32  # whole vectors
    total = held[-1]
    _clear(held, len(held), width)
    _clear(local, count, width)
    start = _first_live(keys)
    while start < len(keys):
        end = end_of_ties(keys, start)
        _hold_signals(keys[start:end], signals, slots, columns, held)
        for place in range(start, end):
            hand = keys[place] & HAND
            own = columns[signals[hand]]
            points, first, second = local[own], held[slots[hand, 0]], held[slots[hand, 1]]
            for column in range(width):
                points[column] += total[column] - first[column] - second[column]
            points[own] += 1
        _hold_signals(keys[start:end], signals, slots, columns, held)
        start = end


@inner
def _hold_signals(keys: Array, signals: Array, slots: Array, columns: Array, held: Array) -> None:
    for key in keys:
        hand = key & HAND
        column = columns[signals[hand]]
        held[slots[hand, 0], column] += 1
        held[slots[hand, 1], column] += 1
        held[-1, column] += 1


@inner
def _hold(held: Array, slots: Array, hand: int, points: int) -> None:
    held[slots[hand, 0]] += points
    held[slots[hand, 1]] += points


@inner
def _clear(array: Array, rows: int, columns: int) -> None:
    for row in range(rows):
        for column in range(columns):
            array[row, column] = 0


@inner
def _first_live(keys: Array) -> int:
    place = 0
    while keys[place] < 0:
        place += 1
    return place


@inner
def end_of_ties(keys: Array, start: int) -> int:
    end = start + 1
    while end < len(keys) and keys[end] >> HAND_BITS == keys[start] >> HAND_BITS:
        end += 1
    return end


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
                    distance += abs(
                        np.int64(features[point, part]) - np.int64(centres[child, part])
                    )
                least = min(least, distance << 32 | child)
            signals[point] = least & 0xFFFFFFFF
