"""Where each of a player's sequences lies: in a vector, and in the stored order.

The stored order is by block, then row, then signal, without padding. It is the same on any
processes, whereas a vector holds only one process's blocks.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array, Stream
from efgsolve.kernels.simd.half import as_floats, as_stored
from efgsolve.sequence.blocks import Part

WIDE = 256  # signals from which adding whole rows beats `reduceat`, which goes column by column


class Sequences:
    """Never changes, so any number of solves may share it."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.layout = layout = part.layout
        self.dimension = part.dimension
        ends = layout.blocks["origin"] + layout.blocks["rows"] * layout.blocks["width"]
        self.entries = int(ends[-1])
        self.trunk_entries = int(ends[layout.trunk_blocks - 1])

    def pack(self, vector: Array) -> Stream:
        return self._stream(vector, lambda actions, block: actions)

    def probabilities(self, weights: Array) -> Stream:
        """The behavioural strategy that weights stand for, in the stored order."""
        return self._stream(weights, self._normalised)

    def unpack(self, packed: Array, out: Array) -> None:
        for start, actions in zip(self.part.starts, self.action_rows(out), strict=True):
            own = packed[start : start + actions.size].reshape(actions.shape)
            actions[...] = as_stored(own, out.dtype)

    def slots(self) -> Array:
        """Where a vector keeps each sequence of the stored order."""
        return self.slots_of(np.arange(self.dimension))

    def slots_of(self, sequences: Array) -> Array:
        blocks, starts = self.layout.blocks, self.part.starts
        index = np.searchsorted(starts, sequences, side="right") - 1
        rows, signals = np.divmod(sequences - starts[index], blocks["signals"][index])
        rows += blocks["lines"][index]
        return blocks["origin"][index] + rows * blocks["width"][index] + signals

    def holds(self, sequences: Array) -> Array:
        """Whether each is in one of this process's blocks."""
        blocks, starts = self.layout.blocks, self.part.starts
        ends = starts + (blocks["rows"] - blocks["lines"]) * blocks["signals"]
        return sequences < ends[np.searchsorted(starts, sequences, side="right") - 1]

    def infosets(self) -> tuple[Array, Array]:
        """Each infoset's parent sequence, and each sequence's infoset (-1 for the empty one)."""
        parents, owners, count = [], [], -1  # the root block's infoset is no player's
        for block, sequences in zip(self.layout.blocks, self.by_block(), strict=True):
            nodes = self._nodes(block)
            parents.append(sequences[nodes["parent_row"]].ravel())
            numbers = count + np.arange(parents[-1].size).reshape(nodes.size, block["signals"])
            owners.append(numbers.repeat(nodes["actions"], axis=0).ravel())
            count += numbers.size
        return np.concatenate(parents)[1:], np.concatenate(owners)

    def infoset_masses(self, strategy: Array) -> Array:
        """For each sequence, the mass of its infoset. `strategy` may end after any block."""
        masses = np.zeros_like(strategy)
        blocks = zip(self.layout.blocks, *map(self.action_rows, (strategy, masses)), strict=False)
        for block, actions, out in blocks:
            if actions.size:
                out[...] = self._infoset_sums(actions, block)
        return masses

    def by_block(self) -> Iterator[Array]:
        """For each block, (rows, signals) places in the stored order; entry rows included."""
        layout = self.layout
        trunk = np.zeros(self.part.trunk_cells, np.int64)
        for index, (block, start) in enumerate(zip(layout.blocks, self.part.starts, strict=True)):
            signals, lines = block["signals"], block["lines"]
            cells = np.zeros((block["rows"], block["width"]), np.int64)
            above = layout.line_rows[block["first_line"] :][:lines, None] * block["parent_width"]
            above = above + layout.parent_signals[block["first_signal"] :][:signals]
            cells[:lines, :signals] = trunk[block["parent_start"] + above]
            actions = cells[lines:, :signals]
            actions[...] = start + np.arange(actions.size).reshape(actions.shape)
            if index < layout.trunk_blocks:
                trunk[block["trunk_start"] :][: cells.size] = cells.ravel()
            yield cells[:, :signals]

    def action_rows(self, vector: Array) -> Iterator[Array]:
        """Each block's part of a vector, as a view (action rows, signals), as far as it goes."""
        fields = ["origin", "signals", "width", "lines", "rows"]
        for origin, signals, width, lines, rows in self.layout.blocks[fields].tolist():
            if origin + rows * width > vector.size:
                return
            actions = vector[origin + lines * width : origin + rows * width]
            yield actions.reshape(rows - lines, width)[:, :signals]

    def _nodes(self, block: Any) -> Array:
        return self.layout.nodes[block["first_node"] : block["end_node"]]

    def _stream(self, vector: Array, convert: Callable[[Array, Any], Array]) -> Stream:
        processes = self.part.processes
        first_own = self.layout.trunk_blocks if processes.index else 0

        def pieces() -> Iterator[Array]:
            for index, actions in enumerate(self.action_rows(vector)):
                if index >= first_own and actions.size:
                    yield convert(as_floats(actions), self.layout.blocks[index]).ravel()

        dtype = as_floats(vector[:0]).dtype
        return Stream(self.dimension, dtype, lambda: processes.collect(pieces()))

    def _infoset_sums(self, actions: Array, block: Any) -> Array:
        nodes = self._nodes(block)
        counts, firsts = nodes["actions"], nodes["row"] - block["lines"]
        if actions.shape[1] < WIDE:
            return np.add.reduceat(actions, firsts).repeat(counts, axis=0)
        sums = actions[firsts]
        for action in range(1, counts.max()):
            sums[counts > action] += actions[firsts[counts > action] + action]
        return sums.repeat(counts, axis=0)

    def _normalised(self, weights: Array, block: Any) -> Array:
        positive = np.maximum(weights, 0)
        if not (totals := self._infoset_sums(positive, block)).all():
            positive += totals == 0  # uniform, where there are no weights
            totals = self._infoset_sums(positive, block)
        return np.divide(positive, totals, out=totals)
