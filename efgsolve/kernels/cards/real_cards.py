"""The card side for real hands: the product of `product.py` as a sweep by strength.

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

from efgsolve.kernels.cards.product import BlockPair, Terminals, add_payoffs, any_stake, take_reach
from efgsolve.kernels.compile import inner, subroutine
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat, store
from efgsolve.kernels.simd.processor import prefetch
from efgsolve.kernels.simd.transpose import columns_to_rows
from efgsolve.kernels.simd.vectors import Array, add, clear

CARD_TOTALS = 52 * LANES  # entries at the end of the reach columns, which the sweep uses as scratch
NO_TABLE = -1

SWEPT_BOARD = np.dtype(
    [
        ("first_own", np.int64),  # where its hands start in `own_hands`
        ("first_other", np.int64),
        ("first_tie", np.int64),
        ("end_tie", np.int64),
        ("chance", np.float64),  # of this board and a pair of hands, for each unit of their weights
        ("first_win", np.int64),  # where its table starts in `wins`, or NO_TABLE
    ]
)
# The hands of one strength: where they end among each player's hands on the board.
TIE = np.dtype([("own_end", np.uint16), ("other_end", np.uint16)])
HAND = np.dtype(
    [
        ("first_card", np.uint16),  # in the card totals: the card's class, times LANES
        ("second_card", np.uint16),
        ("same_hand", np.uint16),  # among the opponent's hands, times LANES
        ("kind", np.uint16),  # among the weights, in which few hands differ
    ]
)


def weights_record(dtype: DTypeLike) -> np.dtype[Any]:
    names = [
        "single",  # of one hand, in the range
        "whole",  # of its class
        "first_card",  # the part of that which holds any one card of the first card's class
        "second_card",
        "same_hand",  # of the one hand with the same cards in the opponent's range; may be 0
    ]
    return np.dtype(
        {"names": names, "formats": [dtype] * len(names), "itemsize": 8 * np.dtype(dtype).itemsize}
    )


class RealCards(NamedTuple):
    boards: Array  # of SWEPT_BOARD
    ties: Array  # of TIE, board after board, weakest first
    own_hands: Array  # of HAND, likewise
    other_hands: Array
    weights: Array  # of `weights_record`
    hole_cards: int
    # Tables (Player 1's signals, Player 2's) of wins less losses, summed over the pairs of hands
    # and the last cards. A board with one pays its all-ins, and later boards need not.
    wins: Array
    last_cards: int  # that a pair of hands leaves
    player: int

    def pay(self, stakes: Terminals, span: Any, pair: BlockPair) -> None:
        swept, reach = self.boards[span.board], pair.reach_columns
        ties = self.ties[swept.first_tie : swept.end_tie]
        board = _Board(
            own=self.own_hands[swept.first_own :][: ties[-1].own_end],
            other=self.other_hands[swept.first_other :][: ties[-1].other_end],
            ties=ties,
            weights=self.weights,
            two_cards=self.hole_cards == 2,
            by_card=reach[reach.size - CARD_TOTALS :],
        )
        met = pair.payoff_columns[pair.own_width * LANES :]  # B m, for riders
        clear(met[(pair.own_width - LANES) * LANES :], LANES * LANES)  # the padding
        groups = (span.end_terminal - span.first_terminal) // LANES
        for group in range(groups):
            first = span.first_terminal + group * LANES
            limits = stakes.first_riders[first // LANES :]
            riders = stakes.riders[limits[0] : limits[1]]
            folds = swept.chance * load(stakes.folds, first)
            showdowns = swept.chance * load(stakes.showdowns, first)
            job = _Group(folds, showdowns, met[: met.size if riders.size else 0], group, groups)
            take_reach(stakes, first, pair)
            if board.two_cards:  # told so, the compiler leaves the tests out of the loops
                _sweep(board, True, job, pair)
            else:
                _sweep(board, False, job, pair)
            if any_stake(load(stakes.ties, first)):
                _add_ties(board, swept.chance * load(stakes.ties, first), pair)
            if swept.first_win != NO_TABLE and any_stake(showdowns):
                wins = self.wins[swept.first_win :]
                _add_all_ins(board, wins, self.player, showdowns / self.last_cards, pair)
            add_payoffs(stakes, first, pair)
            if riders.size:
                _pay_riders(riders, swept.chance, met, pair)


class _Board(NamedTuple):
    own: Array
    other: Array
    ties: Array
    weights: Array
    two_cards: bool  # with one, only the same hand is blocked, and there are no totals by card
    by_card: Array


class _Group(NamedTuple):
    folds: Lanes
    showdowns: Lanes
    met: Array  # gets B m, unless it is empty
    number: int  # among the block's
    count: int


@inner
def _sweep(board: _Board, two_cards: bool, group: _Group, pair: BlockPair) -> None:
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
        met, weight = (
            _met(board, two_cards, own[hand], unblocked, reach),
            board.weights[own[hand].kind].whole,
        )
        payoff = group.folds * met
        if has_showdowns:
            payoff += group.showdowns * (load(beaten, hand * LANES) - unblocked)
        store(payoffs, hand * LANES, weight * payoff)
        if group.met.size:
            store(group.met, hand * LANES, weight * met)
        prefetch(pair.upcoming, start + hand * step)


@inner
def _share_to_fetch(vector: Array, group: _Group, hands: int) -> tuple[int, int]:
    """Where a group's share starts, and the entries to go on by with each hand."""
    step = min(LANES, vector.size // max(group.count * hands, 1) + 1)
    return group.number * hands * step, step


@subroutine
def _add_ties(board: _Board, stakes: Lanes, pair: BlockPair) -> None:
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
            add(
                pair.payoff_columns,
                hand * LANES,
                board.weights[own[hand].kind].whole * (stakes * met),
            )
        own_start, other_start = tie.own_end, tie.other_end


@subroutine
def _add_all_ins(board: _Board, wins: Array, player: int, stakes: Lanes, pair: BlockPair) -> None:
    """`payoffs += stakes (wins @ m)`, or for Player 2 the same with `-wins.T`.

    Both read four of the table's rows at a time, from start to end. The reach is overwritten.
    """
    own, others, mass, payoffs = (
        board.own,
        board.other.size,
        pair.reach_columns,
        pair.payoff_columns,
    )
    for hand in range(others):
        weight = board.weights[board.other[hand].kind].single
        store(mass, hand * LANES, weight * (stakes * load(mass, hand * LANES)))
    clear(mass[others * LANES :], 3 * LANES)
    rows, width = (others, own.size) if player else (own.size, others)
    first = payoffs[pair.own_width * LANES :]  # the rows as floats, where riders would have theirs
    second, third, fourth = first[width:], first[2 * width :], first[3 * width :]
    for row in range(0, rows, 4):  # the table is padded for the last of these
        counts = wins[row * width :]
        for entry in range(4 * width):
            first[entry] = counts[entry]
        if player:
            a, b = load(mass, row * LANES), load(mass, (row + 1) * LANES)
            c, d = load(mass, (row + 2) * LANES), load(mass, (row + 3) * LANES)
            for hand in range(width):
                lost = first[hand] * a + second[hand] * b + third[hand] * c + fourth[hand] * d
                add(payoffs, hand * LANES, -board.weights[own[hand].kind].single * lost)
        else:
            a = b = c = d = splat(mass, 0.0)
            for hand in range(width):
                met = load(mass, hand * LANES)
                a, b = a + first[hand] * met, b + second[hand] * met
                c, d = c + third[hand] * met, d + fourth[hand] * met
            for place, won in enumerate((a, b, c, d)):
                hand = row + place
                if hand < rows:
                    add(payoffs, hand * LANES, board.weights[own[hand].kind].single * won)


@inner
def _pay_riders(riders: Array, chance: float, met: Array, pair: BlockPair) -> None:
    width, rows = pair.own_width, pair.reach_columns  # which are done with
    for signal in range(0, width, LANES):
        columns_to_rows(rows, width, signal, met)
    for rider in riders:
        stake, lane = rider.stake * chance, rider.terminal % LANES
        source, target = rows[lane * width :], pair.values[rider.own_row * width :]
        for signal in range(0, width, LANES):
            add(target, signal, stake * load(source, signal))


@inner
def _add_to_totals(board: _Board, two_cards: bool, hand: Any, reached: Lanes) -> Lanes:
    """Add one of the opponent's hands to the totals by card, and return its mass."""
    weights = board.weights[hand.kind]
    if two_cards:
        add(board.by_card, hand.first_card, weights.first_card * reached)
        add(board.by_card, hand.second_card, weights.second_card * reached)
    return weights.whole * reached


@inner
def _unblocked(board: _Board, two_cards: bool, hand: Any, total: Lanes) -> Lanes:
    if two_cards:
        return total - load(board.by_card, hand.first_card) - load(board.by_card, hand.second_card)
    return total


@inner
def _met(board: _Board, two_cards: bool, hand: Any, unblocked: Lanes, reach: Array) -> Lanes:
    """The same hand has been taken off twice, or with one card not yet."""
    same_hand = board.weights[hand.kind].same_hand * load(reach, hand.same_hand)
    return unblocked + same_hand if two_cards else unblocked - same_hand


@inner
def _places(start: int, end: int) -> range:
    """Unsigned, which spares numba's test for an index from the end."""
    return range(np.uint32(start), np.uint32(end))
