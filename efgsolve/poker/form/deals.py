"""The deals of an exact game, merged wherever a change of suits turns one into another."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.rules.cards import card_masks
from efgsolve.poker.rules.model import Lock, Rules, SuitChange
from efgsolve.poker.rules.ranking import strengths


@dataclass(frozen=True, eq=False)
class BoardClass:
    """A class of boards, by its least member."""

    round: int
    cards: tuple[int, ...]  # dealt in play, without a spot's own board
    parent: int  # among the previous round's boards
    count: int  # real boards in the class
    symmetries: Array  # those of `Deals.symmetries` that leave each round's cards as they are


@dataclass(frozen=True)
class HandClasses:
    """The classes of hands on a board, weakest first in the last round."""

    hands: Array  # each class's least member
    sizes: Array
    strengths: Array  # all zero before the last round
    of_hand: Array  # each hand's class, or -1 if the board blocks it


class Deals:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.unseen = [card for card in rules.deck if card not in rules.board]
        hands = list(itertools.combinations(self.unseen, rules.hole_cards))
        self.hands = np.array(hands, np.uint8).reshape(len(hands), rules.hole_cards)
        self.masks = card_masks(self.hands)
        self._numbers = np.full((52, 52), -1)
        self._numbers[self.hands[:, 0], self.hands[:, -1]] = np.arange(len(hands))
        self._numbers = np.maximum(self._numbers, self._numbers.T)
        self.weights = self._range_weights()
        self.symmetries = np.array(list(self._suit_symmetries()))  # as maps of the 52 cards
        self.images = self.numbers(self.symmetries[:, self.hands])  # the same, of the hands
        self.root = BoardClass(-1, (), -1, 1, np.arange(len(self.symmetries)))

    @property
    def suit_changes(self) -> tuple[SuitChange, ...]:
        return tuple(map(tuple, self.symmetries[:, :4].tolist()))

    def numbers(self, hands: Array) -> Array:
        """Places in `self.hands`, or -1, for cards in any order along the last axis."""
        return self._numbers[hands[..., 0], hands[..., -1]]

    @functools.cached_property
    def boards(self) -> list[list[BoardClass]]:
        """Each round's boards, in the stored order."""
        rounds = [[self.root]]
        for _ in self.rules.rounds:
            families = (self.children(board, index) for index, board in enumerate(rounds[-1]))
            rounds.append(list(itertools.chain.from_iterable(families)))
        return rounds[1:]

    def chance(self, board: BoardClass) -> float:
        """What a pair of hands' range weights is multiplied by to give its chance on this board."""
        return board.count * self._chances[board.round]

    def pairs(self, weights: Array) -> Array:
        """The weight of the pairs of hands that share no card, from (2, ..., hands) weights.

        Each hand meets all, less those that hold each of its cards, plus its twin if taken twice.
        """
        first, second = weights
        by_card = second @ (self.masks[:, None] >> np.arange(52) & 1).astype(float)
        met = second.sum(axis=-1, keepdims=True) - by_card[..., self.hands].sum(axis=-1)
        return (first * (met + (self.rules.hole_cards - 1) * second)).sum(axis=-1)

    def class_leaders(self, board: BoardClass) -> Array:
        """The least hand of each class on a board."""
        least = self.images[board.symmetries].min(axis=0)
        live = self.masks & sum(1 << card for card in board.cards) == 0
        return np.flatnonzero(live & (least == np.arange(least.size)))

    def classes(self, board: BoardClass) -> HandClasses:
        least, hands = self.images[board.symmetries].min(axis=0), self.class_leaders(board)
        strength = np.zeros(hands.size, np.int32)
        if board.round == len(self.rules.rounds) - 1:
            strength = strengths(self.rules, self.rules.board + board.cards, self.hands[hands])
        order = np.argsort(strength, kind="stable")
        places = np.full(least.size, -1)
        places[hands[order]] = np.arange(hands.size)
        of_hand = places[least]
        return HandClasses(
            hands[order], np.bincount(of_hand[of_hand >= 0]), strength[order], of_hand
        )

    def signals(self, player: int, classes: HandClasses) -> Array:
        """Each hand's signal: its class's place among those in the player's range, or -1."""
        held = self.weights[player, classes.hands] > 0
        return np.r_[np.where(held, held.cumsum() - 1, -1), -1][classes.of_hand]

    def find(self, round_: int, cards: Sequence[int]) -> tuple[int, Array]:
        """The class of the cards dealt up to a round, and a map of cards that takes them there."""
        maps = self.symmetries
        least: list[int] = []
        for rules in self.rules.rounds[: round_ + 1]:
            dealt = np.array(cards[len(least) :][: rules.board_cards], np.uint8)
            keys = card_masks(maps[:, dealt])
            maps = maps[keys == keys.min()]
            least += sorted(maps[0, dealt].tolist())
        return self._places[round_][tuple(least)], maps[0]

    def by_round(self, dealt: Sequence[int]) -> list[set[int]]:
        """The cards dealt in play, without their order within a round."""
        ends = itertools.accumulate((round_.board_cards for round_ in self.rules.rounds), initial=0)
        return [set(dealt[start:end]) for start, end in itertools.pairwise(ends)]

    @functools.cached_property
    def _places(self) -> list[dict[tuple[int, ...], int]]:
        return [{board.cards: i for i, board in enumerate(boards)} for boards in self.boards]

    @functools.cached_property
    def _chances(self) -> list[float]:
        pairs = float(self.pairs(self.weights))
        if pairs < 1e-4 * self.weights.sum(axis=1).prod():  # too much has cancelled
            apart = self.masks[:, None] & self.masks == 0
            pairs = np.einsum("i,ij,j", self.weights[0], apart, self.weights[1])
        chance = 1 / pairs
        chances, left = [], len(self.unseen) - 2 * self.rules.hole_cards
        for round_ in self.rules.rounds:
            chance /= math.comb(left, round_.board_cards)
            left -= round_.board_cards
            chances.append(float(chance))
        return chances

    def _range_weights(self) -> Array:
        if self.rules.ranges is None:
            return np.ones((2, len(self.hands)))
        weights = np.zeros((2, len(self.hands)))
        for player, held in enumerate(self.rules.ranges):
            hands, values = zip(*held, strict=True)
            weights[player, self.numbers(np.array(hands))] = np.array(values) / max(values)
        return weights

    def _suit_symmetries(self) -> Iterator[Array]:
        """Changes of suit that keep the deck, the board, ranges and locks; identity first."""
        cards = np.arange(52)
        changes = itertools.permutations(range(4)) if self.rules.isomorphism else [(0, 1, 2, 3)]
        absent = sorted({0, 1, 2, 3} - {card % 4 for card in self.rules.deck})
        for suits in changes:
            image = (cards - cards % 4 + np.array(suits)[cards % 4]).astype(np.uint8)
            if (
                all(suits[suit] == suit for suit in absent)
                and set(image[self.unseen]) == set(self.unseen)
                and set(image[list(self.rules.board)]) == set(self.rules.board)
                and (self.weights[:, self.numbers(image[self.hands])] == self.weights).all()
                and all(self._keeps(lock, image) for lock in self.rules.locks or ())
            ):
                yield image

    def _keeps(self, lock: Lock, image: Array) -> bool:
        hands = set(map(frozenset, lock.hands or ()))
        same_board = self.by_round(image[list(lock.board)].tolist()) == self.by_round(lock.board)
        same_play = lock.suit_changes is None or tuple(image[:4].tolist()) in lock.suit_changes
        same_hands = {frozenset(image[list(hand)].tolist()) for hand in hands} == hands
        return same_board and same_play and same_hands

    def children(self, parent: BoardClass, index: int = 0) -> Iterator[BoardClass]:
        """The boards of the next round, given a board and its place among its own round's."""
        round_ = parent.round + 1
        left = [card for card in self.unseen if card not in parent.cards]
        draws = list(itertools.combinations(left, self.rules.rounds[round_].board_cards))
        cards = np.array(draws, np.uint8).reshape(len(draws), -1)
        keys = card_masks(self.symmetries[parent.symmetries][:, cards])
        for draw in np.flatnonzero(keys[0] == keys.min(axis=0)):
            fixing = parent.symmetries[keys[:, draw] == keys[0, draw]]
            count = parent.count * parent.symmetries.size // fixing.size
            yield BoardClass(round_, parent.cards + draws[draw], index, count, fixing)
