"""The nested classes of hand and board that a player tells apart, and how they are fitted."""

from dataclasses import dataclass, field

import numpy as np

from efgsolve.core.arrays import Array, groups_of
from efgsolve.poker.abstraction.dealer import Dealer, distinct_starts, thin
from efgsolve.poker.abstraction.features import Feature
from efgsolve.poker.abstraction.recipe import FITTED_SITUATIONS, MOST_BUCKETS, Recipe
from efgsolve.poker.abstraction.store import FeatureSource, FeatureStore, in_batches
from efgsolve.poker.abstraction.textures import Textures
from efgsolve.progress import track

FITTED_TEXTURES = 16  # so many get a full sample each; more share that many samples


@dataclass(frozen=True)
class Level:
    """The classes on one texture. Every class of the round before has at least one child."""

    parents: Array  # ascending
    floors_or_centres: Array  # one for each class

    @property
    def firsts(self) -> Array:
        """Where each parent's children start, and where the last ones end."""
        return np.searchsorted(self.parents, np.arange(self.parents[-1] + 2))


@dataclass
class Partition:
    dealer: Dealer
    feature: Feature
    textures: Textures
    levels: list[list[Level]] = field(default_factory=list)  # by round and texture

    def classes(self, boards: Array, source: FeatureSource) -> tuple[Array, Array]:
        """Each board's texture, and each hand's class on it, or -1 where the board blocks it."""
        round = boards.shape[1] - 1
        textures, classes = self.textures.of(boards, source), self.parent_classes(boards, source)
        features = source(self.dealer.board_sizes[round], boards[:, -1])
        for texture in np.unique(textures):
            level, chosen = self.levels[round][texture], textures == texture
            own = classes[chosen].ravel()
            points = features[chosen].reshape(own.size, -1)
            self.feature.descend(points, level.firsts, level.floors_or_centres, own)
            classes[chosen] = own.reshape(-1, classes.shape[1])
        return textures, classes

    def parent_classes(self, boards: Array, source: FeatureSource) -> Array:
        if boards.shape[1] == 1:
            classes = np.zeros((len(boards), len(self.dealer.hands)), np.int32)
        else:
            starts, rows = distinct_starts(boards)
            classes = self.classes(starts, source)[1][rows]
        classes[boards[:, -1:] & self.dealer.hands != 0] = -1
        return classes


def fit_partition(recipe: Recipe, store: FeatureStore) -> Partition:
    """Split each texture and each class into its children, one round after another."""
    dealer = store.dealer
    partition = Partition(dealer, store.feature, Textures(dealer, store.feature))
    for round, textures in enumerate(recipe.texture_counts):
        random = np.random.default_rng([recipe.seed, round])
        if recipe.textures:
            partition.textures.add_round(recipe.textures[round], store.read, random)
        # GameShrink has no count of children, and must see every board.
        count = recipe.children[round] if recipe.children else MOST_BUCKETS
        limit = FITTED_SITUATIONS // len(dealer.hands) if recipe.children else recipe.boards
        boards, weights = dealer.boards(round, limit * min(textures, FITTED_TEXTURES), random)
        groups = groups_of(partition.textures.in_batches(boards, store.read), textures)
        above = [len(level.parents) for level in partition.levels[-1]] if round else [1]
        levels = []
        for group, parents in zip(groups, np.repeat(above, textures // len(above)), strict=True):
            kept, kept_weights = thin(weights[group], limit, random)
            sample = boards[group[kept]], kept_weights
            levels.append(_fit_level(partition, store, *sample, parents, count, random))
        partition.levels.append(levels)
    return partition


def _fit_level(
    partition: Partition,
    store: FeatureStore,
    boards: Array,
    weights: Array,
    parent_count: int,
    count: int,
    random: np.random.Generator,
) -> Level:
    round, hands = boards.shape[1] - 1, len(store.dealer.hands)
    description = f"grouping hands in round {round + 1}"

    def classify(batch: slice) -> Array:
        return partition.parent_classes(boards[batch], store.read).ravel()

    found = in_batches(classify, len(boards), hands, description)
    parents = np.concatenate([np.zeros(0, np.int32), *found])
    features = store.read(store.dealer.board_sizes[round], boards[:, -1])
    features = features.reshape(-1, features.shape[-1])
    only_child = np.zeros((1, features.shape[1]), features.dtype)  # where the sample has nothing
    floors_or_centres = [
        partition.feature.split(features[group], weights[group // hands], count, random)
        if len(group)
        else only_child
        for group in track(groups_of(parents, parent_count), description, parent_count)
    ]
    children = [len(own) for own in floors_or_centres]
    return Level(np.repeat(np.arange(parent_count), children), np.concatenate(floors_or_centres))
