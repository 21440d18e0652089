"""How many boards and signals an exact game has, by Burnside's lemma rather than by dealing.

The number of classes is the mean, over the symmetries, of the deals that each leaves unchanged;
and a set of cards is unchanged when it is made of whole cycles of the symmetry.
"""

import functools
import itertools
import math
from collections import Counter
from operator import sub

import numpy as np
from numpy.typing import ArrayLike

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.suits import SuitChange, card_maps
from efgsolve.poker.deals import Deals

Cycles = tuple[int, ...]  # how many there are of length 1, 2, 3 and 4


def board_counts(deals: Deals) -> list[int]:
    cycles = [_cycles(_lengths(change)[deals.unseen]) for change in deals.suit_changes]
    return _classes(deals, Counter(cycles))


def signal_counts(deals: Deals, player: int) -> list[int]:
    left: Counter[Cycles] = Counter()
    for change, image in zip(deals.suit_changes, deals.images, strict=True):
        lengths = _lengths(change)
        unchanged = (image == np.arange(image.size)) & (deals.weights[player] > 0)
        whole = _cycles(lengths[deals.unseen])
        shape = (5,) * deals.rules.hole_cards  # by the lengths of the hand's cards
        kinds = np.bincount(np.ravel_multi_index(lengths[deals.hands.cards[unchanged]].T, shape))
        for kind in np.flatnonzero(kinds):
            taken = _cycles(np.unravel_index(kind, shape))
            left[tuple(map(sub, whole, taken))] += int(kinds[kind])
    return _classes(deals, left)


def _classes(deals: Deals, ways: Counter[Cycles]) -> list[int]:
    counts = []
    for round_ in deals.rules.rounds:
        ways = _after_dealing(ways, round_.board_cards)
        counts.append(ways.total() // len(deals.symmetries))
    return counts


def _after_dealing(ways: Counter[Cycles], cards: int) -> Counter[Cycles]:
    after: Counter[Cycles] = Counter()
    for taken in itertools.product(*(range(cards // length + 1) for length in (1, 2, 3, 4))):
        if sum(length * count for length, count in enumerate(taken, 1)) == cards:
            for cycles, count in ways.items():
                if choices := math.prod(map(math.comb, cycles, taken)):
                    after[tuple(map(sub, cycles, taken))] += count * choices
    return after


@functools.cache
def _lengths(change: SuitChange) -> Array:
    """The length of each card's cycle."""
    [symmetry] = card_maps([change])
    twice = symmetry[symmetry]
    powers = np.array([symmetry, twice, symmetry[twice], twice[twice]])
    return 1 + (powers == np.arange(52)).argmax(axis=0)


def _cycles(lengths: ArrayLike) -> Cycles:
    return tuple((np.bincount(lengths, minlength=5)[1:] // (1, 2, 3, 4)).tolist())
