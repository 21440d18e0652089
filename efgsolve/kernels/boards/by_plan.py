"""Exact best replies in the last round, where hands that tie share a bucket.

This is the sweep of `cards/replies.py` for an opponent who forgets. The table is of a reach of 1,
and each holding is weighted by its hands' reach in each line.
"""

from typing import NamedTuple

import numpy as np

from efgsolve.kernels.boards.betting import read_play
from efgsolve.kernels.boards.layout import Flow, Scratch, Side, stakes_at
from efgsolve.kernels.boards.walk import is_any
from efgsolve.kernels.cards.holdings import Boards
from efgsolve.kernels.compile import inner, kernel, subroutine
from efgsolve.kernels.simd.lanes import LANES, load, maximum, splat, store
from efgsolve.kernels.simd.processor import FLUSH_DENORMALS, swap_float_mode
from efgsolve.kernels.simd.vectors import Array, add, clear

LOSS, STEP, TIE, PLAYED = range(4)  # a table's parts
PARTS = 4


class Plans(NamedTuple):
    """A player's ways through each group. A hand takes the best of each choice."""

    counts: Array  # (groups,)
    splits: Array  # (groups,) the plans of the first choice; the others make a second
    collects: Array  # (groups, plans, rows) whether it gets what that row is paid
    last_rows: Array  # (groups, plans) which have their mass


class PlanScratch(NamedTuple):
    table: Array  # flat (buckets, PARTS, plans, LANES)
    totals: Array  # flat (2 slots, plans, LANES), as `holdings.py` draws them
    held: Array  # flat (holdings, LANES) reach


@kernel
def reply_by_plan(
    boards: Boards,
    order: Array,
    own: Side,
    other: Side,
    plans: Plans,
    flow: Flow,
    played: Array,
    scratch: Scratch,
    work: PlanScratch,
) -> None:
    """On boards with one parent. The value of the player's own play goes to `played`, if any."""
    mode = swap_float_mode(FLUSH_DENORMALS)
    follows = played.size > 0
    for group in range(len(plans.counts)):
        reach, best, opened = flow.reach[group, 0], flow.values[group, 0], -1
        if not is_any(reach):
            continue
        out = reach, best, played[group, 0] if follows else best
        count, split = plans.counts[group], plans.splits[group]
        for board in order:
            if own.firsts[board] != opened:
                opened = own.firsts[board]
                _fill_table(own, other, plans, group, board, follows, scratch, work.table)
            # A river of limit poker has these plans. Told so, the compiler unrolls the loops.
            if count == split == 9 and follows:
                _sweep(boards, board, work, out, 9, 9, True)
            elif count == split == 9:
                _sweep(boards, board, work, out, 9, 9, False)
            elif count == 10 and split == 5 and not follows:
                _sweep(boards, board, work, out, 10, 5, False)
            else:
                _sweep(boards, board, work, out, count, split, follows)
    swap_float_mode(mode)


@subroutine
def _fill_table(
    own: Side,
    other: Side,
    plans: Plans,
    group: int,
    board: int,
    follows: bool,
    scratch: Scratch,
    table: Array,
) -> None:
    lines, stride, buckets = own.lines, scratch.stride, own.counts[board]
    cells, shape = plans.counts[group] * LANES, lines.groups[group]
    _find_masses(other, group, board, scratch.opposing_play, stride)
    if follows:
        _find_masses(own, group, board, scratch.play, stride)
    clear(table, buckets * PARTS * cells)
    for plan in range(plans.counts[group]):
        entries = table[plan * LANES :]
        for index in range(shape.first_terminal, shape.end_terminal):
            terminal = lines.terminals[index]
            if plans.collects[group, plan, terminal.row]:
                tie, step, _ = stakes_at(lines.stakes, index)
                masses = scratch.opposing_play[terminal.opposing_row * stride :]
                for bucket in range(buckets):
                    mass = load(masses, bucket * LANES)
                    add(entries, (bucket * PARTS + LOSS) * cells, (tie - step) * mass)
                    add(entries, (bucket * PARTS + STEP) * cells, step * mass)
                    add(entries, (bucket * PARTS + TIE) * cells, tie * mass)
        for bucket in range(buckets * follows):
            mass = load(scratch.play, plans.last_rows[group, plan] * stride + bucket * LANES)
            store(entries, (bucket * PARTS + PLAYED) * cells, mass)


