"""Assembles a treeplex's layout from its blocks."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.processes import ALONE, Ranks
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.kernels.treeplex.walk import BLOCK, NODE, TASK, Layout

# Tasks depend on the game alone, so that sums come out alike on any threads and ranks.
LEAST_TASKS = 32
TASK_WORK = 1_000_000  # terminals times signals
NO_LEAVES = np.zeros(0, np.int64)


def padded(signals: int) -> int:
    return max(LANES, -(-signals // LANES) * LANES)


@dataclass(frozen=True)
class Shape:
    """The rows of a block, which many blocks may share."""

    lines: int
    rows: int
    first_node: int
    end_node: int
    first_line: int


class Part(NamedTuple):
    """What one rank holds of a treeplex: the trunk and its own leaves."""

    layout: Layout
    numbers: Array  # of its blocks among all
    starts: Array  # of its blocks in the stored order
    dimension: int  # of the whole
    ranks: Ranks


class LayoutBuilder:
    """Add parents before children, and the trunk before the leaves. Block 0 is the root."""

    ROOT_ROW = 1  # the empty sequence, as the one action of an infoset above the game

    def __init__(self) -> None:
        self._nodes: list[tuple[int, int, int]] = []
        self._line_rows: list[int] = []
        self._parent_signals: list[Array] = []
        self._signal_count = 0
        self._blocks: list[tuple[int, ...]] = []
        self._parents: list[int] = []
        self.add_block(self.add_shape([0], [(1, 0)]), self.add_signals(np.zeros(1)), -1)

    def add_shape(self, line_rows: list[int], nodes: list[tuple[int, int]]) -> Shape:
        """Lines leave from these rows of the parent; nodes are (actions, parent row)."""
        first_node, first_line, row = len(self._nodes), len(self._line_rows), len(line_rows)
        self._line_rows += line_rows
        for actions, parent_row in nodes:
            self._nodes.append((row, actions, parent_row))
            row += actions
        return Shape(len(line_rows), row, first_node, len(self._nodes), first_line)

    def add_signals(self, parent_signals: Array) -> range:
        self._parent_signals.append(parent_signals.astype(np.uint32))
        self._signal_count += parent_signals.size
        return range(self._signal_count - parent_signals.size, self._signal_count)

    def add_block(self, shape: Shape, signals: range, parent: int) -> int:
        """With parent -1, the parent signals are places in the trunk's tables."""
        sizes = (len(signals), padded(len(signals)), shape.lines, shape.rows)
        places = (shape.first_node, shape.end_node, shape.first_line, signals.start)
        self._blocks.append((0, *sizes, *places, 0, 0, 0))
        self._parents.append(parent)
        return len(self._blocks) - 1

    def finish(self, leaf_work: Array = NO_LEAVES, ranks: Ranks = ALONE) -> Part:
        """This rank's part. The last blocks are leaves, shared out by the work that each takes."""
        blocks, parents = np.array(self._blocks, BLOCK), np.array(self._parents)
        blocks["carry"] = LANES + starts_of(blocks["rows"] * blocks["width"])
        blocks["parent_carry"] = np.where(parents < 0, 0, blocks["carry"][parents])
        blocks["parent_width"] = blocks["width"][parents]
        sequences = (blocks["rows"] - blocks["lines"]) * blocks["signals"]
        trunk = blocks.size - leaf_work.size
        tasks = _tasks(blocks, trunk, max(LEAST_TASKS, leaf_work.sum() // TASK_WORK))
        first_task, end_task = _share(
            np.add.reduceat(leaf_work, tasks["first_block"] - trunk), ranks
        )
        first_leaf, end_leaf = np.r_[tasks["first_block"], blocks.size][[first_task, end_task]]
        for name in "first_block", "end_block":
            tasks[name] -= first_leaf - trunk
        kept = np.r_[:trunk, first_leaf:end_leaf]
        blocks = blocks[kept]
        entries = (blocks["rows"] - blocks["lines"]) * blocks["width"]
        blocks["origin"] = starts_of(entries) - blocks["lines"] * blocks["width"]
        nodes, line_rows = np.array(self._nodes, NODE), np.array(self._line_rows, np.int64)
        parent_signals = np.concatenate(self._parent_signals)
        layout = Layout(
            blocks, nodes, tasks, line_rows, parent_signals, trunk, first_task, end_task
        )
        return Part(layout, kept, starts_of(sequences)[kept], int(sequences.sum()), ranks)


def starts_of(sizes: Array) -> Array:
    return np.cumsum(sizes) - sizes


def _tasks(blocks: Array, trunk: int, wanted: int) -> Array:
    leaves = range(trunk, blocks.size)
    length = max(1, len(leaves) // wanted)
    tasks, spill = [], 0
    for parent, run in groupby(leaves, blocks["parent_carry"].tolist().__getitem__):
        siblings = list(run)
        for part in np.array_split(siblings, max(1, len(siblings) // length)):
            members = blocks[part]
            first_line, width = members["first_line"].min(), members["parent_width"][0]
            lines = (members["first_line"] + members["lines"]).max() - first_line
            tasks.append((part[0], part[-1] + 1, first_line, lines, spill, parent, width))
            spill += lines * width
    return np.array(tasks, TASK)


def _share(work: Array, ranks: Ranks) -> tuple[int, int]:
    """This rank's run of tasks, about equal to the others' in work."""
    middles = (work.cumsum() - work / 2) / max(work.sum(), 1) * ranks.count
    ends = [0, *np.searchsorted(middles, np.arange(1, ranks.count)).tolist(), work.size]
    return ends[ranks.index], ends[ranks.index + 1]
