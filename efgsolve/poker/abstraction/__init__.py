"""Lossy abstractions: each round, a player sees a signal in place of the cards.

A signal determines the one before it, so the abstract game has perfect recall. Signals are
numbered by texture, and on a texture by bucket. Inside this package a class is a bucket that is in
use, numbered with siblings together.
"""

import functools
from collections.abc import Mapping, Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError
from efgsolve.poker.abstraction.build import VERSIONS, built, by_texture, stored_partition
from efgsolve.poker.abstraction.points import (
    Matrix,
    count_points,
    points_by_round,
    probabilities,
    regrouped,
)
from efgsolve.poker.abstraction.recipe import Recipe
from efgsolve.poker.abstraction.store import BoardFeatures, FeatureStore
from efgsolve.poker.cards.deck import suited_masks
from efgsolve.poker.rules.model import Rules


class Abstraction:
    def __init__(
        self, recipe: Recipe, arrays: Mapping[str, Array], points: list[Matrix] | None = None
    ) -> None:
        self._recipe = recipe
        self._arrays = arrays
        self._points = points
        self._partition = stored_partition(recipe, arrays)
        self._numbers = [by_texture(arrays, "signals", r) for r in range(len(recipe.dealt))]
        self.counts = recipe.bucket_counts or tuple(len(own) for [own] in self._numbers)  # buckets
        self.features = BoardFeatures(
            self._partition.dealer, self._partition.feature, arrays["opening"]
        )
        # Callers ask about one board many times.
        self._signals_on = functools.lru_cache(256)(lambda masks: self._signals(np.array([masks])))

    def arrays(self) -> Mapping[str, Array]:
        """All that `restore_abstraction` needs."""
        return self._arrays

    @functools.cached_property
    def parents(self) -> list[Array]:
        """For each round, the bucket that comes before each bucket."""
        if children := self._recipe.children:
            rounds = zip(self.counts, children, strict=True)
            return [np.arange(count, dtype=np.int32) // siblings for count, siblings in rounds]
        numbers = [np.zeros(1, np.int32), *(own for [own] in self._numbers)]
        return [
            numbers[round][level.parents][np.argsort(numbers[round + 1])]
            for round, [level] in enumerate(self._partition.levels)
        ]

    def matrices(self) -> list[tuple[Matrix, Matrix]]:
        """By round and texture, the chance of each pair of buckets, and that signed by who wins."""
        points = self._recover_points() if self._points is None else self._points
        self._points = None  # large, and seldom needed twice
        total = sum(own.sum() for own in points)
        return [
            probabilities(regrouped(own, numbers, self.counts[round]), total)
            for round, textures in enumerate(points_by_round(points, self._partition))
            for own, numbers in zip(textures, self._numbers[round], strict=True)
        ]

    def signals(self, round: int, board: Sequence[int] | Array, hands: Array) -> Array:
        """The signal of each row of `hands`, or -1 if it shares a card with the board.

        The board is in dealing order; cards of later rounds are ignored.
        """
        [masks] = self._masks(round, np.array([board], np.uint8)).tolist()
        return self._signals_on(tuple(masks))[0, self._places(hands)]

    def signals_on(self, round: int, boards: Array, hands: Array) -> Array:
        """The same as (boards, hands), for rows of cards that share their first board."""
        return self._signals(self._masks(round, boards)).take(self._places(hands), axis=1)

    def texture(self, round: int, board: Sequence[int]) -> int:
        [masks] = self._masks(round, np.array([board], np.uint8)).tolist()
        return int(self._signals_on(tuple(masks)).max()) // self.counts[round]

    def _masks(self, round: int, boards: Array) -> Array:
        sizes = self._partition.dealer.board_sizes[: round + 1]
        return np.column_stack([suited_masks(boards[:, :size]) for size in sizes])

    def _places(self, hands: Array) -> Array:
        return self._partition.dealer.listed.numbers(hands)

    def _signals(self, masks: Array) -> Array:
        features = self.features.below(masks[0, masks[0] > 0][:1])
        round = masks.shape[1] - 1
        textures, signals = self._partition.classes(masks, features)
        for texture in np.unique(textures):
            numbers = np.r_[self._numbers[round][texture] + texture * self.counts[round], -1]
            signals[textures == texture] = numbers[signals[textures == texture]]
        return signals

    def _recover_points(self) -> list[Matrix]:
        arrays, points = built(self._recipe)
        if all(np.array_equal(arrays[name], self._arrays[name]) for name in arrays):
            return points
        # Other library versions drew other random numbers, and so other buckets.
        store = FeatureStore(self._partition.dealer, self._partition.feature)
        return count_points(self._recipe, self._partition, store)


def load_abstraction(rules: Rules) -> Abstraction:
    """The abstraction that the rules ask for, from the cache or newly built."""
    recipe = Recipe.of(rules)
    return Abstraction(recipe, *built(recipe))


def restore_abstraction(rules: Rules, arrays: Mapping[str, Array]) -> Abstraction:
    """The abstraction that gave these arrays. Only its matrices need the cache or a build."""
    if not any(np.array_equal(arrays.get("version", []), [version]) for version in VERSIONS):
        raise InputError("the stored abstraction is damaged, or from a newer version of efgsolve")
    return Abstraction(Recipe.of(rules), {name: np.array(own) for name, own in arrays.items()})
