"""From a recipe to an abstraction's arrays, and their names in the cache and in a run."""

import dataclasses
import itertools
from collections.abc import Mapping

import numpy as np
from scipy import sparse

from efgsolve.core.arrays import Array
from efgsolve.core.cache import Cache, Entry
from efgsolve.poker.abstraction.dealer import Dealer
from efgsolve.poker.abstraction.features import FEATURES
from efgsolve.poker.abstraction.partition import Level, Partition, fit_partition
from efgsolve.poker.abstraction.points import Matrix, count_points, points_by_round, tally_copies
from efgsolve.poker.abstraction.recipe import FITTED_SITUATIONS, Recipe
from efgsolve.poker.abstraction.store import FeatureStore

# Stored marks mean something only with the features that they were fitted to. A change to those,
# or to the arrays, needs a new version.
VERSION = 1
CACHE = Cache("abstractions", "abstraction")
_SPARSE_PARTS = ("data", "indices", "indptr")
_SYMMETRIC_BOARDS = 1.3  # they have fewer twins than `Recipe.situations` assumes
_FITTING_BYTES = 40  # a situation


def built(recipe: Recipe) -> tuple[Entry, Matrix]:
    """The arrays that define the abstraction, and the points between its last classes."""
    arrays = CACHE.get(_content(recipe), lambda: _build(recipe))
    if "points" in arrays:
        return arrays, arrays.pop("points")
    data, indices, starts = (arrays.pop(f"points_{part}") for part in _SPARSE_PARTS)
    return arrays, sparse.csr_array((data, indices, starts), (len(starts) - 1,) * 2)


def bytes_to_build(recipe: Recipe) -> int:
    """About the most that `built` holds at once beyond its result."""
    if CACHE.has(_content(recipe)):
        return 0
    feature = FEATURES[recipe.feature]
    entry_bytes = feature.width * np.dtype(feature.dtype).itemsize
    *earlier, final = sorted(set(itertools.accumulate(recipe.dealt)))
    stored = 2 * recipe.situations((final,))
    stored += entry_bytes * sum(recipe.situations((size,)) for size in earlier)
    situations = min(recipe.situations(recipe.dealt), FITTED_SITUATIONS)
    classes = recipe.bucket_counts[-1] if recipe.dense and recipe.bucket_counts else 1
    tallies = tally_copies(classes) * 8 * classes**2
    return int(_SYMMETRIC_BOARDS * stored + _FITTING_BYTES * situations + tallies)


def stored_partition(recipe: Recipe, arrays: Mapping[str, Array]) -> Partition:
    dealer = Dealer(recipe)
    rounds = range(len(recipe.dealt))
    levels = [Level(arrays[f"parents_{round}"], arrays[f"marks_{round}"]) for round in rounds]
    return Partition(dealer, FEATURES[recipe.feature](dealer), levels)


def _content(recipe: Recipe) -> dict[str, object]:
    return {"version": VERSION, **dataclasses.asdict(recipe)}


def _build(recipe: Recipe) -> Entry:
    dealer = Dealer(recipe)
    store = FeatureStore(dealer, FEATURES[recipe.feature](dealer))
    partition = fit_partition(recipe, store)
    points = count_points(recipe, partition, store)
    if recipe.children:
        signals = _bucket_numbers(partition, recipe.children)
    else:
        signals = [_neighbourly_numbers(own) for own in points_by_round(points, partition)]
    entry = {"version": np.array([VERSION]), "opening": store.by_size[0]}
    for round, level in enumerate(partition.levels):
        entry[f"parents_{round}"] = level.parents
        entry[f"marks_{round}"] = level.marks
        entry[f"signals_{round}"] = signals[round].astype(np.int32)
    if isinstance(points, np.ndarray):
        return entry | {"points": points}
    return entry | {f"points_{part}": getattr(points, part) for part in _SPARSE_PARTS}


def _bucket_numbers(partition: Partition, children: tuple[int, ...]) -> list[Array]:
    """Bucket b has children `b * count` onward, weakest first; those left over stay empty."""
    numbers = [np.zeros(1, np.int64)]
    for level, count in zip(partition.levels, children, strict=True):
        elder_siblings = np.arange(len(level.parents)) - level.firsts[level.parents]
        numbers.append(numbers[-1][level.parents] * count + elder_siblings)
    return numbers[1:]


def _neighbourly_numbers(points: Matrix) -> Array:
    """Numbers that are close for classes that meet, so that a sparse product stays in cache."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    meetings = sparse.csr_array(points + points.T)
    return np.argsort(reverse_cuthill_mckee(meetings, symmetric_mode=True))
