"""The two walks over a treeplex, down and up, on which every pass runs.

What a walk does is set by records with compiled methods.

    down    a source splits each infoset's mass among its actions   mass[a] = mass[parent] * p[a]
    up      a feed puts each sequence's own payoff in its cell, and values[a] += payoff[a]
            a sink passes each infoset's value on to its parent     values[parent] += f(values)

A walk up may carry a second quantity beside the values. `layout.py` has a picture of the cells.
"""

from typing import Any, NamedTuple

import numpy as np

from efgsolve.kernels.compile import inner, kernel, record_method, shared, subroutine
from efgsolve.kernels.records import main_vector
from efgsolve.kernels.simd.lanes import LANES, load, store
from efgsolve.kernels.simd.processor import FLUSH_DENORMALS, fetch_and_add, swap_float_mode
from efgsolve.kernels.simd.transpose import gather
from efgsolve.kernels.simd.vectors import Array, add, clear
from efgsolve.kernels.treeplex.layout import InfosetLanes, Layout

LEAVES, TRUNK = 1, 2  # the stages of a walk, as bits
ROOT = 0  # the trunk's cell above the empty sequence
VALUES = 0  # the first quantity, and on the way down the only one
TAKEN, MERGED, DONE = 0, 1, 2  # places in `Scratch.progress`

# A node's rows are too short and too many for the processor to foresee. But nodes are visited in
# order, forward on the way down and backward on the way up, and so are the leaves, always forward.
AHEAD = 4096  # entries
SMALL_BLOCK = 8 * AHEAD  # up to here it pays better to fetch the same place in the next block


class Scratch(NamedTuple):
    trunk: Array  # (quantities, cells of all trunk blocks)
    leaf: Array  # (threads, quantities, cells of the largest leaf)
    task_sums: Array  # (quantities, cells): what each task passes up to its parent block
    progress: Array  # counts of tasks TAKEN and MERGED, then from DONE on a flag for each; zeros


@record_method
def descend(source: Any, mass: Array, infosets: InfosetLanes) -> None:
    """Split the parents' mass among the actions."""


@record_method
def supply(
    feed: Any, values: Array, layout: Layout, index: int, thread: int, upcoming: Array
) -> None:
    """Add the payoffs of block `index`. The sink is about to need the vector `upcoming`."""


@record_method
def rise(sink: Any, values: Array, second: Array, infosets: InfosetLanes) -> None:
    """Take the actions' values and add to the parents'; likewise the second quantity, if any."""


@kernel
def walk_down(layout: Layout, source: Any, scratch: Scratch, stages: int, thread: int) -> None:
    """Gives the empty sequence mass 1. Any number of threads may share the LEAVES stage."""
    mode = swap_float_mode(FLUSH_DENORMALS)
    trunk = scratch.trunk[VALUES]
    if stages & TRUNK:
        trunk[ROOT] = 1.0
        for index in range(layout.trunk_blocks):
            block = layout.blocks[index]
            descend_block(layout, block, source, trunk, trunk[block.trunk_start :])
    while stages & LEAVES:
        ticket = layout.first_task + fetch_and_add(scratch.progress, TAKEN, 1)
        if ticket >= layout.end_task:
            break
        task = layout.tasks[ticket]
        for index in range(task.first_block, task.end_block):
            descend_block(layout, layout.blocks[index], source, trunk, scratch.leaf[thread, VALUES])
    swap_float_mode(mode)


@kernel
def walk_up(
    layout: Layout, feed: Any, sink: Any, scratch: Scratch, stages: int, thread: int
) -> None:
    """Leaves the whole game's value in `scratch.trunk[VALUES, ROOT]`."""
    mode = swap_float_mode(FLUSH_DENORMALS)
    trunk, leaf = scratch.trunk, scratch.leaf[thread]
    if stages & LEAVES:
        clear(leaf[VALUES], leaf.shape[1])  # each block then leaves these as it found them
        if thread == 0:
            _clear_cells(trunk, 0, trunk.shape[1])
    while stages & LEAVES:
        ticket = layout.first_task + fetch_and_add(scratch.progress, TAKEN, 1)
        if ticket >= layout.end_task:
            break
        task = layout.tasks[ticket]
        _clear_cells(scratch.task_sums, task.first_sum, task.lines * task.parent_width)
        for index in range(task.first_block, task.end_block):
            block = layout.blocks[index]
            _clear_cells(leaf[VALUES + 1 :], 0, block.rows * block.width)
            _rise_block(layout, index, feed, sink, leaf, 0, thread)
            parents = layout.parent_signals[block.first_signal :]
            _add_to_task(parents, block, task, leaf, scratch.task_sums)
            clear(leaf[VALUES], block.lines * block.width)
        fetch_and_add(scratch.progress, DONE + ticket, 1)
        if thread == 0:  # while the other threads work
            _merge_tasks(layout, scratch, False)
    if stages & TRUNK:
        _merge_tasks(layout, scratch, True)
        for index in range(layout.trunk_blocks - 1, -1, -1):
            block = layout.blocks[index]
            _rise_block(layout, index, feed, sink, trunk, block.trunk_start, 0)
            _add_to_parent(layout, block, trunk)
    swap_float_mode(mode)


@shared
def descend_block(layout: Layout, block: Any, source: Any, trunk: Array, mass: Array) -> None:
    """Fill one block's cells: its entry rows from its parent's, and the rest by the source."""
    parents = layout.parent_signals[block.first_signal :]
    whole = block.signals - block.signals % LANES
    for line in range(block.lines):
        above = trunk[_parent_row_start(layout, block, line) :]
        entry = mass[line * block.width :]
        store(entry, block.width - LANES, 0.0)  # the padding
        for signal in range(0, whole, LANES):
            store(entry, signal, gather(above, parents, signal))
        for signal in range(whole, block.signals):
            entry[signal] = above[parents[signal]]
    _descend_nodes(layout, block, source, mass)


