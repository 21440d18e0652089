"""The card side for real hands: its records, and how a block's terminals are paid from them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.kernels.cards.product import BlockPair, Terminals, add_payoffs, any_stake, take_reach
from efgsolve.kernels.cards.sweep import CARD_TOTALS, SweptHands, TerminalGroup, add_ties, sweep
from efgsolve.kernels.compile import inner, shared, subroutine
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat, store
from efgsolve.kernels.simd.transpose import columns_to_rows
from efgsolve.kernels.simd.vectors import Array, add, clear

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
        _pay(self, stakes, span, pair)


@shared
def _pay(cards: RealCards, stakes: Terminals, span: Any, pair: BlockPair) -> None:
    swept, reach = cards.boards[span.board], pair.reach_columns
    ties = cards.ties[swept.first_tie : swept.end_tie]
    board = SweptHands(
        own=cards.own_hands[swept.first_own :][: ties[-1].own_end],
        other=cards.other_hands[swept.first_other :][: ties[-1].other_end],
        ties=ties,
        weights=cards.weights,
        two_cards=cards.hole_cards == 2,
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
        for_riders = met if riders.size else met[:0]
        terminals = TerminalGroup(folds, showdowns, for_riders, group, groups)
        take_reach(stakes, first, pair)
        if board.two_cards:  # told so, the compiler leaves the tests out of the loops
            sweep(board, True, terminals, pair)
        else:
            sweep(board, False, terminals, pair)
        if any_stake(load(stakes.ties, first)):
            add_ties(board, swept.chance * load(stakes.ties, first), pair)
        if swept.first_win != NO_TABLE and any_stake(showdowns):
            wins = cards.wins[swept.first_win :]
            _add_all_ins(board, wins, cards.player, showdowns / cards.last_cards, pair)
        add_payoffs(stakes, first, pair)
        if riders.size:
            _pay_riders(riders, swept.chance, met, pair)


@subroutine
def _add_all_ins(
    board: SweptHands, wins: Array, player: int, stakes: Lanes, pair: BlockPair
) -> None:
    """`payoffs += stakes (wins @ m)`, or for Player 2 the same with `-wins.T`.

    Both read four of the table's rows at a time, from start to end. The reach is overwritten.
    """
    own, others = board.own, board.other.size
    mass, payoffs = pair.reach_columns, pair.payoff_columns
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
