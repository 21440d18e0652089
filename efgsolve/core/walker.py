"""Runs the walks of one treeplex on this process's threads, and across ranks."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.core.ranks import Ranks
from efgsolve.core.threads import on_threads, thread_count
from efgsolve.kernels.lanes import LANES
from efgsolve.kernels.walk import LEAVES, TRUNK, Layout, Space, walk_down, walk_up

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

    def threads(self) -> int:
        return 1 if self._useful_threads == 1 else min(self._useful_threads, thread_count())

    def down(self, source: Any, dtype: DTypeLike) -> None:
        threads = self.threads()
        space = self._space(dtype, 1, threads)
        if threads == 1:
            walk_down(self.layout, source, space, TRUNK | LEAVES, 0)
            return
        walk_down(self.layout, source, space, TRUNK, 0)
        on_threads(lambda thread: walk_down(self.layout, source, space, LEAVES, thread), threads)

    def down_trunk(self, source: Any, dtype: DTypeLike) -> Array:
        """The trunk's tables, good until this treeplex's next walk."""
        space = self._space(dtype, 1, self.threads())
        walk_down(self.layout, source, space, TRUNK, 0)
        return space.carry[0]

    def up(self, feed: Any, sink: Any, dtype: DTypeLike, quantities: int = 1) -> float:
        """The value at the root."""
        layout, threads = self.layout, self.threads()
        space = self._space(dtype, quantities, threads)
        if threads == 1 and self.ranks.count == 1:
            walk_up(layout, feed, sink, space, LEAVES | TRUNK, 0)
        else:
            on_threads(lambda thread: walk_up(layout, feed, sink, space, LEAVES, thread), threads)
            for sums in space.spill:
                self.ranks.exchange(sums, self._spill_starts)
            walk_up(layout, feed, sink, space, TRUNK, 0)
        return space.carry.item(0)

    def _space(self, dtype: DTypeLike, quantities: int, threads: int) -> Space:
        key = (dtype, quantities, threads)
        if (space := self._spaces.get(key)) is None:
            space = self._spaces[key] = Space(
                aligned_zeros((quantities, self.carry_size), dtype),
                aligned_zeros((threads, quantities, self.work_size), dtype),
                aligned_zeros((quantities, self.spill_size), dtype),
                np.zeros(1, np.int64),
            )
        space.tickets[0] = self.layout.first_task
        return space
