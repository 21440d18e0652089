"""Each hand's strength against a random hand, on every suit-distinct first board."""

import dataclasses
from typing import cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.cache import Cache, CachedArrays
from efgsolve.poker.abstraction.dealer import Dealer
from efgsolve.poker.abstraction.features import WHOLE_POT, MeanStrength, StretchedHistogram
from efgsolve.poker.abstraction.recipe import MOST_RANKED_HANDS, Recipe
from efgsolve.poker.abstraction.store import FeatureStore
from efgsolve.poker.cards.deck import suited_masks
from efgsolve.poker.cards.suits import sort_suits
from efgsolve.poker.rules.model import Rules

CACHE = Cache("equities", "table of strengths")
VERSION = 1


def board_strengths(rules: Rules, size: int, boards: Array, hands: Array) -> Array:
    """(boards, hands) shares of the pot, for rows of `size` cards; NaN for a blocked hand."""
    is_blocked, strengths = _looked_up(rules, size, "strengths", boards, hands)
    return np.where(is_blocked, np.nan, strengths / WHOLE_POT)


def board_histograms(rules: Rules, boards: Array, hands: Array) -> Array:
    """(bins, boards, hands) as a `StretchedHistogram` has them, from 0 to 1; -1 if blocked."""
    is_blocked, bins = _looked_up(rules, boards.shape[1], "histograms", boards, hands)
    return np.where(
        is_blocked, np.float32(-1), np.moveaxis(bins, -1, 0) / np.float32(WHOLE_POT)
    ).copy()


def _looked_up(
    rules: Rules, size: int, name: str, boards: Array, hands: Array
) -> tuple[Array, Array]:
    """The rest of the board is dealt in full, unless there are too many ways to do that."""
    to_come = len(rules.board) + sum(round_.board_cards for round_ in rules.rounds) - size
    dealt = size, *[1] * to_come
    recipe = Recipe(rules.deck, rules.hole_cards, dealt, rules.ranking, "", None, 0, 0)
    while len(recipe.dealt) > 1 and recipe.situations((sum(recipe.dealt),)) > MOST_RANKED_HANDS:
        recipe = dataclasses.replace(recipe, dealt=recipe.dealt[:-1])
    dealer = Dealer(recipe)
    table = CACHE.get({name: VERSION, **dataclasses.asdict(recipe)}, lambda: _build(dealer, name))
    masks, held = suited_masks(boards), suited_masks(hands)
    representatives, renamings = sort_suits(masks)
    rows = np.searchsorted(table["boards"], representatives)[:, None]
    columns = dealer.images[renamings][:, dealer.listed.numbers(hands)]
    return masks[:, None] & held != 0, table[name][rows, columns]


def _build(dealer: Dealer, name: str) -> CachedArrays:
    feature = (MeanStrength if name == "strengths" else StretchedHistogram)(dealer)
    store, size = FeatureStore(dealer, feature), dealer.board_sizes[0]
    found, is_complete = store.by_size[size], len(dealer.dealt) == 1
    if name == "strengths":
        found = feature.strength(found, is_complete)
    elif is_complete:
        found = cast(Array, feature.worth)[found[..., 0]]
    return {"boards": store.boards[size], name: found.astype(np.uint16)}
