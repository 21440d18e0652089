"""Last-round boards whose units are buckets that rise with strength.

A bucket's reach is spread evenly over its hands, and hands of one bucket tie. With N[a, b] the
pairs of hands that share no card, and `won` and `lost` the payoffs against a hand of bucket b,

    value of bucket a  =  sum over b < a of N[a, b] won[b]  +  sum over b > a of N[a, b] lost[b]

and half of each for b = a. That is an approximation, as a hand gets its bucket's mean. To keep it
small beside a fold in the round before, the chips that were already in the pot are counted by hand.
"""

from typing import Any, NamedTuple

import numpy as np

from efgsolve.kernels.boards.by_hand import SLOTS, hold, meet
from efgsolve.kernels.boards.layout import Flow, Lines, Scratch, stakes_at
from efgsolve.kernels.compile import inner, kernel
from efgsolve.kernels.simd.lanes import LANES, load, splat, store
from efgsolve.kernels.simd.vectors import Array, add, clear

BLOCK = 4  # buckets that are valued at once; the count of buckets is padded to a multiple


class BucketBoards(NamedTuple):
    """Siblings that differ only in a suit that does not matter are taken as one board."""

    order: Array  # (boards,) of those that stand for the others
    parents: Array  # (boards,)
    chances: Array  # (boards,) of one sibling, given the parent
    weights: Array  # (boards,) the same since the start
    hands: Array  # (boards, hands) by bucket
    copies: Array  # (boards, hands) in that order: on how many of the siblings each is live
    ends: Array  # (boards, buckets) of each bucket among those
    sizes: Array  # (boards, buckets) the sum of its copies
    pairs: Array  # (boards, buckets / BLOCK, buckets + BLOCK, BLOCK), as `_multiply` reads them
    slots: Array  # (hands, 2) times LANES
    every_hand: Array  # 0, 1, 2 and so on

    def take_reach(self, board: int, reach: Array, sides: Any, scratch: Scratch) -> int:
        hands, copies, start = self.hands[board], self.copies[board], np.uint64(0)
        weights = sides[0].weights
        for bucket, end in enumerate(self.ends[board]):
            total = splat(reach, 0.0)
            for index in range(start, end):
                total += copies[index] * load(reach, hands[index] * LANES)
            store(scratch.reach, bucket * LANES, total)
            place = min(bucket, sides[0].counts[board]) * LANES
            scratch.places[0, bucket] = scratch.places[1, bucket] = place
            scratch.shares[bucket] = not weights.size
            for index in range(start, end if weights.size else start):
                scratch.shares[bucket] += (
                    copies[index] * weights[hands[index]] / self.sizes[board, bucket]
                )
            start = end
        return self.ends.shape[1]

    def pay_rows(self, board: int, lines: Lines, group: int, units: int, scratch: Any) -> None:
        own, stride, width = lines.groups[group], scratch.stride, units * LANES
        won, lost, sunk = scratch.spare, scratch.spare[width:], load(lines.sunk, group * LANES)
        index = own.first_terminal
        for row in range(own.rows + 1):
            first = index
            while index < own.end_terminal and lines.terminals[index].row == row:
                reach = scratch.reach[lines.terminals[index].opposing_row * stride :]
                sure, step, _ = stakes_at(lines.stakes, index)
                tie = sure + sunk
                for place in range(0, width, LANES):
                    met = load(reach, place)
                    if index == first:
                        store(won, place, (tie + step) * met)
                        store(lost, place, (tie - step) * met)
                    else:
                        add(won, place, (tie + step) * met)
                        add(lost, place, (tie - step) * met)
                index += 1
            if index == first:
                clear(scratch.values[row * stride :], width)
            else:
                _multiply(self.pairs[board], won, lost, scratch.values[row * stride :])

    def give_values(self, board: int, units: int, values: Array, scratch: Scratch) -> None:
        hands, copies, start = self.hands[board], self.copies[board], np.uint64(0)
        for bucket, end in enumerate(self.ends[board]):
            share = self.chances[board] / self.sizes[board, bucket]
            mean = share * load(scratch.values, bucket * LANES)
            for index in range(start, end):
                add(values, hands[index] * LANES, copies[index] * mean)
            start = end

    def close_flow(self, lines: Lines, group: int, flow: Flow, scratch: Scratch) -> None:
        hands, held, owed = self.every_hand, scratch.spare, 0.0 - load(lines.sunk, group * LANES)
        for parent, reach in enumerate(flow.reach[group]):
            if scratch.is_reached[parent]:
                clear(held, SLOTS * LANES)
                total = hold(hands, 0, len(hands), self.slots, reach, owed, held)
                values = flow.values[group, parent]
                meet(hands, 0, len(hands), self.slots, reach, owed, total, held, values)


