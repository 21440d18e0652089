"""A poker game as the methods that sample boards see it."""

import functools
import math

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.processes import Processes
from efgsolve.core.sampling import Scheme
from efgsolve.core.threads import thread_count
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.counting import board_counts
from efgsolve.poker.deals import Deals
from efgsolve.poker.public import PublicGame
from efgsolve.poker.sight import Sight
from efgsolve.poker.traversal.groups import RoundGroups, group_lines
from efgsolve.poker.traversal.learner import BoardLearner, draws_of
from efgsolve.poker.traversal.walker import Betting

SMALL_WORK = 80_000  # groups times boards times hands, in the last round
BYTES_PER_HAND = 40  # on each board of a deal
LUCK_BYTES = 130  # for each hand on each first board, while an estimate is made
TABLES = 3  # regrets, the average, and a copy of that for the judge
SCRATCH_ARRAYS = 6
# Rough times on one core, which space a run's checks: for each hand of a group on a board, in an
# early round, in the last, in the last by buckets, and in a best response; and for each on a board.
EARLY_SECONDS, LAST_SECONDS, BUCKET_SECONDS, REPLY_SECONDS = 3e-7, 2e-7, 3e-8, 3.3e-8
SORTING_SECONDS = 1e-7
STEP_SECONDS, CALL_SECONDS = 5e-4, 2e-5  # of Python


class BoardSampling:
    def __init__(self, game: PublicGame, sight: Sight, processes: Processes) -> None:
        self._game = game
        self._sight = sight
        self._processes = processes

    @property
    def refusal(self) -> str | None:
        if self._game.locks:
            return "the methods that sample boards cannot keep locks"
        if len(self._sight.board_counts()) < len(self._game.rules.rounds):
            return "nobody acts on a board, so there are none to sample"
        return None

    @property
    def rounds(self) -> int:
        return len(self._groups)

    @property
    def is_small(self) -> bool:
        boards = board_counts(self._deals)[self.rounds - 1]
        return len(self._groups[-1].members) * boards * len(self._deals.hands) <= SMALL_WORK

    @property
    def hands_per_bucket(self) -> float:
        if not (self._sight.buckets_rise and 1 < self.rounds == len(self._game.rules.rounds)):
            return 0.0
        return len(self._deals.hands) / int(self._sight.by_board(0, self.rounds - 1)[0])

    def boards_of_step(self, scheme: Scheme) -> list[int]:
        """By round."""
        if not scheme.deals:
            return board_counts(self._deals)[: self.rounds]
        dealt, counts = [own.board_cards for own in self._game.rules.rounds], [1]
        for round_, draws in enumerate(draws_of(scheme, dealt)[: self.rounds]):
            ways = math.comb(len(self._deals.unseen) - sum(dealt[:round_]), dealt[round_])
            counts.append(counts[-1] * min(draws, ways))
        return counts[1:]

    def memory_bytes(self, scheme: Scheme, dtype: DTypeLike) -> int:
        hands, threads, boards = len(self._deals.hands), thread_count(), self.boards_of_step(scheme)
        walks, learnt = 1 + (scheme.opponent_rounds is not None), scheme.opponent_rounds or 0
        lanes, others = 0, BYTES_PER_HAND * hands * sum(boards) * (threads if scheme.deals else 1)
        largest = 0  # table, which is copied while it is stored
        for round_, (groups, parents) in enumerate(zip(self._groups, [1, *boards], strict=False)):
            lanes += walks * 2 * len(groups.members) * parents * hands
            for player in 0, 1:
                rows, signals = groups.action_rows(player), self._sight.counts(player)[round_]
                lanes += (TABLES + (round_ < learnt)) * int(rows.sum()) * signals
                largest = max(largest, groups.rows.action_rows[player] * signals)
                if walks > 1 and round_ >= learnt:
                    units = hands
                    if scheme.by_bucket and round_ == self.rounds - 1:
                        units = signals // self._sight.board_counts()[round_]
                    others += 2 * len(rows) * int(rows.max() + 1) * boards[round_] * units
        most_rows = max(int(own.action_rows(p).max()) + 1 for own in self._groups for p in (0, 1))
        lanes += threads * SCRATCH_ARRAYS * most_rows * hands
        others += self._sight.every_board_bytes() + LUCK_BYTES * self.first_board_cost()[1] * hands
        return (lanes * LANES + largest) * np.dtype(dtype).itemsize + others

    def seconds(self, scheme: Scheme) -> float:
        walks, boards = 2 if scheme.opponent_rounds is None else 4, self.boards_of_step(scheme)
        costs = [EARLY_SECONDS] * (self.rounds - 1) + [LAST_SECONDS]
        if scheme.by_bucket:
            costs[-1] = BUCKET_SECONDS / math.sqrt(boards[-1] / boards[-2])  # as siblings merge
        dealing = (STEP_SECONDS + self._by_hand(boards, [SORTING_SECONDS])) * bool(scheme.deals)
        return walks * (self.rounds * CALL_SECONDS + self._by_group(boards, costs)) + dealing

    def first_board_cost(self) -> tuple[float, int]:
        """The seconds that best responses take below one first board, and how many there are."""
        boards = board_counts(self._deals)[: self.rounds]
        first = next((count for count in boards if count > 1), 1)
        costs = [EARLY_SECONDS] * (self.rounds - 1) + [REPLY_SECONDS]
        seconds = 2 * self._by_group(boards, costs) + self._by_hand(boards, [SORTING_SECONDS])
        return (seconds + sum(boards[:-1]) * 2 * STEP_SECONDS) / first + 7 * STEP_SECONDS, first

    def _by_group(self, boards: list[int], costs: list[float]) -> float:
        groups = [len(own.members) * cost for own, cost in zip(self._groups, costs, strict=True)]
        return self._by_hand(boards, groups)

    def _by_hand(self, boards: list[int], costs: list[float]) -> float:
        return len(self._deals.hands) * float(np.sum(np.multiply(boards, costs)))

    def learner(self, scheme: Scheme, dtype: DTypeLike) -> BoardLearner:
        betting = Betting(self._game, self._groups, self._sight, dtype)
        return BoardLearner(betting, scheme, self._processes)

    @functools.cached_property
    def _groups(self) -> list[RoundGroups]:
        return group_lines(self._game)

    @functools.cached_property
    def _deals(self) -> Deals:
        return Deals(self._game.rules)
