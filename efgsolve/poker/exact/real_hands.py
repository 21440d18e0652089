"""The signals of an exact game: classes of real hands on classes of real boards."""

import functools
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, starts_of
from efgsolve.kernels.cards.real_cards import (
    CARD_TOTALS,
    SWEPT_BOARD,
    TIE,
    RealCards,
    hand_record,
)
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.counting import board_counts, signal_counts
from efgsolve.poker.deals import BoardClass, Deals, HandClasses
from efgsolve.poker.exact.signals import Deal, cached_terminals
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.situation import in_order
from efgsolve.poker.runouts import Runouts


class ExactSignals:
    runs_out_all_ins = True
    may_be_refused = ""
    buckets_rise = False

    def __init__(self, rules: Rules) -> None:
        self.deals = Deals(rules)
        self.suit_changes = self.deals.suit_changes
        self.counts = functools.cache(functools.partial(signal_counts, self.deals))
        self._signals_by_board = functools.cache(self._count_signals_by_board)
        self._hand_signals = functools.lru_cache(1024)(self._find_hand_signals)

    def board_counts(self) -> list[int]:
        return board_counts(self.deals)

    def by_board(self, player: int, round_: int) -> Array:
        return self._signals_by_board(round_)[player]

    def held_bytes(self) -> int:
        lists = 1 if _same_ranges(self.deals) else 2
        records = hand_record(np.float32).itemsize + hand_record(np.float64).itemsize
        return lists * records * (sum(self.counts(0)) + sum(self.counts(1))) // 2

    def build_bytes(self) -> int:
        return 0

    def terminals_per_block(self) -> int:
        return cached_terminals(max(self.counts(p)[-1] for p in (0, 1)) / self.board_counts()[-1])

    def build(self) -> tuple[list[list[Deal]], "HandSweep"]:
        deals, sweep = self.deals, HandSweep(self.deals, [sum(self.counts(p)) for p in (0, 1)])
        rounds: list[list[Deal]] = []
        above = [[np.zeros(len(deals.hands), np.int16)] * 2]
        for boards in deals.boards:
            rounds.append([])
            below = []
            for board in boards:
                classes = deals.classes(board)
                signals = [deals.signals(player, classes) for player in (0, 1)]
                held = [classes.hands[signals[p][classes.hands] >= 0] for p in (0, 1)]
                parents = above[board.parent]
                rounds[-1].append(Deal(board.parent, (parents[0][held[0]], parents[1][held[1]])))
                sweep.add_board(board, classes, held, signals)
                if boards is not deals.boards[-1]:
                    below.append([each.astype(np.int16) for each in signals])
            above = below
        sweep.finish()
        return rounds, sweep

    def locate(
        self, player: int, round_: int, board: Sequence[int], hands: Array
    ) -> tuple[int, int, Array]:
        index, found = self._find(player, round_, board[len(self.deals.rules.board) :], hands)
        counts = self.by_board(player, round_)
        return int(counts[:index].sum()), int(counts[index]), found

    def sort(self, player: int, runouts: Runouts, hands: Array) -> Sequence[tuple[Array, Array]]:
        by_round = (
            zip(*(self._find(player, r, own, hands) for own in dealt.cards.tolist()), strict=True)
            for r, dealt in enumerate(runouts)
        )
        return [(np.array(boards), np.array(signals)) for boards, signals in by_round]

    def expect_every_board(self) -> None:
        """Nothing needs to be built."""

    def every_board_bytes(self) -> int:
        return 0

    def _find(
        self, player: int, round_: int, dealt: Sequence[int], hands: Array
    ) -> tuple[int, Array]:
        index, symmetry = self.deals.find(round_, dealt)
        signals = np.r_[self._hand_signals(player, round_, index), -1]
        return index, signals[self.deals.hands.numbers(symmetry[hands])]

    def signals_on(self, round_: int, boards: Array, hands: Array) -> Array:
        located = (self.locate(0, round_, board, hands) for board in boards.tolist())
        return np.array([np.where(own < 0, -1, before + own) for before, _, own in located])

    def signal_parents(self) -> None:
        """There are too many."""

    def matching(
        self, player: int, round_: int, dealt: Sequence[int], hands: Array | None
    ) -> Iterator[tuple[int, int, Array]]:
        deals, counts = self.deals, self.by_board(player, round_)
        chosen = slice(None) if hands is None else deals.hands.numbers(hands)
        wanted = in_order(deals.rules, tuple(dealt))
        for index, before in enumerate(starts_of(counts).tolist()):
            if in_order(deals.rules, deals.boards[round_][index].cards[: len(dealt)]) == wanted:
                signals = np.unique(self._hand_signals(player, round_, index)[chosen])
                yield before, int(counts[index]), signals[signals >= 0]

    def _find_hand_signals(self, player: int, round_: int, index: int) -> Array:
        return self.deals.signals(player, self.deals.classes(self.deals.boards[round_][index]))

    def _count_signals_by_board(self, round_: int) -> Array:
        """(players, boards)."""
        deals, held = self.deals, self.deals.weights > 0
        classes = (deals.class_leaders(board) for board in deals.boards[round_])
        return np.array([held[:, leaders].sum(axis=1) for leaders in classes]).T


