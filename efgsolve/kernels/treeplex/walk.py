"""The two walks over a treeplex, down and up, on which every pass runs.

A treeplex is a list of blocks, parents first. A block is a table of rows by signals: first one
entry row for each line that leads into it, then one row for each action of each of its nodes. Only
the action rows are stored in a vector. The early blocks are the trunk, whose tables stay in `carry`
during a walk. The rest are leaves: independent, grouped into tasks for threads, and each passing
through a thread's `work` table while that is in the cache.

What a walk does is set by records with compiled methods: a source on the way down, a feed and a
sink on the way up. A record's first field is the vector that it mainly works on, or another record.
"""

from typing import Any, NamedTuple

import numpy as np

from efgsolve.kernels.compile import inner, kernel, record_method
from efgsolve.kernels.simd.lanes import LANES, load, store
from efgsolve.kernels.simd.processor import FLUSH_DENORMALS, fetch_and_add, swap_float_mode
from efgsolve.kernels.simd.vectors import Array, add, clear


def integer_record(*names: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in names])


BLOCK = integer_record(
    "origin",  # row r starts at `origin + r * width` in a vector
    "signals",
    "width",  # signals, padded to whole lanes
    "lines",  # entry rows
    "rows",  # entry and action rows
    "first_node",
    "end_node",
    "first_line",  # in `line_rows`
    "first_signal",  # in `parent_signals`
    "carry",  # where a trunk block's table starts
    "parent_carry",
    "parent_width",
)
NODE = integer_record("row", "actions", "parent_row")
TASK = integer_record(
    "first_block", "end_block", "first_line", "lines", "spill", "parent_carry", "parent_width"
)

LEAVES, TRUNK = 1, 2  # the stages of a walk, as bits
TAKEN, MERGED, DONE = 0, 1, 2  # places in `Space.progress`


class Layout(NamedTuple):
    blocks: Array
    nodes: Array
    tasks: Array  # runs of leaves with one parent, other ranks' included
    line_rows: Array  # the row of the parent block that each line leaves from
    parent_signals: Array  # the signal of the parent block that each signal refines
    trunk_blocks: int
    first_task: int  # of those whose leaves are in `blocks`
    end_task: int


class Space(NamedTuple):
    """Scratch memory for a walk."""

    carry: Array  # (quantities, trunk tables); entry 0 lies above the root
    work: Array  # (threads, quantities, largest leaf)
    spill: Array  # (quantities, each task's sums for its parent)
    progress: Array  # counts of tasks TAKEN and MERGED, then from DONE on a flag for each; zeros


class Infosets(NamedTuple):
    """Sixteen infosets side by side: action `a` is at `first + a * stride` in the table."""

    first: int
    stride: int
    actions: int
    parent: int
    origin: int  # what to add to a place in the table for the place in a vector


@record_method
def descend(source: Any, table: Array, infosets: Infosets) -> None:
    """Split the parents' mass among the actions."""


@record_method
def supply(
    feed: Any, table: Array, layout: Layout, index: int, thread: int, upcoming: Array
) -> None:
    """Add the payoffs of one block's rows. The sink is about to need the vector `upcoming`."""


@record_method
def rise(sink: Any, table: Array, extra: Array, infosets: Infosets) -> None:
    """Take the actions' values and add to the parents'. `extra` holds a second quantity, if any."""


@kernel
def walk_down(layout: Layout, source: Any, space: Space, stages: int, thread: int) -> None:
    mode = swap_float_mode(FLUSH_DENORMALS)
    carry = space.carry[0]
    if stages & TRUNK:
        carry[0] = 1.0
        for index in range(layout.trunk_blocks):
            block = layout.blocks[index]
            descend_block(layout, block, source, carry, carry[block.carry :])
    while stages & LEAVES:
        ticket = layout.first_task + fetch_and_add(space.progress, TAKEN, 1)
        if ticket >= layout.end_task:
            break
        task = layout.tasks[ticket]
        for index in range(task.first_block, task.end_block):
            descend_block(layout, layout.blocks[index], source, carry, space.work[thread, 0])
    swap_float_mode(mode)


