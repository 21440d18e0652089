"""Walks through runouts, on all threads. A walk values one player's hands against the other."""

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.core.threads import on_threads
from efgsolve.kernels.boards import walk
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
from efgsolve.poker.traversal.boards import Seen, by_bucket, by_hand, seen_in, weights_of
from efgsolve.poker.traversal.groups import RoundGroups, lines_of

NO_CHOICES = np.zeros((1, 1, 0), np.uint16)
NO_UPDATE = Update(0.0, 0.0, 1.0)
SHARED_WORK = 2_000  # groups times boards times hands; less is not worth waking a thread for


class Betting:
    """The part of all walks that never changes. Threads may share one."""

    def __init__(
        self, game: PublicGame, rounds: list[RoundGroups], sight: Sight, dtype: DTypeLike
    ) -> None:
        self.deals = Deals(game.rules)
        self.rounds = rounds
        self.sight = sight
        self.dtype = dtype
        self.no_table = np.zeros(0, dtype)
        self.lines = [  # by player and round
            [lines_of(game, rounds, round_, player, dtype) for round_ in range(len(rounds))]
            for player in (0, 1)
        ]

    def boards_of(self, runouts: Runouts, approximates: bool) -> tuple[list[Any], list[list[Seen]]]:
        """Each round's record of boards, and by player what is seen of them.

        If it `approximates`, the last round runs on buckets, which must rise with strength.
        """
        deals, sight, hands, boards = self.deals, self.sight, self.deals.hands.cards, []
        seen = [seen_in(sight, 0, runouts, hands)]
        seen.append(seen_in(sight, 1, runouts, hands) if deals.rules.ranges else seen[0])
        rounds = zip(runouts, weights_of(runouts), seen[0], strict=True)
        for round_, (dealt, weights, own) in enumerate(rounds):
            if approximates and round_ == len(deals.rules.rounds) - 1:
                boards.append(by_bucket(deals, dealt, weights, own, self.dtype))
            else:
                order = np.argsort(own.firsts, kind="stable")
                boards.append(by_hand(deals, round_, dealt, weights, order))
        return boards, seen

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
        return Side(self.lines[player][round_], *seen, acting, *tables, choices)  # type: ignore[call-arg,arg-type]

    def table(self, player: int, round_: int, counts: Array) -> Array:
        """Of zeros. `counts` has the buckets of each texture, here and below."""
        rows = self.rounds[round_].action_rows(player).sum()
        return aligned_zeros(int(rows * counts.sum() * LANES), self.dtype)

    def stored(self, player: int, round_: int, counts: Array, table: Array) -> Array:
        """A table as the round's part of the stored order."""
        stored = np.empty(self.rounds[round_].rows.action_rows[player] * counts.sum(), self.dtype)
        self._copy(player, round_, counts, table, stored, True)
        return stored

    def fill(self, player: int, round_: int, counts: Array, table: Array, stored: Array) -> Array:
        self._copy(player, round_, counts, table, np.require(stored, self.dtype, ["C", "W"]), False)
        return table

    def tables_of(self, policy: Any) -> list[list[Array]]:
        """By player and round, from a `StoredPolicy` whose signals are those of `sight`."""

        def table(player: int, round_: int) -> Array:
            counts, stored = self.sight.by_board(player, round_), policy.round_of(player, round_)
            return self.fill(player, round_, counts, self.table(player, round_, counts), stored)

        return [[table(player, r) for r in range(len(self.rounds))] for player in (0, 1)]

    def _copy(self, player: int, round_: int, counts: Array, *arguments: Any) -> None:
        lines, first_rows = self.lines[player][round_], self.rounds[round_].first_rows(player)
        copy_table(lines, first_rows, counts.astype(np.int64), *arguments)

    def flow(self, round_: int, parents: int) -> Flow:
        shape = len(self.rounds[round_].members), parents, len(self.deals.hands) * LANES
        return Flow(aligned_zeros(shape, self.dtype), aligned_zeros(shape, self.dtype))

    def flows(self, rounds: Sequence[Any]) -> list[Flow]:
        """For runouts, or records of boards, of this shape."""
        parents = [1, *(len(own.parents) for own in rounds[:-1])]
        return [self.flow(round_, count) for round_, count in enumerate(parents)]

    def begin(self, flow: Flow, opponent: int) -> None:
        """Make a flow into the first round ready for a walk."""
        flow.reach[0, 0, ::LANES] = self.deals.weights[opponent]
        flow.values.fill(0)

    def scratch(self, parents: int) -> Scratch:
        counts = (self.sight.by_board(p, r).max() for p in (0, 1) for r in range(len(self.rounds)))
        units = max(len(self.deals.hands), *counts) + BLOCK
        rows = 1 + max(own.action_rows(p).max() for own in self.rounds for p in (0, 1))
        stride = int(units | 1) * LANES  # odd, so that rows do not share their places in the cache
        sizes = [rows * stride] * 5 + [stride, max(2 * stride, SLOTS * LANES)]
        places, is_reached = np.zeros((2, units), np.uint32), np.zeros(parents, bool)
        arrays = (aligned_zeros(int(size), self.dtype) for size in sizes)
        return Scratch(*arrays, places, is_reached, stride)  # type: ignore[call-arg,arg-type]


