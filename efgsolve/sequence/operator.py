"""The payoff matrix `A` of a sequence-form game: what is known of it, and its products."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array
from efgsolve.kernels.treeplex.strategies import Gradient, Play
from efgsolve.sequence.locks import Locks
from efgsolve.sequence.order import Sequences
from efgsolve.sequence.treeplex import Treeplex

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Payoffs(ABC):
    """Never changes, so any number of solves may share it."""

    sequences: Sequence[Sequences]  # each player's
    locks: Sequence[Locks | None] = (None, None)
    nonzeros: int  # of `matrix()`, or an estimate from above

    @abstractmethod
    def matrix(self) -> csr_array:
        """`A` written out, in the stored order."""

    @abstractmethod
    def magnitude(self) -> Payoffs:
        """`|A|`, or a bound on it, with the same sign for both players."""

    @abstractmethod
    def operator(self, treeplexes: Sequence[Treeplex]) -> SequenceOperator: ...


class SequenceOperator(ABC):
    """The `Operator` of one solve, with that solve's scratch memory."""

    def __init__(self, payoffs: Payoffs, treeplexes: Sequence[Treeplex]) -> None:
        self.payoffs = payoffs
        self.treeplexes = treeplexes
        self._vectors: dict[Any, list[Array]] = {}

    @abstractmethod
    def gradient(self, player: int, opponent_strategy: Array, out: Array) -> None: ...

    def net_gradient(self, player: int, opponent_strategy: Array, out: Array) -> None:
        """One that pays every strategy the same as `gradient` does, and may be quicker to find.

        The opponent's masses may be negative, but must add up as a strategy's do.
        """
        self.gradient(player, opponent_strategy, out)

    def magnitude(self) -> SequenceOperator:
        return self.payoffs.magnitude().operator(self.treeplexes)

    def walk_payoffs(
        self, player: int, opponent: Play, sink: Any, dtype: DTypeLike, net: bool = False
    ) -> float:
        """One product: walk the gradient against `opponent` up `player`'s treeplex into `sink`.

        An operator that can do so block by block need hold neither strategy nor gradient. With
        `net` it may save work by adding the same amount to all the action values of an infoset.
        """
        if dtype not in self._vectors:
            self._vectors[dtype] = [treeplex.vector(dtype) for treeplex in self.treeplexes]
        vectors = self._vectors[dtype]
        gradient, strategy = vectors[player], vectors[1 - player]
        other, (weights, average, share) = self.treeplexes[1 - player], opponent
        other.down(type(opponent)(weights, strategy, 1.0), dtype)
        if average.size:
            other.mix(average, 1 - share, average, share, strategy)
        self.gradient(player, strategy, gradient)
        return self.treeplexes[player].up(Gradient(gradient, 1.0), sink, dtype)
