"""Runs kernels on one player's vectors: on this process's threads, and across processes.

The first process alone walks the trunk. Copies that each process updated would drift apart. The
others' vectors have room for the trunk, but their entries there mean nothing.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.core.threads import on_threads, thread_count
from efgsolve.kernels.compile import specialised
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.kernels.simd.vectors import dot, mix
from efgsolve.kernels.treeplex import walk as walks
from efgsolve.kernels.treeplex.strategies import Play
from efgsolve.kernels.treeplex.walk import DONE, LEAVES, ROOT, TRUNK, VALUES, Scratch
from efgsolve.sequence.blocks import padded
from efgsolve.sequence.locks import Locks
from efgsolve.sequence.order import Sequences

FEW_CELLS = 100_000  # in a trunk whose scratch memory may stay for each precision
ENTRIES_PER_THREAD = 100_000  # with less to do, a thread costs more to wake than it saves

Walk = Callable[..., None]  # compiled for records of certain types


class Walker:
    """Holds the scratch memory of walks, so it must not be shared between solves."""

    def __init__(self, sequences: Sequences, locks: Locks | None = None) -> None:
        self.sequences = sequences
        self.locks = locks
        self.layout = layout = sequences.layout
        self.processes = sequences.part.processes
        own_tasks = layout.end_task - layout.first_task
        worth_waking = int(sequences.part.leaf_cells.sum()) // ENTRIES_PER_THREAD
        self.threads = max(1, min(thread_count(), own_tasks, worth_waking))
        self._is_alone = self.threads == 1 and self.processes.count == 1
        self._sum_cells = sequences.part.sum_cells
        if self._is_alone:  # each task's sums are merged at once, so all can use the same cells
            self.layout = layout._replace(tasks=(tasks := layout.tasks.copy()))
            tasks["first_sum"] = 0
            self._sum_cells = int((tasks["lines"] * tasks["parent_width"]).max(initial=0))
        self._own = slice(sequences.trunk_entries if self.processes.index else 0, None)
        self._lane_sums = np.zeros(LANES)
        self._scratch: dict[tuple[Any, ...], Scratch] = {}
        self._mixes: dict[tuple[Any, ...], Walk] = {}
        self._walks: dict[tuple[Any, ...], tuple[Walk, Scratch]] = {}

    def vector(self, dtype: DTypeLike) -> Array:
        return aligned_zeros(self.sequences.entries, dtype)

    def uniform(self, dtype: DTypeLike) -> Array:
        weights = self.impose_locks(self.vector(dtype))
        return self.realise(weights, out=weights)

    def impose_locks(self, weights: Array, squared: bool = False) -> Array:
        if self.locks:
            self.locks.impose(weights, squared)
        return weights

    def realise(self, weights: Array, out: Array) -> Array:
        """The sequence-form strategy of `weights`. `out` is finite, and may be `weights`."""
        self.down(Play(weights, out, 1.0), out.dtype)  # an average that is all new
        return out

    def mix(self, out: Array, a: float, first: Array, b: float, second: Array) -> None:
        if (code := self._mixes.get(key := (out.dtype, first.dtype, second.dtype))) is None:
            code = self._mixes[key] = specialised(mix, out, 0.0, first, 0.0, second)
        if self.threads == 1:
            code(out, a, first, b, second)
            return
        length = padded(-(-out.size // self.threads))

        def mix_part(thread: int) -> None:
            part = slice(thread * length, (thread + 1) * length)
            code(out[part], a, first[part], b, second[part])

        on_threads(mix_part, self.threads)

    def dot(self, first: Array, second: Array) -> float:
        own = dot(first[self._own], second[self._own], self._lane_sums)
        return self.processes.agree(sum(self.processes.from_each(own)))

    def largest(self, vector: Array) -> float:
        return max(self.processes.from_each(float(vector[self._own].max(initial=-np.inf))))

    def down(self, source: Any, dtype: DTypeLike) -> None:
        walk, scratch = self._down_walk(source, dtype)
        scratch.progress.fill(0)
        if self._is_alone:
            walk(self.layout, source, scratch, TRUNK | LEAVES, 0)
            return
        self.down_trunk(source, dtype)
        on_threads(lambda thread: walk(self.layout, source, scratch, LEAVES, thread), self.threads)

    def down_trunk(self, source: Any, dtype: DTypeLike) -> Array:
        """The trunk's cells, good until this player's next walk."""
        walk, scratch = self._down_walk(source, dtype)
        if self.processes.index == 0:
            walk(self.layout, source, scratch, TRUNK, 0)
        trunk = scratch.trunk[VALUES]
        self.processes.broadcast(trunk)
        return trunk

    def up(self, feed: Any, sink: Any, dtype: DTypeLike, quantities: int = 1) -> float:
        """The value at the root. A sink that makes choices, and so can `hold`, obeys the locks."""
        if self.locks and hasattr(sink, "hold"):
            sink = self.locks.around(sink)
        key = dtype, feed.dtype, sink.dtype
        known = self._walks.get(key)
        walk, scratch = known or self._prepare(key, walks.walk_up, dtype, quantities, feed, sink)
        scratch.progress.fill(0)
        if self._is_alone:
            walk(self.layout, feed, sink, scratch, LEAVES | TRUNK, 0)
            return scratch.trunk.item(VALUES, ROOT)
        arguments = self.layout, feed, sink, scratch
        on_threads(lambda thread: walk(*arguments, LEAVES, thread), self.threads)
        for sums in scratch.task_sums:
            self.processes.gather(sums, self.sequences.part.first_sums)
        if self.processes.index == 0:
            walk(*arguments, TRUNK, 0)
        return self.processes.agree(scratch.trunk.item(VALUES, ROOT))

    def _down_walk(self, source: Any, dtype: DTypeLike) -> tuple[Walk, Scratch]:
        key = dtype, source.dtype
        return self._walks.get(key) or self._prepare(key, walks.walk_down, dtype, 1, source)

    def _prepare(
        self, key: Any, walk: Any, dtype: DTypeLike, quantities: int, *records: Any
    ) -> tuple[Walk, Scratch]:
        scratch = self._scratch_for(np.dtype(dtype), quantities)
        self._walks[key] = specialised(walk, self.layout, *records, scratch, TRUNK, 0), scratch
        return self._walks[key]

    def _scratch_for(self, dtype: np.dtype[Any], quantities: int) -> Scratch:
        part, key = self.sequences.part, (dtype, quantities)
        if key not in self._scratch:
            if part.trunk_cells > FEW_CELLS and any(own != dtype for own, _ in self._scratch):
                self._scratch, self._walks = {}, {}  # a solve changes precision only to certify
            self._scratch[key] = Scratch(
                trunk=aligned_zeros((quantities, part.trunk_cells), dtype),
                leaf=aligned_zeros((self.threads, quantities, part.largest_leaf), dtype),
                task_sums=aligned_zeros((quantities, self._sum_cells), dtype),
                progress=np.zeros(DONE + self.layout.tasks.size, np.int64),
            )
        return self._scratch[key]
