"""Assembles a treeplex's layout (see `kernels/treeplex/layout.py`) from its blocks."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from efgsolve.core.arrays import Array, starts_of
from efgsolve.core.processes import ALONE, Processes
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.kernels.treeplex.layout import BLOCK, NODE, TASK, Layout

# Tasks depend on the game alone, so that sums come out alike on any threads and processes.
LEAST_TASKS = 32
TASK_WORK = 1_000_000  # terminals times signals
NO_LEAVES = np.zeros(0, np.int64)


def padded(signals: int) -> int:
    return max(LANES, -(-signals // LANES) * LANES)


class NodeRows(NamedTuple):
    """A decision within a block. Its actions take the next free rows."""

    actions: int
    parent_row: int


class Shape(NamedTuple):
    """The rows of a block, which many blocks may share. The fields are those of `BLOCK`."""

    lines: int
    rows: int
    first_node: int
    end_node: int
    first_line: int


class Part(NamedTuple):
    """What one process holds of a treeplex: the trunk and its own leaves."""

    layout: Layout
    numbers: Array  # of its blocks among all
    starts: Array  # of its blocks in the stored order
    dimension: int  # of the whole
    processes: Processes
    first_sums: list[int]  # where each process's tasks start among the `sum_cells`
    sum_cells: int
    trunk_cells: int
    leaf_cells: Array  # of each

    @property
    def largest_leaf(self) -> int:
        return int(self.leaf_cells.max(initial=0))


class LayoutBuilder:
    """Add parents before children, and the trunk before the leaves. Block 0 is the root."""

    ROOT_ROW = 1  # the empty sequence, as the one action of an infoset above the game

    def __init__(self) -> None:
        self._nodes: list[dict[str, int]] = []
        self._line_rows: list[int] = []
        self._parent_signals: list[Array] = []
        self._signal_count = 0
        self._blocks: list[dict[str, int]] = []
        self._parents: list[int] = []
        root = self.add_shape([0], [NodeRows(actions=1, parent_row=0)])
        self.add_block(root, self.add_signals(np.zeros(1)), parent=-1)

    def add_shape(self, line_rows: list[int], nodes: Sequence[NodeRows]) -> Shape:
        """Lines leave from these rows of the parent."""
        first_node, first_line, row = len(self._nodes), len(self._line_rows), len(line_rows)
        self._line_rows += line_rows
        for node in nodes:
            self._nodes.append({"row": row, **node._asdict()})
            row += node.actions
        return Shape(len(line_rows), row, first_node, len(self._nodes), first_line)

    def add_signals(self, parent_signals: Array) -> range:
        self._parent_signals.append(parent_signals)
        self._signal_count += parent_signals.size
        return range(self._signal_count - parent_signals.size, self._signal_count)

    def add_block(self, shape: Shape, signals: range, parent: int) -> int:
        """With parent -1, the parent signals are places among the trunk's cells."""
        count = len(signals)
        columns = {"signals": count, "width": padded(count), "first_signal": signals.start}
        self._blocks.append(shape._asdict() | columns)
        self._parents.append(parent)
        return len(self._blocks) - 1

    def finish(self, leaf_work: Array = NO_LEAVES, processes: Processes = ALONE) -> Part:
        """This process's part. The last blocks are leaves, shared out by the work of each."""
        blocks, parents = _records(self._blocks, BLOCK), np.array(self._parents)
        cells = blocks["rows"] * blocks["width"]
        blocks["trunk_start"] = LANES + starts_of(cells)  # the first lanes hold the root's cell
        blocks["parent_start"] = np.where(parents < 0, 0, blocks["trunk_start"][parents])
        blocks["parent_width"] = blocks["width"][parents]
        sequences = (blocks["rows"] - blocks["lines"]) * blocks["signals"]
        trunk = blocks.size - leaf_work.size

        tasks = _tasks(blocks, trunk, max(LEAST_TASKS, leaf_work.sum() // TASK_WORK))
        task_work = np.add.reduceat(leaf_work, tasks["first_block"] - trunk)
        first_tasks = _first_tasks(task_work, processes.count)
        first_task, end_task = first_tasks[processes.index : processes.index + 2]
        first_leaf, end_leaf = np.append(tasks["first_block"], blocks.size)[[first_task, end_task]]
        for name in "first_block", "end_block":
            tasks[name] -= first_leaf - trunk
        sum_cells = int(tasks["lines"] @ tasks["parent_width"])

        kept = np.append(np.arange(trunk), np.arange(first_leaf, end_leaf))
        blocks = blocks[kept]
        entries = (blocks["rows"] - blocks["lines"]) * blocks["width"]
        blocks["origin"] = starts_of(entries) - blocks["lines"] * blocks["width"]
        layout = Layout(
            blocks=blocks,
            nodes=_records(self._nodes, NODE),
            tasks=tasks,
            line_rows=np.array(self._line_rows, np.int64),
            parent_signals=np.concatenate(self._parent_signals, dtype=np.uint32, casting="unsafe"),
            trunk_blocks=trunk,
            first_task=first_task,
            end_task=end_task,
        )
        return Part(
            layout=layout,
            numbers=kept,
            starts=starts_of(sequences)[kept],
            dimension=int(sequences.sum()),
            processes=processes,
            first_sums=np.append(tasks["first_sum"], sum_cells)[first_tasks[:-1]].tolist(),
            sum_cells=sum_cells,
            trunk_cells=LANES + int(cells[:trunk].sum()),
            leaf_cells=cells[first_leaf:end_leaf],
        )


def _records(listed: Sequence[dict[str, Any]], dtype: np.dtype[Any]) -> Array:
    """Fields that are not given are 0."""
    records = np.zeros(len(listed), dtype)
    for name in listed[0] if listed else ():
        records[name] = [fields[name] for fields in listed]
    return records


def _tasks(blocks: Array, trunk: int, wanted: int) -> Array:
    leaves = range(trunk, blocks.size)
    length = max(1, len(leaves) // wanted)
    listed = []
    for parent_start, run in groupby(leaves, blocks["parent_start"].tolist().__getitem__):
        siblings = list(run)
        for numbers in np.array_split(siblings, max(1, len(siblings) // length)):
            members = blocks[numbers]
            first_line = members["first_line"].min()
            listed.append(
                {
                    "first_block": numbers[0],
                    "end_block": numbers[-1] + 1,
                    "first_line": first_line,
                    "lines": (members["first_line"] + members["lines"]).max() - first_line,
                    "parent_start": parent_start,
                    "parent_width": members["parent_width"][0],
                }
            )
    tasks = _records(listed, TASK)
    tasks["first_sum"] = starts_of(tasks["lines"] * tasks["parent_width"])
    return tasks


def _first_tasks(work: Array, processes: int) -> list[int]:
    """Where each process's run of tasks starts, and the last ends. They are about equal in work."""
    middles = (work.cumsum() - work / 2) / max(work.sum(), 1) * processes
    return [0, *np.searchsorted(middles, np.arange(1, processes)).tolist(), work.size]
