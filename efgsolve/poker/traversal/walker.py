"""Walks through runouts, on all threads. A walk values one player's hands against the other."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.core.threads import on_threads
from efgsolve.kernels.boards import walk
from efgsolve.kernels.boards.all_ins import AllIns, pay_all_ins
from efgsolve.kernels.boards.by_bucket import BLOCK
from efgsolve.kernels.boards.by_hand import SLOTS
from efgsolve.kernels.boards.layout import Flow, Scratch, Side, Update
from efgsolve.kernels.boards.tables import copy_table
from efgsolve.kernels.compile import specialised
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.deals import Deals
from efgsolve.poker.public import PublicGame
from efgsolve.poker.runouts import Runouts
from efgsolve.poker.sight import Sight
from efgsolve.poker.traversal.all_ins import ExactEquities
from efgsolve.poker.traversal.boards import Seen, by_bucket, by_hand, seen_in, weights_of
from efgsolve.poker.traversal.groups import RoundGroups, all_in_stakes, lines_of

NO_CHOICES = np.zeros((1, 1, 0), np.uint16)
NO_UPDATE = Update(0.0, 0.0, 1.0)
SHARED_WORK = 2_000  # groups times boards times hands; less is not worth waking a thread for


class Deal(NamedTuple):
    """Runouts as a walk takes them. The lists are by round."""

    boards: list[Any]
    seen: list[list[Seen]]  # by player first
    all_ins: dict[int, AllIns]  # of the rounds that have some to value exactly
    # Where boards stand for their classes, the `suit_classes` of each round's parents.
    classes: Sequence[tuple[Array, Array]] = ()


class Betting:
    """The part of all walks that never changes. Threads may share one."""

    def __init__(
        self, game: PublicGame, rounds: list[RoundGroups], sight: Sight | None, dtype: DTypeLike
    ) -> None:
        """Without a `sight`, the caller sorts the hands and makes the tables."""
        self.deals = Deals(game.rules)
        self.rounds = rounds
        self.sight: Sight = sight  # type: ignore[assignment]
        self.dtype = dtype
        self.no_table = np.zeros(0, dtype)
        shares_buckets = game.rules.ranges and game.abstracted
        self._weights = self.deals.weights.astype(dtype) if shares_buckets else [self.no_table] * 2
        self.lines = [  # by player and round
            [lines_of(game, rounds, round_, player, dtype) for round_ in range(len(rounds))]
            for player in (0, 1)
        ]
        self.all_in_stakes = [
            [all_in_stakes(game, own, p, dtype) for own in rounds] for p in (0, 1)
        ]
        self._equities = {
            round_: ExactEquities(self.deals, round_)
            for round_, own in enumerate(rounds)
            if own.all_ins
        }

    def deal(self, runouts: Runouts, approximates: bool, first_valued: int = 0) -> Deal:
        """If it `approximates`, the last round runs on buckets, which must rise with strength."""
        deals, sight, hands, boards = self.deals, self.sight, self.deals.hands.cards, []
        seen = [seen_in(sight, 0, runouts, hands)] * 2 if sight else []
        if sight and deals.rules.ranges and not sight.buckets_rise:
            seen[1] = seen_in(sight, 1, runouts, hands)
        for round_, (dealt, weights) in enumerate(zip(runouts, weights_of(runouts), strict=True)):
            if approximates and round_ == len(deals.rules.rounds) - 1:
                boards.append(by_bucket(deals, dealt, weights, seen[0][round_], self.dtype))
            else:
                textures = seen[0][round_].firsts if seen else dealt.parents
                boards.append(
                    by_hand(deals, round_, dealt, weights, textures.argsort(kind="stable"))
                )
        valued = ((r, own) for r, own in self._equities.items() if r >= first_valued)
        return Deal(boards, seen, {r: own.on(runouts[r].cards) for r, own in valued})

    def side(
        self,
        player: int,
        round_: int,
        seen: Seen,
        acting: int,
        table: Array | None = None,
        sums: Array | None = None,
        choices: Array = NO_CHOICES,
    ) -> Side:
        tables = (self.no_table if own is None else own for own in (table, sums))
        return Side(
            self.lines[player][round_], *seen, self._weights[player], acting, *tables, choices
        )  # type: ignore[call-arg,arg-type]

    def table(self, player: int, round_: int) -> Array:
        """Of zeros."""
        rows = self.rounds[round_].action_rows(player).sum()
        return aligned_zeros(int(rows * self.sight.counts(player)[round_] * LANES), self.dtype)

    def stored_size(self, player: int, round_: int) -> int:
        return self.rounds[round_].rows.action_rows[player] * self.sight.counts(player)[round_]

    def stored(self, player: int, round_: int, table: Array) -> Array:
        """A table as the round's part of the stored order."""
        stored = np.empty(self.stored_size(player, round_), self.dtype)
        self._copy(player, round_, table, stored, True)
        return stored

    def fill(self, player: int, round_: int, table: Array, stored: Array) -> Array:
        self._copy(player, round_, table, np.require(stored, self.dtype, ["C", "W"]), False)
        return table

    def tables_of(self, policy: Any) -> list[list[Array]]:
        """By player and round, from a `StoredPolicy` whose signals are those of `sight`."""
        rounds = range(len(self.rounds))
        return [
            [self.fill(p, r, self.table(p, r), policy.round_of(p, r)) for r in rounds]
            for p in (0, 1)
        ]

    def _copy(self, player: int, round_: int, *arguments: Any) -> None:
        lines, first_rows = self.lines[player][round_], self.rounds[round_].first_rows(player)
        counts = self.sight.by_board(player, round_).astype(np.int64)
        copy_table(lines, first_rows, counts, *arguments)

    def flow(self, round_: int, parents: int) -> Flow:
        """Into a round. After the last, only all-ins may flow."""
        groups = sum(len(own.members) for own in self.rounds[round_ : round_ + 1])
        groups += self.rounds[round_ - 1].all_in_groups if round_ else 0
        shape = groups, parents, len(self.deals.hands) * LANES
        return Flow(aligned_zeros(shape, self.dtype), aligned_zeros(shape, self.dtype))

    def flows(self, rounds: Sequence[Any]) -> list[Flow]:
        """For runouts, or records of boards, of this shape."""
        parents = [1, *(len(own.parents) for own in rounds)]
        return [self.flow(round_, count) for round_, count in enumerate(parents)]

    def begin(self, flow: Flow, opponent: int) -> None:
        """Make a flow into the first round ready for a walk."""
        flow.reach[0, 0, ::LANES] = self.deals.weights[opponent]
        flow.values.fill(0)

    def scratch(self, parents: int) -> Scratch:
        rounds = range(len(self.rounds) if self.sight else 0)
        counts = [self.sight.by_board(player, r).max() for player in (0, 1) for r in rounds]
        units = max([len(self.deals.hands), *counts]) + BLOCK
        rows = 1 + max(own.action_rows(p).max() for own in self.rounds for p in (0, 1))
        stride = int(units | 1) * LANES  # odd, so that rows do not share their places in the cache
        sizes = [rows * stride] * 5 + [stride, max(2 * stride, SLOTS * LANES)]
        places, is_reached = np.zeros((2, units), np.uint32), np.zeros(parents, bool)
        arrays = (aligned_zeros(int(size), self.dtype) for size in sizes)
        return Scratch(*arrays, places, np.zeros(units, self.dtype), is_reached, stride)  # type: ignore[call-arg,arg-type]


