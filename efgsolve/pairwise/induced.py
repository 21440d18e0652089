"""The small problem that a pairwise game induces (Cox, Juditsky and Nemirovski, 2.6 and 3.2.2).

With all players' marginals in one vector x, their gains are `S x` for a skew-symmetric
`S = B M B'`, where B has orthonormal columns, as many as S has rank. A point z stands for a guess
at `B' x`. If y holds the best responses to the gains `B M z`, then `M (z - B' y)` is a monotone
field, and any weights that certify a small residual for it make the responses an equilibrium to
that accuracy. For two players it is the field of the paper's saddle-point problem (29).
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.pairwise.player import Player
from efgsolve.pairwise.problem import PairwiseProblem, column_space


@dataclass(frozen=True)
class InducedProblem:
    """The origin is the centre, and the unit ball holds every `B' x`."""

    coupling: Array  # M, scaled to entries of at most 1
    gains: Array  # B M
    offset: Array  # the centre, before it was moved to the origin

    @classmethod
    def of(cls, problem: PairwiseProblem) -> "InducedProblem":
        features = list(itertools.chain(*problem.features))
        coupling = _coupling(problem)
        axes = column_space(coupling)
        coupling = axes.T @ coupling @ axes
        coupling /= np.abs(coupling).max(initial=0.0)
        own_axes = np.split(axes, np.cumsum([field.shape[1] for field in features])[:-1])
        basis = [field @ own for field, own in zip(features, own_axes, strict=True)]
        lowest = sum(field.min(axis=0) for field in basis)
        highest = sum(field.max(axis=0) for field in basis)
        radius = 1 + np.linalg.norm(highest - lowest) / 2
        return cls(coupling, np.vstack(basis) @ coupling / radius, (lowest + highest) / 2 / radius)

    def field(self, players: Sequence[Player], point: Array) -> tuple[Array, Array]:
        """The monotone field at a point, and the best responses there, joined in one row."""
        point = point + self.offset
        gains, field = self.gains @ point, self.coupling @ point
        responses, start = [], 0
        for player in players:
            _, allocation = player.best_response(gains[start : start + player.slots])
            field += self.gains[start + player.starts[:-1] + allocation].sum(axis=0)
            responses.append(allocation)
            start += player.slots
        return field, np.concatenate(responses)


def _coupling(problem: PairwiseProblem) -> Array:
    """The skew-symmetric matrix of payoffs between all players' features."""
    spans, start = {}, 0
    for player, own in enumerate(problem.features):
        for field, features in enumerate(own):
            spans[player, field] = slice(start, start := start + features.shape[1])
    wins = np.zeros((start, start))
    for player, field, opponent, opponent_field, table in problem.battles:
        own, opposing = problem.features[player], problem.features[opponent]
        block = own[field].T @ table @ opposing[opponent_field]
        wins[spans[player, field], spans[opponent, opponent_field]] += block
    return wins - wins.T
