"""The card side for real hands: `product.multiply` as one sweep by strength, with no matrix.

Write m[o] for the mass of the opponent's hand o: its range weight times its reach. For any set S of
the opponent's hands, the mass in S that shares no card with the player's hand h = {a, b} is

    sum of m over S  -  that part which holds a  -  that part which holds b  +  m[h] if h is in S

The first three terms are `unblocked(h, S)`. They need only a running total, and one for each card.
The last term puts back the opponent's same hand, which was taken off twice. That hand ties with
h, so it cancels in a showdown. With B for who can meet, and W for that signed by who wins:

    (B m)[h] = unblocked(h, all) + m[h]
    (W m)[h] = weaker - stronger
             = unblocked(h, weaker) + unblocked(h, weaker or equal) - unblocked(h, all)
    (T m)[h] = unblocked(h, weaker or equal) - unblocked(h, weaker) + m[h]

each times the board's chance and h's own weight. Hands are sorted weakest first, so one pass meets
every such set. A listed hand stands for its whole class of suit-equivalent hands, and a card for
its class of cards. Each number is `Lanes`, with a terminal in each lane.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.kernels.cards.product import any_stake
from efgsolve.kernels.compile import inner
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat, store
from efgsolve.kernels.simd.vectors import Array, add, clear

CARD_TOTALS = 52 * LANES  # entries at the end of the reach columns, which the sweep uses as scratch

SWEPT_BOARD = np.dtype(
    [
        ("first_own", np.int64),  # where its hands start in `own_hands`
        ("first_other", np.int64),
        ("first_tie", np.int64),
        ("end_tie", np.int64),
        ("chance", np.float64),  # of this board and a pair of hands, for each unit of their weights
    ]
)
# The hands of one strength: where they end among each player's hands on the board.
TIE = np.dtype([("own_end", np.uint16), ("other_end", np.uint16)])


def hand_record(dtype: DTypeLike) -> np.dtype[Any]:
    places = [
        "first_card",  # in the card totals: the card's class, times LANES
        "second_card",
        "same_hand",  # in the reach columns: the same cards among the opponent's hands, times LANES
    ]
    numbers = [
        "weight",  # in the range, times the hands in the class
        "first_weight",  # the part of it that holds any one card of the first card's class
        "second_weight",
        "same_hand_weight",  # of the one hand with the same cards in the opponent's range; may be 0
    ]
    fields = [(name, np.uint16) for name in places] + [(name, dtype) for name in numbers]
    return np.dtype(fields, align=True)


class RealCards(NamedTuple):
    boards: Array  # of SWEPT_BOARD
    ties: Array  # of TIE, board after board, weakest first
    own_hands: Array  # of `hand_record`, likewise
    other_hands: Array
    hole_cards: int

    def multiply(
        self, board: int, folds: Lanes, showdowns: Lanes, reach: Array, payoffs: Array
    ) -> None:
        if self.hole_cards == 2:
            _sweep_two_cards(self, board, folds, showdowns, reach, payoffs)
        else:
            _sweep_one_card(self, board, folds, showdowns, reach, payoffs)

    def add_ties(self, board: int, ties: Lanes, reach: Array, payoffs: Array) -> None:
        """With one hole card, the same hand is taken off once, and no totals by card are."""
        swept = self.boards[board]
        own, other = self.own_hands[swept.first_own :], self.other_hands[swept.first_other :]
        by_card, own_start, other_start = reach[reach.size - CARD_TOTALS :], 0, 0
        for tie in self.ties[swept.first_tie : swept.end_tie]:
            clear(by_card, CARD_TOTALS)
            equal = _add_to_totals(
                other, other_start, tie.other_end, reach, splat(reach, 0.0), by_card
            )
            for hand in range(own_start, tie.own_end):
                same_hand = own[hand].same_hand_weight * load(reach, own[hand].same_hand)
                met = equal - same_hand
                if self.hole_cards == 2:
                    met = _unblocked(own[hand], equal, by_card) + same_hand
                add(payoffs, hand * LANES, own[hand].weight * (ties * swept.chance * met))
            own_start, other_start = tie.own_end, tie.other_end


@inner
def _sweep_two_cards(
    cards: RealCards, board: int, folds: Lanes, showdowns: Lanes, reach: Array, payoffs: Array
) -> None:
    swept = cards.boards[board]
    own, other = cards.own_hands[swept.first_own :], cards.other_hands[swept.first_other :]
    strongest = cards.ties[swept.end_tie - 1]
    total, by_card = splat(reach, 0.0), reach[reach.size - CARD_TOTALS :]
    clear(by_card, CARD_TOTALS)
    has_folds, has_showdowns = any_stake(folds), any_stake(showdowns)

    beaten = payoffs  # unblocked(weaker) + unblocked(weaker or equal); payoffs come later
    if has_showdowns:
        own_start = other_start = 0
        for tie in range(swept.first_tie, swept.end_tie):
            own_end, other_end = cards.ties[tie].own_end, cards.ties[tie].other_end
            for hand in range(own_start, own_end):  # the totals hold the weaker hands
                store(beaten, hand * LANES, _unblocked(own[hand], total, by_card))
            total = _add_to_totals(other, other_start, other_end, reach, total, by_card)
            for hand in range(own_start, own_end):  # and now the equal ones too
                add(beaten, hand * LANES, _unblocked(own[hand], total, by_card))
            own_start, other_start = own_end, other_end
    else:
        total = _add_to_totals(other, 0, strongest.other_end, reach, total, by_card)

    # The totals now hold all hands: payoff = folds * (B m) + showdowns * (W m), regrouped.
    folds, showdowns = folds * swept.chance, showdowns * swept.chance
    for hand in range(strongest.own_end):
        payoff = (folds - showdowns) * _unblocked(own[hand], total, by_card)
        if has_folds:
            payoff += folds * (own[hand].same_hand_weight * load(reach, own[hand].same_hand))
        if has_showdowns:
            payoff += showdowns * load(beaten, hand * LANES)
        store(payoffs, hand * LANES, own[hand].weight * payoff)


@inner
def _sweep_one_card(
    cards: RealCards, board: int, folds: Lanes, showdowns: Lanes, reach: Array, payoffs: Array
) -> None:
    """With one hole card only the same hand is blocked, so there are no totals by card."""
    swept = cards.boards[board]
    own, other = cards.own_hands[swept.first_own :], cards.other_hands[swept.first_other :]
    total, beaten = splat(reach, 0.0), payoffs
    own_start = other_start = 0
    for tie in range(swept.first_tie, swept.end_tie):
        own_end, other_end = cards.ties[tie].own_end, cards.ties[tie].other_end
        weaker = total
        for hand in range(other_start, other_end):
            total += other[hand].weight * load(reach, hand * LANES)
        for hand in range(own_start, own_end):
            store(beaten, hand * LANES, weaker + total)
        own_start, other_start = own_end, other_end
    folds, showdowns = folds * swept.chance, showdowns * swept.chance
    for hand in range(own_start):
        same_hand = own[hand].same_hand_weight * load(reach, own[hand].same_hand)
        payoff = folds * (total - same_hand) + showdowns * (load(beaten, hand * LANES) - total)
        store(payoffs, hand * LANES, own[hand].weight * payoff)


@inner
def _add_to_totals(
    hands: Array, start: int, end: int, reach: Array, total: Lanes, by_card: Array
) -> Lanes:
    """Add the mass of `hands[start:end]` to `by_card`, and return `total` with it."""
    for hand in range(start, end):
        reached = load(reach, hand * LANES)
        total += hands[hand].weight * reached
        add(by_card, hands[hand].first_card, hands[hand].first_weight * reached)
        add(by_card, hands[hand].second_card, hands[hand].second_weight * reached)
    return total


@inner
def _unblocked(hand: Any, total: Lanes, by_card: Array) -> Lanes:
    return total - load(by_card, hand.first_card) - load(by_card, hand.second_card)
