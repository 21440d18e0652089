"""The hands and boards of a game, as card masks and up to a renaming of suits.

A mask has 16 bits a suit, as the evaluator wants. A row of `boards` has a mask for each round so
far, of all the public cards at that time, so it remembers the order of dealing.
"""

import functools
import itertools
import math

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.abstraction.recipe import Recipe
from efgsolve.poker.cards.deck import combinations, suited_masks
from efgsolve.poker.cards.hands import Hands
from efgsolve.poker.cards.ranking import ranked_hands
from efgsolve.poker.cards.suits import (
    ALL_SUIT_CHANGES,
    SAME_SUITS,
    by_suit,
    card_maps,
    change_number,
    sort_suits,
)


def thin(weights: Array, limit: int, random: np.random.Generator) -> tuple[Array, Array]:
    """The indices and new weights of at most `limit` items that stand for all, without bias.

    One item is drawn from each of `limit` stretches of equal weight, which is far less noisy than
    independent draws when neighbours are alike.
    """
    if len(weights) <= limit:
        return np.arange(len(weights)), weights
    ends = np.cumsum(weights)
    draws = (np.arange(limit) + random.random(limit)) * (ends[-1] / limit)
    return np.unique(np.searchsorted(ends[:-1], draws, "right"), return_counts=True)


def distinct_starts(boards: Array) -> tuple[Array, Array]:
    """The boards of the round before, once for neighbours that start alike, and each one's row."""
    starts = boards[:, :-1]
    new = np.concatenate([[True], np.any(starts[1:] != starts[:-1], axis=1)])
    return starts[new], np.cumsum(new) - 1


class Dealer:
    def __init__(self, recipe: Recipe) -> None:
        self.deck = recipe.deck
        self.hole_cards = recipe.hole_cards
        self.ranking = recipe.ranking
        self.suits = recipe.suits
        self.dealt = recipe.dealt
        self.board_sizes = list(itertools.accumulate(self.dealt))
        every = Hands.every(self.deck, self.hole_cards)
        self.listed = every.subset(np.argsort(every.suited_masks))  # as abstractions are stored
        self.hands = self.listed.suited_masks
        self.deals = functools.cache(lambda count: suited_masks(combinations(self.deck, count)))

    @functools.cached_property
    def images(self) -> Array:
        """By `change_number`, the index of what a change of suits makes of each hand."""
        changes = [own for own in ALL_SUIT_CHANGES if own[self.suits :] == SAME_SUITS[self.suits :]]
        images = np.zeros((256, len(self.hands)), np.uint16)
        images[list(map(change_number, changes))] = self.listed.images(card_maps(changes))
        return images

    @functools.cached_property
    def starting_hands(self) -> tuple[Array, Array]:
        """The hands in an order with suit-equivalent ones together, and where each run starts."""
        classes, _ = sort_suits(self.hands)
        order = np.argsort(classes, kind="stable")
        return order, np.unique(classes[order], return_index=True)[1]

    def choices(self, board_size: int, count: int) -> int:
        """The ways to deal `count` more cards, as one player sees it."""
        return math.comb(len(self.deck) - self.hole_cards - board_size, count)

    def extend(self, masks: Array, count: int) -> Array:
        """A row for each board, of all that `count` more cards can make of it."""
        deals = self.deals(count)
        boards = masks[:, None]
        return (boards | deals)[boards & deals == 0].reshape(len(masks), -1)

    def ranked(self, masks: Array) -> Array:
        """The hands from weakest to strongest on each complete board, as the kernels want them."""
        return ranked_hands(self.ranking, masks, self.listed)

    def boards(self, round: int, limit: int, random: np.random.Generator) -> tuple[Array, Array]:
        """The suit-distinct boards of a round, or a sample if there are more than `limit`.

        Weights are whole numbers in proportion to probability. Boards with the same start are
        neighbours.
        """
        boards, weights = np.zeros((1, 1), np.int64), np.ones(1, np.int64)
        # Whether each suit is so far interchangeable with the next.
        tied = np.ones((1, self.suits - 1), bool)
        for count in self.dealt[: round + 1]:
            deals = self.deals(count)
            suits = by_suit(deals)[:, : self.suits]
            allowed = boards[:, -1:] & deals == 0
            for suit in range(self.suits - 1):
                allowed &= ~tied[:, suit, None] | (suits[:, suit] >= suits[:, suit + 1])
            earlier, deal = np.nonzero(allowed)
            still_tied = tied[earlier] & (suits[:, :-1] == suits[:, 1:])[deal]
            weights = (weights * _symmetries(tied))[earlier] // _symmetries(still_tied)
            kept, weights = thin(weights, limit, random)
            earlier, deal, tied = earlier[kept], deal[kept], still_tied[kept]
            boards = np.column_stack([boards[earlier], boards[earlier, -1] | deals[deal]])
        return boards[:, 1:], weights


def _symmetries(tied: Array) -> Array:
    """How many renamings leave a board as it is: the product of its ties' factorials."""
    run = np.ones(len(tied), np.uint8)
    count = run.copy()
    for with_next in tied.T:
        run = run * with_next + 1
        count *= run
    return count
