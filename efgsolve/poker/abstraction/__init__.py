"""Lossy abstractions: each round, a player sees a signal in place of the cards.

A signal determines the one before it, so the abstract game has perfect recall. Inside this package
a class is a signal that is in use, numbered with siblings together.
"""

import functools
from collections.abc import Mapping, Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError
from efgsolve.poker.abstraction.build import VERSION, built, stored_partition
from efgsolve.poker.abstraction.dealer import sort_suits
from efgsolve.poker.abstraction.points import (
    Matrix,
    count_points,
    points_by_round,
    probabilities,
    regrouped,
)
from efgsolve.poker.abstraction.recipe import Recipe
from efgsolve.poker.abstraction.store import FeatureStore
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.ranking import suited_masks


class Abstraction:
    def __init__(
        self, recipe: Recipe, arrays: Mapping[str, Array], points: Matrix | None = None
    ) -> None:
        self._recipe = recipe
        self._arrays = arrays
        self._points = points
        self._partition = stored_partition(recipe, arrays)
        self._numbers = [arrays[f"signals_{round}"] for round in range(len(recipe.dealt))]
        self.counts = recipe.bucket_counts or tuple(map(len, self._numbers))
        # Callers ask about one board many times, and then about boards that start like it.
        self._signals_on = functools.lru_cache(256)(self._find_signals)
        self._store_from = functools.lru_cache(16)(self._make_store)

    def arrays(self) -> Mapping[str, Array]:
        """All that `restore_abstraction` needs."""
        return self._arrays

    @functools.cached_property
    def parents(self) -> list[Array]:
        """For each round, the signal that comes before each signal."""
        if children := self._recipe.children:
            rounds = zip(self.counts, children, strict=True)
            return [np.arange(count, dtype=np.int32) // siblings for count, siblings in rounds]
        earlier = [np.zeros(1, np.int32), *self._numbers]
        return [
            earlier[round][level.parents][np.argsort(self._numbers[round])]
            for round, level in enumerate(self._partition.levels)
        ]

    def matrices(self) -> list[tuple[Matrix, Matrix]]:
        """For each round, the chance of each pair of signals, and the same signed by who wins."""
        points = self._recover_points() if self._points is None else self._points
        self._points = None  # large, and seldom needed twice
        rounds = points_by_round(points, self._partition)
        return [probabilities(own) for own in map(regrouped, rounds, self._numbers, self.counts)]

    def signals(self, round: int, board: Sequence[int] | Array, hands: Array) -> Array:
        """The signal of each row of `hands`, or -1 if it shares a card with the board.

        The board is in dealing order; cards of later rounds are ignored.
        """
        dealer = self._partition.dealer
        masks = tuple(int(suited_masks(board[:size])) for size in dealer.board_sizes[: round + 1])
        return self._signals_on(masks)[np.searchsorted(dealer.hands, suited_masks(hands))]

    def _find_signals(self, masks: tuple[int, ...]) -> Array:
        def features(size: int, boards: Array) -> Array:
            if size == 0:  # stored, since it depends on every board
                return self._arrays["opening"]
            root, _ = sort_suits(np.array([next(filter(None, masks))]))
            return self._store_from(root.item()).read(size, boards)

        [classes] = self._partition.classes(np.array([masks]), features)
        return np.where(classes < 0, classes, self._numbers[len(masks) - 1][classes])

    def _make_store(self, root: int) -> FeatureStore:
        return FeatureStore(self._partition.dealer, self._partition.feature, root)

    def _recover_points(self) -> Matrix:
        arrays, points = built(self._recipe)
        if all(np.array_equal(arrays[name], self._arrays[name]) for name in arrays):
            return points
        # Other library versions drew other random numbers, and so other buckets.
        return count_points(self._recipe, self._partition, self._make_store(0))


def signal_counts(rules: Rules) -> tuple[int, ...]:
    """The signals of each round. For buckets this builds nothing."""
    return Recipe.of(rules).bucket_counts or load_abstraction(rules).counts


def load_abstraction(rules: Rules) -> Abstraction:
    """The abstraction that the rules ask for, from the cache or newly built."""
    recipe = Recipe.of(rules)
    return Abstraction(recipe, *built(recipe))


def restore_abstraction(rules: Rules, arrays: Mapping[str, Array]) -> Abstraction:
    """The abstraction that gave these arrays. Only its matrices need the cache or a build."""
    if not np.array_equal(arrays.get("version", []), [VERSION]):
        raise InputError("the stored abstraction is damaged, or from a newer version of efgsolve")
    return Abstraction(Recipe.of(rules), {name: np.array(own) for name, own in arrays.items()})
