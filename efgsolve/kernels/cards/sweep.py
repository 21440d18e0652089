"""The product of `product.py` for real hands, as a sweep by strength with no matrix.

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

from efgsolve.kernels.cards.product import BlockPair, any_stake
from efgsolve.kernels.compile import inner, subroutine
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat, store
from efgsolve.kernels.simd.processor import prefetch
from efgsolve.kernels.simd.vectors import Array, add, clear

CARD_TOTALS = 52 * LANES  # entries at the end of the reach columns, which the sweep uses as scratch
LONGEST_STEP = 128  # bytes: two lines of the cache


class SweptHands(NamedTuple):
    """One board's part of `RealCards`."""

    own: Array
    other: Array
    ties: Array
    weights: Array
    two_cards: bool  # with one, only the same hand is blocked, and there are no totals by card
    by_card: Array


class TerminalGroup(NamedTuple):
    folds: Lanes
    showdowns: Lanes
    met: Array  # gets B m, unless it is empty
    number: int  # of so many
    in_block: int


@inner
def sweep(board: SweptHands, two_cards: bool, group: TerminalGroup, pair: BlockPair) -> None:
    """`payoffs = folds (B m) + showdowns (W m)`.

    It needs nothing from main memory, so it fetches this group's share of what the walks will.
    """
    own, other, reach, payoffs = board.own, board.other, pair.reach_columns, pair.payoff_columns
    total, has_showdowns = splat(reach, 0.0), any_stake(group.showdowns)
    clear(board.by_card, CARD_TOTALS)

    beaten = payoffs  # unblocked(weaker) + unblocked(weaker or equal); payoffs come later
    start, step = _share_to_fetch(pair.next_reads[0], group, other.size)
    first_read, second_read = pair.next_reads[0][start:], pair.next_reads[1][start:]
    own_start = other_start = 0
    for tie in board.ties if has_showdowns else board.ties[-1:]:
        own_end = tie.own_end if has_showdowns else 0
        for hand in _places(own_start, own_end):  # the totals hold the weaker hands
            store(beaten, hand * LANES, _unblocked(board, two_cards, own[hand], total))
        for hand in _places(other_start, tie.other_end):
            total += _add_to_totals(board, two_cards, other[hand], load(reach, hand * LANES))
            prefetch(first_read, hand * step)
            prefetch(second_read, hand * step)
        for hand in _places(own_start, own_end):  # and now the equal ones too
            add(beaten, hand * LANES, _unblocked(board, two_cards, own[hand], total))
        own_start, other_start = own_end, tie.other_end

    start, step = _share_to_fetch(pair.upcoming, group, own.size)
    for hand in range(own.size):  # the totals now hold all hands
        unblocked = _unblocked(board, two_cards, own[hand], total)
        met = _met(board, two_cards, own[hand], unblocked, reach)
        weight = board.weights[own[hand].kind].whole
        payoff = group.folds * met - group.showdowns * (unblocked - load(beaten, hand * LANES))
        store(payoffs, hand * LANES, weight * payoff)
        if group.met.size:
            store(group.met, hand * LANES, weight * met)
        prefetch(pair.upcoming, start + hand * step)


@inner
def _share_to_fetch(vector: Array, group: TerminalGroup, hands: int) -> tuple[int, int]:
    """Where a group's share starts, and the bytes to go on by with each hand.

    A step may skip a line of the cache, which the processor then fetches by itself.
    """
    step = min(LONGEST_STEP, vector.size // max(group.in_block * hands, 1) + 1)
    return group.number * hands * step, step


@subroutine
def add_ties(board: SweptHands, stakes: Lanes, pair: BlockPair) -> None:
    """`payoffs += stakes (T m)`."""
    own, reach, two_cards = board.own, pair.reach_columns, board.two_cards
    own_start = other_start = 0
    for tie in board.ties:
        clear(board.by_card, CARD_TOTALS)
        equal = splat(reach, 0.0)
        for hand in range(other_start, tie.other_end):
            equal += _add_to_totals(board, two_cards, board.other[hand], load(reach, hand * LANES))
        for hand in range(own_start, tie.own_end):
            unblocked = _unblocked(board, two_cards, own[hand], equal)
            met = _met(board, two_cards, own[hand], unblocked, reach)
            weight = board.weights[own[hand].kind].whole
            add(pair.payoff_columns, hand * LANES, weight * (stakes * met))
        own_start, other_start = tie.own_end, tie.other_end


@inner
def _add_to_totals(board: SweptHands, two_cards: bool, hand: Any, reached: Lanes) -> Lanes:
    """Add one of the opponent's hands to the totals by card, and return its mass."""
    weights = board.weights[hand.kind]
    if two_cards:
        add(board.by_card, hand.first_card, weights.first_card * reached)
        add(board.by_card, hand.second_card, weights.second_card * reached)
    return weights.whole * reached


@inner
def _unblocked(board: SweptHands, two_cards: bool, hand: Any, total: Lanes) -> Lanes:
    if two_cards:
        return total - load(board.by_card, hand.first_card) - load(board.by_card, hand.second_card)
    return total


@inner
def _met(board: SweptHands, two_cards: bool, hand: Any, unblocked: Lanes, reach: Array) -> Lanes:
    """The same hand has been taken off twice, or with one card not yet."""
    same_hand = board.weights[hand.kind].same_hand * load(reach, hand.same_hand)
    return unblocked + same_hand if two_cards else unblocked - same_hand


@inner
def _places(start: int, end: int) -> range:
    """Unsigned, which spares numba's test for an index from the end."""
    return range(np.uint32(start), np.uint32(end))
