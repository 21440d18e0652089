"""The signals of an exact game: classes of real hands on classes of real boards."""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from efgsolve.core.arrays import Array, starts_of
from efgsolve.kernels.cards.real_cards import HAND
from efgsolve.poker.counting import board_counts, signal_counts
from efgsolve.poker.deals import Deals
from efgsolve.poker.exact.hand_sweep import HandSweep, hand_lists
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
        self._board_counts = board_counts(self.deals)
        self._signals_by_board = functools.cache(self._count_signals_by_board)
        self._hand_signals = functools.lru_cache(1024)(self._find_hand_signals)
        self._class_of = functools.lru_cache(1)(self.deals.find)  # nodes come board by board

    def board_counts(self) -> list[int]:
        return self._board_counts

    def by_board(self, player: int, round_: int) -> Array:
        return self._signals_by_board(round_)[player]

    def held_bytes(self) -> int:
        signals = sum(self.counts(0)) + sum(self.counts(1))
        return hand_lists(self.deals) * HAND.itemsize * signals // 2

    def build_bytes(self) -> int:
        return 0

    def terminals_per_block(self) -> int:
        return cached_terminals(max(self.counts(p)[-1] for p in (0, 1)) / self.board_counts()[-1])

    def build(self) -> tuple[list[list[Deal]], HandSweep]:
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
        index, symmetry = self._class_of(round_, tuple(dealt))
        signals = np.append(self._hand_signals(player, round_, index), -1)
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