@inner
def _descend_nodes(layout: Layout, block: Any, source: Any, mass: Array) -> None:
    for index in range(block.first_node, block.end_node):
        node = _first_infosets(block, layout.nodes[index], AHEAD)
        if node.actions == 2:  # told the count, the compiler leaves out the inner loops
            _descend_node(source, mass, node, 2)
        elif node.actions == 3:
            _descend_node(source, mass, node, 3)
        else:
            _descend_node(source, mass, node, node.actions)


@inner
def _descend_node(source: Any, mass: Array, node: InfosetLanes, actions: int) -> None:
    for signal in range(0, node.stride, LANES):
        source.descend(mass, _shifted(node, signal, actions))


@inner
def _clear_cells(cells: Array, start: int, size: int) -> None:
    for quantity in range(len(cells)):
        clear(cells[quantity, start:], size)


@shared
def _add_to_task(parents: Array, block: Any, task: Any, cells: Array, sums: Array) -> None:
    """Sum a leaf's entry rows by the parent's signals."""
    for quantity in range(len(cells)):
        for line in range(0, block.lines, 4):
            start = task.first_sum + (block.first_line - task.first_line + line) * task.parent_width
            entries, above = cells[quantity, line * block.width :], sums[quantity, start:]
            if block.lines - line >= 4:  # as with actions, a known count makes no loop
                _add_entry_rows(parents, block, 4, entries, above)
            elif block.lines - line == 1:
                _add_entry_rows(parents, block, 1, entries, above)
            else:
                _add_entry_rows(parents, block, block.lines - line, entries, above)


@shared
def _merge_tasks(layout: Layout, scratch: Scratch, all_done: bool) -> None:
    """Add finished tasks' sums to the trunk in task order, whichever thread took which."""
    for index in range(scratch.progress[MERGED], layout.tasks.size):
        if not (all_done or fetch_and_add(scratch.progress, DONE + index, 0)):
            return
        task = layout.tasks[index]
        width = task.parent_width
        for quantity in range(len(scratch.trunk)):
            trunk, sums = scratch.trunk[quantity], scratch.task_sums[quantity, task.first_sum :]
            for line in range(task.lines):
                above = task.parent_start + layout.line_rows[task.first_line + line] * width
                for signal in range(0, width, LANES):
                    add(trunk, above + signal, load(sums, line * width + signal))
        scratch.progress[MERGED] = index + 1


@inner
def _add_to_parent(layout: Layout, block: Any, trunk: Array) -> None:
    """The same as `_add_to_task`, for a block of the trunk."""
    for quantity in range(len(trunk)):
        for line in range(block.lines):
            above = trunk[quantity, _parent_row_start(layout, block, line) :]
            entry = trunk[quantity, block.trunk_start + line * block.width :]
            _add_entry_rows(layout.parent_signals[block.first_signal :], block, 1, entry, above)


@subroutine
def _rise_block(
    layout: Layout, index: int, feed: Any, sink: Any, cells: Array, start: int, thread: int
) -> None:
    """The block's cells begin at `cells[:, start]`. Its values end up in its entry rows."""
    block = layout.blocks[index]
    values, second = cells[VALUES, start:], cells[len(cells) - 1, start:]
    feed.supply(values, layout, index, thread, main_vector(sink))
    _rise_nodes(layout.nodes, block, sink, values, second)


@shared
def _rise_nodes(nodes: Array, block: Any, sink: Any, values: Array, second: Array) -> None:
    for number in range(block.end_node - 1, block.first_node - 1, -1):
        node = _first_infosets(block, nodes[number], -AHEAD)
        if node.actions == 2:
            _rise_node(sink, values, second, node, 2)
        elif node.actions == 3:
            _rise_node(sink, values, second, node, 3)
        else:
            _rise_node(sink, values, second, node, node.actions)


@inner
def _rise_node(sink: Any, values: Array, second: Array, node: InfosetLanes, actions: int) -> None:
    for signal in range(0, node.stride, LANES):
        sink.rise(values, second, _shifted(node, signal, actions))
        for action in range(actions):  # for the next block, while it costs nothing
            store(values, node.first + signal + action * node.stride, 0.0)


@inner
def _parent_row_start(layout: Layout, block: Any, line: int) -> int:
    """Among the trunk's cells, the first of the row that a line into this block leaves from."""
    return block.parent_start + layout.line_rows[block.first_line + line] * block.parent_width


@inner
def _add_entry_rows(parents: Array, block: Any, lines: int, entries: Array, above: Array) -> None:
    """`above[line, parent signal] += entries[line, signal]`, for a few lines at a time."""
    width, parent_width = block.width, block.parent_width
    for signal in range(block.signals):
        parent = parents[signal]
        for line in range(lines):
            entry = entries[np.uint64(line * width + signal)]
            above[np.uint64(line * parent_width + parent)] += entry


@inner
def _first_infosets(block: Any, node: Any, ahead: int) -> InfosetLanes:
    width = block.width
    entries = (block.rows - block.lines) * width
    return InfosetLanes(
        first=node.row * width,
        stride=width,
        actions=node.actions,
        parent=node.parent_row * width,
        origin=block.origin,
        ahead=entries if entries <= SMALL_BLOCK else ahead,
    )


@inner
def _shifted(node: InfosetLanes, signal: int, actions: int) -> InfosetLanes:
    return InfosetLanes(
        first=node.first + signal,
        stride=node.stride,
        actions=actions,
        parent=node.parent + signal,
        origin=node.origin,
        ahead=node.ahead,
    )
