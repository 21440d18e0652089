"""A board's hands in the order of a sweep, worked out once for all the lines of `replies.py`.

A slot is a card, or ALL for any hand. A tie is the hands of one strength. The sweep keeps a total
for each slot, and for each slot of the present tie its value half way through that tie. These are
the rows of its totals:

    [ ALL | a row for each card | ALL, half way | the tie's cards, half way, as they turn up ]
"""

from typing import Any, NamedTuple

import numpy as np

from efgsolve.kernels.cards.showdowns import HAND, HAND_BITS
from efgsolve.kernels.compile import inner, kernel
from efgsolve.kernels.simd.vectors import Array

SIGNAL_BITS = 21
SIGNAL = (1 << SIGNAL_BITS) - 1
ALL = 0
FETCHED_AHEAD = 24  # so many holdings past the last may be looked at

# How many hands of a tie are in one slot, for two of their signals. More signals take more records.
HOLDING = np.dtype(
    [
        ("slot", np.uint16),
        ("half_way", np.uint8),  # the row
        ("base", np.uint8),  # that row again after an earlier record of the slot, or else the slot
        ("first_hands", np.uint16),
        ("second_hands", np.uint16),
        ("first_signal", np.uint32),
        ("second_signal", np.uint32),
    ]
)
# A hand, with the half-way rows of its cards.
HELD = np.dtype(
    [("hand", np.uint16), ("first", np.uint8), ("second", np.uint8), ("signal", np.uint32)]
)
TIE_ENDS = np.dtype([("held", np.uint32), ("holdings", np.uint32)])


class Boards(NamedTuple):
    chances: Array  # (boards,) given the board that they all follow
    held: Array  # (boards, hands) of HELD, weakest first
    holdings: Array  # (boards, 3 hands + FETCHED_AHEAD) of HOLDING
    ties: Array  # (boards, hands) of TIE_ENDS
    tie_counts: Array  # (boards,)
    slots: int


@kernel
def list_holdings(keys: Array, slots: Array, latest: Array, boards: Boards) -> None:
    """Fill all but the chances. `latest` (slots,) is scratch, for each slot's last holding.

    `keys` (boards, hands) is `(strength << SIGNAL_BITS | signal) << HAND_BITS | hand`, ascending,
    and negative for blocked hands. `slots` (hands, 2) are as in `showdowns.py`, from 1 up.
    """
    for board in range(len(keys)):
        held, holdings, ties = boards.held[board], boards.holdings[board], boards.ties[board]
        hands = listed = tie_start = rows = 0
        tie = strength = -1
        latest.fill(-1)
        for key in keys[board]:
            if key < 0:
                continue
            if key >> SIGNAL_BITS + HAND_BITS != strength:
                strength = key >> SIGNAL_BITS + HAND_BITS
                tie, tie_start, rows = tie + 1, listed, len(latest)
            hand, signal = key & HAND, key >> HAND_BITS & SIGNAL
            for slot in ALL, np.int64(slots[hand, 0]), np.int64(slots[hand, 1]):
                is_new = latest[slot] < tie_start
                if is_new or not _joins(holdings[latest[slot]], signal):
                    row = rows if is_new else holdings[latest[slot]].half_way
                    _begin(holdings[listed], slot, row, slot if is_new else row, signal)
                    latest[slot], listed, rows = listed, listed + 1, rows + is_new
            held[hands].hand, held[hands].signal = hand, signal
            held[hands].first = holdings[latest[slots[hand, 0]]].half_way
            held[hands].second = holdings[latest[slots[hand, 1]]].half_way
            hands += 1
            ties[tie].held, ties[tie].holdings = hands, listed
        boards.tie_counts[board] = tie + 1


@inner
def _begin(holding: Any, slot: Any, half_way: int, base: Any, signal: int) -> None:
    holding.slot, holding.half_way, holding.base = slot, half_way, base
    holding.first_signal, holding.first_hands = signal, 1
    holding.second_signal, holding.second_hands = signal, 0


@inner
def _joins(holding: Any, signal: int) -> bool:
    """Count one more hand, if the record has room for its signal."""
    if signal == holding.first_signal:
        holding.first_hands += 1
    elif signal == holding.second_signal or not holding.second_hands:
        holding.second_signal = signal
        holding.second_hands += 1
    else:
        return False
    return True
