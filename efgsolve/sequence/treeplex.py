"""A player's sequence-form strategies, laid out for the walks of `kernels.walk`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, Stream, aligned_zeros
from efgsolve.core.threads import on_threads
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.kernels.simd.vectors import dot, mix
from efgsolve.kernels.treeplex.strategies import BestResponse, Gradient, Play
from efgsolve.sequence.blocks import Part, padded
from efgsolve.sequence.prox import EntropyProx, EuclideanProx
from efgsolve.sequence.walker import Walker


class Treeplex:
    """A `Domain`. The stored order of sequences is by block, then row, then signal."""

    def __init__(self, part: Part) -> None:
        layout, _, self.starts, self.dimension, ranks = part
        self.layout = layout
        self.ranks = ranks
        self.walker = Walker(layout, ranks)
        blocks = layout.blocks
        ends = blocks["origin"] + blocks["rows"] * blocks["width"]
        self.entries = int(ends[-1])
        self.trunk_entries = int(ends[layout.trunk_blocks - 1])
        # Every rank has room for the trunk, but only the first rank's entries there count.
        self._first_own_block = layout.trunk_blocks if ranks.index else 0
        self._first_own_entry = self.trunk_entries if ranks.index else 0
        self._sums = np.zeros(LANES)

    @staticmethod
    def from_infosets(parents: Array, action_counts: Array) -> Treeplex:
        from efgsolve.sequence.levels import LevelTreeplex

        return LevelTreeplex(np.asarray(parents, np.int64), np.asarray(action_counts, np.int64))

    def vector(self, dtype: DTypeLike) -> Array:
        return aligned_zeros(self.entries, dtype)

    def uniform(self, dtype: DTypeLike) -> Array:
        return self.realise(self.vector(dtype))

    def realise(self, weights: Array) -> Array:
        """Replace weights with the sequence-form strategy that they stand for."""
        self.walker.down(Play(weights, weights, 1.0), weights.dtype)
        return weights

    def mix(self, out: Array, a: float, first: Array, b: float, second: Array) -> None:
        if (threads := self.walker.threads()) == 1:
            return mix(out, float(a), first, float(b), second)
        share = padded(-(-self.entries // threads))

        def mix_share(thread: int) -> None:
            part = slice(thread * share, (thread + 1) * share)
            mix(out[part], float(a), first[part], float(b), second[part])

        on_threads(mix_share, threads)

    def dot(self, first: Array, second: Array) -> float:
        own = self._first_own_entry
        return self.ranks.agree(
            sum(self.ranks.everyones(dot(first[own:], second[own:], self._sums)))
        )

    def largest(self, vector: Array) -> float:
        own = vector[self._first_own_entry :]
        return max(self.ranks.everyones(float(own.max(initial=-np.inf))))

    def noise(self, dtype: DTypeLike) -> Array:
        vector = self.vector(dtype)
        for start, table in zip(self.starts, self._tables(vector), strict=True):
            table[...] = np.random.default_rng(start).standard_normal(table.shape)
        return vector

    def best_response(self, gradient: Array, out: Array | None = None) -> float:
        choice = gradient[:0] if out is None else out
        value = self.walker.up(Gradient(gradient, 1.0), BestResponse(choice), gradient.dtype)
        if out is not None:
            self.realise(out)
        return value

    def entropy(self, payoff_mass: Array | None, dtype: DTypeLike) -> EntropyProx:
        return EntropyProx(self, payoff_mass, dtype)

    def euclidean(self, steps: Array | None, dtype: DTypeLike) -> EuclideanProx:
        return EuclideanProx(self, steps, dtype)

    def pack(self, vector: Array) -> Stream:
        return self._stream(vector, lambda table, block: table)

    def probabilities(self, weights: Array) -> Stream:
        """The behavioural strategy that weights stand for, in the stored order."""
        return self._stream(weights, self._normalised)

    def unpack(self, packed: Array, out: Array) -> None:
        for start, table in zip(self.starts, self._tables(out), strict=True):
            table[...] = packed[start : start + table.size].reshape(table.shape)

    def slots(self) -> Array:
        """Where a vector keeps each sequence of the stored order."""
        return self.slots_of(np.arange(self.dimension))

    def slots_of(self, sequences: Array) -> Array:
        index = np.searchsorted(self.starts, sequences, side="right") - 1
        blocks = self.layout.blocks
        rows, signals = np.divmod(sequences - self.starts[index], blocks["signals"][index])
        rows += blocks["lines"][index]
        return blocks["origin"][index] + rows * blocks["width"][index] + signals

    def infosets(self) -> tuple[Array, Array]:
        """Each infoset's parent sequence, and each sequence's infoset (-1 for the empty one)."""
        parents, owners, count = [], [], -1  # the root block's infoset is no player's
        for block, table in zip(self.layout.blocks, self.sequence_tables(), strict=True):
            nodes = self._nodes(block)
            parents.append(table[nodes["parent_row"]].ravel())
            numbers = count + np.arange(parents[-1].size).reshape(nodes.size, block["signals"])
            owners.append(numbers.repeat(nodes["actions"], axis=0).ravel())
            count += numbers.size
        return np.concatenate(parents)[1:], np.concatenate(owners)

    def sequence_tables(self) -> Iterator[Array]:
        """For each block, the stored place of the sequence at every row and signal."""
        layout = self.layout
        carry = np.zeros(self.walker.carry_size, np.int64)
        for index, (block, start) in enumerate(zip(layout.blocks, self.starts, strict=True)):
            signals, lines = block["signals"], block["lines"]
            table = np.zeros((block["rows"], block["width"]), np.int64)
            above = layout.line_rows[block["first_line"] :][:lines, None] * block["parent_width"]
            above = above + layout.parent_signals[block["first_signal"] :][:signals]
            table[:lines, :signals] = carry[block["parent_carry"] + above]
            actions = table[lines:, :signals]
            actions[...] = start + np.arange(actions.size).reshape(actions.shape)
            if index < layout.trunk_blocks:
                carry[block["carry"] :][: table.size] = table.ravel()
            yield table[:, :signals]

    def _nodes(self, block: Any) -> Array:
        return self.layout.nodes[block["first_node"] : block["end_node"]]

    def _tables(self, vector: Array) -> Iterator[Array]:
        """Views of each block's action rows, without padding."""
        fields = ["origin", "signals", "width", "lines", "rows"]
        for origin, signals, width, lines, rows in self.layout.blocks[fields].tolist():
            actions = vector[origin + lines * width : origin + rows * width]
            yield actions.reshape(rows - lines, width)[:, :signals]

    def _stream(self, vector: Array, convert: Any) -> Stream:
        def pieces() -> Iterator[Array]:
            for index, table in enumerate(self._tables(vector)):
                if index >= self._first_own_block and table.size:
                    yield convert(table, self.layout.blocks[index]).ravel()

        return Stream(self.dimension, vector.dtype, lambda: self.ranks.collect(pieces()))

    def _normalised(self, table: Array, block: Any) -> Array:
        nodes = self._nodes(block)
        rows, actions = nodes["row"] - block["lines"], nodes["actions"]
        weights = np.maximum(table, 0)
        totals = np.add.reduceat(weights, rows).repeat(actions, axis=0)
        uniform = np.broadcast_to(1 / actions.repeat(actions)[:, None], table.shape)
        return np.divide(weights, totals, out=uniform.astype(table.dtype), where=totals > 0)
