"""Colonel Blotto and polymatrix games: sums of zero-sum battles between pairs of players."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Bounds, Definition, Game, Size, Strategy, Table
from efgsolve.pairwise.mixture import Mixture, stored_mixtures
from efgsolve.pairwise.player import Player
from efgsolve.pairwise.table import strategy_table


class Battle(NamedTuple):
    """With m units on `field` against n on `opponent_field`, `player` wins `table[m, n]`."""

    player: int
    field: int
    opponent: int
    opponent_field: int
    table: Array

    def reversed(self) -> "Battle":
        """The same battle as the opponent sees it."""
        return Battle(self.opponent, self.opponent_field, self.player, self.field, -self.table.T)


class PairwiseGame(Game):
    """A strategy holds a `Mixture` a player. The uniform one, too long to list, is empty."""

    def __init__(self, name: str, players: Sequence[Player], battles: Sequence[Battle]) -> None:
        self.name = name
        self.players = tuple(players)
        self.battles = tuple(battles)

    @classmethod
    def from_definition(cls, name: str, definition: Definition) -> "PairwiseGame":
        players = [
            Player(p["name"], p["budget"], tuple(p["costs"]), tuple(p["caps"]), tuple(p["actions"]))
            for p in definition.settings["players"]
        ]
        battles, tables = [], np.array(definition.arrays["tables"])
        for player, field, opponent, opponent_field in definition.arrays["battles"].tolist():
            rows = players[player].caps[field] + 1
            columns = players[opponent].caps[opponent_field] + 1
            table, tables = tables[: rows * columns].reshape(rows, -1), tables[rows * columns :]
            battles.append(Battle(player, field, opponent, opponent_field, table))
        return cls(name, players, battles)

    def definition(self) -> Definition:
        arrays = {
            "battles": np.array([battle[:4] for battle in self.battles], np.int64),
            "tables": np.concatenate([battle.table.ravel() for battle in self.battles]),
        }
        return Definition("pairwise", {"players": list(map(asdict, self.players))}, arrays)

    def size(self) -> Size:
        counts = tuple(player.strategy_count for player in self.players)
        return Size(
            sequences=counts,
            infosets=(1,) * len(counts),
            vector_entries=sum(player.slots for player in self.players),
            table_bytes=sum(battle.table.nbytes for battle in self.battles) * 3,
            details={"pure_strategies": list(counts), "ranks": self.ranks},
        )

    @cached_property
    def payoff_range(self) -> float:
        """The widest range of any player, were the opponents limited by their caps alone."""
        highest, lowest = self._zeros(), self._zeros()
        for battle in self.sides:
            span = self.players[battle.player].span(battle.field)
            highest[battle.player][span] += battle.table.max(axis=1)
            lowest[battle.player][span] += battle.table.min(axis=1)
        return max(
            player.best_response(high)[0] + player.best_response(-low)[0]
            for player, high, low in zip(self.players, highest, lowest, strict=True)
        )

    def uniform(self) -> Strategy:
        return Strategy(self, {})

    def evaluate(self, strategy: Strategy) -> Bounds:
        if not strategy.arrays:
            return self.respond([player.uniform_marginals() for player in self.players])[0]
        mixtures = stored_mixtures(strategy.arrays, len(self.players))
        return self.respond(self.marginals(mixtures))[0]

    def table(self, strategy: Strategy) -> Table:
        return strategy_table(self.players, strategy)

    def marginals(self, mixtures: Sequence[Mixture]) -> list[Array]:
        return list(map(Mixture.marginals, mixtures, self.players))

    def respond(self, marginals: Sequence[Array]) -> tuple[Bounds, list[Array]]:
        """Exact bounds, and each player's best allocation against the others."""
        values, incentives, responses = [], [], []
        for player, own, gains in zip(self.players, marginals, self._gains(marginals), strict=True):
            most, allocation = player.best_response(gains)
            values.append(float(own @ gains))
            incentives.append(max(most - values[-1], 0.0))
            responses.append(allocation)
        details = {"values": values, "deviation_gains": incentives} if len(values) > 2 else {}
        lower, upper = values[0] - sum(incentives[1:]), values[0] + incentives[0]
        return Bounds(values[0], lower, upper, details), responses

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
            tables[battle.player][battle.field].append(battle.table)
        return [[column_space(np.hstack(field)) for field in own] for own in tables]

    @property
    def ranks(self) -> list[int]:
        """Each player's number of features, K."""
        return [sum(field.shape[1] for field in own) for own in self.features]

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
