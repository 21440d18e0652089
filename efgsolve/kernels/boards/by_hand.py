"""Boards whose units are the real hands. Terminals are swept as in `cards/showdowns.py`."""

from typing import Any, NamedTuple

import numpy as np

from efgsolve.kernels.boards.layout import Lines, Scratch, stakes_at
from efgsolve.kernels.compile import inner
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat, store
from efgsolve.kernels.simd.vectors import Array, add, clear

SLOTS = 104


class HandBoards(NamedTuple):
    order: Array  # (boards,)
    parents: Array  # (boards,)
    chances: Array  # (boards,) given the parent
    weights: Array  # (boards,) the chances since the start
    hands: Array  # (boards, hands) the live ones, weakest first, and then the blocked ones
    strengths: Array  # (boards, hands) in that order; before the last round all tie
    live: Array  # (boards,)
    slots: Array  # (hands, 2) times LANES

    def take_reach(self, board: int, reach: Array, sides: Any, scratch: Scratch) -> int:
        hands = self.hands[board, : self.live[board]]
        for unit, hand in enumerate(hands):
            store(scratch.reach, unit * LANES, load(reach, hand * LANES))
        for player in range(2):
            side, places = sides[player], scratch.places[player]
            buckets, unheld = side.buckets[board], side.counts[board]
            for unit, hand in enumerate(hands):
                places[unit] = (buckets[hand] if buckets[hand] >= 0 else unheld) * LANES
        for unit, hand in enumerate(hands):
            scratch.shares[unit] = sides[0].weights[hand] if sides[0].weights.size else 1
        return len(hands)

    def pay_rows(self, board: int, lines: Lines, group: int, units: int, scratch: Any) -> None:
        own, stride = lines.groups[group], scratch.stride
        hands, strengths, held = self.hands[board], self.strengths[board], scratch.spare
        for row in range(own.rows + 1):
            clear(scratch.values[row * stride :], units * LANES)
        for index in range(own.first_terminal, own.end_terminal):
            terminal = lines.terminals[index]
            reach = scratch.reach[terminal.opposing_row * stride :]
            out = scratch.values[terminal.row * stride :]
            sure, step, extra = stakes_at(lines.stakes, index)
            tie = sure + extra
            clear(held, SLOTS * LANES)
            total = hold(hands, 0, units, self.slots, reach, sure - step, held)
            if not terminal.is_showdown:
                meet(hands, 0, units, self.slots, reach, tie, total, held, out)
            start = 0
            while terminal.is_showdown and start < units:
                end = start + 1
                while end < units and strengths[end] == strengths[start]:
                    end += 1
                total += hold(hands, start, end, self.slots, reach, step + extra, held)
                meet(hands, start, end, self.slots, reach, tie, total, held, out)
                total += hold(hands, start, end, self.slots, reach, step - extra, held)
                start = end

    def give_values(self, board: int, units: int, values: Array, scratch: Scratch) -> None:
        chance = splat(values, self.chances[board])
        for unit, hand in enumerate(self.hands[board, :units]):
            add(values, hand * LANES, chance * load(scratch.values, unit * LANES))


@inner
def hold(
    hands: Array, start: int, end: int, slots: Array, reach: Array, points: Lanes, held: Array
) -> Lanes:
    """Add some units' reach, times `points`, to the totals of their slots, and return its sum."""
    total = splat(held, 0.0)
    for unit in range(start, end):
        hand, added = hands[np.uint64(unit)], points * load(reach, unit * LANES)
        add(held, slots[hand, 0], added)
        add(held, slots[hand, 1], added)
        total += added
    return total


@inner
def meet(
    hands: Array,
    start: int,
    end: int,
    slots: Array,
    reach: Array,
    tie: Lanes,
    total: Lanes,
    held: Array,
    out: Array,
) -> None:
    """Add what each unit gets from all that share no card with it. It was itself removed twice."""
    for unit in range(start, end):
        hand = hands[np.uint64(unit)]
        others = total - load(held, slots[hand, 0]) - load(held, slots[hand, 1])
        add(out, unit * LANES, others + tie * load(reach, unit * LANES))
