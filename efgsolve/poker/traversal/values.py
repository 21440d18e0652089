"""What each action is worth to each real hand, when both follow a strategy that forgets."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.sampling import HANDS_PER_BUCKET
from efgsolve.core.threads import thread_count
from efgsolve.kernels.boards.layout import FOLLOWS
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.cards.hands import Hands
from efgsolve.poker.lines import RoundRows
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.runouts import EVERY_BOARD, Runouts, one_board, sampled
from efgsolve.poker.traversal.boards import suit_classes
from efgsolve.poker.traversal.walker import Betting, Walk, Walker
from efgsolve.progress import track

MOST_EXACT = 400_000  # boards to come, times hands; of more, a sample is taken
SAMPLES, DRAWS = 150, 8  # each sample has so many boards of the next round that deals
MARGIN = 1.96  # standard errors in a 95% interval


class LineWorth(NamedTuple):
    """For one player, in one line of a round on one board. Arrays are (rows, hands)."""

    rows: RoundRows  # of the line alone
    hands: Hands
    values: Array  # of the player's rows, times the reach that each hand meets
    margins: Array | None  # of their intervals, if boards were sampled
    reach: Array  # in the opponent's rows

    def at(self, tree: BettingTree, index: int, hands: Array) -> list[Array | None]:
        """A decision's (actions, hands) EVs and margins; NaN where the opponent never comes."""
        node, row, child = tree.nodes[index], 0, index
        while child != self.rows.lines[0].node and not row:
            before = tree.nodes[above := tree.nodes[child].parent]
            if before.player != node.player:
                row = 1 + self.rows.first_rows[above] + before.children.index(child)
            child = above
        met, first = self.hands.met_by(self.reach[row]), 1 + self.rows.first_rows[index]
        met[met <= 0] = np.nan
        actions = slice(first, first + len(node.actions))
        found = (own if own is None else own[actions] / met for own in (self.values, self.margins))
        return [own if own is None else own[:, self.hands.numbers(hands)] for own in found]


class _Valuer:
    """Of one line, in this group and lane of a round, on runouts of one shape."""

    def __init__(
        self,
        betting: Betting,
        tables: Sequence[Sequence[Array]],
        player: int,
        place: tuple[int, int, int],
        runouts: Runouts,
    ) -> None:
        self._betting = betting
        self._tables = tables
        self._player = player
        self._round, self._group, self._lane = place
        self._flows = betting.flows(runouts)
        self._walker = Walker(betting, self._flows, thread_count())
        self._alone = Walker(betting, self._flows, 1)  # whose scratch is read in the end

    def rows(self, runouts: Runouts, approximates: bool) -> Array:
        """(2, rows, hands) the player's values and the opponent's reach."""
        betting, round_ = self._betting, self._round
        boards, seen = betting.boards_of(runouts, approximates)
        own, other = (
            [
                betting.side(p, r, each, FOLLOWS, self._tables[p][r])
                for r, each in enumerate(seen[p])
            ]
            for p in (self._player, 1 - self._player)
        )
        walks = [Walk(own, other, self._flows)]
        betting.begin(self._flows[0], 1 - self._player)
        for earlier in range(round_):
            self._walker.descend(earlier, boards[earlier], walks)
        self._drop_other_lines()
        for later in range(round_, len(boards) - 1):
            self._walker.descend(later, boards[later], walks)
        for later in range(len(boards) - 1, round_, -1):
            self._walker.settle(later, boards[later], walks)
        [scratch], hands = self._alone.scratches, boards[round_].hands[0, : boards[round_].live[0]]
        scratch.reach.fill(0)  # which stays so if the opponent never comes
        self._alone.settle(round_, boards[round_], walks)
        rows = np.zeros((2, scratch.values.size // scratch.stride, len(betting.deals.hands)))
        for out, found in zip(rows, (scratch.values, scratch.reach), strict=True):
            out[:, hands] = found.reshape(len(out), -1, LANES)[:, : len(hands), self._lane]
        return rows

    def _drop_other_lines(self) -> None:
        """A walk skips the groups that have no reach."""
        reach, line = self._flows[self._round].reach, np.s_[self._group, 0, self._lane :: LANES]
        kept = reach[line].copy()
        reach.fill(0)
        reach[line] = kept


def line_worth(
    betting: Betting,
    tables: Sequence[Sequence[Array]],
    player: int,
    round_: int,
    line: int,
    board: Sequence[int],
) -> LineWorth:
    deals, groups = betting.deals, betting.rounds[round_]
    dealt = [own.board_cards for own in deals.rules.rounds][: len(betting.rounds)]
    sizes = np.cumsum(dealt).tolist()
    left = [len(deals.unseen) - size for size in sizes[round_:]]
    is_exact = math.prod(map(math.comb, left, dealt[round_ + 1 :])) * len(deals.hands) <= MOST_EXACT
    draws = [EVERY_BOARD if is_exact else 1] * len(dealt)
    if not is_exact:
        draws[next(r for r in range(round_ + 1, len(dealt)) if dealt[r])] = DRAWS
    if not board:
        betting.sight.expect_every_board()
    start, random = one_board(sizes[: round_ + 1], board), np.random.default_rng(0)
    samples = [sampled(deals, draws, random, start) for _ in range(1 if is_exact else SAMPLES)]
    group, lane = groups.places[groups.rows.lines[line].node]
    valuer = _Valuer(betting, tables, player, (round_, group, lane), samples[0])
    rows = groups.members[group][lane].rows
    if is_exact:
        values, reach = valuer.rows(samples[0], approximates=False)
        return LineWorth(rows, deals.hands, values, None, reach)
    buckets = betting.sight.by_board(player, len(dealt) - 1)[0]
    approximates = len(deals.hands) >= HANDS_PER_BUCKET * buckets
    found = [valuer.rows(own, approximates) for own in track(samples, "sampling EVs", SAMPLES)]
    values, reach = np.array([own[0] for own in found]), found[0][1]
    values = _alike_by_suit(betting, sizes[: round_ + 1], board, values)
    margins = MARGIN * values.std(axis=0, ddof=1) / math.sqrt(SAMPLES)
    return LineWorth(rows, deals.hands, values.mean(axis=0), margins, reach)


def _alike_by_suit(
    betting: Betting, sizes: list[int], cards: Sequence[int], values: Array
) -> Array:
    """Hands that differ only in suits get their mean, along the last axis."""
    board = betting.deals.root
    for size in sizes:
        board = betting.deals.following(board, cards[len(board.cards) : size])
    [least], [shares] = suit_classes(betting.deals, [board])
    totals = np.zeros(values.shape[::-1])
    np.add.at(totals, least, values.T)
    return totals[least].T * shares
