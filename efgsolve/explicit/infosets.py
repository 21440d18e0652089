"""One player's infosets, with the names that the player's file gave them."""

import itertools
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from efgsolve.core.arrays import Array


@dataclass(frozen=True)
class Infosets:
    """Sequence 0 is the empty one; each infoset in turn owns the next `action_counts[i]`."""

    numbers: Array
    parents: Array  # the sequence that leads to each
    action_counts: Array
    labels: Sequence[str]
    action_labels: Sequence[str]  # of sequences 1, 2, ...

    @classmethod
    def single(cls, labels: Sequence[str]) -> "Infosets":
        return cls(np.ones(1, int), np.zeros(1, int), np.array([len(labels)]), [""], labels)

    @property
    def sequence_count(self) -> int:
        return 1 + len(self.action_labels)

    def spans(self) -> Iterator[tuple[int, str, slice]]:
        """Each infoset's number and label, and where its actions stand in `action_labels`."""
        ends = itertools.accumulate(self.action_counts.tolist(), initial=0)
        spans = itertools.starmap(slice, itertools.pairwise(ends))
        return zip(self.numbers.tolist(), self.labels, spans, strict=True)

    def probabilities(self, weights: Array) -> Array:
        """Of sequences 1, 2, ..., from a strategy's array; uniform where it has no weight."""
        owners = np.repeat(np.arange(len(self.labels)), self.action_counts)
        totals = np.bincount(owners, weights[1:])[owners]
        return np.divide(weights[1:], totals, out=1 / self.action_counts[owners], where=totals > 0)

    def arrays(self, player: int) -> dict[str, Array]:
        return {
            f"infosets{player + 1}": np.stack([self.numbers, self.parents, self.action_counts]),
            f"labels{player + 1}": pack_labels([*self.labels, *self.action_labels]),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array], player: int) -> "Infosets":
        numbers, parents, action_counts = np.array(arrays[f"infosets{player + 1}"])
        labels = unpack_labels(arrays[f"labels{player + 1}"])
        return cls(numbers, parents, action_counts, labels[: numbers.size], labels[numbers.size :])


def pack_labels(labels: Sequence[str]) -> Array:
    """JSON bytes: an array of strings would give every label the length of the longest."""
    return np.frombuffer(json.dumps(labels, separators=(",", ":")).encode(), np.uint8)


def unpack_labels(packed: Array) -> list[str]:
    return json.loads(packed.tobytes())
