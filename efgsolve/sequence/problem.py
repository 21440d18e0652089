"""Two treeplexes and a payoff operator: the `Problem` of a game in sequence form."""

import functools
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, Stream
from efgsolve.core.problem import DOUBLE, PLAYERS, Certificate, Problem, Traits
from efgsolve.core.processes import Processes
from efgsolve.kernels.treeplex.strategies import BestResponse, Follow, Play
from efgsolve.sequence.operator import Payoffs, SequenceOperator
from efgsolve.sequence.treeplex import Treeplex


class SequenceProblem(Problem):
    """It reads strategies as odds, so that rounding cannot make those that it certifies invalid."""

    def __init__(self, traits: Traits, processes: Processes, build: Callable[[], Payoffs]) -> None:
        self.traits = traits
        self.processes = processes
        self._build = build

    @property
    def payoffs(self) -> Payoffs:
        return self._build()

    @functools.cached_property
    def domains(self) -> Sequence[Treeplex]:  # type: ignore[override]
        return [Treeplex(sequences) for sequences in self.payoffs.sequences]

    @functools.cached_property
    def operator(self) -> SequenceOperator:  # type: ignore[override]
        return self.payoffs.operator(self.domains)

    def gap_bounds(self, strategies: Sequence[Array], dtype: DTypeLike) -> tuple[float, float]:
        sink = BestResponse(choice=np.empty(0, dtype))
        first, second = (
            self.operator.walk_payoffs(player, playing(strategies[1 - player]), sink, dtype)
            for player in (0, 1)
        )
        return 0.0 - second, first

    def certify(self, strategies: Sequence[Array]) -> Certificate:
        first, second = strategies
        sink = Follow(first, action_values=np.empty(0))
        value = self.operator.walk_payoffs(0, playing(second), sink, DOUBLE)
        return Certificate.of_bounds(value, *self.gap_bounds(strategies, DOUBLE))

    def stored(self, strategies: Sequence[Array]) -> dict[str, Stream]:
        """Each sequence's last action's probability."""
        parts = zip(PLAYERS, self.payoffs.sequences, strategies, strict=True)
        return {name: sequences.probabilities(odds) for name, sequences, odds in parts}


def playing(odds: Array) -> Play:
    return Play(odds, odds[:0], 0.0)
