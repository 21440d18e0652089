"""Best replies within one round, for every real hand, to a strategy that is laid out by signal.

A plan is a way through the player's own choices in the round. What it earns is linear in the
opponent's reach, so a table can give, for each of the opponent's signals s,

    LOSS[s]  the payoff with the worse hand
    STEP[s]  what a tie adds to that, and a win adds twice
    TIE[s]   what a tie adds beyond that, in a tournament

The hands are swept weakest first, as in `real_cards.py`. Totals start from all of the opponent's
hands at LOSS. Those of one strength then take two STEPs, and half way the player's hands of that
strength are valued. With one total for all hands and one for those that hold each card,

    value of h = {a, b}  =  total - total[a] - total[b] + (LOSS + STEP + TIE)[signal of h]

where the last term puts back the opponent's h, which was taken out twice.
Each number is `Lanes`, with a betting line in each lane.
"""

from typing import Any, NamedTuple

import numpy as np

from efgsolve.kernels.cards.holdings import ALL, FETCHED_AHEAD, Boards
from efgsolve.kernels.compile import inner, kernel, subroutine
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, maximum, splat, store
from efgsolve.kernels.simd.processor import FLUSH_DENORMALS, prefetch, swap_float_mode
from efgsolve.kernels.simd.vectors import Array, add, clear
from efgsolve.kernels.treeplex.layout import integer_record

LOSS, STEP, PLAYED, TIE = range(4)  # a table's parts; PLAYED is the player's own mass on the plan
FINAL, GOES_ON = -1, -2  # see `Choices.destinations`

# Sixteen lines with the same choices. Its cells are flat (plans, LANES). A plan has gains if it
# leads to other choices or rounds.
GROUP = integer_record("first_cell", "cells", "first_exit", "end_exit", "has_gains")
# A plan on one line may lead into a line of the next round.
EXIT = np.dtype(
    [("cell", np.uint32), ("later_group", np.uint32), ("later_lane", np.uint32), ("scale", float)],
    align=True,
)


class Choices(NamedTuple):
    """One player's, in all the lines of a round."""

    groups: Array  # of GROUP
    # (plans,) GOES_ON if the next plan belongs to the same choice. Else where the choice's value
    # goes: to the cell of a later plan of the group, which leads to it, or to the FINAL value.
    destinations: Array
    exits: Array  # of EXIT


class PayoffTable(NamedTuple):
    entries: Array  # flat; for each group (signals, parts, cells)
    signals: int
    parts: int  # those from PLAYED on are there only if they are wanted


class Values(NamedTuple):
    """Of a round's lines to each hand. Suit-equivalent hands share one place."""

    by_hand: Array  # (groups, hands * LANES)
    places: Array  # (hands,) times LANES
    shares: Array  # (hands,) one over the hands in the place


@kernel
def add_replies(
    choices: Choices, table: PayoffTable, boards: Boards, later: Values, out: Values, scratch: Array
) -> float:
    """Add the best replies' values to `out`, and return the payoff of PLAYED in this round.

    `later` has the next round's values, after the one board. `scratch` is (2 slots + 1) * cells.
    """
    mode = swap_float_mode(FLUSH_DENORMALS)
    payoff = 0.0
    for index in range(len(choices.groups)):  # outermost, so that its table stays in the cache
        for board in range(len(boards.chances)):
            payoff += _sweep(choices, index, table, boards, board, later, out, scratch)
    swap_float_mode(mode)
    return payoff


