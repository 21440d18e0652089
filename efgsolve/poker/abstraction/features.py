"""What each kind of abstraction knows of a hand on a board, and how it groups hands by that.

A feature is a short vector of whole numbers, zero where the board blocks the hand. On a complete
board it comes from the hand's points against all that the opponent may hold; on an earlier board,
from its sum over the next round's deals. It ignores the order of the board.
"""

from abc import ABC, abstractmethod

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.kernels.cards.features import descend_by_centre, descend_by_floor
from efgsolve.poker.abstraction.dealer import Dealer
from efgsolve.poker.abstraction.recipe import HISTOGRAM_BINS
from efgsolve.poker.abstraction.splitting import cluster_centres, percentile_floors

WHOLE_POT = 2**16 - 1


class Feature(ABC):
    win = 2  # points; a tie has 1
    dtype: type[np.unsignedinteger]  # on incomplete boards
    width = 1  # on incomplete boards
    worth: Array | None = None  # what each final feature adds to the sums, if not itself

    def __init__(self, dealer: Dealer) -> None:
        self.opponents = dealer.choices(dealer.board_sizes[-1], dealer.hole_cards)

    def final(self, points: Array) -> Array:
        """The feature on a complete board. Blocked hands have -1 points."""
        return np.maximum(points, 0).astype(np.uint16)

    def pooled(self, totals: Array, deals: int) -> Array:
        """The feature whose sum over this many deals is `totals`."""
        return (totals + deals // 2) // deals

    @abstractmethod
    def split(
        self, features: Array, weights: Array, count: int, random: np.random.Generator
    ) -> Array:
        """A floor or centre for each of at most `count` children, by which `descend` picks one."""

    def strength(self, features: Array, complete: bool) -> Array:
        """The share of the pot that each feature stands for, in whole parts of `WHOLE_POT`."""
        if complete:
            return features[..., 0].astype(np.int32) * WHOLE_POT // (self.win * self.opponents)
        return self._mean_strength(features)

    def _mean_strength(self, features: Array) -> Array:
        return features.sum(axis=-1, dtype=np.int32) // self.width

    def descend(
        self, features: Array, firsts: Array, floors_or_centres: Array, signals: Array
    ) -> None:
        """Replace each signal with one of its children, which start at `firsts[signal]`."""
        descend_by_floor(features, firsts, floors_or_centres, signals)

    def _strengths(self) -> Array:
        """A column with the share of the pot that each number of points stands for."""
        most = self.win * self.opponents
        return np.arange(most + 1)[:, None] / most

    def _fixed_point(self, shares: Array) -> Array:
        return np.rint(shares * np.iinfo(self.dtype).max).astype(self.dtype)


class SquaredStrength(Feature):
    """Percentiles of expected squared strength, which rates a draw above a steady middling hand."""

    dtype = np.uint32

    def __init__(self, dealer: Dealer) -> None:
        super().__init__(dealer)
        self.worth = self._fixed_point(np.square(self._strengths()))

    def split(
        self, features: Array, weights: Array, count: int, random: np.random.Generator
    ) -> Array:
        return percentile_floors(features, weights, count)

    def _mean_strength(self, features: Array) -> Array:
        return np.sqrt(features[..., 0]).astype(np.int32)


class MeanStrength(SquaredStrength):
    """Expected strength itself, which describes boards but makes no buckets."""

    def __init__(self, dealer: Dealer) -> None:
        super().__init__(dealer)
        self.worth = self._fixed_point(self._strengths())

    def _mean_strength(self, features: Array) -> Array:
        return (features[..., 0] >> 16).astype(np.int32)


class StrengthHistogram(Feature):
    """Clusters of the distribution of final strength.

    An entry is the chance of ending above a strength, averaged over one bin. So the 1-norm between
    features is the earth mover's distance, and strengths inside one bin still differ.
    """

    dtype = np.uint16
    width = HISTOGRAM_BINS

    def __init__(self, dealer: Dealer) -> None:
        super().__init__(dealer)
        above = self._strengths() * HISTOGRAM_BINS - np.arange(HISTOGRAM_BINS)
        self.worth = self._fixed_point(above.clip(0, 1))

    def split(
        self, features: Array, weights: Array, count: int, random: np.random.Generator
    ) -> Array:
        return cluster_centres(features, weights, count, random)

    def descend(
        self, features: Array, firsts: Array, floors_or_centres: Array, signals: Array
    ) -> None:
        descend_by_centre(features, firsts, floors_or_centres, signals)


class StretchedHistogram(StrengthHistogram):
    """The same with narrower bins at the top, where the large pots are decided."""

    def _strengths(self) -> Array:
        return stretched(super()._strengths())


def stretched(strengths: Array) -> Array:
    """1 - sqrt(1 - s), which gives the top tenth a third of the scale and rounds alike anywhere."""
    return 1 - np.sqrt(1 - strengths)


class GameShrink(Feature):
    """GameShrink: siblings merge if they have equal wins and losses, or children that match.

    The feature is a 64-bit fingerprint of the counts, or of the multiset of the children's.
    """

    dtype = np.uint64

    def __init__(self, dealer: Dealer) -> None:
        super().__init__(dealer)
        self.win = self.opponents + 1  # so that the points tell both wins and ties

    def final(self, points: Array) -> Array:
        return _scrambled((points + 1).astype(np.uint64))

    def pooled(self, totals: Array, deals: int) -> Array:
        return _scrambled(totals)

    def split(
        self, features: Array, weights: Array, count: int, random: np.random.Generator
    ) -> Array:
        return np.unique(features)[:, None]


def _scrambled(numbers: Array) -> Array:
    """A one-to-one mixing of bits that keeps zero."""
    for _ in range(3):
        numbers = (numbers ^ numbers >> 31) * np.uint64(0x9E3779B97F4A7C15)
    return numbers ^ numbers >> 31


FEATURES: dict[str, type[Feature]] = {
    "strength": SquaredStrength,
    "histogram": StrengthHistogram,
    "gameshrink": GameShrink,
}
