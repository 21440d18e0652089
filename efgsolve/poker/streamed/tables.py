"""A policy as the plans and tables that best replies are found from."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array
from efgsolve.core.memory import shortage
from efgsolve.core.problem import DOUBLE
from efgsolve.kernels.cards.replies import Table
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.form.counting import board_counts
from efgsolve.poker.form.deals import Deals
from efgsolve.poker.form.lines import lay_out_rounds
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.streamed.plans import RoundPlans
from efgsolve.poker.streamed.policies import BlindPolicy, Policy

BYTES_PER_ROW = 32  # and signal, for the masses and the tables together
# To foretell a job's length: for each hand on a board, and for each plan of sixteen lines.
HAND_SECONDS, PLAN_SECONDS = 1e-7, 4e-9
SINGLE_PRECISION_SECONDS = 300.0  # on one core; a longer job sweeps the last round in single

Masses = list[Array]  # each player's, (rows, signals)


class Seen(NamedTuple):
    """The policy on some boards, with signals numbered for the occasion."""

    signals: Array  # (boards, hands)
    masses: Masses
    tables: list[Table]  # that each player replies to


class Tables:
    """Made once for all boards if they fit in memory, or else anew for each few boards."""

    def __init__(self, policy: Policy, deals: Deals) -> None:
        self._policy = policy
        self._hands = deals.hands
        game = policy.game
        self.rounds = lay_out_rounds(game.tree, len(game.rules.rounds), run_out_all_ins=True)
        self.root = Seen(np.zeros((1, len(deals.hands)), int), [np.ones((2, 1))] * 2, [])
        masses = list(self._all_masses())
        views = [self._view(player, masses) for player in (0, 1)]
        self.plans = [plans for plans, _ in views]  # by player and round
        rounds = zip(board_counts(deals), *self.plans, strict=False)
        self.seconds = len(deals.hands) * sum(  # roughly, for all boards on one core
            boards * (HAND_SECONDS + PLAN_SECONDS * (first.cells + second.cells) / LANES)
            for boards, first, second in rounds
        )
        self.is_single = self.seconds > SINGLE_PRECISION_SECONDS
        self._whole = [
            [self._table(player, round_, own[round_]) for player, (_, own) in enumerate(views)]
            for round_ in range(len(masses))
        ]

    def dtype(self, round_: int) -> DTypeLike:
        return np.float32 if self.is_single and round_ == len(self.rounds) - 1 else DOUBLE

    def seen(self, round_: int, boards: Array, above: Seen) -> Seen:
        """On (boards, cards), which follow the one board of `above`."""
        signals = self._policy.signals(round_, boards, self._hands)
        if self._whole:
            return Seen(signals, [], self._whole[round_])
        live = signals >= 0
        present, firsts, numbers = np.unique(signals[live], return_index=True, return_inverse=True)
        parents = np.broadcast_to(above.signals, signals.shape)[live][firsts]
        masses = self._masses(round_, present, self._entering(round_, above.masses, parents))
        signals[live] = numbers
        return Seen(signals, masses, [self._table(player, round_, masses) for player in (0, 1)])

    def _table(self, player: int, round_: int, masses: Masses) -> Table:
        plans = self.plans[player][round_]
        return plans.table(masses[player], masses[1 - player], self.dtype(round_))

    def _all_masses(self) -> Iterator[Masses]:
        parents, masses, last = self._policy.parents(), self.root.masses, len(self.rounds) - 1
        rows = 2 * len(self.rounds[last].lines) + sum(self.rounds[last].action_rows)
        if parents and not shortage(BYTES_PER_ROW * rows * len(parents[last])):
            for round_, before in enumerate(parents[: last + 1]):
                entering = self._entering(round_, masses, before)
                yield (masses := self._masses(round_, np.arange(len(before)), entering))

    def _entering(self, round_: int, above: Masses, parents: Array) -> Masses:
        rows = np.array([line.rows for line in self.rounds[round_].lines])
        return [own[np.ix_(rows[:, player], parents)] for player, own in enumerate(above)]

    def _masses(self, round_: int, signals: Array, entering: Masses) -> Masses:
        rows, masses = self.rounds[round_], []
        for player, lines in enumerate(entering):
            own = np.vstack([lines, np.zeros((rows.action_rows[player], len(signals)))])
            first = len(lines)
            if rows.action_rows[player]:
                own[first:] = np.maximum(self._policy.odds(player, round_, signals), 0)
            for node in rows.nodes[player]:
                odds = own[first : first + node.actions]
                odds += ~odds.any(axis=0)
                odds *= own[node.parent_row] / odds.sum(axis=0)
                first += node.actions
            masses.append(own)
        return masses

    def _view(self, player: int, masses: list[Masses]) -> tuple[list[RoundPlans], list[Masses]]:
        """A player's plans by round, with the masses for their tables if all are known."""
        game, plans, masses = self._policy.game, list[RoundPlans](), list(masses)
        follows = player == 0 or not game.zero_sum
        for round_, rows in reversed(list(enumerate(self.rounds))):
            played = np.arange(len(rows.lines))
            if masses:  # lines that the opponent never plays are worth nothing
                played = played[masses[round_][1 - player][played].any(axis=1)]
            lines = {line: (line, 1.0) for line in played.tolist()}
            if masses and not plans and isinstance(self._policy, BlindPolicy):
                lines, masses[-1] = self._merged_lines(player, list(lines), masses[-1])
            later = plans[-1] if plans else None
            plans.append(RoundPlans(game.rules, rows, player, lines, later, follows))
        return plans[::-1], masses

    def _merged_lines(
        self, player: int, lines: list[int], masses: Masses
    ) -> tuple[dict[int, tuple[int, float]], Masses]:
        """Against blind play, last-round lines with the same betting differ only in their reach.

        One stands for all. The opponent always enters it, and the player as often as both do any.
        """
        alike, entries = defaultdict(list), self.rounds[-1].lines
        merged: dict[int, tuple[int, float]] = {}
        for line in lines:
            alike[_betting(self._policy.game.tree, entries[line].node)].append(line)
        entering = [np.zeros((len(entries), 1)) for _ in masses]
        for members in alike.values():
            own, opposing = masses[player][members, 0], masses[1 - player][members, 0]
            entering[player][members[0]], entering[1 - player][members[0]] = own @ opposing, 1
            merged |= {line: (members[0], s) for line, s in zip(members, opposing, strict=True)}
        return merged, self._masses(len(self.rounds) - 1, np.zeros(1, int), entering)


def _betting(tree: BettingTree, index: int) -> tuple[object, ...]:
    """Equal for nodes below which all is the same."""
    pending, nodes = [index], []
    while pending:
        node = tree.nodes[pending.pop()]
        nodes.append((node.kind, node.player, node.committed, node.actions))
        pending += node.children
    return tuple(nodes)
