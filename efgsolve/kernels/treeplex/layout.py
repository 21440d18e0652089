r"""How one player's sequences are laid out for the walks.

A treeplex is a list of blocks, parents first. A block has a row for each of the player's actions
and a column for each signal (what the player knows of the cards). Player 1's block in Kuhn poker:

                          signal: J   Q   K   padding to `width`
    row 0   entry               [ 1   1   1   0 ... 0 ]    the line that leads into the block
    row 1   check               [ .   .   .   0 ... 0 ]  \  node: row 1, 2 actions, parent row 0
    row 2   bet                 [ .   .   .   0 ... 0 ]  /
    row 3   check, then fold    [ .   .   .   0 ... 0 ]  \  node: row 3, 2 actions, parent row 1
    row 4   check, then call    [ .   .   .   0 ... 0 ]  /

A node and a signal make an infoset; an action row and a signal make a sequence. During a walk, a
block's numbers are its cells, flat, with `cells[row * width + signal]`. A vector, such as a
strategy, holds the action rows of all blocks end to end, and no entry rows.

The early blocks are the trunk, whose cells stay in memory throughout a walk. The others are leaves.
They are independent, and pass through a thread's own cells one at a time, while those are in the
cache.
"""

from typing import Any, NamedTuple

import numpy as np

from efgsolve.kernels.simd.vectors import Array


def integer_record(*names: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in names])


BLOCK = integer_record(
    "origin",  # cell c is entry `origin + c` of a vector
    "signals",
    "width",  # signals, padded to whole lanes
    "lines",  # entry rows
    "rows",  # entry and action rows
    "first_node",  # in `Layout.nodes`, where a node comes after its parent
    "end_node",
    "first_line",  # in `Layout.line_rows`
    "first_signal",  # in `Layout.parent_signals`
    "trunk_start",  # where a trunk block's cells start among the trunk's
    "parent_start",  # the same, of the parent block
    "parent_width",
)
NODE = integer_record("row", "actions", "parent_row")
# A run of leaves with one parent, which one thread takes.
TASK = integer_record(
    "first_block",
    "end_block",
    "first_line",  # the lines into these leaves
    "lines",
    "first_sum",  # where its (lines, parent_width) sums start in `Scratch.task_sums`
    "parent_start",
    "parent_width",
)


class Layout(NamedTuple):
    blocks: Array  # of BLOCK: the trunk, then this process's leaves
    nodes: Array  # of NODE
    tasks: Array  # of TASK, those of other processes included
    line_rows: Array  # (lines,) the row of the parent block that each line leaves from
    parent_signals: Array  # (signals,) the signal of the parent block that each signal refines
    trunk_blocks: int
    first_task: int  # of those whose leaves are in `blocks`
    end_task: int


class InfosetLanes(NamedTuple):
    """Sixteen infosets side by side: one node, and sixteen signals in a row."""

    first: int  # action a is at cell `first + a * stride`
    stride: int
    actions: int
    parent: int  # the cell of the sequence that leads here
    origin: int  # the block's
    ahead: int  # from an entry of a vector to one that the walk will come to soon
