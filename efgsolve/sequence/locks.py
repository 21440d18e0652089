"""One player's locked infosets, laid out for `kernels/treeplex/locks.py`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.kernels.treeplex.locks import Locked
from efgsolve.sequence.order import Sequences


class Locks:
    """Each entry has places (actions, infosets) in the stored order, and their probabilities.

    A later entry overrules an earlier one.
    """

    def __init__(self, sequences: Sequences, entries: Iterable[tuple[Array, Array]]) -> None:
        # Pages of zeros take no memory, and the flags keep the walks off them.
        self._fixed = aligned_zeros(sequences.entries, np.float64)
        self._flags = np.zeros(sequences.entries // LANES, np.bool_)
        listed = [np.zeros(0, np.int64)]
        for places, probabilities in entries:
            held = sequences.holds(places[0])
            places, probabilities = places[:, held], np.broadcast_to(probabilities, places.shape)
            slots = sequences.slots_of(places)
            self._fixed[slots] = probabilities[:, held]
            self._flags[slots[0] // LANES] = True
            listed.append(places.ravel())
        self.places = np.unique(np.concatenate(listed))  # of the sequences that this process holds
        self._slots = sequences.slots_of(self.places)
        self.probabilities = self._fixed[self._slots]

    def around(self, sink: Any) -> Locked:
        return Locked(sink, self._fixed, self._flags)

    def impose(self, weights: Array, squared: bool) -> None:
        weights[self._slots] = np.sqrt(self.probabilities) if squared else self.probabilities

    def are_kept_by(self, stored: Array) -> bool:
        """Whether probabilities in the stored order agree with the locks, as tables round them."""
        return bool(np.allclose(stored[self.places], self.probabilities, rtol=0, atol=1e-3))