class HandSweep:
    """The records of `kernels/cards/real_cards.py`."""

    uses_blas = False

    def __init__(self, deals: Deals, signals: Sequence[int]) -> None:
        self.deals = deals
        self._lists = 1 if _same_ranges(deals) else 2
        self._chances: list[float] = []
        self._board_ties: list[Array] = []
        self._hands = [np.zeros(count, hand_record(np.float64)) for count in signals[: self._lists]]
        self._filled = [0, 0]

    def add_board(
        self, board: BoardClass, classes: HandClasses, held: list[Array], signals: list[Array]
    ) -> None:
        levels = np.unique(classes.strengths[classes.of_hand[np.concatenate(held)]])
        ends = np.zeros((max(levels.size, 1), 2), np.uint16)
        for player in 0, 1:
            strengths = classes.strengths[classes.of_hand[held[player]]]
            ends[: levels.size, player] = np.searchsorted(strengths, levels, side="right")
        self._chances.append(self.deals.chance(board))
        self._board_ties.append(ends)
        for player in range(self._lists):
            records = self._hand_records(player, board, classes, held[player], signals[1 - player])
            self._hands[player][self._filled[player] :][: records.size] = records
            self._filled[player] += records.size

    def finish(self) -> None:
        self._counts = np.array([ends[-1] for ends in self._board_ties], np.int64)
        self._tie_counts = np.array([len(ends) for ends in self._board_ties])
        self._ties = np.concatenate(self._board_ties)
        self._board_ties = []

    def records(self, dtype: DTypeLike) -> list[RealCards]:
        hands = [each.astype(hand_record(dtype), copy=False) for each in self._hands]
        return [self._record(player, hands) for player in (0, 1)]

    def _record(self, player: int, hands: list[Array]) -> RealCards:
        boards = np.zeros(len(self._chances), SWEPT_BOARD)
        boards["first_own"] = starts_of(self._counts[:, player])
        boards["first_other"] = starts_of(self._counts[:, 1 - player])
        boards["first_tie"] = starts_of(self._tie_counts)
        boards["end_tie"] = self._tie_counts.cumsum()
        boards["chance"] = self._chances
        ties = np.ascontiguousarray(self._ties[:, [player, 1 - player]]).view(TIE).ravel()
        own, other = (hands[p % self._lists] for p in (player, 1 - player))
        return RealCards(boards, ties, own, other, self.deals.rules.hole_cards)

    def column_entries(self, width: int, terminals: int) -> int:
        return width * LANES + CARD_TOTALS

    def nonzeros(self, board: int) -> int:
        return int(self._counts[board].prod())

    def matrices(self, board: int) -> tuple[Array, Array]:
        return card_matrices(self.deals, [each for own in self.deals.boards for each in own][board])

    def _hand_records(
        self, player: int, board: BoardClass, classes: HandClasses, held: Array, same_hands: Array
    ) -> Array:
        deals = self.deals
        card_classes = deals.symmetries[board.symmetries].min(axis=0).astype(np.int64)
        cards, class_sizes = card_classes[deals.hands.cards[held]], np.bincount(card_classes)
        records = np.zeros(held.size, hand_record(np.float64))
        records["weight"] = deals.weights[player, held] * classes.sizes[classes.of_hand[held]]
        for name, card in ("first", cards[:, 0]), ("second", cards[:, -1]):
            records[f"{name}_card"] = card * LANES
            records[f"{name}_weight"] = records["weight"] / class_sizes[card]
        records["same_hand"] = np.maximum(same_hands[held], 0) * LANES
        records["same_hand_weight"] = deals.weights[1 - player, held]
        return records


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


def _same_ranges(deals: Deals) -> bool:
    return bool((deals.weights[0] == deals.weights[1]).all())
