"""The Kronecker product of betting and cards, a block at a time, as the feed of a walk up.

A terminal t joins one row of the player's block to one row of the opponent's. For each signal h,

    values[own row, h] += sum_o (fold[t] B + showdown[t] W + tie[t] T)[h, o] reach[other row, o]

where B is the chance that signals h and o meet on this board, W the same signed by who wins, and T
the chance that they meet and tie. Only a tournament has stakes on T.
The opponent's reach is made just before it is needed and the values are used at once, so neither
ever goes to main memory.
"""

from typing import Any, NamedTuple

from efgsolve.kernels.compile import inner, record_method
from efgsolve.kernels.records import works_on
from efgsolve.kernels.simd.lanes import LANES, Lanes, absolute, any_lane, load
from efgsolve.kernels.simd.processor import prefetch
from efgsolve.kernels.simd.transpose import add_columns, rows_to_columns
from efgsolve.kernels.simd.vectors import Array, add, clear
from efgsolve.kernels.treeplex.layout import Layout, integer_record
from efgsolve.kernels.treeplex.walk import descend_block

SPAN = integer_record("board", "first_terminal", "end_terminal")
FETCHED_LINES = LANES // 2  # with each tile, in and out: a row for each terminal


class Terminals(NamedTuple):
    """The betting side. Each block's terminals fill whole groups of `LANES`, showdowns first."""

    spans: Array  # (blocks,) of SPAN
    own_rows: Array  # (terminals,) like the rest
    other_rows: Array
    folds: Array  # won whatever the cards
    showdowns: Array  # won with the better hand, lost with the worse
    ties: Array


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
    upcoming: Array  # what the sink will read of this block


@record_method
def pay(cards: Any, stakes: Terminals, span: Any, pair: BlockPair) -> None:
    """Add what one block's terminals pay to `pair.values`.

    Sixteen terminals' rows are transposed, so that a signal's column has a terminal in each lane,
    and `cards.multiply` serves all sixteen in one go.
    """
    own_width, other_width = pair.own_width, pair.other_width
    reach, payoffs = pair.reach_columns, pair.payoff_columns
    fetched = 0
    for first in range(span.first_terminal, span.end_terminal, LANES):
        for signal in range(0, other_width, LANES):
            rows_to_columns(pair.reach, stakes.other_rows[first:], other_width, signal, reach)
            fetched = _fetch_some(pair.upcoming, fetched)
        folds, showdowns = load(stakes.folds, first), load(stakes.showdowns, first)
        clear(payoffs[(own_width - LANES) * LANES :], LANES * LANES)  # the padding
        cards.multiply(span.board, folds, showdowns, reach, payoffs)
        ties = load(stakes.ties, first)
        if any_stake(ties):
            cards.add_ties(span.board, ties, reach, payoffs)
        for signal in range(0, own_width, LANES):
            add_columns(pair.values, stakes.own_rows[first:], own_width, signal, payoffs)
            fetched = _fetch_some(pair.upcoming, fetched)


@record_method
def multiply(
    cards: Any, board: int, folds: Lanes, showdowns: Lanes, reach: Array, payoffs: Array
) -> None:
    """`payoffs = folds * (B @ reach) + showdowns * (W @ reach)`, both flat (signals, LANES)."""


@record_method
def add_ties(cards: Any, board: int, ties: Lanes, reach: Array, payoffs: Array) -> None:
    """`payoffs += ties * (T @ reach)`."""


@works_on("inner")
class CardProduct(NamedTuple):
    """Feed: the payoffs against the strategy that `inner`, a source, gives the opponent."""

    inner: Any
    other_layout: Layout
    other_trunk: Array  # the opponent's trunk cells, after the source's walk down them
    stakes: Terminals
    cards: Any  # a record with `multiply`, or a `pay` of its own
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
        start, end = own.origin + own.lines * own.width, own.origin + own.rows * own.width
        pair = BlockPair(
            values=values,
            own_width=own.width,
            reach=reach,
            other_width=other.width,
            reach_columns=self.scratch.reach_columns[thread],
            payoff_columns=self.scratch.payoff_columns[thread],
            upcoming=upcoming[start:end],
        )
        self.cards.pay(self.stakes, self.stakes.spans[index], pair)
        for entry in range(start, min(end, self.offers.size), LANES):
            add(values, entry - own.origin, load(self.offers, entry))


@inner
def any_stake(stakes: Lanes) -> bool:
    return any_lane(absolute(stakes) > 0.0)


@inner
def _fetch_some(vector: Array, start: int) -> int:
    """Keeps main memory busy while the processor shuffles. Returns where to go on."""
    if start < vector.size:
        for line in range(FETCHED_LINES):
            prefetch(vector, start + line * LANES)
    return start + FETCHED_LINES * LANES
