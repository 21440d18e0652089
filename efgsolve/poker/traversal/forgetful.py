"""Best responses to a strategy that forgets, where every hand comes to a board in its own way."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.kernels.boards.by_plan import PARTS, Plans, PlanScratch, reply_by_plan
from efgsolve.kernels.boards.layout import FOLLOWS, REPLIES, Flow, Side
from efgsolve.kernels.boards.walk import share_values
from efgsolve.kernels.cards.replies import FINAL, GOES_ON
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.deals import BoardClass
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.runouts import Runouts, of_classes
from efgsolve.poker.sight import Sight
from efgsolve.poker.traversal.boards import (
    Seen,
    by_hand,
    seen_in,
    strengths_on,
    suit_classes,
    swept_boards,
)
from efgsolve.poker.traversal.groups import group_lines
from efgsolve.poker.traversal.plans import choices_of, line_plans
from efgsolve.poker.traversal.responses import Earnings, Responses
from efgsolve.poker.traversal.walker import Betting, Walk, Walker

BOARDS_AT_ONCE = 64
TIME_RATIO = 0.6  # of a walk's time to that which `Tables` foretells


class ForgetfulResponses(Responses):
    """The opening is settled as for any policy, and all below a first board by walks."""

    def __init__(self, game: PublicGame, policy: Policy, sight: Sight) -> None:
        super().__init__(game, policy)
        self.tables.seconds *= TIME_RATIO
        betting = Betting(game, group_lines(game), sight, self.tables.dtype(self._rounds - 1))
        self.replies = ForgetfulReplies(betting, betting.tables_of(policy))

    def _first_earnings(self, board: BoardClass) -> list[Earnings]:
        followed = (1,) * self.follows if self.game.zero_sum else (0, 1)
        best, played = _Descent(self.replies, [*self._opening[1:], board], followed).run()
        earnings, groups = (
            self._blank(self._opening[-1], {}),
            self.replies.betting.rounds[board.round],
        )
        for player, own in enumerate(earnings):
            for line, (group, lane, _) in self._lines(player, board.round).items():
                walked, in_lane = groups.places[groups.rows.lines[line].node]
                own.best.by_hand[group, lane::LANES] = best[player].values[
                    walked, 0, in_lane::LANES
                ]
        for player, flow in played.items():  # the player's own reach is what the opponent meets
            earnings[player].payoff = float(
                np.vdot(flow.values.astype(float), best[1 - player].reach)
            )
        if self.game.zero_sum:
            earnings[0].payoff = -earnings[1].payoff
        return earnings


class ForgetfulReplies:
    """What all first boards have in common. Threads may share one."""

    def __init__(self, betting: Betting, tables: Sequence[Sequence[Array]]) -> None:
        """`tables` are by player and round."""
        self.betting = betting
        self.tables = tables
        self.plans = [self._plans(player) for player in (0, 1)]

    def _plans(self, player: int) -> Plans | None:
        """If the last round is as simple as the kernel needs: one or two choices among plans."""
        groups = self.betting.rounds[-1].members
        listed = [line_plans(0, choices_of(group[0].rows, player)) for group in groups]
        is_nested = any(max(shape) > FINAL or shape.count(FINAL) > 2 for _, shape in listed)
        if is_nested or self.betting.deals.rules.icm:  # the kernel puts a tie half way
            return None
        counts = np.array([len(plans) for plans, _ in listed])
        rows = 1 + self.betting.rounds[-1].action_rows(player).max()
        collects = np.zeros((len(groups), counts.max(), rows), bool)
        last_rows = np.zeros((len(groups), counts.max()), np.int64)
        for group, (plans, _) in enumerate(listed):
            for number, plan in enumerate(plans):
                collects[group, number, list(plan)], last_rows[group, number] = True, plan[-1]
        splits = [next(n + 1 for n, to in enumerate(shape) if to != GOES_ON) for _, shape in listed]
        return Plans(counts, np.array(splits), collects, last_rows)


class _Descent:
    """Depth first through all that follows one board, on one thread."""

    def __init__(
        self, replies: ForgetfulReplies, boards: Sequence[BoardClass], followed: Sequence[int]
    ) -> None:
        """`boards` has one for each round so far. The own play of `followed` is valued too."""
        self._replies = replies
        self._betting = betting = replies.betting
        self._deals = betting.deals
        self._start = boards
        self._last = len(betting.rounds) - 1
        self._best = [[betting.flow(r, 1) for r in range(self._last + 2)] for _ in range(2)]
        self._played = {  # it meets the same reach as the player's best response
            player: [Flow(own.reach, np.zeros_like(own.values)) for own in self._best[player]]
            for player in followed
        }
        self._walker = Walker(betting, self._best[0], 1)

    def run(self) -> tuple[list[Flow], dict[int, Flow]]:
        """By player, the flows into the last of the boards: of best responses, and of own play."""
        for player, flows in enumerate(self._best):
            self._betting.begin(flows[0], 1 - player)
        self._visit(self._deals.root, [])
        round_ = len(self._start) - 1
        played = {player: flows[round_] for player, flows in self._played.items()}
        return [flows[round_] for flows in self._best], played

    def _visit(self, parent: BoardClass, above: Runouts) -> None:
        round_, deals = parent.round + 1, self._deals
        boards = list(self._start[round_ : round_ + 1] or deals.children(parent))
        step = BOARDS_AT_ONCE if round_ == self._last else 1
        for start in range(0, len(boards), step):
            dealt = of_classes(deals, boards[start : start + step], [parent])
            runouts = [*above, dealt]
            seen = seen_in(self._betting.sight, 0, runouts, deals.hands.cards)[-1]
            walks, order = self._walks(round_, seen), np.argsort(seen.firsts, kind="stable")
            if round_ == len(deals.rules.rounds) - 1 and all(self._replies.plans):
                self._reply_by_plan(dealt.cards, dealt.chances, seen, order, walks)
                continue
            hands = by_hand(deals, round_, dealt, dealt.chances, order)
            if round_ < self._last:
                self._walker.descend(round_, hands, walks[:2])
                for flows in self._played.values():
                    flows[round_ + 1].values.fill(0)
                self._visit(boards[start], runouts)
            if round_ >= len(self._start) - 1:
                self._walker.settle(round_, hands, walks)
        if len(parent.symmetries) > 1:
            for flows in *self._best, *self._played.values():
                share_values(flows[round_].values, *suit_classes(deals, [parent]))

    def _walks(self, round_: int, seen: Seen) -> list[Walk]:
        def sides(player: int, acting: int) -> Any:
            table = self._replies.tables[player][round_]
            return {round_: self._betting.side(player, round_, seen, acting, table)}

        listed = [(player, REPLIES, flows) for player, flows in enumerate(self._best)]
        listed += [(player, FOLLOWS, flows) for player, flows in self._played.items()]
        return [Walk(p, sides(p, acting), sides(1 - p, FOLLOWS), own) for p, acting, own in listed]

    def _reply_by_plan(
        self, cards: Array, chances: Array, seen: Seen, order: Array, walks: list[Walk]
    ) -> None:
        strengths, last = strengths_on(self._deals, self._last, cards), self._last
        boards = swept_boards(self._deals.hands, strengths, seen.buckets, chances)
        for player, own, other, flows in walks[:2]:
            is_followed = player in self._played
            played = self._played[player][last].values if is_followed else flows[last].values[:0]
            sides: tuple[Side, Side] = own[last], other[last]
            scratch = self._walker.scratches[0], self._plan_scratch
            plans: Any = self._replies.plans[player]
            reply_by_plan(boards, order, *sides, plans, flows[last], played, *scratch)

    @functools.cached_property
    def _plan_scratch(self) -> PlanScratch:
        cells = LANES * max(int(own.counts.max()) for own in self._replies.plans if own)
        buckets, hands = self._betting.sight.by_board(0, self._last).max(), self._deals.hands
        slots = len(np.unique(hands.slots)) + 1
        sizes = buckets * PARTS * cells, 2 * slots * cells, 3 * len(hands) * LANES
        return PlanScratch(*(aligned_zeros(int(size), self._betting.dtype) for size in sizes))


def responses_to(game: PublicGame, policy: Any) -> Responses:
    """The quickest kind that serves."""
    is_stored = policy.game.rules.forgets and hasattr(policy, "round_of")
    if is_stored and not game.locks:
        return ForgetfulResponses(game, policy, policy.game.positions.cards)
    return Responses(game, policy)
