"""Runs the walks of one treeplex on this process's threads, and across ranks.

The first rank alone walks the trunk. Copies that each rank updated would drift apart.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.core.processes import Ranks
from efgsolve.core.threads import on_threads, thread_count
from efgsolve.kernels.compile import specialised
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.kernels.treeplex.walk import DONE, LEAVES, TRUNK, Layout, Space, walk_down, walk_up

ENTRIES_PER_THREAD = 100_000  # with less to do, a thread costs more to wake than it saves


class Walker:
    def __init__(self, layout: Layout, ranks: Ranks) -> None:
        self.layout = layout
        self.ranks = ranks
        blocks, tasks = layout.blocks, layout.tasks
        sizes = blocks["rows"] * blocks["width"]
        leaves = sizes[layout.trunk_blocks :]
        self.carry_size = LANES + int(sizes[: layout.trunk_blocks].sum())
        self.work_size = int(leaves.max(initial=0))
        self.spill_size = int(tasks["lines"] @ tasks["parent_width"])
        self._spill_starts = ranks.everyones(
            int(np.r_[tasks["spill"], self.spill_size][layout.first_task])
        )
        own_tasks = layout.end_task - layout.first_task
        self._useful_threads = max(1, min(own_tasks, int(leaves.sum()) // ENTRIES_PER_THREAD))
        self._spaces: dict[tuple[Any, ...], Space] = {}
        self._walks: dict[tuple[Any, ...], tuple[Callable[..., None], Space]] = {}

    def threads(self) -> int:
        return 1 if self._useful_threads == 1 else min(self._useful_threads, thread_count())

    def down(self, source: Any, dtype: DTypeLike) -> None:
        threads = self.threads()
        walk, space = self._prepared(walk_down, (source,), dtype, 1, threads)
        if threads == 1 and self.ranks.count == 1:
            walk(self.layout, source, space, TRUNK | LEAVES, 0)
            return
        self.down_trunk(source, dtype)
        on_threads(lambda thread: walk(self.layout, source, space, LEAVES, thread), threads)

    def down_trunk(self, source: Any, dtype: DTypeLike) -> Array:
        """The trunk's tables, good until this treeplex's next walk."""
        walk, space = self._prepared(walk_down, (source,), dtype, 1, self.threads())
        if self.ranks.index == 0:
            walk(self.layout, source, space, TRUNK, 0)
        self.ranks.broadcast(space.carry[0])
        return space.carry[0]

    def up(self, feed: Any, sink: Any, dtype: DTypeLike, quantities: int = 1) -> float:
        """The value at the root."""
        layout, threads = self.layout, self.threads()
        walk, space = self._prepared(walk_up, (feed, sink), dtype, quantities, threads)
        if threads == 1 and self.ranks.count == 1:
            walk(layout, feed, sink, space, LEAVES | TRUNK, 0)
        else:
            on_threads(lambda thread: walk(layout, feed, sink, space, LEAVES, thread), threads)
            for sums in space.spill:
                self.ranks.gather(sums, self._spill_starts)
            if self.ranks.index == 0:
                walk(layout, feed, sink, space, TRUNK, 0)
        return self.ranks.agree(space.carry.item(0))

    def _prepared(
        self, walk: Any, records: tuple[Any, ...], dtype: DTypeLike, quantities: int, threads: int
    ) -> tuple[Callable[..., None], Space]:
        key = (dtype, quantities, threads, *map(_kind, records))
        if (prepared := self._walks.get(key)) is None:
            space = self._space(np.dtype(dtype), quantities, threads)
            code = specialised(walk, self.layout, *records, space, TRUNK, 0)
            prepared = self._walks[key] = code, space
        prepared[1].progress.fill(0)
        return prepared

    def _space(self, dtype: np.dtype[Any], quantities: int, threads: int) -> Space:
        key = (dtype, quantities, threads)
        if key not in self._spaces:
            self._spaces[key] = Space(
                aligned_zeros((quantities, self.carry_size), dtype),
                aligned_zeros((threads, quantities, self.work_size), dtype),
                aligned_zeros((quantities, self.spill_size), dtype),
                np.zeros(DONE + self.layout.tasks.size, np.int64),
            )
        return self._spaces[key]


def _kind(record: Any) -> tuple[Any, ...]:
    """A record's class and first field, a vector or another record, settle all its types."""
    first = record[0]
    return type(record), _kind(first) if isinstance(first, tuple) else first.dtype
