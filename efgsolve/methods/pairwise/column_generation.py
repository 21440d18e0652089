"""Column generation: solve the game on the allocations met so far, then add the best responses.

The columns are not whole allocations but their arcs in the knapsack recurrence. The linear program
may join arcs of different responses, so each round opens up a great many allocations. When no
response brings a new arc, the restricted equilibrium is one of the whole game.

Restricted equilibria swing widely. Responding to moving averages of them too halves the rounds.

    mixtures  = the equilibrium on the networks that `columns` span
    averages += AVERAGING_RATES * (the mixtures' marginals - averages)
    columns  += the best responses to the mixtures, and to each average
"""

import logging
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.highs import Highs
from efgsolve.methods.base import Setting
from efgsolve.methods.pairwise.base import PairwiseMethod
from efgsolve.pairwise.network import Network
from efgsolve.pairwise.problem import PairwiseProblem
from efgsolve.pairwise.restricted import restricted_equilibrium

AVERAGING_RATES = np.array([[0.6], [0.3]])
BYTES_PER_PAYOFF = 400  # HiGHS's copies and factors of the program


class ColumnGeneration(PairwiseMethod):
    """Exact linear programs over growing sets of allocations, for Blotto and polymatrix games."""

    name = "column-generation"
    accuracy = 1e-13

    def __init__(self, setting: Setting, options: Any) -> None:
        super().__init__(setting, options)
        self.columns = [mixture.allocations for mixture in self.mixtures]
        self.highs = Highs(setting.should_stop)
        marginals = self.problem.marginals(self.mixtures)
        self.averages = [np.tile(own, AVERAGING_RATES.shape) for own in marginals]

    @classmethod
    def memory_bytes(cls, setting: Setting, options: Any) -> int:
        problem = cast(PairwiseProblem, setting.problem)
        # An equilibrium needs about as many slots as there are features; the search meets more.
        slots = [[4 * field.shape[1] for field in own] for own in problem.features]
        return BYTES_PER_PAYOFF * sum(
            min(slots[player][field] * slots[opponent][opponent_field], table.size)
            for player, field, opponent, opponent_field, table in problem.battles
        )

    def iterate(self) -> None:
        networks = list(map(Network, self.players, self.columns))
        mixtures = restricted_equilibrium(self.highs, self.problem, networks)
        if mixtures is None:
            logging.getLogger(__name__).warning("HiGHS failed; keeping the best strategies so far")
            self.exhausted = True
            return
        self._add_columns(self.offer(mixtures))
        grown = map(Network, self.players, self.columns)
        self.exhausted |= [own.arcs for own in grown] == [own.arcs for own in networks]
        for average, latest in zip(self.averages, self.problem.marginals(mixtures), strict=True):
            average += AVERAGING_RATES * (latest - average)
        for marginals in zip(*self.averages, strict=True):
            self._add_columns(self.respond(marginals)[1])

    def _add_columns(self, responses: list[Array]) -> None:
        self.columns = [np.vstack(pair) for pair in zip(self.columns, responses, strict=True)]

    def state(self) -> dict[str, Array]:
        state = super().state()
        for number, own in enumerate(zip(self.columns, self.averages, strict=True), 1):
            state[f"columns{number}"], state[f"averages{number}"] = own
        return state

    def restore(self, state: Mapping[str, Array]) -> None:
        super().restore(state)
        numbers = range(1, len(self.players) + 1)
        self.columns = [np.array(state[f"columns{number}"]) for number in numbers]
        self.averages = [np.array(state[f"averages{number}"]) for number in numbers]
