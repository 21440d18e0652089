"""Assembles a treeplex's layout from its blocks."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.kernels.lanes import LANES
from efgsolve.kernels.walk import BLOCK, NODE, TASK, Layout

TASKS = 32  # at least, where there are leaves enough: the sums must not depend on the threads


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

    def finish(self, trunk_blocks: int, leaves: slice = slice(None)) -> tuple[Layout, Array, int]:
        """The layout of the trunk and these leaves, their stored places, and the dimension."""
        blocks, parents = np.array(self._blocks, BLOCK), np.array(self._parents)
        blocks["carry"] = LANES + starts_of(blocks["rows"] * blocks["width"])
        blocks["parent_carry"] = np.where(parents < 0, 0, blocks["carry"][parents])
        blocks["parent_width"] = blocks["width"][parents]
        sequences = (blocks["rows"] - blocks["lines"]) * blocks["signals"]
        kept = np.r_[:trunk_blocks, np.arange(trunk_blocks, blocks.size)[leaves]]
        blocks = blocks[kept]
        entries = (blocks["rows"] - blocks["lines"]) * blocks["width"]
        blocks["origin"] = starts_of(entries) - blocks["lines"] * blocks["width"]
        layout = Layout(
            blocks,
            np.array(self._nodes, NODE),
            _tasks(blocks, trunk_blocks),
            np.array(self._line_rows, np.int64),
            np.concatenate(self._parent_signals),
            trunk_blocks,
        )
        return layout, starts_of(sequences)[kept], int(sequences.sum())


def starts_of(sizes: Array) -> Array:
    return np.cumsum(sizes) - sizes


def _tasks(blocks: Array, trunk_blocks: int) -> Array:
    leaves = range(trunk_blocks, blocks.size)
    length = max(1, len(leaves) // TASKS)
    tasks, spill = [], 0
    for _, run in groupby(leaves, blocks["parent_carry"].tolist().__getitem__):
        siblings = list(run)
        for part in np.array_split(siblings, max(1, len(siblings) // length)):
            members = blocks[part]
            first_line = members["first_line"].min()
            lines = (members["first_line"] + members["lines"]).max() - first_line
            tasks.append((part[0], part[-1] + 1, first_line, lines, spill))
            spill += lines * members["parent_width"][0]
    return np.array(tasks, TASK)
