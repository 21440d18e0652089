"""Random treeplexes, and what can be worked out on them by plain recursion."""

import numpy as np

from efgsolve.sequence.levels import LevelSequences
from efgsolve.sequence.treeplex import Treeplex


def random_treeplex(seed):
    rng = np.random.default_rng(seed)
    counts = rng.integers(1, 6, rng.integers(0, 60))
    firsts = 1 + counts.cumsum() - counts
    parents = [rng.integers(max(0, first - rng.choice([4, 200])), first) for first in firsts]
    return Treeplex(LevelSequences(np.array(parents, int), counts))


def stored(treeplex, vector):
    return treeplex.pack(vector).whole().astype(float)


def best_value(treeplex, gradient):
    """Of a gradient in the stored order, where children always follow their parents."""
    parents, owners = treeplex.sequences.infosets()
    values = gradient.copy()
    for infoset in reversed(range(parents.size)):
        values[parents[infoset]] += values[owners == infoset].max()
    return values[0]


def assert_strategy(treeplex, strategy, tolerance):
    parents, owners = treeplex.sequences.infosets()
    assert strategy.min() >= 0
    assert abs(strategy[0] - 1) < tolerance
    sums = np.bincount(owners[1:], strategy[1:], parents.size)
    np.testing.assert_allclose(sums, strategy[parents], atol=tolerance)
