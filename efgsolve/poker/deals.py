"""The deals of an exact game, merged wherever a change of suits turns one into another."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.deck import card_masks, combinations
from efgsolve.poker.cards.ranking import masked_strengths
from efgsolve.poker.cards.suits import (
    ALL_SUIT_CHANGES,
    SAME_SUITS,
    SuitChange,
    card_maps,
    in_suits,
    to_least,
)
from efgsolve.poker.rules.model import Lock, Rules
from efgsolve.poker.rules.range_hands import every_hand
from efgsolve.poker.rules.situation import in_order


@dataclass(frozen=True, eq=False)
class BoardClass:
    """A class of boards, by its least member."""

    round: int
    cards: tuple[int, ...]  # dealt in play, without a spot's own board
    parent: int  # among the previous round's boards
    count: int  # real boards in the class
    symmetries: Array  # those of `Deals.symmetries` that leave each round's cards as they are


class HandClasses(NamedTuple):
    """The classes of hands on a board, weakest first in the last round."""

    hands: Array  # each class's least member
    sizes: Array
    strengths: Array  # all zero before the last round
    of_hand: Array  # each hand's class, or -1 if the board blocks it


class Deals:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.unseen = [card for card in rules.deck if card not in rules.board]
        self.hands, weights = every_hand(rules)
        self.weights = weights / weights.max(axis=1, keepdims=True)
        self.suit_changes = tuple(filter(self._is_symmetry, ALL_SUIT_CHANGES))  # identity first
        self.symmetries = card_maps(self.suit_changes)
        self.images = self.hands.images(self.symmetries)
        self.root = BoardClass(-1, (), -1, 1, np.arange(len(self.symmetries)))
        self._boards: dict[int, list[BoardClass]] = {}  # by round, as are their places
        self._places: dict[int, dict[tuple[int, ...], int]] = {}

    @functools.cached_property
    def boards(self) -> list[list[BoardClass]]:
        """Each round's boards, in the stored order."""
        return [self.boards_in(round_) for round_ in range(len(self.rules.rounds))]

    def boards_in(self, round_: int) -> list[BoardClass]:
        """Later rounds are not listed, as hold'em's rivers would take a gigabyte."""
        if round_ not in self._boards:
            parents = self.boards_in(round_ - 1) if round_ else [self.root]
            families = (self.children(board, index) for index, board in enumerate(parents))
            self._boards[round_] = list(itertools.chain.from_iterable(families))
        return self._boards[round_]

    def chance(self, board: BoardClass) -> float:
        """What a pair of hands' range weights is multiplied by to give its chance on this board."""
        return board.count * self._chances[board.round]

    def next_chance(self, round_: int) -> float:
        """That of one board of a round, over that of its parent; the root has 1."""
        return self._chances[round_] / (self._chances[round_ - 1] if round_ else 1.0)

    def pairs(self, weights: Array) -> Array:
        """The weight of the pairs of hands that share no card, from (2, ..., hands) weights.

        Each hand meets all, less those that hold each of its cards, plus itself if taken twice.
        """
        first, second = weights
        holds = np.zeros((len(self.hands), 52))
        np.put_along_axis(holds, self.hands.cards, 1.0, axis=1)
        by_card = second @ holds
        met = second.sum(axis=-1, keepdims=True) - by_card[..., self.hands.cards].sum(axis=-1)
        return (first * (met + (self.rules.hole_cards - 1) * second)).sum(axis=-1)

    def class_leaders(self, board: BoardClass) -> Array:
        """The least hand of each class on a board."""
        least = self.images[board.symmetries].min(axis=0)
        return np.flatnonzero(self.hands.clear_of(board.cards) & (least == np.arange(least.size)))

    def classes(self, board: BoardClass) -> HandClasses:
        least, hands = self.images[board.symmetries].min(axis=0), self.class_leaders(board)
        strength = np.zeros(hands.size, np.int32)
        if board.round == len(self.rules.rounds) - 1:
            cards = self.rules.board + board.cards
            strength = masked_strengths(self.rules.ranking, cards, self.hands.suited_masks[hands])
        order = np.argsort(strength, kind="stable")
        places = np.full(least.size, -1)
        places[hands[order]] = np.arange(hands.size)
        of_hand = places[least]
        sizes = np.bincount(of_hand[of_hand >= 0])
        return HandClasses(hands[order], sizes, strength[order], of_hand)

    def signals(self, player: int, classes: HandClasses) -> Array:
        """Each hand's signal: its class's place among those in the player's range, or -1."""
        held = self.weights[player, classes.hands] > 0
        return np.append(np.where(held, held.cumsum() - 1, -1), -1)[classes.of_hand]

    def find(self, round_: int, cards: Sequence[int]) -> tuple[int, Array]:
        """The class of the cards dealt up to a round, and a map of cards that takes them there."""
        maps = self.symmetries
        least: list[int] = []
        for rules in self.rules.rounds[: round_ + 1]:
            dealt = np.array(cards[len(least) :][: rules.board_cards], np.uint8)
            maps = maps[to_least(maps, dealt)]
            least += sorted(maps[0, dealt].tolist())
        if round_ not in self._places:
            self._places[round_] = {own.cards: k for k, own in enumerate(self.boards_in(round_))}
        return self._places[round_][tuple(least)], maps[0]

    @functools.cached_property
    def _chances(self) -> list[float]:
        pairs = float(self.pairs(self.weights))
        if pairs < 1e-4 * self.weights.sum(axis=1).prod():  # too much has cancelled
            pairs = np.einsum("i,ij,j", self.weights[0], self.hands.apart > 0, self.weights[1])
        chance = 1 / pairs
        chances, left = [], len(self.unseen) - 2 * self.rules.hole_cards
        for round_ in self.rules.rounds:
            chance /= math.comb(left, round_.board_cards)
            left -= round_.board_cards
            chances.append(float(chance))
        return chances

    def _is_symmetry(self, change: SuitChange) -> bool:
        """Whether it keeps the deck, the board, the ranges and the locks."""
        rules = self.rules
        allowed = rules.suit_changes or ALL_SUIT_CHANGES if rules.isomorphism else [SAME_SUITS]
        return change == SAME_SUITS or (
            change in allowed
            and all(set(in_suits(own, change)) == set(own) for own in (rules.board, self.unseen))
            and all(change[suit] == suit for suit in {0, 1, 2, 3} - {c % 4 for c in rules.deck})
            and (self.weights[:, self.hands.images(card_maps([change]))[0]] == self.weights).all()
            and all(self._keeps(lock, change) for lock in rules.locks or ())
        )

    def _keeps(self, lock: Lock, change: SuitChange) -> bool:
        hands = set(map(frozenset, lock.hands or ()))
        board, image = (in_order(self.rules, b) for b in (lock.board, in_suits(lock.board, change)))
        return board == image and {frozenset(in_suits(hand, change)) for hand in hands} == hands

    def children(self, parent: BoardClass, index: int = 0) -> Iterator[BoardClass]:
        """The boards of the next round, given a board and its place among its own round's."""
        left = [card for card in self.unseen if card not in parent.cards]
        draws = combinations(left, self.rules.rounds[parent.round + 1].board_cards)
        are_least = to_least(self.symmetries[parent.symmetries], draws)
        for draw in np.flatnonzero(are_least[0]):
            yield _after(parent, draws[draw], index, are_least[:, draw])

    def following(self, parent: BoardClass, dealt: Sequence[int]) -> BoardClass:
        """The class of a board by this very member, which need not be its least."""
        cards = np.array(dealt, np.uint8)
        masks = card_masks(self.symmetries[parent.symmetries][:, cards])
        return _after(parent, cards, 0, masks == masks[0])


def _after(parent: BoardClass, dealt: Array, index: int, are_fixing: Array) -> BoardClass:
    fixing = parent.symmetries[are_fixing]
    count = parent.count * parent.symmetries.size // fixing.size
    return BoardClass(parent.round + 1, (*parent.cards, *dealt.tolist()), index, count, fixing)