class Walk(NamedTuple):
    """Each list is by round."""

    own: Sequence[Side]
    other: Sequence[Side]
    flows: Sequence[Flow]


class Walker:
    """Takes several walks through the same boards at once, a round at a time."""

    def __init__(self, betting: Betting, flows: Sequence[Flow], threads: int) -> None:
        """For walks with flows of this shape."""
        parents = max(own.reach.shape[1] for own in flows)
        self.scratches = [betting.scratch(parents) for _ in range(threads)]
        self._nothing_later = np.zeros((0, 0, 0), betting.dtype)
        self._hands = len(betting.deals.hands)

    def walk(
        self,
        boards: Sequence[Any],
        walks: Sequence[Walk],
        update: Update = NO_UPDATE,
        classes: Sequence[tuple[Array, Array]] = (),
    ) -> None:
        """Where boards stand for their classes, `classes` has `suit_classes` of each's parents."""
        for round_, own in enumerate(boards[:-1]):
            self.descend(round_, own, walks)
        for round_ in reversed(range(len(boards))):
            self.settle(round_, boards[round_], walks, update)
            for own in walks if classes else ():
                walk.share_values(own.flows[round_].values, *classes[round_])

    def descend(self, round_: int, boards: Any, walks: Sequence[Walk]) -> None:
        listed = [(boards, own.other[round_], *own.flows[round_ : round_ + 2]) for own in walks]
        self._share(walk.descend, listed)

    def settle(
        self, round_: int, boards: Any, walks: Sequence[Walk], update: Update = NO_UPDATE
    ) -> None:
        listed = []
        for own, other, flows in walks:
            later = flows[round_ + 1].values if round_ + 1 < len(flows) else self._nothing_later
            listed.append((boards, own[round_], other[round_], flows[round_], later, update))
        self._share(walk.settle, listed)

    def _share(self, kernel: Callable[..., None], listed: list[tuple[Any, ...]]) -> None:
        """Each thread starts on another walk, and then helps with the rest."""
        boards, side, *_ = listed[0]
        counters = [np.zeros(1, np.int64) for _ in listed]
        code = _compiled(kernel, type(boards).__name__, side.table.dtype)
        if not code:
            code.append(specialised(kernel, *listed[0], self.scratches[0], counters[0]))

        def work(thread: int) -> None:
            for turn in itertools.islice(itertools.count(thread), len(listed)):
                index = turn % len(listed)
                code[0](*listed[index], self.scratches[thread], counters[index])

        size = len(listed) * len(side.lines.groups) * len(boards.order) * self._hands
        on_threads(work, len(self.scratches) if size > SHARED_WORK else 1, needs_all=False)


@functools.cache
def _compiled(*kind: object) -> list[Callable[..., None]]:
    """Holds a kernel's code for boards of one type and one precision, once that is known."""
    return []
