"""Two treeplexes and a payoff operator: the `Problem` of a game in sequence form."""

import functools
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, Stream
from efgsolve.core.problem import DOUBLE, PLAYERS, Certificate, SaddleProblem, Traits
from efgsolve.core.processes import Processes
from efgsolve.kernels.treeplex.strategies import Follow, Play
from efgsolve.sequence.operator import Payoffs, SequenceOperator
from efgsolve.sequence.treeplex import Treeplex


class SequenceProblem(SaddleProblem):
    """It reads strategies as weights, so that rounding cannot make a certified one invalid."""

    def __init__(self, traits: Traits, processes: Processes, build: Callable[[], Payoffs]) -> None:
        self.traits = traits
        self.processes = processes
        self._build = build

    @property
    def payoffs(self) -> Payoffs:
        return self._build()

    @functools.cached_property
    def domains(self) -> Sequence[Treeplex]:  # type: ignore[override]
        return list(map(Treeplex, self.payoffs.sequences, self.payoffs.locks))

    @functools.cached_property
    def operator(self) -> SequenceOperator:  # type: ignore[override]
        return self.payoffs.operator(self.domains)

    def gap_bounds(self, strategies: Sequence[Array], dtype: DTypeLike) -> tuple[float, float]:
        if not self.traits.zero_sum:
            certificate = self._certify_both(strategies, dtype)
            return certificate.lower, certificate.upper
        first, second = (self._best(player, strategies, dtype) for player in (0, 1))
        return 0.0 - second, first

    def certify(self, strategies: Sequence[Array]) -> Certificate:
        if not self.traits.zero_sum:
            return self._certify_both(strategies, DOUBLE)
        value = self.follow(0, strategies, DOUBLE)
        return Certificate.of_bounds(value, *self.gap_bounds(strategies, DOUBLE))

    def complete(self, strategies: Sequence[Array]) -> None:
        """Where a player's own play never leads, give it a best reply. They become mere weights."""
        for player in 0, 1:
            self.follow(player, strategies, DOUBLE, reply_up_to=0.0)

    def follow(
        self, player: int, strategies: Sequence[Array], dtype: DTypeLike, reply_up_to: float = -1.0
    ) -> float:
        """The player's payoff. `Follow` says what `reply_up_to` does."""
        sink = Follow(strategies[player], np.empty(0, dtype), reply_up_to)
        opponent, net = playing(strategies[1 - player]), reply_up_to < 0  # rounding would part ties
        return self.operator.walk_payoffs(player, opponent, sink, dtype, net)

    def _best(self, player: int, strategies: Sequence[Array], dtype: DTypeLike) -> float:
        sink = Follow(strategies[player][:0], np.empty(0, dtype), deviates=True)
        opponent = playing(strategies[1 - player])
        return self.operator.walk_payoffs(player, opponent, sink, dtype, net=True)

    def _certify_both(self, strategies: Sequence[Array], dtype: DTypeLike) -> Certificate:
        values = [self.follow(player, strategies, dtype) for player in (0, 1)]
        gains = [max(self._best(p, strategies, dtype) - values[p], 0.0) for p in (0, 1)]
        return Certificate.of_gains(values, gains)

    def stored(self, strategies: Sequence[Array]) -> dict[str, Stream]:
        """Each sequence's last action's probability."""
        parts = zip(PLAYERS, self.payoffs.sequences, strategies, strict=True)
        return {name: sequences.probabilities(weights) for name, sequences, weights in parts}


def playing(weights: Array) -> Play:
    return Play(weights, weights[:0], 0.0)
