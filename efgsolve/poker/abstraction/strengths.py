"""Each hand's share of the pot against a random hand, on every suit-distinct first board."""

import dataclasses

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.cache import Cache, CachedArrays
from efgsolve.poker.abstraction.dealer import Dealer
from efgsolve.poker.abstraction.features import WHOLE_POT, MeanStrength
from efgsolve.poker.abstraction.recipe import MOST_RANKED_HANDS, Recipe
from efgsolve.poker.abstraction.store import FeatureStore
from efgsolve.poker.cards.deck import suited_masks
from efgsolve.poker.cards.suits import sort_suits
from efgsolve.poker.rules.model import Rules

CACHE = Cache("equities", "table of strengths")
VERSION = 1


def board_strengths(rules: Rules, size: int, boards: Array, hands: Array) -> Array:
    """(boards, hands) for rows of `size` cards, and NaN where a board blocks a hand.

    The rest of the board is dealt in full, unless there are too many ways to do that.
    """
    to_come = len(rules.board) + sum(round_.board_cards for round_ in rules.rounds) - size
    dealt = size, *[1] * to_come
    recipe = Recipe(rules.deck, rules.hole_cards, dealt, rules.ranking, "", None, 0, 0)
    while len(recipe.dealt) > 1 and recipe.situations((sum(recipe.dealt),)) > MOST_RANKED_HANDS:
        recipe = dataclasses.replace(recipe, dealt=recipe.dealt[:-1])
    dealer = Dealer(recipe)
    table = CACHE.get({"strengths": VERSION, **dataclasses.asdict(recipe)}, lambda: _build(dealer))
    masks, held = suited_masks(boards), suited_masks(hands)
    representatives, renamings = sort_suits(masks)
    rows = np.searchsorted(table["boards"], representatives)[:, None]
    columns = dealer.images[renamings][:, dealer.listed.numbers(hands)]
    return np.where(masks[:, None] & held, np.nan, table["strengths"][rows, columns] / WHOLE_POT)


def _build(dealer: Dealer) -> CachedArrays:
    feature, size = MeanStrength(dealer), dealer.board_sizes[0]
    store = FeatureStore(dealer, feature)
    strengths = feature.strength(store.by_size[size], complete=len(dealer.dealt) == 1)
    return {"boards": store.boards[size], "strengths": strengths.astype(np.uint16)}
