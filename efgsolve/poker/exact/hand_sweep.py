"""The card side of an exact game: the records of `kernels/cards/real_cards.py`."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, distinct, starts_of
from efgsolve.kernels.cards.real_cards import (
    HAND,
    NO_TABLE,
    SWEPT_BOARD,
    TIE,
    RealCards,
    weights_record,
)
from efgsolve.kernels.cards.sweep import CARD_TOTALS
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.cards.deck import SUITS
from efgsolve.poker.deals import BoardClass, Deals, HandClasses
from efgsolve.poker.showdowns import cards_to_come, net_wins_by_last_card


class HandSweep:
    uses_blas = False
    takes_riders = True

    def __init__(self, deals: Deals, signals: Sequence[int]) -> None:
        self.deals = deals
        self._chances: list[float] = []
        self._board_ties: list[Array] = []
        self._hands = [np.zeros(count, HAND) for count in signals[: hand_lists(deals)]]
        self._filled = [0, 0]
        self._weights = _Weights(deals)
        self._wins = np.zeros(0, np.int16)  # which holds 52 cards times two classes of 24 hands

    def add_board(
        self, board: BoardClass, classes: HandClasses, held: list[Array], signals: list[Array]
    ) -> None:
        strengths = [classes.strengths[classes.of_hand[own]] for own in held]
        levels = distinct(np.concatenate(strengths))
        ends = np.zeros((max(levels.size, 1), 2), np.uint16)
        for player in 0, 1:
            ends[: levels.size, player] = np.searchsorted(strengths[player], levels, side="right")
        self._chances.append(self.deals.chance(board))
        self._board_ties.append(ends)
        card_classes = self.deals.symmetries[board.symmetries].min(axis=0).astype(np.int64)
        for player, listed in enumerate(self._hands):
            hands = held[player]
            cards = card_classes[self.deals.hands.cards[hands][:, [0, -1]]]
            sizes = classes.sizes[classes.of_hand[hands]], *np.bincount(card_classes)[cards.T]
            records = listed[self._filled[player] :][: hands.size]
            records["first_card"], records["second_card"] = LANES * cards.T
            records["same_hand"] = LANES * np.maximum(signals[1 - player][hands], 0)
            records["kind"] = self._weights.numbers(player, hands, *sizes)
            self._filled[player] += hands.size

    def finish(self) -> None:
        self._counts = np.array([ends[-1] for ends in self._board_ties], np.int64)
        self._tie_counts = np.array([len(ends) for ends in self._board_ties])
        self._ties = np.concatenate(self._board_ties)
        self._board_ties = []
        self._first_wins = np.full(len(self._chances), NO_TABLE)

    def tabulate_all_ins(self, most_entries: int) -> bool:
        rules, (*_, boards, last) = self.deals.rules, self.deals.boards
        numbers = slice(-len(boards) - len(last), -len(last))
        entries = self._counts[numbers].prod(axis=1)
        if rules.icm or rules.rounds[-1].board_cards != 1 or entries.sum() > most_entries:
            return False
        self._first_wins[numbers] = starts_of(entries)
        self._wins = np.zeros(entries.sum() + 3 * self._counts.max(), np.int16)
        for board, start in zip(boards, self._first_wins[numbers], strict=True):
            table = _by_signals(self.deals, board, *net_wins_by_last_card(self.deals, board.cards))
            self._wins[start : start + table.size] = table.ravel()
        return True

    def records(self, dtype: DTypeLike) -> list[RealCards]:
        weights = self._weights.table(dtype)
        return [self._record(player, weights) for player in (0, 1)]

    def _record(self, player: int, weights: Array) -> RealCards:
        boards = np.zeros(len(self._chances), SWEPT_BOARD)
        boards["first_own"] = starts_of(self._counts[:, player])
        boards["first_other"] = starts_of(self._counts[:, 1 - player])
        boards["first_tie"] = starts_of(self._tie_counts)
        boards["end_tie"] = self._tie_counts.cumsum()
        boards["chance"] = self._chances
        boards["first_win"] = self._first_wins
        return RealCards(
            boards=boards,
            ties=np.ascontiguousarray(self._ties[:, [player, 1 - player]]).view(TIE).ravel(),
            own_hands=self._hands[player % len(self._hands)],
            other_hands=self._hands[(1 - player) % len(self._hands)],
            weights=weights,
            hole_cards=self.deals.rules.hole_cards,
            wins=self._wins,
            last_cards=self._last_cards(),
            player=player,
        )

    def _last_cards(self) -> int:
        rules = self.deals.rules
        return len(self.deals.unseen) - 2 * rules.hole_cards - cards_to_come(rules) + 1

    def column_entries(self, width: int, terminals: int) -> int:
        return 2 * width * LANES + CARD_TOTALS

    def nonzeros(self, board: int) -> int:
        return int(self._counts[board].prod())

    def matrices(self, board: int) -> tuple[Array, Array]:
        deals, showdowns = self.deals, None
        own = [each for round_ in deals.boards for each in round_][board]
        if self._first_wins[board] != NO_TABLE:
            held, wins = net_wins_by_last_card(deals, own.cards)
            showdowns = np.zeros((len(deals.hands),) * 2)
            showdowns[np.ix_(held, held)] = wins / self._last_cards()
        return card_matrices(deals, own, showdowns)


class _Weights:
    """Hands of a kind agree in both ranges' weights, their class's size and their cards'."""

    def __init__(self, deals: Deals) -> None:
        both = deals.weights + 1j * deals.weights[::-1]
        self._pairs, numbers = np.unique(both, return_inverse=True)
        self._pair_numbers = numbers.reshape(both.shape)
        card_sizes = len(SUITS) + 1
        self._shape = self._pairs.size, len(deals.symmetries) + 1, card_sizes, card_sizes
        self._kinds = np.zeros(0, np.int64)  # as flat indices of that shape
        self._numbers = np.full(math.prod(self._shape), -1, np.int32)

    def numbers(self, player: int, hands: Array, *sizes: Array) -> Array:
        kinds = np.ravel_multi_index((self._pair_numbers[player, hands], *sizes), self._shape)
        if (new := kinds[self._numbers[kinds] < 0]).size:
            self._kinds = np.append(self._kinds, distinct(new))
            self._numbers[self._kinds] = np.arange(self._kinds.size)
        return self._numbers[kinds]

    def table(self, dtype: DTypeLike) -> Array:
        pairs, hands, first_cards, second_cards = np.unravel_index(self._kinds, self._shape)
        table = np.zeros(self._kinds.size, weights_record(dtype))
        table["single"], table["same_hand"] = self._pairs[pairs].real, self._pairs[pairs].imag
        table["whole"] = whole = self._pairs[pairs].real * hands
        table["first_card"], table["second_card"] = whole / first_cards, whole / second_cards
        return table