@subroutine
def _sweep(
    choices: Choices,
    index: int,
    table: PayoffTable,
    boards: Boards,
    board: int,
    later: Values,
    out: Values,
    scratch: Array,
) -> float:
    group = choices.groups[index]
    work = _Sweep(
        entries=table.entries[group.first_cell * table.parts * table.signals :],
        parts=table.parts,
        destinations=choices.destinations[group.first_cell // LANES :],
        exits=choices.exits[group.first_exit : group.end_exit],
        values=out.by_hand[index],
        gains=scratch,
        totals=scratch[group.cells :],
        slots=boards.slots,
    )
    # A river of limit poker has nine or ten plans. Told so, the compiler unrolls the loops.
    if group.cells == 9 * LANES and not group.has_gains:
        return _sweep_plans(work, boards, board, later, out, 9 * LANES, False)
    if group.cells == 10 * LANES and not group.has_gains:
        return _sweep_plans(work, boards, board, later, out, 10 * LANES, False)
    return _sweep_plans(work, boards, board, later, out, group.cells, group.has_gains > 0)


class _Sweep(NamedTuple):
    """What belongs to one group."""

    entries: Array  # flat (signals, parts, cells)
    parts: int
    destinations: Array
    exits: Array
    values: Array
    gains: Array  # (cells,) of one hand
    totals: Array  # flat (2 slots, cells), as `holdings.py` draws them
    slots: int


@inner
def _sweep_plans(
    work: _Sweep, boards: Boards, board: int, later: Values, out: Values, cells: int, gains: bool
) -> float:
    held, holdings, ties = boards.held[board], boards.holdings[board], boards.ties[board]
    ties, chance = ties[: boards.tie_counts[board]], boards.chances[board]
    clear(work.totals, work.slots * cells)
    for index in range(ties[-1].holdings):
        _lose(work, holdings[index], cells)
        _fetch(work, holdings[index + FETCHED_AHEAD], cells)
    played = splat(work.totals, 0.0)
    first_holding = first_held = np.uint32(0)
    for tie in ties:
        for index in range(first_holding, tie.holdings):
            _step(work, holdings[index], cells)
        for index in range(first_held, tie.held):
            hand = held[index].hand
            if gains:
                _gather_gains(work, later.by_hand[:, later.places[hand] :], cells)
            best, own = _reply(work, held[index], cells, gains)
            add(work.values, out.places[hand], chance * out.shares[hand] * splat(work.values, best))
            played += own
        first_holding, first_held = tie.holdings, tie.held
    store(work.gains, 0, played)
    payoff = 0.0
    for lane in range(LANES):
        payoff += chance * work.gains[lane]
    return payoff


@inner
def _lose(work: _Sweep, holding: Any, cells: int) -> None:
    total = holding.slot * cells
    first, second = _rows(work, holding, LOSS, cells)
    m, n = splat(work.totals, holding.first_hands), splat(work.totals, holding.second_hands)
    for cell in range(0, cells, LANES):
        loss = m * load(work.entries, first + cell) + n * load(work.entries, second + cell)
        add(work.totals, total + cell, loss)


@inner
def _step(work: _Sweep, holding: Any, cells: int) -> None:
    total, half_way, base = holding.slot * cells, holding.half_way * cells, holding.base * cells
    first, second = _rows(work, holding, STEP, cells)
    m, n = splat(work.totals, holding.first_hands), splat(work.totals, holding.second_hands)
    for cell in range(0, cells, LANES):
        step = m * load(work.entries, first + cell) + n * load(work.entries, second + cell)
        before, after = load(work.totals, base + cell), load(work.totals, total + cell) + 2 * step
        store(work.totals, half_way + cell, before + step)
        store(work.totals, total + cell, after)
    first, second = _rows(work, holding, TIE, cells)
    for cell in range(0, cells * (work.parts > TIE), LANES):
        tie = m * load(work.entries, first + cell) + n * load(work.entries, second + cell)
        add(work.totals, half_way + cell, tie)


@inner
def _fetch(work: _Sweep, holding: Any, cells: int) -> None:
    """A tie's holdings of ALL name each of its signals once."""
    if holding.slot == ALL:
        for row in _rows(work, holding, LOSS, cells):
            for cell in range(0, work.parts * cells, LANES):
                prefetch(work.entries, row + cell)


@inner
def _rows(work: _Sweep, holding: Any, part: int, cells: int) -> tuple[int, int]:
    first, second = holding.first_signal * work.parts, holding.second_signal * work.parts
    return (first + part) * cells, (second + part) * cells


@inner
def _gather_gains(work: _Sweep, later: Array, cells: int) -> None:
    clear(work.gains, cells)
    for exit in work.exits:
        work.gains[exit.cell] += exit.scale * later[exit.later_group, exit.later_lane]


@inner
def _reply(work: _Sweep, held: Any, cells: int, gains: bool) -> tuple[Lanes, Lanes]:
    """One hand's value with the best plans, and with its own."""
    totals, row = work.totals, held.signal * work.parts * cells
    whole, first, second = work.slots * cells, held.first * cells, held.second * cells
    final = played = splat(totals, 0.0)
    best = splat(totals, -np.inf)
    for plan in range(cells // LANES):
        cell, destination = plan * LANES, work.destinations[plan]
        same_hand = load(work.entries, row + cell) + load(work.entries, row + STEP * cells + cell)
        if work.parts > TIE:
            same_hand += load(work.entries, row + TIE * cells + cell)
        value = load(totals, whole + cell) + same_hand
        value -= load(totals, first + cell) + load(totals, second + cell)
        if work.parts > PLAYED:
            played += value * load(work.entries, row + PLAYED * cells + cell)
        best = maximum(best, value + load(work.gains, cell) if gains else value)
        if destination != GOES_ON:
            if gains and destination != FINAL:
                add(work.gains, destination, best)
            else:
                final += best
            best = splat(totals, -np.inf)
    return final, played