@inner
def _find_masses(side: Side, group: int, board: int, masses: Array, stride: int) -> None:
    shape, width = side.lines.groups[group], side.counts[board] * LANES
    read_play(side, group, board, masses, stride)
    masses[:width] = 1
    for node in side.lines.nodes[shape.first_node : shape.end_node]:
        for row in range(node.first_row, node.end_row):
            for place in range(0, width, LANES):
                before = load(masses, node.parent_row * stride + place)
                store(masses, row * stride + place, before * load(masses, row * stride + place))


@inner
def _sweep(
    boards: Boards,
    board: int,
    work: PlanScratch,
    out: tuple[Array, Array, Array],
    count: int,
    split: int,
    follows: bool,
) -> None:
    """A tie's first holding is of all its hands, and the others are in the order of their rows.

    A card's half-way row has half the total less the card's own, so a hand just adds two rows.
    """
    reach, values, played = out
    hands, holdings, cells = boards.held[board], boards.holdings[board], count * LANES
    ties, totals, held = boards.ties[board, : boards.tie_counts[board]], work.totals, work.held
    chance, half_way = splat(totals, boards.chances[board]), boards.slots * cells
    clear(totals, half_way)
    clear(held, ties[-1].holdings * LANES)
    first_holding = first_hand = np.uint32(0)
    for tie in ties:
        by_row, whole = (first_holding - boards.slots) * LANES, splat(totals, 0.0)
        for index in range(first_hand, tie.held):
            own = load(reach, hands[index].hand * LANES)
            add(held, by_row + hands[index].first * LANES, own)
            add(held, by_row + hands[index].second * LANES, own)
            whole += own
        store(held, first_holding * LANES, whole)
        losses = (holdings[first_holding].first_signal * PARTS + LOSS) * cells
        for index in range(first_holding, tie.holdings):
            total, own = holdings[index].slot * cells, load(held, index * LANES)
            for cell in range(0, cells, LANES):
                add(totals, total + cell, own * load(work.table, losses + cell))
        first_holding, first_hand = tie.holdings, tie.held
    first_holding = first_hand = np.uint32(0)
    for tie in ties:
        entries = work.table[holdings[first_holding].first_signal * PARTS * cells :]
        whole = load(held, first_holding * LANES)
        for cell in range(0, cells, LANES):
            step = whole * load(entries, STEP * cells + cell)
            middle = load(totals, cell) + step
            store(totals, half_way + cell, 0.5 * middle)
            store(totals, cell, middle + step)
        for index in range(first_holding + np.uint32(1), tie.holdings):
            total, row = holdings[index].slot * cells, holdings[index].half_way * cells
            own = load(held, index * LANES)
            for cell in range(0, cells, LANES):
                step = load(entries, STEP * cells + cell)
                middle = load(totals, total + cell) + own * step
                store(totals, row + cell, load(totals, half_way + cell) - middle)
                store(totals, total + cell, middle + own * step)
        for index in range(first_hand, tie.held):
            place = hands[index].hand * LANES
            first, second = hands[index].first * cells, hands[index].second * cells
            own, mean = load(reach, place), splat(totals, 0.0)
            best = other_best = mean
            for plan in range(count):
                cell = plan * LANES
                value = load(totals, first + cell) + load(totals, second + cell)
                value += own * load(entries, TIE * cells + cell)
                if plan < split:
                    best = maximum(best, value) if plan else value
                else:
                    other_best = maximum(other_best, value) if plan > split else value
                if follows:
                    mean += value * load(entries, PLAYED * cells + cell)
            add(values, place, chance * (best + other_best))
            if follows:
                add(played, place, chance * mean)
        first_holding, first_hand = tie.holdings, tie.held
