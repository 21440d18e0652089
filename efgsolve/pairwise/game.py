"""Colonel Blotto and polymatrix games: sums of zero-sum battles between pairs of players."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Bounds, Definition, Game, Size, Strategy, Table
from efgsolve.core.problem import Certificate
from efgsolve.core.processes import ALONE, Processes
from efgsolve.pairwise.mixture import Mixture, mixture_arrays, stored_mixtures
from efgsolve.pairwise.player import Player
from efgsolve.pairwise.problem import Battle, PairwiseProblem
from efgsolve.pairwise.table import strategy_table


class PairwiseGame(Game):
    """A strategy holds a `Mixture` a player. The uniform one, too long to list, is empty."""

    def __init__(self, name: str, players: Sequence[Player], battles: Sequence[Battle]) -> None:
        self.name = name
        self.players = tuple(players)
        self.battles = tuple(battles)
        self._problem = PairwiseProblem(players, battles)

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
            "battles": np.array(
                [(b.player, b.field, b.opponent, b.opponent_field) for b in self.battles], np.int64
            ),
            "tables": np.concatenate([battle.payoffs.ravel() for battle in self.battles]),
        }
        return Definition("pairwise", {"players": list(map(asdict, self.players))}, arrays)

    def size(self) -> Size:
        counts = tuple(player.strategy_count for player in self.players)
        return Size(
            sequences=counts,
            infosets=(1,) * len(counts),
            vector_entries=sum(player.slots for player in self.players),
            held_bytes=sum(battle.payoffs.nbytes for battle in self.battles) * 3,
            details={"pure_strategies": list(counts), "ranks": self._problem.feature_counts},
        )

    @property
    def payoff_range(self) -> float:
        return self._problem.traits.payoff_range

    def problem(self, processes: Processes = ALONE) -> PairwiseProblem:
        return self._problem

    def uniform(self) -> Strategy:
        return Strategy(self, {})

    def evaluate(self, strategy: Strategy) -> Bounds:
        return self.bounds(self._respond(strategy)[0])

    def best_response(self, strategy: Strategy) -> Strategy:
        return Strategy(self, mixture_arrays(map(Mixture.pure, self._respond(strategy)[1])))

    def _respond(self, strategy: Strategy) -> tuple[Certificate, list[Array]]:
        if not strategy.arrays:
            return self._problem.respond([player.uniform_marginals() for player in self.players])
        mixtures = stored_mixtures(strategy.arrays, len(self.players))
        return self._problem.respond(self._problem.marginals(mixtures))

    def table(self, strategy: Strategy) -> Table:
        return strategy_table(self.players, strategy)
