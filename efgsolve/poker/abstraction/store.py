"""Every hand's feature on every board that can follow a given one."""

import functools
import itertools
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.cache import Cache, CachedArrays
from efgsolve.core.threads import thread_count, thread_map
from efgsolve.kernels.cards.features import sum_deals
from efgsolve.poker.abstraction.dealer import Dealer
from efgsolve.poker.abstraction.features import Feature
from efgsolve.poker.cards.ranking import scores
from efgsolve.poker.cards.suits import sort_suits
from efgsolve.progress import track

Outcome = TypeVar("Outcome")

FeatureSource = Callable[[int, Array], Array]  # as `FeatureStore.read`

BATCH_ENTRIES = 250_000
CACHE = Cache("abstractions", "table of features")
VERSION = 1


def in_batches(
    work: Callable[[slice], Outcome], count: int, entries: int, description: str
) -> Iterator[Outcome]:
    """Work on all threads through `count` items of so many entries each, showing progress."""
    step = max(BATCH_ENTRIES // entries, 1)
    batches = [slice(start, start + step) for start in range(0, count, step)]
    if len(batches) == 1:
        return map(work, batches)
    return track(thread_map(work, batches), description, len(batches))


class FeatureStore:
    """Features for each size of board, with a row for each set of cards up to suit symmetry."""

    def __init__(
        self, dealer: Dealer, feature: Feature, root: int = 0, arrays: CachedArrays | None = None
    ) -> None:
        """With `arrays`, it holds just those that `unfinished` gave."""
        self.dealer = dealer
        self.feature = feature
        if arrays is not None:
            sizes = [size for size in dealer.board_sizes if f"boards_{size}" in arrays]
            self.boards = {size: arrays[f"boards_{size}"] for size in sizes}
            self.by_size = {size: arrays[f"features_{size}"] for size in sizes}
            return
        first = root.bit_count()
        sizes = sorted({first, *(size for size in dealer.board_sizes if size > first)})
        steps = list(itertools.pairwise(sizes))
        self.boards = {first: sort_suits(np.array([root]))[0]}
        for size, later in steps:
            self.boards[later] = self._following(size, later)
        self.by_size = {sizes[-1]: self._final_features(sizes[-1])}
        for size, later in reversed(steps):
            self.by_size[size] = self._pooled_features(size, later)

    def read(self, size: int, masks: Array) -> Array:
        """The features on any boards of one size, as [board, hand, part]."""
        rows, renamings = self._locate(size, masks)
        features = self.by_size[size]
        entries = rows[:, None] * features.shape[1] + self.dealer.images[renamings]
        return features.reshape(-1, features.shape[2]).take(entries, axis=0)

    def unfinished(self) -> CachedArrays:
        """All but the complete boards' features."""
        parts = {"boards": self.boards, "features": self.by_size}
        sizes = sorted(self.by_size)[:-1]
        return {f"{name}_{size}": own[size] for name, own in parts.items() for size in sizes}

    def _locate(self, size: int, masks: Array) -> tuple[Array, Array]:
        representatives, renamings = sort_suits(masks)
        return np.searchsorted(self.boards[size], representatives), renamings

    def _following(self, size: int, later: int) -> Array:
        boards = self.boards[size]

        def follow(batch: slice) -> Array:
            return np.unique(sort_suits(self.dealer.extend(boards[batch], later - size))[0])

        deals = len(self.dealer.deals(later - size))
        found = in_batches(follow, len(boards), deals, "listing boards")
        return np.unique(np.concatenate(list(found)))

    def _final_features(self, size: int) -> Array:
        dealer, boards = self.dealer, self.boards[size]
        dtype = self.feature.final(np.zeros(0, np.int32)).dtype
        features = np.empty((len(boards), len(dealer.hands), 1), dtype)

        def fill(batch: slice) -> None:
            ranked, ones = dealer.ranked(boards[batch]), np.ones(len(dealer.hands), np.int32)
            points = scores(ranked, dealer.listed, ones, (0, 1, self.feature.win), blocked=-1)
            features[batch, :, 0] = self.feature.final(points)

        list(in_batches(fill, len(boards), len(dealer.hands), "ranking hands"))
        return features

    def _pooled_features(self, size: int, later: int) -> Array:
        dealer, feature, boards = self.dealer, self.feature, self.boards[size]
        worth = feature.worth if later == dealer.board_sizes[-1] else None
        deals = dealer.choices(size, later - size)
        features = np.empty((len(boards), len(dealer.hands), feature.width), feature.dtype)

        def fill(batch: slice) -> None:
            rows, renamings = self._locate(later, dealer.extend(boards[batch], later - size))
            totals = np.zeros(features[batch].shape, np.uint64)
            sum_deals(self.by_size[later], worth, rows, renamings, dealer.images, totals)
            features[batch] = feature.pooled(totals, deals)

        list(in_batches(fill, len(boards), features[0].size + deals, "averaging over later cards"))
        return features


class BoardFeatures:
    """Features as they are asked for: below one first board at a time, or all held at once."""

    def __init__(self, dealer: Dealer, feature: Feature, opening: Array | None) -> None:
        """`opening` has those before any board, which are stored as they depend on every board."""
        self._make = functools.partial(FeatureStore, dealer, feature)
        self._opening = opening
        cards = dealer.deck, dealer.hole_cards, dealer.dealt, dealer.ranking
        self._content = {type(feature).__name__: VERSION, "cards": cards}
        self._whole: FeatureStore | None = None
        # Callers ask about one board many times, and then about boards that start like it.
        self._store_from = functools.lru_cache(max(16, 2 * thread_count()))(self._make)

    def hold_all(self, with_final: bool) -> Array | None:
        """Returns the opening's, if there is one. Those of complete boards are never cached."""
        if self._whole is None and with_final:
            self._whole = self._make()
        elif self._whole is None:
            self._whole = self._make(
                arrays=CACHE.get(self._content, lambda: self._make().unfinished())
            )
        return self._whole.by_size.get(0)

    def below(self, first_board: Array) -> FeatureSource:
        """`first_board` has one mask, or none before any card is dealt."""

        def read(size: int, boards: Array) -> Array:
            if size == 0 and self._opening is not None:
                return self._opening.repeat(len(boards), axis=0)
            store = self._whole or self._store_from(sort_suits(first_board)[0].item())
            return store.read(size, boards)

        return read
