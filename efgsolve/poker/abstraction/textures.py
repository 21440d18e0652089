"""Textures: nested classes of boards, which both players see.

A board's profile is the mean strength on it of each suit-distinct starting hand. A texture splits
by k-means on how the round's cards change that profile. Texture t has children `t * count` onward.
"""

from dataclasses import dataclass, field

import numpy as np

from efgsolve.core.arrays import Array, groups_of
from efgsolve.kernels.cards.features import descend_by_centre
from efgsolve.poker.abstraction.dealer import Dealer, distinct_starts
from efgsolve.poker.abstraction.features import Feature
from efgsolve.poker.abstraction.splitting import cluster_centres
from efgsolve.poker.abstraction.store import FeatureSource, in_batches
from efgsolve.progress import track

FITTED_BOARDS = 50_000


@dataclass
class Textures:
    dealer: Dealer
    feature: Feature
    centres: list[Array] = field(default_factory=list)  # each round's (textures, starting hands)

    def of(self, boards: Array, source: FeatureSource) -> Array:
        """The texture of each board."""
        round = boards.shape[1] - 1
        if round < 0 or not self.centres:
            return np.zeros(len(boards), np.int32)
        textures, centres = self._parents(boards, source), self.centres[round]
        if (parents := self._count(round - 1)) < len(centres):
            firsts = np.arange(parents + 1) * (len(centres) // parents)
            descend_by_centre(self._changes(boards, source), firsts, centres, textures)
        return textures

    def in_batches(self, boards: Array, source: FeatureSource) -> Array:
        def classify(batch: slice) -> Array:
            return self.of(boards[batch], source)

        if not self.centres:
            return classify(slice(None))
        found = in_batches(classify, len(boards), len(self.dealer.hands), "sorting boards")
        return np.concatenate(list(found))

    def add_round(self, count: int, source: FeatureSource, random: np.random.Generator) -> None:
        """Split each texture in `count`. A spare centre repeats another, and so stays empty."""
        round = len(self.centres)
        parents, description = self._count(round - 1), f"grouping boards in round {round + 1}"
        centres = np.zeros((parents, count, len(self.dealer.starting_hands[1])), np.int32)
        if count > 1:
            boards, weights = self.dealer.boards(round, FITTED_BOARDS, random)

            def describe(batch: slice) -> Array:
                return self._changes(boards[batch], source)

            found = in_batches(describe, len(boards), len(self.dealer.hands), description)
            changes = np.concatenate(list(found))
            groups = groups_of(self.in_batches(boards[:, :-1], source), parents)
            for own, group in track(zip(centres, groups, strict=True), description, parents):
                if len(group):
                    fitted = cluster_centres(changes[group], weights[group], count, random)
                    own[:] = np.resize(fitted, own.shape)
        self.centres.append(centres.reshape(parents * count, -1))

    def _count(self, round: int) -> int:
        return len(self.centres[round]) if round >= 0 else 1

    def _parents(self, boards: Array, source: FeatureSource) -> Array:
        starts, rows = distinct_starts(boards)
        return self.of(starts, source)[rows]

    def _changes(self, boards: Array, source: FeatureSource) -> Array:
        starts, rows = distinct_starts(boards)
        before = self._profiles(starts, source)[rows] if starts.size else 0
        return np.ascontiguousarray(self._profiles(boards, source) - before, np.int32)

    def _profiles(self, boards: Array, source: FeatureSource) -> Array:
        dealer, size = self.dealer, self.dealer.board_sizes[boards.shape[1] - 1]
        order, starts = dealer.starting_hands
        features = source(size, boards[:, -1])
        strengths = self.feature.strength(features, complete=size == dealer.board_sizes[-1])
        live = boards[:, -1:] & dealer.hands[order] == 0
        totals = np.add.reduceat(strengths[:, order], starts, axis=1)
        return totals // np.maximum(np.add.reduceat(live, starts, axis=1, dtype=np.int32), 1)
