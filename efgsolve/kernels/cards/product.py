"""The Kronecker product of betting and cards, a block at a time, as the feed of a walk up.

The opponent's block is made just before it is needed and the payoffs are used at once, so neither
ever reaches main memory.
"""

from typing import Any, NamedTuple

from efgsolve.kernels.compile import inner, record_method
from efgsolve.kernels.simd.lanes import LANES, Lanes, any_lane, load, maximum
from efgsolve.kernels.simd.processor import prefetch
from efgsolve.kernels.simd.transpose import add_columns, rows_to_columns
from efgsolve.kernels.simd.vectors import Array, clear
from efgsolve.kernels.treeplex.walk import Layout, descend_block, integer_record

SPAN = integer_record("board", "first_terminal", "end_terminal")
FETCHED_LINES = LANES // 2  # with each tile, in and out: a row for each terminal


class Terminals(NamedTuple):
    """The betting side. Each block's terminals fill whole bundles of `LANES`, showdowns first."""

    spans: Array  # one a block
    own_rows: Array
    other_rows: Array
    fold_stakes: Array  # won whatever the cards
    showdown_stakes: Array  # won with the better hand, lost with the worse


class Tables(NamedTuple):
    """One block's tables of both players, and room for two bundles of columns."""

    own: Array
    own_width: int
    other: Array
    other_width: int
    inputs: Array
    outputs: Array
    upcoming: Array  # what the sink will read of this block


@record_method
def pay(cards: Any, terminals: Terminals, span: Any, tables: Tables) -> None:
    """Add what one block's terminals pay to the player's own table.

    Sixteen terminals become lanes, so that `cards.multiply` serves them all in one go.
    """
    own, own_width, other, other_width, inputs, outputs, upcoming = tables
    fetched = 0
    for first in range(span.first_terminal, span.end_terminal, LANES):
        for signal in range(0, other_width, LANES):
            rows_to_columns(other, terminals.other_rows[first:], other_width, signal, inputs)
            fetched = _fetch_some(upcoming, fetched)
        folds = load(terminals.fold_stakes, first)
        showdowns = load(terminals.showdown_stakes, first)
        clear(outputs[(own_width - LANES) * LANES :], LANES * LANES)  # the padding
        cards.multiply(span.board, folds, showdowns, inputs, outputs)
        for signal in range(0, own_width, LANES):
            add_columns(own, terminals.own_rows[first:], own_width, signal, outputs)
            fetched = _fetch_some(upcoming, fetched)


@record_method
def multiply(
    cards: Any, index: int, folds: Lanes, showdowns: Lanes, inputs: Array, outputs: Array
) -> None:
    """On one board, from columns of the opponent's reach to columns of payoffs at these stakes."""


class Product(NamedTuple):
    """Feed: the payoffs against the strategy that `source` gives the opponent."""

    source: Any
    other_layout: Layout
    other_carry: Array  # after the source's walk down the trunk
    terminals: Terminals
    cards: Any  # a record with `multiply`, or a `pay` of its own
    scratch: Array  # (threads, 3, size)

    def supply(
        self, table: Array, layout: Layout, index: int, thread: int, upcoming: Array
    ) -> None:
        block, scratch = self.other_layout.blocks[index], self.scratch[thread]
        other = scratch[0]
        if index < layout.trunk_blocks:
            other = self.other_carry[block.carry :]
        else:
            descend_block(self.other_layout, block, self.source, self.other_carry, other)
        own = layout.blocks[index]
        upcoming = upcoming[own.origin + own.lines * own.width : own.origin + own.rows * own.width]
        tables = Tables(table, own.width, other, block.width, scratch[1], scratch[2], upcoming)
        self.cards.pay(self.terminals, self.terminals.spans[index], tables)


@inner
def any_stake(stakes: Lanes) -> bool:
    return any_lane(maximum(stakes, 0.0 - stakes) > 0.0)


@inner
def _fetch_some(vector: Array, start: int) -> int:
    """Keeps main memory busy while the processor shuffles. Returns where to go on."""
    if start < vector.size:
        for line in range(FETCHED_LINES):
            prefetch(vector, start + line * LANES)
    return start + FETCHED_LINES * LANES
