"""The Kronecker product of betting and cards, a block at a time, as the feed of a walk up.

A terminal t joins one row of the player's block to one row of the opponent's. For each signal h,

    values[own row, h] += sum_o (fold[t] B + showdown[t] W + tie[t] T)[h, o] reach[other row, o]

where B is the chance that signals h and o meet on this board, W the same signed by who wins, and T
the chance that they meet and tie. Only a tournament has stakes on T.
The opponent's reach is made just before it is needed and the values are used at once, so neither
ever goes to main memory.
"""

from typing import Any, NamedTuple

import numpy as np

from efgsolve.kernels.compile import inner, record_method
from efgsolve.kernels.records import works_on
from efgsolve.kernels.simd.lanes import LANES, Lanes, absolute, any_lane, load
from efgsolve.kernels.simd.processor import as_bytes
from efgsolve.kernels.simd.transpose import add_columns, rows_to_columns
from efgsolve.kernels.simd.vectors import Array, add, clear
from efgsolve.kernels.treeplex.layout import Layout, integer_record
from efgsolve.kernels.treeplex.walk import descend_block

SPAN = integer_record("board", "first_terminal", "end_terminal")
# A fold that meets the same reach as a terminal does, and so needs no lane of its own.
RIDER = np.dtype([("terminal", np.int64), ("own_row", np.int64), ("stake", np.float64)])


class Terminals(NamedTuple):
    """The betting side. Each block's terminals fill whole groups of `LANES`, showdowns first."""

    spans: Array  # (blocks,) of SPAN
    own_rows: Array  # (terminals,) like the rest
    other_rows: Array
    folds: Array  # won whatever the cards
    showdowns: Array  # won with the better hand, lost with the worse
    ties: Array
    riders: Array  # of RIDER, by terminal
    first_riders: Array  # (groups + 1,)


class ProductScratch(NamedTuple):
    """Scratch memory of a product, as three arrays (threads, entries)."""

    other_cells: Array  # the opponent's block
    reach_columns: Array
    payoff_columns: Array


class BlockPair(NamedTuple):
    """One block of each player, and one thread's memory for columns."""

    values: Array  # the player's cells
    own_width: int
    reach: Array  # the opponent's
    other_width: int
    reach_columns: Array
    payoff_columns: Array
    upcoming: Array  # the bytes that the sink will read of this block
    next_reads: tuple[Array, Array]  # and the source of the next


@record_method
def pay(cards: Any, stakes: Terminals, span: Any, pair: BlockPair) -> None:
    """Add what one block's terminals pay to `pair.values`."""


@inner
def take_reach(stakes: Terminals, first: int, pair: BlockPair) -> None:
    """Transpose a group's reach, so that a signal's column has a terminal in each lane."""
    for signal in range(0, pair.other_width, LANES):
        rows = stakes.other_rows[first:]
        rows_to_columns(pair.reach, rows, pair.other_width, signal, pair.reach_columns)
    clear(pair.payoff_columns[(pair.own_width - LANES) * LANES :], LANES * LANES)  # the padding


@inner
def add_payoffs(stakes: Terminals, first: int, pair: BlockPair) -> None:
    """The way back, from the payoff columns."""
    for signal in range(0, pair.own_width, LANES):
        rows = stakes.own_rows[first:]
        add_columns(pair.values, rows, pair.own_width, signal, pair.payoff_columns)


@works_on("inner")
class CardProduct(NamedTuple):
    """Feed: the payoffs against the strategy that `inner`, a source, gives the opponent."""

    inner: Any
    reads: tuple[Array, Array]  # the source's, which are fetched early
    other_layout: Layout
    other_trunk: Array  # the opponent's trunk cells, after the source's walk down them
    stakes: Terminals
    cards: Any  # a record with `pay`
    scratch: ProductScratch
    offers: Array  # the start of a vector, which is paid whatever the opponent does

    def supply(
        self, values: Array, layout: Layout, index: int, thread: int, upcoming: Array
    ) -> None:
        own, other = layout.blocks[index], self.other_layout.blocks[index]
        reach = self.scratch.other_cells[thread]
        if index < layout.trunk_blocks:
            reach = self.other_trunk[other.trunk_start :]
        else:
            descend_block(self.other_layout, other, self.inner, self.other_trunk, reach)
        entries = _entries(own)
        following = _entries(self.other_layout.blocks[min(index + 1, layout.blocks.size - 1)])
        pair = BlockPair(
            values=values,
            own_width=own.width,
            reach=reach,
            other_width=other.width,
            reach_columns=self.scratch.reach_columns[thread],
            payoff_columns=self.scratch.payoff_columns[thread],
            upcoming=as_bytes(upcoming[entries]),
            next_reads=(as_bytes(self.reads[0][following]), as_bytes(self.reads[1][following])),
        )
        self.cards.pay(self.stakes, self.stakes.spans[index], pair)
        for entry in range(entries.start, min(entries.stop, self.offers.size), LANES):
            add(values, entry - own.origin, load(self.offers, entry))


@inner
def _entries(block: Any) -> slice:
    """Its part of a vector."""
    return slice(block.origin + block.lines * block.width, block.origin + block.rows * block.width)


@inner
def any_stake(stakes: Lanes) -> bool:
    return any_lane(absolute(stakes) > 0.0)
