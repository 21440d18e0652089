"""A policy as the plans and tables that best replies are found from."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array
from efgsolve.core.memory import shortage
from efgsolve.core.problem import DOUBLE
from efgsolve.kernels.cards.replies import PayoffTable
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.counting import board_counts
from efgsolve.poker.deals import Deals
from efgsolve.poker.lines import lay_out_rounds
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.rules.locks import NodeLock
from efgsolve.poker.rules.situation import Situation
from efgsolve.poker.traversal.plans import RoundPlans

BYTES_PER_ROW = 32  # and signal, for the masses and the tables together
# To foretell a job's length: for each hand on a board, and for each plan of sixteen lines.
HAND_SECONDS, PLAN_SECONDS = 1e-7, 4e-9
SINGLE_PRECISION_SECONDS = 300.0  # on one core; a longer job sweeps the last round in single

Masses = list[Array]  # each player's, (rows, signals)


class RoundPlay(NamedTuple):
    """The policy on some boards. Here hands share a signal only if they also came alike."""

    signals: Array  # (boards, hands)
    masses: Masses
    tables: list[PayoffTable]  # that each player replies to


class Tables:
    """Made once for all boards if the policy's signals allow it, or else anew for each few."""

    def __init__(self, game: PublicGame, policy: Policy, deals: Deals) -> None:
        self._game = game
        self._policy: Any = policy
        self._hands = deals.hands.cards
        names_cards = any(own.names_cards for own in game.locks)
        self._parents = None if names_cards or game.rules.ranges else policy.signal_parents()
        self.rounds = lay_out_rounds(game.tree, len(game.rules.rounds), run_out_all_ins=True)
        weights, signals = np.unique(deals.weights, axis=1, return_inverse=True)
        self.root = RoundPlay(signals.reshape(1, -1), [np.tile(own, (2, 1)) for own in weights], [])
        self._all_masses = masses = list(self._masses_by_round())
        views = [self._view(player, masses) for player in (0, 1)]
        self.plans = [plans for plans, _ in views]  # by player and round
        rounds = zip(board_counts(deals), *self.plans, strict=False)
        self.seconds: float = len(deals.hands) * sum(  # roughly, for all boards on one core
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

    def on_boards(self, round_: int, boards: Array, above: RoundPlay) -> RoundPlay:
        """On (boards, cards), which follow the one board of `above`."""
        if self._parents and self._whole:
            signals = self._policy.signals(round_, boards, self._hands)
            if ((self._parents[round_][signals] != above.signals) & (signals >= 0)).any():
                raise ValueError("this policy forgets, so its signals have no single parents")
            return RoundPlay(signals, self._all_masses[round_], self._whole[round_])
        signals, weights = self._policy.on_boards(round_, boards, self._hands)
        places = np.nonzero(signals >= 0)
        own, parents = signals[places], above.signals[0, places[1]]
        keys = own * above.masses[0].shape[1] + parents.astype(np.int64)
        if any(lock.names_cards for lock in self._locks(round_)):
            keys = np.arange(own.size)
        _, firsts, signals[places] = np.unique(keys, return_index=True, return_inverse=True)
        weights = [each[:, own[firsts]] for each in weights]
        self._impose_locks(round_, weights, boards, *(axis[firsts] for axis in places))
        entering = self._entering(round_, above.masses, parents[firsts])
        masses = self._masses(round_, weights, entering)
        return RoundPlay(signals, masses, [self._table(p, round_, masses) for p in (0, 1)])

    def _locks(self, round_: int) -> list[NodeLock]:
        return [own for own in self._game.locks if self._game.tree.nodes[own.node].round == round_]

    def _impose_locks(
        self, round_: int, weights: list[Array], boards: Array, on_board: Array, hands: Array
    ) -> None:
        """Each column of the weights is that of a hand on one of the boards."""
        for index in {lock.node for lock in self._locks(round_)}:
            node, first = self._game.tree.nodes[index], self.rounds[round_].first_rows[index]
            situations = (Situation(index, tuple(board)) for board in boards.tolist())
            fixed = np.stack([self._game.locked_play(at, self._hands) for at in situations], axis=1)
            own = weights[node.player] = weights[node.player].astype(float)
            fixed = fixed[:, on_board, hands]
            np.copyto(own[first : first + len(node.actions)], fixed, where=~np.isnan(fixed))

    def _table(self, player: int, round_: int, masses: Masses) -> PayoffTable:
        plans = self.plans[player][round_]
        return plans.table(masses[player], masses[1 - player], self.dtype(round_))

    def _masses_by_round(self) -> Iterator[Masses]:
        parents, masses, last = self._parents, self.root.masses, len(self.rounds) - 1
        rows = 2 * len(self.rounds[last].lines) + sum(self.rounds[last].action_rows)
        if parents and not shortage(BYTES_PER_ROW * rows * len(parents[last])):
            for round_, before in enumerate(parents[: last + 1]):
                entering = self._entering(round_, masses, before)
                masses = self._masses(round_, self._all_weights(round_, len(before)), entering)
                yield masses

    def _all_weights(self, round_: int, signals: int) -> list[Array]:
        """The locks name no cards, so any hand on any board stands for all."""
        weights = [self._policy.weights(player, round_, np.arange(signals)) for player in (0, 1)]
        self._impose_locks(round_, weights, np.zeros((1, 0), int), *np.zeros((2, 1), int))
        return weights

    def _entering(self, round_: int, above: Masses, parents: Array) -> Masses:
        rows = np.array([line.rows for line in self.rounds[round_].lines])
        return [own[np.ix_(rows[:, player], parents)] for player, own in enumerate(above)]

    def _masses(self, round_: int, weights: list[Array], entering: Masses) -> Masses:
        rows, masses = self.rounds[round_], []
        for player, lines in enumerate(entering):
            own, first = np.vstack([lines, np.maximum(weights[player], 0)]), len(lines)
            for node in rows.nodes[player]:
                actions = own[first : first + node.actions]
                actions += ~actions.any(axis=0)
                actions *= own[node.parent_row] / actions.sum(axis=0)
                first += node.actions
            masses.append(own)
        return masses

    def _view(self, player: int, masses: list[Masses]) -> tuple[list[RoundPlans], list[Masses]]:
        """A player's plans by round, with the masses for their tables if all are known."""
        game, plans, masses = self._game, list[RoundPlans](), list(masses)
        follows = player == 0 or not game.zero_sum
        for round_, rows in reversed(list(enumerate(self.rounds))):
            played = np.arange(len(rows.lines))
            if masses:  # lines that the opponent never plays are worth nothing
                played = played[masses[round_][1 - player][played].any(axis=1)]
            lines = {line: (line, 1.0) for line in played.tolist()}
            if masses and not plans and self._policy.is_blind and not game.locks:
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
            alike[_betting(self._game.tree, entries[line].node)].append(line)
        entering = [np.zeros((len(entries), 1)) for _ in masses]
        for members in alike.values():
            own, opposing = masses[player][members, 0], masses[1 - player][members, 0]
            entering[player][members[0]], entering[1 - player][members[0]] = own @ opposing, 1
            merged |= {line: (members[0], s) for line, s in zip(members, opposing, strict=True)}
        last = len(self.rounds) - 1
        return merged, self._masses(last, self._all_weights(last, 1), entering)


def _betting(tree: BettingTree, index: int) -> tuple[object, ...]:
    """Equal for nodes below which all is the same."""
    below = tree.nodes[index : tree.last_below(index) + 1]
    return tuple((node.kind, node.player, node.committed, node.actions) for node in below)
