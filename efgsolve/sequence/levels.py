"""The sequences of any game tree: infosets of one depth and action count make a block."""

import numpy as np

from efgsolve.core.arrays import Array, Stream, starts_of
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.sequence.blocks import LayoutBuilder, NodeRows, padded
from efgsolve.sequence.order import Sequences


class LevelSequences(Sequences):
    """Sequence 0 is the empty one, and each infoset in turn owns the next `action_counts[i]`.

    That numbering is the stored order. An infoset's parent belongs to an earlier infoset.
    """

    def __init__(self, parents: Array, action_counts: Array) -> None:
        parents, action_counts = (np.asarray(each, np.int64) for each in (parents, action_counts))
        self._parents = parents
        self._owners = np.r_[-1, np.arange(parents.size).repeat(action_counts)]
        first_sequences = 1 + starts_of(action_counts)
        builder = LayoutBuilder()
        places = np.full(self._owners.size, LANES + builder.ROOT_ROW * LANES)  # in the trunk
        block_start, order = places[0] + LANES, [np.zeros(1, np.int64)]
        for members in _levels(self._owners[parents], action_counts):
            actions, width = int(action_counts[members[0]]), padded(members.size)
            shape = builder.add_shape([0], [NodeRows(actions, parent_row=0)])
            builder.add_block(shape, builder.add_signals(places[parents[members]]), parent=-1)
            rows = np.arange(actions)[:, None]
            sequences = first_sequences[members] + rows
            places[sequences] = block_start + (1 + rows) * width + np.arange(members.size)
            block_start += shape.rows * width
            order.append(sequences.ravel())
        super().__init__(builder.finish())
        self._order = np.concatenate(order)
        self._slots = self._renumbered(super().pack(np.arange(self.entries))).whole()

    def pack(self, vector: Array) -> Stream:
        return Stream(self.dimension, vector.dtype, lambda: iter([vector[self._slots]]))

    def probabilities(self, weights: Array) -> Stream:
        return self._renumbered(super().probabilities(weights))

    def unpack(self, packed: Array, out: Array) -> None:
        out[self._slots] = packed

    def slots_of(self, sequences: Array) -> Array:
        return self._slots[sequences]

    def infosets(self) -> tuple[Array, Array]:
        return self._parents, self._owners

    def _renumbered(self, by_block: Stream) -> Stream:
        stored = np.empty(self.dimension, by_block.dtype)
        stored[self._order] = by_block.whole()
        return Stream(stored.size, stored.dtype, lambda: iter([stored]))


def _levels(parent_infosets: Array, action_counts: Array) -> list[Array]:
    """The infosets of each block, shallowest first."""
    depths = [0] * (parent_infosets.size + 1)  # the last stands for the empty sequence's -1
    for infoset, parent in enumerate(parent_infosets.tolist()):
        depths[infoset] = depths[parent] + 1
    keys = np.array(depths[:-1], np.int64) * (action_counts.max(initial=0) + 1) + action_counts
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if order.size else []
