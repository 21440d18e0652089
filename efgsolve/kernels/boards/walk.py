"""A round's part in a walk, which values one player's hands against the opponent's reach.

`descend` carries the reach into the next round. Once that round has been settled, `settle` brings
the values back. Threads take whole groups, whose tables no other group touches, so the result does
not depend on how many there are.
"""

from typing import Any

import numpy as np

from efgsolve.kernels.boards.betting import add_regrets, add_to_average, read_play, rise, spread
from efgsolve.kernels.boards.layout import (
    EVERY_LANE,
    LEARNS,
    REPLIES,
    Flow,
    Lines,
    Scratch,
    Side,
    Update,
)
from efgsolve.kernels.compile import inner, kernel, record_method
from efgsolve.kernels.simd.lanes import LANES, absolute, any_lane, load, splat, store
from efgsolve.kernels.simd.processor import FLUSH_DENORMALS, fetch_and_add, swap_float_mode
from efgsolve.kernels.simd.vectors import Array, add, clear

# A record of boards has these methods, and the fields `order`, `parents` and `weights`.


@record_method
def take_reach(boards: Any, board: int, reach: Array, sides: Any, scratch: Scratch) -> int:
    """Fill row 0 of the reach and the units' places, and return how many units there are."""
    raise NotImplementedError


@record_method
def pay_rows(boards: Any, board: int, lines: Lines, group: int, units: int, scratch: Any) -> None:
    """Write what the terminals pay to each of the player's rows."""
    raise NotImplementedError


@record_method
def give_values(boards: Any, board: int, units: int, values: Array, scratch: Scratch) -> None:
    """Add row 0, times the board's chance, to the hands' values."""
    raise NotImplementedError


@record_method
def close_flow(boards: Any, lines: Lines, group: int, flow: Flow, scratch: Scratch) -> None:
    """Called after a group's last board."""


@kernel
def descend(
    boards: Any, other: Side, flow: Flow, later: Flow, scratch: Scratch, counter: Array
) -> None:
    """Write the later round's reach, and clear its values. The units must be hands."""
    mode = swap_float_mode(FLUSH_DENORMALS)
    count = len(boards.order)
    while True:
        task = fetch_and_add(counter, 0, 1)
        if task >= len(other.lines.groups) * count:
            break
        group, board = task // count, task % count
        if other.acting != REPLIES:
            read_play(other, group, board, scratch.opposing_play, scratch.stride)
        reach = flow.reach[group, boards.parents[board]]
        units = boards.take_reach(board, reach, (other, other), scratch)
        spread(other, group, board, units, scratch)
        own = other.lines.groups[group]
        for exit in other.lines.exits[own.first_exit : own.end_exit]:
            leaving = scratch.reach[exit.row * scratch.stride :]
            reach, values = (
                later.reach[exit.later_group, board],
                later.values[exit.later_group, board],
            )
            _leave(exit, boards.hands[board], units, leaving, reach, values)
    swap_float_mode(mode)


