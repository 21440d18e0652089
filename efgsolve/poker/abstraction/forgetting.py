"""Abstractions that forget: a signal is the board's texture and the hand's bucket on that board.

A hand's place is how many hands are weaker. Its band is its place in eighths that narrow toward the
top. A board is described by the features that the hands of each band have now, for the bands of
every round so far, so the description tells what each new card changed. A texture is a cluster of
descriptions. Inside it, buckets are clusters of features, or on a complete board ranges of places.
"""

import dataclasses
import functools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array, groups_of
from efgsolve.core.cache import Cache, CachedArrays
from efgsolve.core.threads import thread_map
from efgsolve.errors import InputError
from efgsolve.kernels.cards.features import descend_by_centre, place_hands, sum_by_band
from efgsolve.kernels.cards.showdowns import HAND_BITS
from efgsolve.poker.abstraction.dealer import Dealer
from efgsolve.poker.abstraction.features import WHOLE_POT, StretchedHistogram, stretched
from efgsolve.poker.abstraction.recipe import ForgettingRecipe
from efgsolve.poker.abstraction.splitting import cluster_centres, percentile_floors
from efgsolve.poker.abstraction.store import BoardFeatures, FeatureSource, in_batches
from efgsolve.poker.cards.deck import suited_masks
from efgsolve.poker.runouts import Dealt, Runouts, one_board
from efgsolve.progress import track

VERSION = 3  # of all abstractions' arrays; `build.py` has the earlier ones
CACHE = Cache("abstractions", "abstraction")
BANDS = 8
FINAL_BINS = 4
BOARDS_OF_TEXTURE = 200  # so many of its boards fit a texture's buckets


class Sorted(NamedTuple):
    """One round's boards."""

    textures: Array  # (boards,)
    buckets: Array  # (boards, hands), and -1 for a blocked hand


class _Described(NamedTuple):
    features: Array  # (boards, hands, parts)
    places: Array  # (boards, hands), and 0 for a blocked hand
    bands: Array  # (boards, hands)
    descriptions: Array  # (boards, numbers)