@inner
def _multiply(pairs: Array, won: Array, lost: Array, out: Array) -> None:
    """A block's rows of `pairs` are for `won` up to its end, and then for `lost` from its start."""
    for block in range(len(pairs)):
        counts, split = pairs[block], (block + 1) * BLOCK
        a = b = c = d = splat(out, 0.0)
        for index in range(len(counts)):
            paid = (
                load(won, index * LANES) if index < split else load(lost, (index - BLOCK) * LANES)
            )
            row = counts[np.uint64(index)]
            a, b, c, d = a + row[0] * paid, b + row[1] * paid, c + row[2] * paid, d + row[3] * paid
        for number, total in enumerate((a, b, c, d)):
            store(out, (block * BLOCK + number) * LANES, total)


@kernel
def fill_boards(textures: Array, buckets: Array, held: Array, met: Array, out: Any) -> int:
    """Fill `order`, whose length is returned, and the zeros from `hands` to `pairs`.

    `buckets` is (boards, hands), and is changed. Siblings must be neighbours. The scratch `held`
    is (SLOTS + 1, buckets), and `met` (boards, buckets, buckets) starts as zeros.
    """
    count = 0
    for board in range(len(buckets)):
        own, leader = buckets[board], board
        for earlier in out.order[:count][::-1]:
            if out.parents[earlier] != out.parents[board]:
                break
            if textures[earlier] == textures[board] and _agree(buckets[earlier], own):
                leader = earlier
        if leader == board:
            out.order[count], count = board, count + 1
        _count_pairs(own, out.slots, held, met[leader])
        for hand, bucket in enumerate(own):
            buckets[leader, hand] = max(buckets[leader, hand], bucket)
            out.copies[leader, hand] += bucket >= 0
    for board in out.order[:count]:
        _sort_hands(buckets[board], board, out)
        _lay_out_pairs(met[board], out.sizes[board], out.pairs[board])
    return count


@inner
def _agree(first: Array, second: Array) -> bool:
    for hand in range(len(first)):
        if first[hand] != second[hand] and min(first[hand], second[hand]) >= 0:
            return False
    return True


@inner
def _count_pairs(buckets: Array, slots: Array, held: Array, met: Array) -> None:
    """Add n n' - C C' + diag(n), where n counts each bucket's hands, and C those with each card."""
    held.fill(0)
    for hand, bucket in enumerate(buckets):
        if bucket >= 0:
            held[slots[hand, 0] // LANES, bucket] += 1
            held[slots[hand, 1] // LANES, bucket] += 1
            held[SLOTS, bucket] += 1
    for a in range(len(met)):
        met[a, a] += held[SLOTS, a]
        for slot in range(SLOTS + 1):
            if own := held[slot, a] if slot == SLOTS else -held[slot, a]:
                for b in range(len(met)):
                    met[a, b] += own * held[slot, b]


@inner
def _sort_hands(buckets: Array, board: int, out: Any) -> None:
    """`copies` comes by hand. Meanwhile each is kept in the place of that hand's bucket."""
    ends, copies, start = out.ends[board], out.copies[board], np.int64(0)
    for hand, bucket in enumerate(buckets):
        if bucket >= 0:
            ends[bucket] += np.uint64(1)
            out.sizes[board, bucket] += copies[hand]
    for bucket, hands in enumerate(ends):
        ends[bucket], start = start, start + np.int64(hands)
    for hand, bucket in enumerate(buckets):
        if bucket >= 0:
            out.hands[board, ends[bucket]] = hand
            ends[bucket] += np.uint64(1)
            buckets[hand] = copies[hand]
    for index in range(start):
        copies[index] = buckets[out.hands[board, index]]


@inner
def _lay_out_pairs(met: Array, sizes: Array, pairs: Array) -> None:
    """Divided by the size of the opponent's bucket, as the reach comes summed."""
    for a in range(len(met)):
        for b in range(len(met)):
            share = met[a, b] / max(sizes[b], 1) / (1 + (a == b))
            if b <= a:
                pairs[a // BLOCK, b, a % BLOCK] = share
            if b >= a:
                pairs[a // BLOCK, b + BLOCK, a % BLOCK] = share
