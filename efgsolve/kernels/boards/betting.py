"""One group's betting on one board: reach goes down the rows, and values come up them.

These work on units, which are the live hands or, in the last round, may be their buckets.
"""

import numpy as np

from efgsolve.kernels.boards.layout import LEARNS, REPLIES, Scratch, Side, Update, table_start
from efgsolve.kernels.compile import inner, subroutine
from efgsolve.kernels.simd.lanes import LANES, load, maximum, splat, store, where
from efgsolve.kernels.simd.masks import bits_of, mask_of
from efgsolve.kernels.simd.vectors import Array, add

LEAST_TOTAL = 1e-30  # of an infoset's weights; with less, its actions are equally likely


@subroutine
def read_play(side: Side, group: int, board: int, play: Array, stride: int) -> None:
    """The probabilities on a board's texture, and zeros for one more bucket that nobody holds."""
    own, width = side.lines.groups[group], side.counts[board] * LANES
    start, table = table_start(side, group, board) - width, side.table
    for node in side.lines.nodes[own.first_node : own.end_node]:
        first, end = node.first_row, node.end_row
        for place in range(0, width, LANES):
            total = splat(play, 0.0)
            for row in range(first, end):
                total += maximum(load(table, start + row * width + place), 0.0)
            is_played = total > LEAST_TOTAL
            scale = where(is_played, 1.0 / total, 0.0)
            even = where(is_played, splat(play, 0.0), 1.0 / (end - first))
            for row in range(first, end):
                weight = maximum(load(table, start + row * width + place), 0.0)
                store(play, row * stride + place, weight * scale + even)
        for row in range(first, end):
            store(play, row * stride + width, 0.0)


@subroutine
def spread(side: Side, group: int, board: int, units: int, scratch: Scratch) -> None:
    """The opponent's reach, from row 0 to all rows."""
    own, reach, stride = side.lines.groups[group], scratch.reach, scratch.stride
    play, places = scratch.opposing_play, scratch.places[1]
    for node in side.lines.nodes[own.first_node : own.end_node]:
        parent = reach[node.parent_row * stride :]
        for row in range(node.first_row, node.end_row):
            out = reach[row * stride :]
            if side.acting == REPLIES:
                chosen = side.choices[group, board, row * units :]
                for unit in range(units):
                    before = load(parent, unit * LANES)
                    store(out, unit * LANES, where(mask_of(chosen[np.uint64(unit)]), before, 0.0))
            else:
                chances = play[row * stride :]
                for unit in range(units):
                    chance = load(chances, places[np.uint64(unit)])
                    store(out, unit * LANES, load(parent, unit * LANES) * chance)


@subroutine
def rise(side: Side, group: int, board: int, units: int, weight: float, scratch: Scratch) -> None:
    """Add to each of the player's rows what the decisions after it are worth."""
    own, stride = side.lines.groups[group], scratch.stride
    for index in range(own.end_node - 1, own.first_node - 1, -1):
        node = side.lines.nodes[index]
        parent, first = node.parent_row * stride, node.first_row * stride
        actions = node.end_row - node.first_row
        if side.acting != REPLIES:
            is_learning = side.acting == LEARNS
            if actions == 2:  # told the count, the compiler unrolls the loops over actions
                _mix(scratch, parent, first, 2, units, weight, is_learning)
            elif actions == 3:
                _mix(scratch, parent, first, 3, units, weight, is_learning)
            else:
                _mix(scratch, parent, first, actions, units, weight, is_learning)
            continue
        is_kept = side.choices.size > 0
        chosen = side.choices[group * is_kept, board * is_kept, node.first_row * units :]
        if actions == 2:
            _choose(scratch, parent, first, 2, units, chosen, is_kept)
        elif actions == 3:
            _choose(scratch, parent, first, 3, units, chosen, is_kept)
        else:
            _choose(scratch, parent, first, actions, units, chosen, is_kept)


@inner
def _mix(
    scratch: Scratch, parent: int, first: int, actions: int, units: int, weight: float, learns: bool
) -> None:
    values, stride, places = scratch.values, scratch.stride, scratch.places[0]
    for unit in range(units):
        at, bucket = first + unit * LANES, first + places[np.uint64(unit)]
        mean = splat(values, 0.0)
        for action in range(actions):
            step = action * stride
            mean += load(scratch.play, bucket + step) * load(values, at + step)
        add(values, parent + unit * LANES, mean)
        if learns:
            scale = splat(values, weight * scratch.shares[np.uint64(unit)])
            for action in range(actions):
                step = action * stride
                add(scratch.regrets, bucket + step, scale * (load(values, at + step) - mean))


@inner
def _choose(
    scratch: Scratch, parent: int, first: int, actions: int, units: int, chosen: Array, keeps: bool
) -> None:
    """Of equal actions the last is taken, so that where nothing is at stake it does not fold."""
    values, stride = scratch.values, scratch.stride
    for unit in range(units):
        at = first + unit * LANES
        best = load(values, at)
        for action in range(1, actions):
            best = maximum(best, load(values, at + action * stride))
        add(values, parent + unit * LANES, best)
        if keeps:
            taken = 0
            for action in range(actions - 1, 0, -1):
                lanes = bits_of(load(values, at + action * stride) >= best) & ~taken
                chosen[np.uint64(action * units + unit)] = lanes
                taken |= lanes
            chosen[np.uint64(unit)] = ~taken


@subroutine
def add_regrets(side: Side, group: int, board: int, update: Update, scratch: Scratch) -> None:
    """Move what has gathered on a texture to the table. Only the total may be cut off at zero."""
    width, start = side.counts[board] * LANES, table_start(side, group, board)
    for row in range(side.lines.groups[group].rows):
        table, gathered = side.table[start + row * width :], scratch.regrets
        first = (row + 1) * scratch.stride
        for place in range(0, width, LANES):
            regret = load(table, place) + update.regret_weight * load(gathered, first + place)
            store(table, place, maximum(regret, update.kept * regret))
            store(gathered, first + place, 0.0)
        store(gathered, first + width, 0.0)


@subroutine
def add_to_average(side: Side, group: int, board: int, update: Update, scratch: Scratch) -> None:
    """Add the opponent's play on a texture, weighted by the reach that has arrived there."""
    own, width, stride = side.lines.groups[group], side.counts[board] * LANES, scratch.stride
    start, masses = table_start(side, group, board) - width, scratch.reach
    for place in range(0, width + LANES, LANES):
        store(masses, place, update.average_weight * load(scratch.arrived, place))
        store(scratch.arrived, place, 0.0)
    for node in side.lines.nodes[own.first_node : own.end_node]:
        for row in range(node.first_row, node.end_row):
            for place in range(0, width, LANES):
                chance = load(scratch.opposing_play, row * stride + place)
                mass = load(masses, node.parent_row * stride + place) * chance
                store(masses, row * stride + place, mass)
                add(side.sums, start + row * width + place, mass)
