"""What each action is worth to each real hand, when both follow a strategy that forgets."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.intervals import margin_of
from efgsolve.core.sampling import HANDS_PER_BUCKET
from efgsolve.core.threads import thread_map, using_threads
from efgsolve.kernels.boards.layout import FOLLOWS
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.cards.hands import Hands
from efgsolve.poker.lines import RoundRows
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.runouts import EVERY_BOARD, Runouts, one_board, sampled, spread
from efgsolve.poker.traversal.boards import suit_classes
from efgsolve.poker.traversal.walker import Betting, Deal, Walk, Walker
from efgsolve.progress import track

MOST_EXACT = 400_000  # boards to come, times hands; of more, a sample is taken
USUAL_DEALS = 1_200
DRAWS = 8  # the deals of one walk
SAMPLES = 16  # independent ones, each spread evenly over the kinds of board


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
    """Of the line in this group and lane of a round, on one thread and runouts of one shape."""

    def __init__(
        self,
        betting: Betting,
        tables: Sequence[Sequence[Array]],
        place: tuple[int, int, int],
        runouts: Runouts,
    ) -> None:
        self._betting = betting
        self._tables = tables
        self._round, self._group, self._lane = place
        self._flows = betting.flows(runouts)
        self._walker = Walker(betting, self._flows, 1)  # whose scratch is read in the end

    def rows(self, players: Sequence[int], runouts: Runouts, approximates: bool) -> Array:
        """(players, 2, rows, hands) each player's values and the opponent's reach."""
        deal = self._betting.deal(runouts, approximates, self._round)
        sides = [
            [
                self._betting.side(p, r, own, FOLLOWS, self._tables[p][r])
                for r, own in enumerate(seen)
            ]
            for p, seen in enumerate(deal.seen)
        ]
        return np.array(
            [self._walk(deal, Walk(p, sides[p], sides[1 - p], self._flows)) for p in players]
        )

    def _walk(self, deal: Deal, walk: Walk) -> Array:
        betting, walker, boards = self._betting, self._walker, deal.boards
        [scratch] = walker.scratches
        betting.begin(self._flows[0], 1 - walk.player)
        for round_, own in enumerate(boards):
            if round_ == self._round:
                self._drop_other_lines()
            walker.descend(round_, own, [walk])
        for round_ in reversed(range(self._round, len(boards))):
            walker.pay_all_ins(round_, deal, [walk])
            if round_ == self._round:
                scratch.reach.fill(0)  # which stays so if the opponent never comes
            walker.settle(round_, boards[round_], [walk])
        hands = boards[self._round].hands[0, : boards[self._round].live[0]]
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


def line_worths(
    betting: Betting,
    tables: Sequence[Sequence[Array]],
    players: Sequence[int],
    round_: int,
    line: int,
    board: Sequence[int],
    deal_count: int = USUAL_DEALS,
) -> list[LineWorth]:
    """For each of these players. If boards must be sampled, about `deal_count` are."""
    deals, groups = betting.deals, betting.rounds[round_]
    dealt = [own.board_cards for own in deals.rules.rounds][: len(betting.rounds)]
    sizes = np.cumsum(dealt).tolist()
    left = [len(deals.unseen) - size for size in sizes[round_:]]
    group, lane = groups.places[groups.rows.lines[line].node]
    rows, start = groups.members[group][lane].rows, one_board(sizes[: round_ + 1], board)
    if not board and sizes[-1]:
        betting.sight.expect_every_board()
    if math.prod(map(math.comb, left, dealt[round_ + 1 :])) * len(deals.hands) <= MOST_EXACT:
        runouts = sampled(deals, [EVERY_BOARD] * len(dealt), np.random.default_rng(0), start)
        valuer = _Valuer(betting, tables, (round_, group, lane), runouts)
        found = valuer.rows(players, runouts, approximates=False)
        return [LineWorth(rows, deals.hands, values, None, reach) for values, reach in found]
    buckets = betting.sight.by_board(0, len(dealt) - 1)[0]
    approximates = len(deals.hands) >= HANDS_PER_BUCKET * buckets

    def sample(seed: int) -> Array:
        random, walks = np.random.default_rng(seed), math.ceil(deal_count / SAMPLES / DRAWS)
        offset, draws = random.random(), [1] * len(dealt)
        listed = [
            sampled(deals, draws, random, spread(deals, start, DRAWS, offset, k))
            for k in range(walks)
        ]
        valuer = _Valuer(betting, tables, (round_, group, lane), listed[0])
        with using_threads(1):
            return np.mean([valuer.rows(players, own, approximates) for own in listed], axis=0)

    found = np.array(list(track(thread_map(sample, range(SAMPLES)), "sampling EVs", SAMPLES)))
    values = _alike_by_suit(betting, sizes[: round_ + 1], board, found[:, :, 0])
    parts = zip(values.mean(axis=0), margin_of(values), found[0, :, 1], strict=True)
    return [LineWorth(rows, deals.hands, *own) for own in parts]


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
