"""The nested classes of hand and board that a player tells apart, and how they are fitted."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError
from efgsolve.poker.abstraction.dealer import Dealer
from efgsolve.poker.abstraction.features import Feature
from efgsolve.poker.abstraction.recipe import FITTED_SITUATIONS, MOST_CLASSES, Recipe
from efgsolve.poker.abstraction.store import FeatureStore, in_batches
from efgsolve.progress import track

FeatureSource = Callable[[int, Array], Array]  # as `FeatureStore.read`


@dataclass(frozen=True)
class Level:
    """The classes of one round. Every class of the round before has at least one child."""

    parents: Array  # ascending
    marks: Array  # a floor or a centre for each class

    @property
    def firsts(self) -> Array:
        """Where each parent's children start, and where the last ones end."""
        return np.searchsorted(self.parents, np.arange(self.parents[-1] + 2))


@dataclass
class Partition:
    dealer: Dealer
    feature: Feature
    levels: list[Level] = field(default_factory=list)

    def classes(self, boards: Array, source: FeatureSource) -> Array:
        """Each hand's class on each board, or -1 where the board blocks it."""
        round = boards.shape[1] - 1
        classes = self.parent_classes(boards, source)
        features = source(self.dealer.board_sizes[round], boards[:, -1])
        level = self.levels[round]
        points = features.reshape(classes.size, -1)
        self.feature.descend(points, level.firsts, level.marks, classes.reshape(-1))
        return classes

    def parent_classes(self, boards: Array, source: FeatureSource) -> Array:
        """The classes of the round before, found once for neighbours that start alike."""
        if boards.shape[1] == 1:
            classes = np.zeros((len(boards), len(self.dealer.hands)), np.int32)
        else:
            starts = boards[:, :-1]
            new = np.concatenate([[True], np.any(starts[1:] != starts[:-1], axis=1)])
            classes = self.classes(starts[new], source)[np.cumsum(new) - 1]
        classes[boards[:, -1:] & self.dealer.hands != 0] = -1
        return classes


def fit_partition(recipe: Recipe, store: FeatureStore) -> Partition:
    """Split each class into its children, one round after another."""
    partition = Partition(store.dealer, store.feature)
    for _ in recipe.dealt:
        level = _next_level(partition, recipe, store)
        if len(level.parents) > MOST_CLASSES:
            raise InputError(
                f"the abstraction tells {len(level.parents):,} situations apart in one round, and "
                f"the limit is {MOST_CLASSES:,}: use fewer buckets, or `abstraction: none`"
            )
        partition.levels.append(level)
    return partition


def _next_level(partition: Partition, recipe: Recipe, store: FeatureStore) -> Level:
    dealer, round = partition.dealer, len(partition.levels)
    hands = len(dealer.hands)
    description = f"grouping hands in round {round + 1}"
    random = np.random.default_rng([recipe.seed, round])
    # GameShrink has no count of children, and must see every board.
    count = recipe.children[round] if recipe.children else MOST_CLASSES
    limit = FITTED_SITUATIONS // hands if recipe.children else recipe.boards
    boards, weights = dealer.boards(round, limit, random)

    def classify(batch: slice) -> Array:
        return partition.parent_classes(boards[batch], store.read).ravel()

    parents = np.concatenate(list(in_batches(classify, len(boards), hands, description)))
    features = store.read(dealer.board_sizes[round], boards[:, -1]).reshape(len(parents), -1)
    parent_count = len(partition.levels[-1].parents) if round else 1
    order = np.argsort(parents, kind="stable")
    _blocked, *groups = np.split(order, np.searchsorted(parents[order], np.arange(parent_count)))
    only_child = np.zeros_like(features[:1])  # of a class that the sample missed
    marks = [
        partition.feature.split(features[group], weights[group // hands], count, random)
        if len(group)
        else only_child
        for group in track(groups, description, parent_count)
    ]
    children = [len(own) for own in marks]
    return Level(np.repeat(np.arange(parent_count), children), np.concatenate(marks))