class Walk(NamedTuple):
    """Each list is by round."""

    player: int
    own: Sequence[Side]
    other: Sequence[Side]
    flows: Sequence[Flow]


class Walker:
    """Takes several walks through the same boards at once, a round at a time."""

    def __init__(self, betting: Betting, flows: Sequence[Flow], threads: int) -> None:
        """For walks with flows of this shape."""
        parents = max(own.reach.shape[1] for own in flows)
        self.scratches = [betting.scratch(parents) for _ in range(threads)]
        self._betting = betting
        self._code: dict[tuple[object, object], Callable[..., None]] = {}  # spares numba's typing

    def walk(self, deal: Deal, walks: Sequence[Walk], update: Update = NO_UPDATE) -> None:
        for round_, own in enumerate(deal.boards):
            self.descend(round_, own, walks)
        for round_ in reversed(range(len(deal.boards))):
            self.pay_all_ins(round_, deal, walks)
            self.settle(round_, deal.boards[round_], walks, update)
            for own in walks if deal.classes else ():
                walk.share_values(own.flows[round_].values, *deal.classes[round_])

    def descend(self, round_: int, boards: Any, walks: Sequence[Walk]) -> None:
        if walks[0].flows[round_ + 1].reach.size:
            listed = [(boards, own.other[round_], *own.flows[round_ : round_ + 2]) for own in walks]
            self._share(walk.descend, listed, self._work(round_, boards))

    def settle(
        self, round_: int, boards: Any, walks: Sequence[Walk], update: Update = NO_UPDATE
    ) -> None:
        listed = [
            (boards, own[round_], other[round_], flows[round_], flows[round_ + 1].values, update)
            for _, own, other, flows in walks
        ]
        self._share(walk.settle, listed, self._work(round_, boards))

    def pay_all_ins(self, round_: int, deal: Deal, walks: Sequence[Walk]) -> None:
        """Value those that take exact equities, once `descend` has brought their reach."""
        if not (all_ins := deal.all_ins.get(round_)):
            return
        stakes, groups = self._betting.all_in_stakes, self._betting.rounds[round_].all_in_groups
        listed = [
            (all_ins, stakes[player][round_], Flow(*(own[-groups:] for own in flows[round_ + 1])))
            for player, _, _, flows in walks
        ]
        self._share(pay_all_ins, listed, groups * len(all_ins.is_live))

    def _work(self, round_: int, boards: Any) -> int:
        return len(self._betting.rounds[round_].members) * len(boards.order)

    def _share(self, kernel: Callable[..., None], listed: list[tuple[Any, ...]], work: int) -> None:
        """Each thread starts on another walk, and then helps with the rest.

        `work` is one walk's groups times its boards.
        """
        counters, kind = [np.zeros(1, np.int64) for _ in listed], (kernel, _kind(listed[0][0]))
        if kind not in self._code:
            self._code[kind] = specialised(kernel, *listed[0], self.scratches[0], counters[0])

        def take_turns(thread: int) -> None:
            for turn in itertools.islice(itertools.count(thread), len(listed)):
                index = turn % len(listed)
                self._code[kind](*listed[index], self.scratches[thread], counters[index])

        is_shared = len(listed) * work * len(self._betting.deals.hands) > SHARED_WORK
        on_threads(take_turns, len(self.scratches) if is_shared else 1, needs_all=False)


def _kind(record: Any) -> object:
    """In one walker, equal for first arguments that a kernel's code serves alike."""
    counts = getattr(record, "counts", None)
    return type(record), type(counts), getattr(counts, "wins", NO_CHOICES).dtype
