"""The payoff matrix `A` of a sequence-form game, known through its products."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array
from efgsolve.kernels.treeplex.strategies import Gradient, Play
from efgsolve.sequence.treeplex import Treeplex

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Operator(ABC):
    nonzeros: int  # of `matrix()`, or an estimate from above

    def __init__(self, treeplexes: tuple[Treeplex, Treeplex]) -> None:
        self.treeplexes = treeplexes
        self._buffers: dict[Any, list[Array]] = {}

    @abstractmethod
    def gradient(self, player: int, opponent_strategy: Array, out: Array) -> None:
        """What each of a player's sequences earns that player: `A y` or `-A^T x`."""

    @abstractmethod
    def magnitude(self) -> Operator:
        """The operator of `|A|`, or of a bound on it, with the same sign for both players."""

    @abstractmethod
    def matrix(self) -> csr_array:
        """`A` written out, in the treeplexes' stored order."""

    def relay(self, player: int, opponent: Play, sink: Any, dtype: DTypeLike) -> float:
        """One product: pass the gradient against `opponent` up `player`'s treeplex into `sink`.

        An operator that can do so block by block need hold neither strategy nor gradient.
        """
        if dtype not in self._buffers:
            self._buffers[dtype] = [treeplex.vector(dtype) for treeplex in self.treeplexes]
        gradient, strategy = self._buffers[dtype][player], self._buffers[dtype][1 - player]
        other = self.treeplexes[1 - player]
        strategy[:] = opponent.weights
        other.realise(strategy)
        if opponent.average.size:
            other.mix(
                opponent.average, 1 - opponent.share, opponent.average, opponent.share, strategy
            )
        self.gradient(player, strategy, gradient)
        return self.treeplexes[player].walker.up(Gradient(gradient, 1.0), sink, dtype)
