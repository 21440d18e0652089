"""Showdowns that come before the board is complete, at their exact equities.

Over the opponent's hands that share no card with it, a hand gets

    sure * (their reach)  +  step * mean (weaker - stronger)  +  extra * mean (equal)

The means are over the run-outs that leave a pair of hands alone, and every pair has equally many.
Where a round has few boards, a table for each holds the counts. Elsewhere each run-out is swept.
"""

from typing import Any, NamedTuple

import numpy as np

from efgsolve.kernels.boards.by_hand import SLOTS, hold, meet
from efgsolve.kernels.boards.layout import Flow, Scratch, stakes_at
from efgsolve.kernels.boards.walk import is_any
from efgsolve.kernels.cards.completions import Completions
from efgsolve.kernels.cards.product import any_stake
from efgsolve.kernels.compile import inner, kernel, record_method
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat, store
from efgsolve.kernels.simd.processor import FLUSH_DENORMALS, fetch_and_add, swap_float_mode
from efgsolve.kernels.simd.vectors import Array, add, clear


class AllIns(NamedTuple):
    """On one round's boards."""

    counts: Any  # a record with `add_results`
    chance: float  # of one run-out
    is_live: Array  # (boards, hands)
    every_hand: Array  # 0, 1, 2 and so on
    slots: Array  # (hands, 2) times LANES


@record_method
def add_results(
    counts: Any,
    board: int,
    step: Lanes,
    extra: Lanes,
    reach: Array,
    values: Array,
    scratch: Scratch,
) -> None:
    """Add `step` and `extra` times their sums over the run-outs. Blocked hands may get anything."""


@kernel
def pay_all_ins(
    all_ins: AllIns, stakes: Array, flow: Flow, scratch: Scratch, counter: Array
) -> None:
    """Write the values of a flow in which every line is a showdown."""
    mode = swap_float_mode(FLUSH_DENORMALS)
    hands, held, count = all_ins.every_hand, scratch.spare, len(all_ins.is_live)
    while True:
        task = fetch_and_add(counter, 0, 1)
        if task >= len(flow.reach) * count:
            break
        group, board = task // count, task % count
        reach, values = flow.reach[group, board], flow.values[group, board]
        if is_any(reach):
            sure, step, extra = stakes_at(stakes, group)
            base = all_ins.counts.base_stake(sure, step)
            clear(held, SLOTS * LANES)
            total = hold(hands, 0, len(hands), all_ins.slots, reach, base, held)
            meet(hands, 0, len(hands), all_ins.slots, reach, base, total, held, values)
            step, extra = step * all_ins.chance, extra * all_ins.chance
            all_ins.counts.add_results(board, step, extra, reach, values, scratch)
            for hand, is_live in enumerate(all_ins.is_live[board]):
                if not is_live:
                    store(values, hand * LANES, 0.0)
    swap_float_mode(mode)


@record_method
def base_stake(counts: Any, sure: Lanes, step: Lanes) -> Lanes:
    """What `add_results` leaves to be paid against every hand."""
    return sure


class Tables(NamedTuple):
    """Between the classes of hands that differ only in suits, so those must have one reach.

    Entry [a, b] sums, over the members of b, what a member of a does against them. Only b <= a is
    kept, row after row: the rest follows, as a's wins are b's losses.
    """

    classes: Array  # (boards, hands), and 0 for a blocked hand
    leaders: Array  # (boards, hands) a member of each class
    sizes: Array  # (boards, hands) of each class, and then 0
    starts: Array  # (boards,) in the two that follow
    wins: Array  # less losses
    ties: Array  # empty, unless there are stakes on them

    def add_results(
        self, board: int, step: Lanes, extra: Lanes, reach: Array, values: Array, scratch: Scratch
    ) -> None:
        _add_product(self, board, self.wins, -1.0, step, reach, values, scratch)
        if any_stake(extra):
            _add_product(self, board, self.ties, 1.0, extra, reach, values, scratch)


@inner
def _add_product(
    tables: Tables,
    board: int,
    entries: Array,
    mirrored: float,
    stake: Lanes,
    reach: Array,
    values: Array,
    scratch: Scratch,
) -> None:
    """`totals` are of whole classes: size[b] M[b, a] = `mirrored` size[a] M[a, b]."""
    sizes = tables.sizes[board]
    start = tables.starts[board]
    met = scratch.reach
    totals = scratch.values
    for own, size in enumerate(sizes):
        if not size:
            break
        held = load(reach, tables.leaders[board, own] * LANES)
        store(met, own * LANES, held)
        row = entries[start : start + own + 1]
        given = held * (mirrored * size)
        total = splat(met, 0.0)
        for other in range(own):
            entry = splat(met, row[other])
            total += entry * load(met, other * LANES)
            add(totals, other * LANES, entry * given)
        store(totals, own * LANES, (total + splat(met, row[own]) * held) * splat(met, size))
        start += own + 1
    for hand, own in enumerate(tables.classes[board]):
        add(values, hand * LANES, stake * load(totals, own * LANES) / splat(met, sizes[own]))


class Sweeps(NamedTuple):
    """Here weaker - stronger is taken as weaker + (weaker or equal) - all."""

    complete: Completions
    rows: Array  # (boards, run-outs) among those

    def base_stake(self, sure: Lanes, step: Lanes) -> Lanes:
        return sure - step

    def add_results(
        self, board: int, step: Lanes, extra: Lanes, reach: Array, values: Array, scratch: Scratch
    ) -> None:
        weighs_ties = any_stake(extra)  # if not, one sum serves for both
        weaker, no_stronger = scratch.values, scratch.reach if weighs_ties else scratch.values
        clear(weaker, reach.size)
        clear(no_stronger, reach.size)
        for row in self.rows[board]:
            _sweep(self.complete, row, reach, scratch.spare, weaker, no_stronger)
        for at in range(0, reach.size, LANES):
            add(values, at, (step - extra) * load(weaker, at))
            if weighs_ties:
                add(values, at, (step + extra) * load(no_stronger, at))


@inner
def _sweep(
    complete: Completions,
    row: int,
    reach: Array,
    held: Array,
    weaker: Array,
    no_stronger: Array,
) -> None:
    """A hand is among its own equals, and its reach is taken off twice."""
    hands, total, start = complete.hands[row], splat(held, 0.0), np.uint16(0)
    clear(held, SLOTS * LANES)
    for end in complete.ends[row]:
        if not end:
            break
        tie, start = hands[start:end], end
        for own in tie:
            add(weaker, own.hand, total - load(held, own.first) - load(held, own.second))
        for own in tie:
            added = load(reach, own.hand)
            add(held, own.first, added)
            add(held, own.second, added)
            total += added
        for own in tie:
            others = total - load(held, own.first) - load(held, own.second)
            add(no_stronger, own.hand, others + load(reach, own.hand))
