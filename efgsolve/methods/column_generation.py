"""Column generation: solve the game on the allocations met so far, then add the best responses.

The columns are not whole allocations but their arcs in the knapsack recurrence. The linear program
may join arcs of different responses, so it needs tens of rounds where whole allocations would need
thousands. When no response brings a new arc, the restricted equilibrium is one of the whole game.
"""

import logging
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.methods.base import Setting
from efgsolve.methods.oracle import OracleMethod
from efgsolve.oracle.game import PairwiseGame
from efgsolve.oracle.network import Network
from efgsolve.oracle.restricted import restricted_equilibrium

BYTES_PER_PAYOFF = 400  # HiGHS's copies and factors of the program


class ColumnGeneration(OracleMethod):
    """Exact linear programs over growing sets of allocations, for Blotto and polymatrix games."""

    name = "column-generation"
    accuracy = 1e-13

    def __init__(self, setting: Setting, options: Any) -> None:
        super().__init__(setting, options)
        self.columns = [mixture.allocations for mixture in self.mixtures]

    @classmethod
    def memory_bytes(cls, setting: Setting, options: Any) -> int:
        game = cast(PairwiseGame, setting.game)
        # An equilibrium needs about as many slots as there are features; the search meets more.
        slots = [[4 * field.shape[1] for field in own] for own in game.features]
        return BYTES_PER_PAYOFF * sum(
            min(slots[player][field] * slots[opponent][opponent_field], table.size)
            for player, field, opponent, opponent_field, table in game.battles
        )

    def iterate(self) -> None:
        networks = list(map(Network, self.players, self.columns))
        mixtures = restricted_equilibrium(self.game, networks)
        if mixtures is None:
            logging.getLogger(__name__).warning("HiGHS failed; keeping the best strategies so far")
            self.exhausted = True
            return
        responses = self.offer(mixtures)
        self.columns = [np.vstack(pair) for pair in zip(self.columns, responses, strict=True)]
        grown = map(Network, self.players, self.columns)
        self.exhausted |= all(
            new.arcs == old.arcs for new, old in zip(grown, networks, strict=True)
        )

    def state(self) -> dict[str, Array]:
        return super().state() | {f"columns{n}": own for n, own in enumerate(self.columns, 1)}

    def restore(self, state: Mapping[str, Array]) -> None:
        super().restore(state)
        self.columns = [np.array(state[f"columns{n + 1}"]) for n in range(len(self.players))]


FAMILY = (ColumnGeneration,)
