"""How often each signal beats each other one, counted over real deals in whole numbers."""

from typing import NamedTuple

import numpy as np

from efgsolve.kernels.cards.showdowns import HAND, end_of_ties, first_live
from efgsolve.kernels.compile import inner, kernel

Array = np.ndarray


class SignalScratch(NamedTuple):
    """Of `score_signals`, which numbers the signals on each board afresh, as columns."""

    columns: Array  # (signals,) the column of each
    present: Array  # (signals,) the signal of each column
    held: Array  # (slots + 1, columns) the hands passed so far, by slot and then in all
    points: Array  # (columns, columns)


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
    start = first_live(keys)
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
def _clear(array: Array, rows: int, columns: int) -> None:
    for row in range(rows):
        for column in range(columns):
            array[row, column] = 0
