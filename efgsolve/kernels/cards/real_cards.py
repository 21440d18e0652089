"""The card side for real hands: one sweep by strength, with no matrix.

Hands are sorted weakest first, and each stands for its whole class of suit-equivalent hands. A
running total of the opponent's mass, less the totals on a hand's own cards, is the mass that the
hand can meet; the same hand is thereby taken off twice, and so is put back once.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.kernels.cards.product import any_stake
from efgsolve.kernels.compile import inner
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat, store
from efgsolve.kernels.simd.vectors import Array, add, clear

CARD_TOTALS = 52 * LANES  # kept at the end of the inputs

BOARD = np.dtype(
    [(name, np.int64) for name in ("first_own", "first_other", "first_tie", "end_tie")]
    + [("chance", np.float64)]
)
TIE = np.dtype([("own_end", np.uint16), ("other_end", np.uint16)])  # hands of one strength


def hand_record(dtype: DTypeLike) -> np.dtype[Any]:
    places = [
        "first_card",  # of the totals: a card's class, times LANES
        "second_card",
        "twin",  # of the inputs: the same hand in the opponent's list, times LANES
    ]
    numbers = [
        "mass",  # range weight times hands in the class
        "first_mass",  # the part of it that holds any one card of the first card's class
        "second_mass",
        "twin_weight",
    ]
    fields = [(name, np.uint16) for name in places] + [(name, dtype) for name in numbers]
    return np.dtype(fields, align=True)


class _Sweep(NamedTuple):
    boards: Array
    ties: Array
    own_hands: Array
    other_hands: Array


class TwoCards(_Sweep):
    def multiply(
        self, index: int, folds: Lanes, showdowns: Lanes, inputs: Array, outputs: Array
    ) -> None:
        board = self.boards[index]
        own, other = self.own_hands[board.first_own :], self.other_hands[board.first_other :]
        last = self.ties[board.end_tie - 1]
        cards = inputs[inputs.size - CARD_TOTALS :]
        clear(cards, CARD_TOTALS)
        total = splat(inputs, 0.0)
        has_folds, has_showdowns = any_stake(folds), any_stake(showdowns)
        if has_showdowns:
            own_start = other_start = 0
            for tie in range(board.first_tie, board.end_tie):
                own_end, other_end = self.ties[tie].own_end, self.ties[tie].other_end
                for hand in range(own_start, own_end):
                    store(outputs, hand * LANES, _met(own[hand], total, cards))
                total = _count(other, other_start, other_end, inputs, total, cards)
                for hand in range(own_start, own_end):
                    add(outputs, hand * LANES, _met(own[hand], total, cards))
                own_start, other_start = own_end, other_end
        else:
            total = _count(other, 0, last.other_end, inputs, total, cards)
        # Wins less losses is: weaker, plus weaker or equal, less all.
        folds, showdowns = folds * board.chance, showdowns * board.chance
        for hand in range(last.own_end):
            payoff = (folds - showdowns) * _met(own[hand], total, cards)
            if has_folds:
                payoff += folds * (own[hand].twin_weight * load(inputs, own[hand].twin))
            if has_showdowns:
                payoff += showdowns * load(outputs, hand * LANES)
            store(outputs, hand * LANES, own[hand].mass * payoff)


class OneCard(_Sweep):
    """With one hole card only the same hand is blocked, and that would tie."""

    def multiply(
        self, index: int, folds: Lanes, showdowns: Lanes, inputs: Array, outputs: Array
    ) -> None:
        board = self.boards[index]
        own, other = self.own_hands[board.first_own :], self.other_hands[board.first_other :]
        total = splat(inputs, 0.0)
        own_start = other_start = 0
        for tie in range(board.first_tie, board.end_tie):
            own_end, other_end = self.ties[tie].own_end, self.ties[tie].other_end
            weaker = total
            for hand in range(other_start, other_end):
                total += other[hand].mass * load(inputs, hand * LANES)
            for hand in range(own_start, own_end):
                store(outputs, hand * LANES, weaker + total)
            own_start, other_start = own_end, other_end
        folds, showdowns = folds * board.chance, showdowns * board.chance
        for hand in range(own_start):
            twin = own[hand].twin_weight * load(inputs, own[hand].twin)
            payoff = folds * (total - twin) + showdowns * (load(outputs, hand * LANES) - total)
            store(outputs, hand * LANES, own[hand].mass * payoff)


@inner
def _count(hands: Array, start: int, end: int, inputs: Array, total: Lanes, cards: Array) -> Lanes:
    for hand in range(start, end):
        reach = load(inputs, hand * LANES)
        total += hands[hand].mass * reach
        add(cards, hands[hand].first_card, hands[hand].first_mass * reach)
        add(cards, hands[hand].second_card, hands[hand].second_mass * reach)
    return total


@inner
def _met(hand: Any, total: Lanes, cards: Array) -> Lanes:
    return total - load(cards, hand.first_card) - load(cards, hand.second_card)
