"""From a recipe to an abstraction's arrays, and their names in the cache and in a run."""

import dataclasses
from collections.abc import Mapping

import numpy as np
from scipy import sparse

from efgsolve.core.arrays import Array
from efgsolve.core.cache import Cache, CachedArrays
from efgsolve.poker.abstraction.dealer import Dealer
from efgsolve.poker.abstraction.features import FEATURES
from efgsolve.poker.abstraction.partition import Level, Partition, fit_partition
from efgsolve.poker.abstraction.points import Matrix, count_points, points_by_round
from efgsolve.poker.abstraction.recipe import FITTED_SITUATIONS, Recipe
from efgsolve.poker.abstraction.store import FeatureStore
from efgsolve.poker.abstraction.textures import Textures

# Stored floors and centres mean something only with the features that they were fitted to. A change
# to those, or to the arrays, needs a new version. Version 2 adds textures, and is used only then.
VERSIONS = 1, 2
CACHE = Cache("abstractions", "abstraction")
_SPARSE_PARTS = ("data", "indices", "indptr")
_FITTING_BYTES = 40  # a situation


def built(recipe: Recipe) -> tuple[CachedArrays, list[Matrix]]:
    """The arrays that define the abstraction, and the points between its last classes."""
    arrays = CACHE.get(_content(recipe), lambda: _build(recipe))
    textures = range(recipe.texture_counts[-1])
    return arrays, [_taken_matrix(arrays, _points_name(texture)) for texture in textures]


def bytes_to_build(recipe: Recipe) -> int:
    """About the most that building and the making of matrices hold at once."""
    classes = recipe.bucket_counts[-1] if recipe.dense and recipe.bucket_counts else 1
    if CACHE.has(_content(recipe)):
        return recipe.matrix_bytes(classes)
    fitting = _FITTING_BYTES * min(recipe.situations(recipe.dealt), FITTED_SITUATIONS)
    return recipe.feature_bytes(with_final=True) + int(max(fitting, recipe.matrix_bytes(classes)))


def stored_partition(recipe: Recipe, arrays: Mapping[str, Array]) -> Partition:
    dealer, rounds = Dealer(recipe), range(len(recipe.dealt))
    feature = FEATURES[recipe.feature](dealer)
    centres = [arrays[f"centres_{round}"] for round in rounds if recipe.textures]
    levels = [
        list(map(Level, by_texture(arrays, "parents", round), by_texture(arrays, "marks", round)))
        for round in rounds
    ]
    return Partition(dealer, feature, Textures(dealer, feature, centres), levels)


def by_texture(arrays: Mapping[str, Array], name: str, round: int) -> list[Array]:
    """An array with a row for each class of a round, cut where each later texture's start."""
    return np.split(arrays[f"{name}_{round}"], arrays.get(f"cuts_{round}", []))


def _version(recipe: Recipe) -> int:
    return VERSIONS[bool(recipe.textures)]


def _content(recipe: Recipe) -> dict[str, object]:
    content = {"version": _version(recipe), **dataclasses.asdict(recipe)}
    return {key: value for key, value in content.items() if key != "textures" or value}


def _build(recipe: Recipe) -> CachedArrays:
    dealer = Dealer(recipe)
    store = FeatureStore(dealer, FEATURES[recipe.feature](dealer))
    partition = fit_partition(recipe, store)
    points = count_points(recipe, partition, store)
    if recipe.children:
        signals = _bucket_numbers(partition, recipe.children)
    else:
        signals = [[_neighbourly_numbers(own)] for [own] in points_by_round(points, partition)]
    entry = {"version": np.array([_version(recipe)]), "opening": store.by_size[0]}
    for round, levels in enumerate(partition.levels):
        entry[f"parents_{round}"] = np.concatenate([level.parents for level in levels])
        entry[f"marks_{round}"] = np.concatenate([level.floors_or_centres for level in levels])
        entry[f"signals_{round}"] = np.concatenate(signals[round]).astype(np.int32)
        if recipe.textures:
            entry[f"cuts_{round}"] = np.cumsum([len(level.parents) for level in levels])[:-1]
            entry[f"centres_{round}"] = partition.textures.centres[round]
    for texture, own in enumerate(points):
        entry |= _matrix_arrays(own, _points_name(texture))
    return entry


def _points_name(texture: int) -> str:
    return f"points{texture or ''}"


def _matrix_arrays(matrix: Matrix, name: str) -> CachedArrays:
    if isinstance(matrix, np.ndarray):
        return {name: matrix}
    return {f"{name}_{part}": getattr(matrix, part) for part in _SPARSE_PARTS}


def _taken_matrix(arrays: CachedArrays, name: str) -> Matrix:
    if name in arrays:
        return arrays.pop(name)
    data, indices, starts = (arrays.pop(f"{name}_{part}") for part in _SPARSE_PARTS)
    return sparse.csr_array((data, indices, starts), (len(starts) - 1,) * 2)


def _bucket_numbers(partition: Partition, children: tuple[int, ...]) -> list[list[Array]]:
    """Bucket b has children `b * count` onward, weakest first; those left over stay empty."""
    rounds = [[np.zeros(1, np.int64)]]
    for levels, count in zip(partition.levels, children, strict=True):
        above, numbers = rounds[-1], []
        for texture, level in enumerate(levels):
            elder_siblings = np.arange(len(level.parents)) - level.firsts[level.parents]
            parents = above[texture * len(above) // len(levels)][level.parents]
            numbers.append(parents * count + elder_siblings)
        rounds.append(numbers)
    return rounds[1:]


def _neighbourly_numbers(points: Matrix) -> Array:
    """Numbers that are close for classes that meet, so that a sparse product stays in cache."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    meetings = sparse.csr_array(points + points.T)
    return np.argsort(reverse_cuthill_mckee(meetings, symmetric_mode=True))