@kernel
def walk_up(layout: Layout, feed: Any, sink: Any, space: Space, stages: int, thread: int) -> None:
    """Leaves the root's total in `space.carry[:, 0]`."""
    mode = swap_float_mode(FLUSH_DENORMALS)
    if stages & LEAVES and thread == 0:
        for quantity in range(len(space.carry)):
            clear(space.carry[quantity], space.carry.shape[1])
    while stages & LEAVES:
        ticket = layout.first_task + fetch_and_add(space.progress, TAKEN, 1)
        if ticket >= layout.end_task:
            break
        _rise_task(layout, layout.tasks[ticket], feed, sink, space, thread)
        fetch_and_add(space.progress, DONE + ticket, 1)
        if thread == 0:  # while the other threads work
            _merge_tasks(layout, space, False)
    if stages & TRUNK:
        _merge_tasks(layout, space, True)
        _rise_trunk(layout, feed, sink, space)
    swap_float_mode(mode)


@inner
def descend_block(layout: Layout, block: Any, source: Any, carry: Array, table: Array) -> None:
    parents = layout.parent_signals[block.first_signal :]
    for line in range(block.lines):
        row = layout.line_rows[block.first_line + line]
        above, entry = (
            carry[block.parent_carry + row * block.parent_width :],
            table[line * block.width :],
        )
        store(entry, block.width - LANES, 0.0)
        for signal in range(block.signals):
            entry[signal] = above[parents[signal]]
    for index in range(block.first_node, block.end_node):
        node = _first_infosets(block, layout.nodes[index])
        for signal in range(0, node.stride, LANES):
            source.descend(table, _shifted(node, signal))


@inner
def _rise_task(layout: Layout, task: Any, feed: Any, sink: Any, space: Space, thread: int) -> None:
    tables, spill, width = space.work[thread], space.spill, task.parent_width
    for quantity in range(len(tables)):
        clear(spill[quantity, task.spill :], task.lines * width)
    for index in range(task.first_block, task.end_block):
        block = layout.blocks[index]
        for quantity in range(len(tables)):
            clear(tables[quantity], block.rows * block.width)
        _rise_block(layout, index, feed, sink, tables, 0, thread)
        for quantity in range(len(tables)):
            for line in range(block.lines):
                start = task.spill + (block.first_line - task.first_line + line) * width
                _leave(layout, block, line, tables[quantity], spill[quantity, start:])


@inner
def _merge_tasks(layout: Layout, space: Space, all_done: bool) -> None:
    """In task order, so that the sums do not depend on which thread or rank took a task."""
    for index in range(space.progress[MERGED], layout.tasks.size):
        if not (all_done or fetch_and_add(space.progress, DONE + index, 0)):
            return
        task = layout.tasks[index]
        width = task.parent_width
        for quantity in range(len(space.carry)):
            carry, spill = space.carry[quantity], space.spill[quantity, task.spill :]
            for line in range(task.lines):
                above = task.parent_carry + layout.line_rows[task.first_line + line] * width
                for signal in range(0, width, LANES):
                    add(carry, above + signal, load(spill, line * width + signal))
        space.progress[MERGED] = index + 1


@inner
def _rise_trunk(layout: Layout, feed: Any, sink: Any, space: Space) -> None:
    for index in range(layout.trunk_blocks - 1, -1, -1):
        block = layout.blocks[index]
        _rise_block(layout, index, feed, sink, space.carry, block.carry, 0)
        for quantity in range(len(space.carry)):
            carry = space.carry[quantity]
            for line in range(block.lines):
                row = layout.line_rows[block.first_line + line]
                above = carry[block.parent_carry + row * block.parent_width :]
                _leave(layout, block, line, carry[block.carry :], above)


@inner
def _rise_block(
    layout: Layout, index: int, feed: Any, sink: Any, tables: Array, start: int, thread: int
) -> None:
    block = layout.blocks[index]
    table, extra = tables[0, start:], tables[-1, start:]
    feed.supply(table, layout, index, thread, sink[0])
    for number in range(block.end_node - 1, block.first_node - 1, -1):
        node = _first_infosets(block, layout.nodes[number])
        for signal in range(0, node.stride, LANES):
            sink.rise(table, extra, _shifted(node, signal))


@inner
def _leave(layout: Layout, block: Any, line: int, table: Array, above: Array) -> None:
    parents, entry = layout.parent_signals[block.first_signal :], table[line * block.width :]
    for signal in range(block.signals):
        above[parents[signal]] += entry[signal]


@inner
def _first_infosets(block: Any, node: Any) -> Infosets:
    width = block.width
    return Infosets(node.row * width, width, node.actions, node.parent_row * width, block.origin)


@inner
def _shifted(node: Infosets, signal: int) -> Infosets:
    return Infosets(
        node.first + signal, node.stride, node.actions, node.parent + signal, node.origin
    )