@kernel
def settle(
    boards: Any,
    own: Side,
    other: Side,
    flow: Flow,
    later: Array,
    update: Update,
    scratch: Scratch,
    counter: Array,
) -> None:
    """Add the player's values to the flow, given the `later` round's, and update the tables.

    Neighbours in `boards.order` that share a texture are all played before its table changes.
    """
    mode = swap_float_mode(FLUSH_DENORMALS)
    learns, averages = own.acting == LEARNS, other.sums.size > 0
    keeps_choices = own.acting == REPLIES and own.choices.size > 0
    while True:
        group = fetch_and_add(counter, 0, 1)
        if group >= len(own.lines.groups):
            break
        for parent, reach in enumerate(flow.reach[group]):
            scratch.is_reached[parent] = keeps_choices or is_any(reach)
        opened = opposed = -1  # the boards whose textures are in the scratch
        for board in boards.order:
            parent, weight = boards.parents[board], boards.weights[board]
            if not scratch.is_reached[parent]:
                continue
            if own.acting != REPLIES and _differ(own, opened, board):
                if learns and opened >= 0:
                    add_regrets(own, group, opened, update, scratch)
                opened = board
                read_play(own, group, board, scratch.play, scratch.stride)
            if other.acting != REPLIES and _differ(other, opposed, board):
                if averages and opposed >= 0:
                    add_to_average(other, group, opposed, update, scratch)
                opposed = board
                read_play(other, group, board, scratch.opposing_play, scratch.stride)
            units = boards.take_reach(board, flow.reach[group, parent], (own, other), scratch)
            for unit in range(units * averages):
                arriving = weight * load(scratch.reach, unit * LANES)
                add(scratch.arrived, scratch.places[1, unit], arriving)
            spread(other, group, board, units, scratch)
            boards.pay_rows(board, own.lines, group, units, scratch)
            _return(boards.hands[board], board, own.lines, group, units, later, scratch)
            rise(own, group, board, units, weight, scratch)
            boards.give_values(board, units, flow.values[group, parent], scratch)
        if learns and opened >= 0:
            add_regrets(own, group, opened, update, scratch)
        if averages and opposed >= 0:
            add_to_average(other, group, opposed, update, scratch)
        boards.close_flow(own.lines, group, flow, scratch)
    swap_float_mode(mode)


@kernel
def share_values(values: Array, least: Array, shares: Array) -> None:
    """Give hands that differ only in suits their mean, where one board stood for all its class.

    `values` is a flow's. `least` and `shares` are (earlier boards, hands): the least hand of each
    one's class, and one over the size of that class.
    """
    for group in range(len(values)):
        for board in range(len(least)):
            own = values[group, board]
            for hand, leader in enumerate(least[board]):
                if leader != hand:
                    add(own, leader * LANES, load(own, hand * LANES))
            for hand in range(least.shape[1] - 1, -1, -1):
                if shares[board, hand] < 1:
                    total = load(own, least[board, hand] * LANES)
                    store(own, hand * LANES, shares[board, hand] * total)


@inner
def is_any(reach: Array) -> bool:
    for place in range(0, reach.size, LANES):
        if any_lane(absolute(load(reach, place)) > 0.0):
            return True
    return False


@inner
def _differ(side: Side, opened: int, board: int) -> bool:
    """A range may leave a board no signals, so that it has the same first as the next one."""
    firsts, counts = side.firsts, side.counts
    return opened < 0 or firsts[opened] != firsts[board] or counts[opened] != counts[board]


@inner
def _leave(exit: Any, hands: Array, units: int, leaving: Array, reach: Any, values: Any) -> None:
    """`hands` has the live ones first."""
    if exit.lane == EVERY_LANE:
        clear(values, values.size)
        for unit, hand in enumerate(hands):
            arriving = load(leaving, unit * LANES) if unit < units else splat(reach, 0.0)
            store(reach, hand * LANES, arriving)
        return
    for unit, hand in enumerate(hands):
        place = np.uint64(hand * LANES + exit.later_lane)
        reach[place] = leaving[np.uint64(unit * LANES + exit.lane)] if unit < units else 0
        values[place] = 0


@inner
def _return(
    hands: Array, board: int, lines: Lines, group: int, units: int, later: Array, scratch: Scratch
) -> None:
    own = lines.groups[group]
    for exit in lines.exits[own.first_exit : own.end_exit]:
        row, values = scratch.values[exit.row * scratch.stride :], later[exit.later_group, board]
        if exit.lane == EVERY_LANE:
            for unit, hand in enumerate(hands[:units]):
                add(row, unit * LANES, load(values, hand * LANES))
        else:
            for unit, hand in enumerate(hands[:units]):
                value = values[np.uint64(hand * LANES + exit.later_lane)]
                row[np.uint64(unit * LANES + exit.lane)] += value
