"""Locks: infosets at which a player's probabilities are fixed.

Only sinks know of them. A locked infoset passes up the value of its fixed play, and the sink's
`hold` then leaves in its vectors whatever makes the next walk down play so.
"""

from typing import Any, NamedTuple

from efgsolve.kernels.compile import record_method
from efgsolve.kernels.records import works_on
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat
from efgsolve.kernels.simd.vectors import Array, put
from efgsolve.kernels.treeplex.layout import InfosetLanes


@record_method
def hold(sink: Any, entry: int, is_locked: Lanes, probability: Lanes) -> Any:
    """In the locked lanes of one action, undo `rise`.

    Returns the action's part of the second quantity there, or 0 if there is none.
    """


@works_on("inner")
class Locked(NamedTuple):
    """Sink: `inner`, but for the locked infosets."""

    inner: Any
    fixed: Array  # a vector of the probabilities, all 0 at a free infoset
    flags: Array  # (entries / LANES,) whether any of the infosets that start there is locked

    def rise(self, values: Array, second: Array, infosets: InfosetLanes) -> None:
        first, parent = infosets.origin + infosets.first, infosets.parent
        has_locks = self.flags[first // LANES]
        value, other_quantity = load(values, parent), load(second, parent)
        total = splat(self.fixed, 0.0)
        if has_locks:  # before `inner` overwrites the values
            for action in range(infosets.actions):
                probability = load(self.fixed, first + action * infosets.stride)
                own = load(values, infosets.first + action * infosets.stride)
                value += splat(values, probability * own)
                total += probability
        self.inner.rise(values, second, infosets)
        if has_locks:
            is_locked = total > 0.0
            for action in range(infosets.actions):
                entry = first + action * infosets.stride
                part = self.inner.hold(entry, is_locked, load(self.fixed, entry))
                other_quantity += splat(second, part)
            # In this order, as with one quantity both are the same cells.
            put(second, parent, is_locked, other_quantity)
            put(values, parent, is_locked, value)
