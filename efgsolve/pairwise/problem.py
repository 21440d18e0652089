"""Sums of zero-sum battles between pairs of players, known through best responses."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.problem import AnyProblem, Certificate, Traits
from efgsolve.pairwise.mixture import Mixture
from efgsolve.pairwise.player import Player


class Battle(NamedTuple):
    """With m units on `field` against n on `opponent_field`, `player` wins `payoffs[m, n]`."""

    player: int
    field: int
    opponent: int
    opponent_field: int
    payoffs: Array

    def reversed(self) -> "Battle":
        """The same battle as the opponent sees it."""
        return Battle(self.opponent, self.opponent_field, self.player, self.field, -self.payoffs.T)


class PairwiseProblem(AnyProblem):
    """It holds no scratch memory, so solves may share it."""

    def __init__(self, players: Sequence[Player], battles: Sequence[Battle]) -> None:
        self.players = tuple(players)
        self.battles = tuple(battles)

    @cached_property
    def traits(self) -> Traits:  # type: ignore[override]
        counts = tuple(player.strategy_count for player in self.players)
        return Traits(self._payoff_range(), counts, sum(player.slots for player in self.players))

    def marginals(self, mixtures: Sequence[Mixture]) -> list[Array]:
        return list(map(Mixture.marginals, mixtures, self.players))

    def respond(self, marginals: Sequence[Array]) -> tuple[Certificate, list[Array]]:
        """Their certificate, and each player's best allocation against the others."""
        values, incentives, responses = [], [], []
        for player, own, gains in zip(self.players, marginals, self._gains(marginals), strict=True):
            most, allocation = player.best_response(gains)
            values.append(float(own @ gains))
            incentives.append(max(most - values[-1], 0.0))
            responses.append(allocation)
        return Certificate.of_gains(values, incentives), responses

    @cached_property
    def sides(self) -> list[Battle]:
        """Every battle twice, once as each of its players sees it."""
        return [side for battle in self.battles for side in (battle, battle.reversed())]

    @cached_property
    def features(self) -> list[list[Array]]:
        """For each player and field, orthonormal columns [units, rank] that span its tables.

        The means of these features are all that payoffs depend on.
        """
        tables = [[[np.zeros((cap + 1, 1))] for cap in player.caps] for player in self.players]
        for battle in self.sides:
            tables[battle.player][battle.field].append(battle.payoffs)
        return [[column_space(np.hstack(field)) for field in own] for own in tables]

    @property
    def feature_counts(self) -> list[int]:
        """Each player's number of features, K."""
        return [sum(field.shape[1] for field in own) for own in self.features]

    def _payoff_range(self) -> float:
        """The widest range of any player, were the opponents limited by their caps alone."""
        highest, lowest = self._zeros(), self._zeros()
        for battle in self.sides:
            span = self.players[battle.player].span(battle.field)
            highest[battle.player][span] += battle.payoffs.max(axis=1)
            lowest[battle.player][span] += battle.payoffs.min(axis=1)
        return max(
            player.best_response(high)[0] + player.best_response(-low)[0]
            for player, high, low in zip(self.players, highest, lowest, strict=True)
        )

    def _gains(self, marginals: Sequence[Array]) -> list[Array]:
        gains = self._zeros()
        for player, field, opponent, opponent_field, table in self.sides:
            against = marginals[opponent][self.players[opponent].span(opponent_field)]
            gains[player][self.players[player].span(field)] += table @ against
        return gains

    def _zeros(self) -> list[Array]:
        return [np.zeros(player.slots) for player in self.players]


def column_space(matrix: Array) -> Array:
    """An orthonormal basis of the columns, to rounding."""
    basis, strengths, _ = np.linalg.svd(matrix, full_matrices=False)
    return basis[
        :, strengths > strengths[:1] * 4 * np.finfo(float).eps * np.sqrt(max(matrix.shape))
    ]