def card_matrices(
    deals: Deals, board: BoardClass, showdowns: Array | None = None
) -> tuple[Array, Array]:
    """A board's joint and win matrix, from the real pairs of hands.

    `showdowns` (hands, hands) says who wins, if not the stronger hand on this board.
    """
    classes = deals.classes(board)
    signals = [deals.signals(player, classes) for player in (0, 1)]
    held = [np.flatnonzero(own >= 0) for own in signals]
    rows, columns = np.nonzero(deals.hands.masks[held[0], None] & deals.hands.masks[held[1]] == 0)
    first, second = held[0][rows], held[1][columns]
    chances = deals.chance(board) * deals.weights[0, first] * deals.weights[1, second]
    rating = classes.strengths[classes.of_hand]
    won = np.sign(rating[first] - rating[second]) if showdowns is None else showdowns[first, second]
    joint, wins = np.zeros((2, *(own.max() + 1 for own in signals)))
    places = signals[0][first], signals[1][second]
    np.add.at(joint, places, chances)
    np.add.at(wins, places, chances * won)
    return joint, wins


def _by_signals(deals: Deals, board: BoardClass, held: Array, table: Array) -> Array:
    """A table of these hands against each other, summed by Player 1's signals and Player 2's."""
    classes = deals.classes(board)
    for player in 0, 1:
        signals = deals.signals(player, classes)[held]
        order = np.argsort(signals, kind="stable")[np.count_nonzero(signals < 0) :]
        firsts = np.flatnonzero(np.diff(signals[order], prepend=-1))
        table = np.add.reduceat(table[order], firsts).T if order.size else table[:0].T
    return table


def hand_lists(deals: Deals) -> int:
    """Players with one range share a list."""
    return 1 if (deals.weights[0] == deals.weights[1]).all() else 2