class Forgetting:
    def __init__(self, recipe: ForgettingRecipe, arrays: Mapping[str, Array]) -> None:
        self._arrays = arrays
        self._dealer = dealer = Dealer(recipe)
        self._counts = recipe.bucket_counts
        self.features = BoardFeatures(dealer, StretchedHistogram(dealer), arrays.get("opening"))
        self._opening: dict[int, tuple[_Described, Sorted]] = {}  # rounds with no board
        self._buckets_by_place = functools.cache(self._list_buckets_by_place)
        self._sorted_on = functools.lru_cache(256)(self._sort_board)

    @classmethod
    def load(cls, recipe: ForgettingRecipe) -> "Forgetting":
        """From the cache, or newly built."""
        content = {"version": VERSION, **dataclasses.asdict(recipe)}
        abstraction = cls(recipe, {})  # which keeps the features, if they have to be found
        arrays = CACHE.get(content, lambda: abstraction._fit(recipe))
        return abstraction if abstraction._arrays else cls(recipe, arrays)

    @classmethod
    def restore(cls, recipe: ForgettingRecipe, arrays: Mapping[str, Array]) -> "Forgetting":
        if not np.array_equal(arrays.get("version", []), [VERSION]):
            cause = "the stored abstraction is damaged, or from a newer version of efgsolve"
            raise InputError(cause)
        return cls(recipe, {name: np.array(own) for name, own in arrays.items()})

    def arrays(self) -> Mapping[str, Array]:
        return self._arrays

    def sort(self, runouts: Runouts, hands: Array) -> list[Sorted]:
        """Unless all features are held, the boards must share their first one."""
        columns, found = self._dealer.listed.numbers(hands), []
        earlier: list[_Described] = []
        for round_, dealt in enumerate(runouts):
            if round_ in self._opening:
                described, own = self._opening[round_]
            else:
                described = self._describe(runouts[: round_ + 1], earlier)
                textures = self._textures(round_, described.descriptions)
                own = Sorted(textures, self._buckets(round_, textures, described))
                if not dealt.cards.size and len(dealt.cards) == 1:
                    self._opening[round_] = described, own
            earlier.append(described)
            found.append(Sorted(own.textures, own.buckets.take(columns, axis=1)))
        return found

    def signals(self, round_: int, board: Sequence[int] | Array, hands: Array) -> Array:
        """As that of an `Abstraction`."""
        own = self._sorted_on(round_, tuple(board[: self._dealer.board_sizes[round_]]))
        return self._numbered(round_, own)[0, self._dealer.listed.numbers(hands)]

    def signals_on(self, round_: int, boards: Array, hands: Array) -> Array:
        """(boards, hands), for boards that follow one board of the round before."""
        earlier = one_board(self._dealer.board_sizes[:round_], boards[0].tolist())
        dealt = Dealt(boards, np.zeros(len(boards), np.int64), np.ones(len(boards)))
        return self._numbered(round_, self.sort([*earlier, dealt], hands)[-1])

    def texture(self, round_: int, board: Sequence[int]) -> int:
        own = self._sorted_on(round_, tuple(board[: self._dealer.board_sizes[round_]]))
        return int(own.textures[0])

    def _sort_board(self, round_: int, board: tuple[int, ...]) -> Sorted:
        runouts = one_board(self._dealer.board_sizes[: round_ + 1], board)
        return self.sort(runouts, self._dealer.listed.cards)[-1]

    def _numbered(self, round_: int, own: Sorted) -> Array:
        firsts = own.textures[:, None] * self._counts[round_]
        return np.where(own.buckets < 0, -1, firsts + own.buckets)

    def _is_complete(self, round_: int) -> bool:
        return self._dealer.board_sizes[round_] == self._dealer.board_sizes[-1]

    def _describe(self, runouts: Runouts, earlier: Sequence[_Described]) -> _Described:
        """The last round of the runouts, after the `earlier` ones."""
        dealer, round_ = self._dealer, len(earlier)
        masks, size = suited_masks(runouts[-1].cards), dealer.board_sizes[round_]
        live = math.comb(len(dealer.deck) - size, dealer.hole_cards)
        if self._is_complete(round_):
            ranked = dealer.ranked(masks)
        else:
            features = self._source(runouts)(size, masks)
            strengths = np.where(masks[:, None] & dealer.hands, -1, features.sum(-1, np.int64))
            ranked = np.sort(strengths << HAND_BITS | np.arange(len(dealer.hands)))
        places = np.zeros(ranked.shape, np.uint16)
        place_hands(ranked, places)
        if self._is_complete(round_):
            features = _features_by_place(live).take(places, axis=0)
        bands = _bands_by_place(live).take(places)
        sums = np.zeros((round_ + 1, len(masks), BANDS, features.shape[2]), np.uint32)
        rows = np.arange(len(masks))
        for back, own in enumerate([bands, *(each.bands for each in earlier[::-1])]):
            sum_by_band(features, own, rows, sums[back])
            rows = runouts[round_ - back].parents[rows]
        descriptions = np.hstack(list(sums // live)).reshape(len(masks), -1).astype(np.int32)
        return _Described(features, places, bands, descriptions)

    def _source(self, runouts: Runouts) -> FeatureSource:
        first = next((own.cards for own in runouts if own.cards.size), runouts[0].cards)
        return self.features.below(suited_masks(first[:1]))

    def _textures(self, round_: int, descriptions: Array) -> Array:
        centres = self._arrays[f"textures_{round_}"]
        textures = np.zeros(len(descriptions), np.int32)
        descend_by_centre(descriptions, np.array([0, len(centres)]), centres, textures)
        return textures

    def _buckets(self, round_: int, textures: Array, described: _Described) -> Array:
        if self._is_complete(round_):
            table = self._buckets_by_place(round_)
            return table.take(textures[:, None] * np.int32(table.shape[1]) + described.places)
        centres, count = self._arrays[f"buckets_{round_}"], self._counts[round_]
        is_live, parts = described.places > 0, centres.shape[-1]
        signals = np.where(is_live, textures[:, None], np.int32(-1))
        features, firsts = (
            described.features.reshape(-1, parts),
            np.arange(len(centres) + 1) * count,
        )
        descend_by_centre(features, firsts, centres.reshape(-1, parts), signals.reshape(-1))
        return np.where(is_live, signals % count, signals)

    def _list_buckets_by_place(self, round_: int) -> Array:
        """(textures, places)."""
        places, floors = (
            np.arange(2 * len(self._dealer.hands) + 1),
            self._arrays[f"buckets_{round_}"],
        )
        table = np.array([np.searchsorted(own[1:, 0], places, "right") for own in floors], np.int32)
        table[:, 0] = -1
        return table

    def _fit(self, recipe: ForgettingRecipe) -> CachedArrays:
        """On random boards, each dealt to its end."""
        random, deck = np.random.default_rng(recipe.seed), np.array(recipe.deck, np.uint8)
        cards = random.permuted(np.tile(deck, (recipe.boards, 1)), axis=1)
        self._arrays = arrays = {"version": np.array([VERSION])}
        if (opening := self.features.hold_all(with_final=False)) is not None:
            arrays["opening"] = opening
        for round_, count in enumerate(recipe.texture_counts):
            boards = cards if self._dealer.board_sizes[round_] else cards[:1]
            descriptions = self._descriptions(round_, boards)
            centres = cluster_centres(descriptions, np.ones(len(boards)), count, random)
            arrays[f"textures_{round_}"] = _filled(centres, count)
            groups = groups_of(self._textures(round_, descriptions), count)
            fit = functools.partial(self._fit_buckets, round_, recipe.seed)
            samples = [boards[own[:BOARDS_OF_TEXTURE] if len(own) else [0]] for own in groups]
            fitted = track(thread_map(fit, samples), f"grouping hands in round {round_ + 1}", count)
            arrays[f"buckets_{round_}"] = np.array(list(fitted))
        return arrays

    def _descriptions(self, round_: int, boards: Array) -> Array:
        def describe(batch: slice) -> Array:
            return self._describe_each(round_, boards[batch]).descriptions

        title = f"describing boards in round {round_ + 1}"
        return np.vstack(list(in_batches(describe, len(boards), len(self._dealer.hands), title)))

    def _describe_each(self, round_: int, boards: Array) -> _Described:
        own, runouts, found = np.arange(len(boards)), [], list[_Described]()
        for size in self._dealer.board_sizes[: round_ + 1]:
            runouts.append(Dealt(boards[:, :size], own, np.ones(len(own))))
            found.append(self._describe(runouts, found))
        return found[-1]

    def _fit_buckets(self, round_: int, seed: int, boards: Array) -> Array:
        """(buckets, parts) centres, or floors. Spare ones stay empty."""
        described, count = self._describe_each(round_, boards), self._counts[round_]
        is_live = described.places > 0
        if not self._is_complete(round_):
            features, random = described.features[is_live], np.random.default_rng([seed, round_])
            return _filled(cluster_centres(features, np.ones(len(features)), count, random), count)
        places = described.places[is_live][:, None]
        slopes = 1 / np.sqrt(1 - places[:, 0] / (2 * is_live[0].sum() + 1))  # of `stretched`
        floors = percentile_floors(places, slopes, count)
        return np.vstack([floors, np.full((count - len(floors), 1), WHOLE_POT, floors.dtype)])


def _filled(centres: Array, count: int) -> Array:
    """A spare centre repeats another, and so stays empty."""
    return np.resize(centres, (count, centres.shape[1]))


@functools.cache
def _bands_by_place(live: int) -> Array:
    return (BANDS * stretched(np.arange(2 * live + 1) / (2 * live + 1))).astype(np.uint8)


@functools.cache
def _features_by_place(live: int) -> Array:
    """(places, bins), in the manner of a histogram's."""
    strengths = stretched(np.arange(2 * live + 1) / (2 * live))[:, None]
    above = (FINAL_BINS * strengths - np.arange(FINAL_BINS)).clip(0, 1)
    return np.rint(above * WHOLE_POT).astype(np.uint16)
