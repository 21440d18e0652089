"""How often each pair of classes meets, and who wins, counted over real deals.

One matrix for each texture holds it all. `points[a, b]` is twice the weight of the deals in which a
beats b, plus that of those in which they tie; so its symmetric part is the meetings and the rest is
the wins.
"""

import functools
import itertools
import operator
import queue
from typing import TypeAlias

import numpy as np
from scipy import sparse

from efgsolve.core.arrays import Array
from efgsolve.core.memory import require_memory
from efgsolve.kernels.cards.signal_points import SignalScratch, score_signals
from efgsolve.poker.abstraction.partition import Partition
from efgsolve.poker.abstraction.recipe import Recipe
from efgsolve.poker.abstraction.store import FeatureStore, in_batches

Matrix: TypeAlias = Array | sparse.csr_array

DENSE_SHARE = 0.25  # of entries that are not zero, from which BLAS beats a sparse product


def count_points(recipe: Recipe, partition: Partition, store: FeatureStore) -> list[Matrix]:
    """The points between the last round's classes. Whole numbers add up alike in any order."""
    dealer, rounds = partition.dealer, len(partition.levels)
    random = np.random.default_rng([recipe.seed, rounds])
    boards, weights = dealer.boards(rounds - 1, recipe.boards, random)
    count = max(len(level.parents) for level in partition.levels[-1])
    job = f"an abstraction that tells {count:,} situations apart in one round"
    require_memory(recipe.matrix_bytes(count), job, "use fewer buckets, or `abstraction: none`")
    idle, slots = queue.LifoQueue[Array](), dealer.listed.slots
    for _ in range(recipe.tally_copies(count)):
        idle.put(np.zeros((len(partition.levels[-1]), count, count), np.int64))

    def tally(batch: slice) -> None:
        textures, classes = partition.classes(boards[batch], store.read)
        ranked = dealer.ranked(boards[batch, -1])
        scratch = signal_scratch(count, len(dealer.hands), int(slots.max()) + 1)
        points = idle.get()
        try:
            score_signals(ranked, classes, textures, weights[batch], slots, scratch, points)
        finally:
            idle.put(points)

    list(in_batches(tally, len(boards), len(dealer.hands), "counting showdowns"))
    points = idle.get()
    while not idle.empty():
        points += idle.get()
    sizes = (len(level.parents) for level in partition.levels[-1])
    return [_fitting_form(own[:size, :size]) for own, size in zip(points, sizes, strict=True)]


def signal_scratch(classes: int, hands: int, slots: int) -> SignalScratch:
    width = (min(classes, hands) + 31) & -32
    return SignalScratch(
        columns=np.empty(classes, np.uint32),
        present=np.empty(classes, np.uint32),
        held=np.empty((slots + 1, width), np.int32),
        points=np.empty((width, width), np.int32),
    )


def points_by_round(points: list[Matrix], partition: Partition) -> list[list[Matrix]]:
    """The last round's points with their marginals, which makes all rounds one distribution."""
    rounds = [points]
    for above, levels in reversed(list(itertools.pairwise(partition.levels))):
        parts = [
            regrouped(own, level.parents, level.parents[-1] + 1)
            for own, level in zip(rounds[-1], levels, strict=True)
        ]
        count = len(levels) // len(above)
        families = (parts[first : first + count] for first in range(0, len(parts), count))
        rounds.append([functools.reduce(operator.add, family) for family in families])
    return rounds[::-1]


def regrouped(points: Matrix, groups: Array, count: int) -> Matrix:
    """The points between `count` groups, given the group of each class."""
    size = len(groups)
    if np.array_equal(groups, np.arange(count)):
        return points
    members = sparse.csr_array((np.ones(size, np.int64), (groups, np.arange(size))), (count, size))
    if size**2 < DENSE_SHARE * count**2:
        points = sparse.csr_array(points)
    return _fitting_form(members @ points @ members.T)


def probabilities(points: Matrix, total: int) -> tuple[Matrix, Matrix]:
    """The chance of each pair of signals, and the same signed by the result of a showdown."""
    halves = points / (2.0 * total)
    return halves + halves.T, halves - halves.T


def _fitting_form(points: Matrix) -> Matrix:
    filled = np.count_nonzero(points) if isinstance(points, np.ndarray) else points.nnz
    if filled < DENSE_SHARE * points.shape[0] ** 2:
        return sparse.csr_array(points).sorted_indices()
    return np.ascontiguousarray(points if isinstance(points, np.ndarray) else points.toarray())
