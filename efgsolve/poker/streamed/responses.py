"""Each player's best response to the other's policy, valued from the last round back.

The opening is the rounds before any board card, and a first board is one of those that follow it:
a flop, in hold'em. Of all that lies below a first board, only its outcome is kept: what each line
into it is worth to each starting hand. Outcomes add up, and their sum settles the opening.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.core.problem import Certificate
from efgsolve.kernels.cards import holdings, replies
from efgsolve.kernels.cards.abstraction import HAND_BITS, rate_hands
from efgsolve.kernels.cards.holdings import Boards
from efgsolve.kernels.cards.replies import Values
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.form.deals import BoardClass, Deals
from efgsolve.poker.rules.ranking import RANKING_CODES, suited_masks
from efgsolve.poker.streamed.policies import Policy
from efgsolve.poker.streamed.tables import Seen, Tables

BATCH = 64  # boards of the last round that are swept with one call

Room = dict[tuple[int, int], Array]  # large arrays by player and round, kept for the next board


@dataclass
class Earnings:
    """One player's, from some round on."""

    payoff: float  # of the policy
    best: Values


class Responses:
    """An outcome is a vector: both players' payoffs, then flat (starting hands, both's lines)."""

    def __init__(self, policy: Policy) -> None:
        self.game = game = policy.game
        self.deals = deals = Deals(game.rules)
        self.tables = Tables(policy, deals)
        self._rounds = len(self.tables.rounds)
        dealing = [r for r in range(self._rounds) if game.rules.rounds[r].board_cards]
        self._opening = [deals.root]  # the board before each of its rounds, and after the last
        self._opening_seen = [self.tables.root]
        for round_ in range(min(dealing, default=0)):
            self._opening += deals.children(self._opening[-1])
            boards = _cards(self._opening[-1:])
            self._opening_seen.append(self.tables.seen(round_, boards, self._opening_seen[-1]))
        self.first_boards = list(deals.children(self._opening[-1]))
        self.starting_hands = np.unique(deals.images.min(axis=0))
        self._lanes = [  # (2, lines) bundles and lanes of the lines into a first board
            np.array(sorted({own[:2] for own in plans.lanes.values()}), int).reshape(-1, 2).T
            for plans in (own[len(self._opening) - 1] for own in self.tables.plans)
        ]
        self.outcome_size = 2 + len(self.starting_hands) * sum(own.shape[1] for own in self._lanes)
        self._masks = suited_masks(deals.hands)
        spare = [deals.hands + 52] * (2 - game.rules.hole_cards)
        _, slots = np.unique(np.hstack([deals.hands, *spare]), return_inverse=True)
        self._slots = slots.reshape(-1, 2).astype(np.uint8) + 1

    def outcome(self, board: BoardClass) -> Array:
        """Weighted by the chance of the cards, so that no sum is beyond the payoff range."""
        earnings = self._earnings(self._opening[-1], [board], self._opening_seen[-1], room={})
        by_hand = np.hstack(
            [own.best.by_hand[self._start_places(p)] for p, own in enumerate(earnings)]
        )
        payoffs = [own.payoff for own in earnings]
        return self._chance(self._opening[-1]) * np.r_[payoffs, by_hand.ravel()]

    def certificate(self, outcome: Array) -> Certificate:
        """From the sum of all first boards' outcomes."""
        outcome = outcome / self._chance(self._opening[-1])
        by_hand = outcome[2:].reshape(len(self.starting_hands), -1)
        earnings = self._blank(self._opening[-1], {})
        for player, lines in enumerate(np.hsplit(by_hand, [self._lanes[0].shape[1]])):
            earnings[player].payoff = outcome[player]
            earnings[player].best.by_hand[self._start_places(player)] = lines
        steps = zip(itertools.pairwise(self._opening), self._opening_seen[1:], strict=True)
        for (parent, board), seen in reversed(list(steps)):
            later, earnings = earnings, self._blank(parent, {})
            self._add_replies(parent, [board], seen, later, earnings)
        payoffs = [float(own.payoff) for own in earnings]
        best = [float(own.best.by_hand[0, own.best.places].sum()) for own in earnings]
        if self.game.zero_sum:
            return Certificate.of_bounds(payoffs[0], 0.0 - best[1], best[0])
        return Certificate.of_gains(payoffs, np.maximum(np.subtract(best, payoffs), 0).tolist())

    def _chance(self, board: BoardClass) -> float:
        return self.deals.chance(board) if board.round >= 0 else 1.0

    def _start_places(self, player: int) -> tuple[Array, Array]:
        """(starting hands, lines) in `Values.by_hand`."""
        bundles, lanes = self._lanes[player]
        return bundles, LANES * self.starting_hands[:, None] + lanes

    def _earnings(
        self, parent: BoardClass, boards: Sequence[BoardClass], above: Seen, room: Room
    ) -> list[Earnings]:
        """Summed over boards that follow `parent`."""
        round_, earnings = parent.round + 1, self._blank(parent, room)
        is_last = round_ == self._rounds - 1
        step = BATCH if is_last else 1
        for start in range(0, len(boards), step):
            batch = boards[start : start + step]
            seen = self.tables.seen(round_, _cards(batch), above)
            if is_last:
                later = [Earnings(0.0, own.best) for own in earnings]  # never read
            else:
                later = self._earnings(batch[0], list(self.deals.children(batch[0])), seen, room)
            self._add_replies(parent, batch, seen, later, earnings)
        return earnings

    def _add_replies(
        self,
        parent: BoardClass,
        batch: Sequence[BoardClass],
        seen: Seen,
        later: list[Earnings],
        earnings: list[Earnings],
    ) -> None:
        boards = self._swept(parent, batch, seen.signals)
        for plans, table, after, own in zip(
            self.tables.plans, seen.tables, later, earnings, strict=True
        ):
            choices = plans[parent.round + 1].choices
            cells = choices.bundles["cells"].max(initial=0)
            scratch = aligned_zeros((2 * boards.slots + 1) * cells, table.entries.dtype)
            own.payoff += replies.add_replies(choices, table, boards, after.best, own.best, scratch)
            own.payoff += boards.chances[0] * after.payoff

    def _swept(self, parent: BoardClass, batch: Sequence[BoardClass], signals: Array) -> Boards:
        deals, shape = self.deals, signals.shape
        masks = suited_masks(_cards(batch))
        if parent.round + 2 == len(deals.rules.rounds):
            ranked = np.empty(shape, np.int64)
            rate_hands(RANKING_CODES[deals.rules.ranking], masks, self._masks, ranked)
            strengths = ranked >> HAND_BITS
        else:
            strengths = -(masks[:, None] & self._masks != 0).astype(np.int64)
        keys = (strengths << holdings.SIGNAL_BITS | signals) << HAND_BITS | np.arange(shape[1])
        keys.sort()
        boards = Boards(
            chances=np.array([self._chance(board) for board in batch]) / self._chance(parent),
            held=np.empty(shape, holdings.HELD),
            holdings=np.empty((shape[0], 3 * shape[1] + holdings.FETCHED_AHEAD), holdings.HOLDING),
            ties=np.empty(shape, holdings.TIE_ENDS),
            tie_counts=np.empty(shape[0], np.int64),
            slots=int(self._slots.max()) + 1,
        )
        holdings.list_holdings(keys, self._slots, np.empty(boards.slots, np.int64), boards)
        return boards

    def _blank(self, parent: BoardClass, room: Room) -> list[Earnings]:
        """For the round after `parent`."""
        round_, least = parent.round + 1, self.deals.images[parent.symmetries].min(axis=0)
        places, shares, earnings = least * LANES, 1 / np.bincount(least)[least], []
        for player, plans in enumerate(self.tables.plans):
            if (player, round_) not in room:
                shape = len(plans[round_].choices.bundles), least.size * LANES
                room[player, round_] = aligned_zeros(shape, self.tables.dtype(round_))
            room[player, round_].fill(0)
            earnings.append(Earnings(0.0, Values(room[player, round_], places, shares)))
        return earnings


def _cards(boards: Sequence[BoardClass]) -> Array:
    return np.array([board.cards for board in boards], np.uint8)
