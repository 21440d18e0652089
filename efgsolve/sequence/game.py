"""Two treeplexes and an operator: the form in which every method meets a game."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, Stream
from efgsolve.core.game import Bounds, Game, Strategy
from efgsolve.core.processes import ALONE, Ranks
from efgsolve.errors import InputError
from efgsolve.kernels.treeplex.strategies import BestResponse, Follow, Play
from efgsolve.sequence.operator import Operator
from efgsolve.sequence.treeplex import Treeplex

PLAYERS = ("player1", "player2")  # a strategy's arrays: behavioural, in the stored order
DOUBLE = np.dtype(np.float64)


@dataclass(frozen=True)
class SequenceForm:
    """Strategies come as weights (see `kernels.strategies`), so bounds are of true strategies."""

    treeplexes: tuple[Treeplex, Treeplex]
    operator: Operator

    def gap_bounds(self, weights: Sequence[Array], dtype: DTypeLike) -> tuple[float, float]:
        nothing = np.empty(0, dtype)
        upper, loss = (
            self.operator.relay(player, playing(weights[1 - player]), BestResponse(nothing), dtype)
            for player in (0, 1)
        )
        return 0.0 - loss, upper

    def bounds(self, weights: Sequence[Array]) -> Bounds:
        """In double precision, whatever that of the weights."""
        sink = Follow(weights[0], np.empty(0))
        value = self.operator.relay(0, playing(weights[1]), sink, DOUBLE)
        return Bounds(value, *self.gap_bounds(weights, DOUBLE))

    def probabilities(self, weights: Sequence[Array]) -> dict[str, Stream]:
        return {PLAYERS[p]: self.treeplexes[p].probabilities(weights[p]) for p in (0, 1)}

    def weights(self, strategy: Strategy) -> list[Array]:
        vectors = []
        for name, treeplex in zip(PLAYERS, self.treeplexes, strict=True):
            packed = strategy.arrays.get(name, np.empty(0))
            if packed.shape != (treeplex.dimension,):
                raise InputError(f"this is a strategy of {strategy.game.name}, not of this game")
            vectors.append(treeplex.vector(np.result_type(packed, np.float32)))
            treeplex.unpack(packed, vectors[-1])
        return vectors


def playing(weights: Array) -> Play:
    return Play(weights, weights[:0], 0.0)


class SequenceGame(Game):
    splits_over_ranks = False
    _form: tuple[Ranks, SequenceForm] | None = None

    @abstractmethod
    def build(self, ranks: Ranks) -> SequenceForm: ...

    def form(self, ranks: Ranks = ALONE) -> SequenceForm:
        if self._form is None or self._form[0] is not ranks:
            self._form = ranks, self.build(ranks)
        return self._form[1]

    def uniform(self) -> Strategy:
        form = self.form()
        streams = form.probabilities([treeplex.vector(DOUBLE) for treeplex in form.treeplexes])
        return Strategy(self, {name: stream.whole() for name, stream in streams.items()})

    def evaluate(self, strategy: Strategy) -> Bounds:
        form = self.form()
        return form.bounds(form.weights(strategy))
