"""A poker game as the methods that sample boards see it."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.processes import Processes
from efgsolve.core.sampling import Scheme
from efgsolve.core.threads import thread_count
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.counting import board_counts
from efgsolve.poker.deals import Deals
from efgsolve.poker.public import PublicGame
from efgsolve.poker.showdowns import counting_bytes, run_out_count
from efgsolve.poker.sight import Sight
from efgsolve.poker.traversal.all_ins import exact_rounds, is_opening, table_bytes
from efgsolve.poker.traversal.groups import RoundGroups, group_lines
from efgsolve.poker.traversal.learner import BoardLearner, draws_of
from efgsolve.poker.traversal.tables import SINGLE_PRECISION_SECONDS
from efgsolve.poker.traversal.walker import Betting

SMALL_WORK = 80_000  # groups times boards times hands, in the last round
BYTES_PER_HAND = 40  # on each board of a deal
LISTED_BYTES = 8  # for each hand on a run-out of an all-in
LUCK_BYTES = 130  # for each hand on each first board, while an estimate is made
SCRATCH_ARRAYS = 6
# Rough times on one core, which space a run's checks: for each hand of a group on a board, in an
# early round, in the last, in the last by buckets, and in a best response; and for each on a board.
EARLY_SECONDS, LAST_SECONDS, BUCKET_SECONDS, REPLY_SECONDS = 3e-7, 2e-7, 3e-8, 3.3e-8
NESTED_SECONDS = 1.3e-7  # of a best response in no-limit, whose choices `by_plan.py` cannot take
SORTING_SECONDS = 1e-7
RANKING_SECONDS, SWEEP_SECONDS = 2e-8, 7e-9  # for each hand on a run-out of an all-in
ENTRY_SECONDS = 2e-10  # for each pair of hands, in the table of one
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
        return None if self._game.tree.nodes[0].actions else "nobody has a decision to make"

    @property
    def rounds(self) -> int:
        return len(self._groups)

    @property
    def has_chart(self) -> bool:
        return is_opening(self._game.rules, 0)

    @property
    def is_no_limit(self) -> bool:
        return any(own.bet is None and own.max_bets != 0 for own in self._game.rules.rounds)

    @property
    def most_deals(self) -> int:
        dealt = (own.board_cards for own in self._game.rules.rounds[: self.rounds])
        return math.comb(len(self._deals.unseen), next(filter(None, dealt), 0))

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
        hands, boards = len(self._deals.hands), self.boards_of_step(scheme)
        walks, learnt = 1 + (scheme.opponent_rounds is not None), scheme.opponent_rounds or 0
        tables = [self._table_entries(round_) for round_ in range(self.rounds)]
        flows = 2 * walks * self._by_group([1, *boards[:-1]], [LANES] * self.rounds)
        most_rows = max(int(own.action_rows(p).max()) + 1 for own in self._groups for p in (0, 1))
        scratch = thread_count() * SCRATCH_ARRAYS * most_rows * hands * LANES
        dealt = BYTES_PER_HAND * hands * sum(boards) * (thread_count() if scheme.deals else 1)
        swept, tabled = self._all_in_work(boards)
        dealt += (LISTED_BYTES * hands * swept + 2 * hands**2 * tabled) * (thread_count() + 1)
        dealt += sum(int(own) for own in self._table_bytes.values() if own < math.inf)
        flows += 2 * walks * hands * LANES * np.dot([g.all_in_groups for g in self._groups], boards)
        choices = self._choice_bytes(scheme, boards) if walks > 1 else 0
        is_judged_real = self._game.rules.forgets or (self._game.abstracted and walks > 1)
        judged = self._judge_bytes(tables) if is_judged_real else max(tables) * 4
        floats = 2 * sum(tables) + sum(tables[:learnt]) + flows + scratch
        counting = counting_bytes(self._game.rules) if self._groups[0].all_ins else 0
        others = dealt + choices + max(judged, counting) + self._sight.every_board_bytes()
        return int(floats * np.dtype(dtype).itemsize + others)

    def _table_entries(self, round_: int) -> int:
        """Of both players together."""
        rows = (int(self._groups[round_].action_rows(player).sum()) for player in (0, 1))
        return LANES * sum(own * self._sight.counts(p)[round_] for p, own in enumerate(rows))

    def _choice_bytes(self, scheme: Scheme, boards: list[int]) -> int:
        units = [len(self._deals.hands)] * self.rounds
        if scheme.by_bucket:
            units[-1] = int(self._sight.by_board(0, self.rounds - 1)[0])
        rows = [[own.action_rows(player) for player in (0, 1)] for own in self._groups]
        return sum(
            2 * len(own) * int(own.max() + 1) * boards[round_] * units[round_]
            for round_ in range(scheme.opponent_rounds or 0, self.rounds)
            for own in rows[round_]
        )

    def _judge_bytes(self, tables: list[int]) -> int:
        """It has tables of its own, and converts one player's part of a round at a time."""
        seconds, first_boards = self.first_board_cost()
        width = 4 if seconds * first_boards > SINGLE_PRECISION_SECONDS else 8
        luck = LUCK_BYTES * first_boards * len(self._deals.hands)
        building = 2 * self._sight.every_board_bytes()  # luck's table, if it is not cached
        return width * (sum(tables) + max(tables) // 2) + max(luck, building)

    def seconds(self, scheme: Scheme) -> float:
        walks, boards = scheme.walks, self.boards_of_step(scheme)
        costs = [EARLY_SECONDS] * (self.rounds - 1) + [LAST_SECONDS]
        if scheme.by_bucket:
            costs[-1] = BUCKET_SECONDS / math.sqrt(boards[-1] / boards[-2])  # as siblings merge
        dealing = (STEP_SECONDS + self._by_hand(boards, [SORTING_SECONDS])) * bool(scheme.deals)
        (swept, tabled), hands = self._all_in_work(boards), len(self._deals.hands)
        dealing += RANKING_SECONDS * hands * swept * bool(scheme.deals)
        groups = max(own.all_in_groups for own in self._groups)
        all_ins = groups * hands * (SWEEP_SECONDS * swept + ENTRY_SECONDS * hands * tabled)
        walk = self.rounds * CALL_SECONDS + self._by_group(boards, costs) + all_ins
        return walks * walk + dealing

    def _all_in_work(self, boards: list[int]) -> tuple[int, int]:
        """The run-outs that a step sweeps, and the dealt boards whose tables it reads."""
        rules, rounds = self._game.rules, self._table_bytes.items()
        swept = sum(boards[r] * run_out_count(rules, r) for r, own in rounds if own == math.inf)
        tabled = sum(boards[r] for r, own in rounds if own < math.inf and not is_opening(rules, r))
        return swept, tabled

    @functools.cached_property
    def _table_bytes(self) -> dict[int, float]:
        """By round, where there are all-ins to value exactly."""
        return {r: table_bytes(self._deals, r) for r, own in enumerate(self._groups) if own.all_ins}

    def first_board_cost(self) -> tuple[float, int]:
        """The seconds that best responses take below one first board, and how many there are."""
        rounds = group_lines(self._game)
        boards = board_counts(self._deals)[: len(rounds)]
        first = next((count for count in boards if count > 1), 1)
        last = NESTED_SECONDS if self.is_no_limit else REPLY_SECONDS
        costs = [EARLY_SECONDS] * (len(rounds) - 1) + [last]
        costs = [2 * len(own.members) * cost for own, cost in zip(rounds, costs, strict=True)]
        seconds = self._by_hand(boards, costs) + self._by_hand(boards, [SORTING_SECONDS])
        return (seconds + sum(boards[:-1]) * 2 * STEP_SECONDS) / first + 7 * STEP_SECONDS, first

    def _by_group(self, boards: list[int], costs: Sequence[float]) -> float:
        groups = [len(own.members) * cost for own, cost in zip(self._groups, costs, strict=True)]
        return self._by_hand(boards, groups)

    def _by_hand(self, boards: list[int], costs: list[float]) -> float:
        return len(self._deals.hands) * float(np.sum(np.multiply(boards, costs)))

    def learner(self, scheme: Scheme, dtype: DTypeLike) -> BoardLearner:
        betting = Betting(self._game, self._groups, self._sight, dtype)
        return BoardLearner(betting, scheme, self._processes)

    @functools.cached_property
    def _groups(self) -> list[RoundGroups]:
        return group_lines(self._game, exact_rounds(self._game.rules))

    @functools.cached_property
    def _deals(self) -> Deals:
        return Deals(self._game.rules)
