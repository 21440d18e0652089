"""A player's sequence-form strategies, as the `Domain` of one solve."""

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, Stream
from efgsolve.core.domain import Prox
from efgsolve.core.lazy import imported
from efgsolve.kernels.treeplex.strategies import BestResponse, Gradient
from efgsolve.sequence.locks import Locks
from efgsolve.sequence.order import Sequences
from efgsolve.sequence.walker import Walker


class Treeplex(Walker):
    """The vectors in which the empty sequence has mass 1, and each infoset shares its parent's.

    A locked infoset does so in fixed shares.
    """

    def __init__(self, sequences: Sequences, locks: Locks | None = None) -> None:
        super().__init__(sequences, locks)
        self.dimension = sequences.dimension

    def noise(self, dtype: DTypeLike) -> Array:
        vector, sequences = self.vector(dtype), self.sequences
        for start, rows in zip(sequences.part.starts, sequences.action_rows(vector), strict=True):
            rows[...] = np.random.default_rng(start).standard_normal(rows.shape)
        return vector

    def best_response(self, gradient: Array, out: Array | None = None) -> float:
        choice = gradient[:0] if out is None else out
        value = self.up(Gradient(gradient, 1.0), BestResponse(choice), gradient.dtype)
        if out is not None:
            self.realise(out, out)
        return value

    def entropy(self, payoff_mass: Array | None, dtype: DTypeLike) -> Prox:
        return imported("sequence.prox:EntropyProx")(self, payoff_mass, dtype)

    def euclidean(self, steps: Array | None, dtype: DTypeLike) -> Prox:
        return imported("sequence.prox:EuclideanProx")(self, steps, dtype)

    def pack(self, vector: Array) -> Stream:
        return self.sequences.pack(vector)

    def unpack(self, packed: Array, out: Array) -> None:
        self.sequences.unpack(packed, out)
