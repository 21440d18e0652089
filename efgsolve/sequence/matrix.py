"""A payoff matrix that is held entry by entry."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse

from efgsolve.core.arrays import Array
from efgsolve.sequence.operator import Payoffs, SequenceOperator
from efgsolve.sequence.order import Sequences
from efgsolve.sequence.treeplex import Treeplex


class MatrixPayoffs(Payoffs):
    """`entries` is a dense or a scipy sparse matrix in the stored order."""

    def __init__(self, sequences: Sequence[Sequences], entries: Any, opposed: bool = True) -> None:
        self.sequences = sequences
        self.entries = csr_array(entries) if issparse(entries) else np.asarray(entries)
        self.opposed = opposed  # whether Player 2 loses what Player 1 wins
        self.nonzeros = int(self.entries.size)
        self.slots = [own.slots() for own in sequences]
        self._sides: dict[np.dtype[Any], tuple[Any, Any]] = {}

    def side(self, player: int, dtype: np.dtype[Any]) -> Any:
        """`A` or its transpose."""
        if not (sides := self._sides.get(dtype)):
            rows: Any = self.entries.astype(dtype, copy=False)
            sides = self._sides[dtype] = rows, rows.T.tocsr() if issparse(rows) else rows.T
        return sides[player]

    def matrix(self) -> csr_array:
        return csr_array(self.entries)

    def magnitude(self) -> MatrixPayoffs:
        return MatrixPayoffs(self.sequences, abs(self.entries), opposed=False)

    def operator(self, treeplexes: Sequence[Treeplex]) -> MatrixOperator:
        return MatrixOperator(self, treeplexes)


class MatrixOperator(SequenceOperator):
    payoffs: MatrixPayoffs

    def gradient(self, player: int, opponent_strategy: Array, out: Array) -> None:
        payoffs = self.payoffs
        earned = payoffs.side(player, out.dtype).dot(opponent_strategy[payoffs.slots[1 - player]])
        out[payoffs.slots[player]] = -earned if player and payoffs.opposed else earned
