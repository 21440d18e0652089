"""A payoff matrix that is held entry by entry."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse

from efgsolve.core.arrays import Array
from efgsolve.sequence.operator import Operator
from efgsolve.sequence.treeplex import Treeplex


class MatrixOperator(Operator):
    """`payoffs` is a dense or a scipy sparse matrix in the treeplexes' stored order."""

    def __init__(
        self, treeplexes: tuple[Treeplex, Treeplex], payoffs: Any, zero_sum: bool = True
    ) -> None:
        super().__init__(treeplexes)
        self.payoffs = csr_array(payoffs) if issparse(payoffs) else np.asarray(payoffs)
        self.nonzeros = int(self.payoffs.size)
        self._zero_sum = zero_sum
        self._slots = [treeplex.slots() for treeplex in treeplexes]
        self._sides: dict[Any, tuple[Any, Any]] = {}

    def gradient(self, player: int, opponent_strategy: Array, out: Array) -> None:
        if out.dtype not in self._sides:
            rows: Any = self.payoffs.astype(out.dtype, copy=False)
            self._sides[out.dtype] = rows, rows.T.tocsr() if issparse(rows) else rows.T
        earned = self._sides[out.dtype][player] @ opponent_strategy[self._slots[1 - player]]
        out[self._slots[player]] = -earned if player and self._zero_sum else earned

    def magnitude(self) -> MatrixOperator:
        return MatrixOperator(self.treeplexes, abs(self.payoffs), zero_sum=False)

    def matrix(self) -> csr_array:
        return csr_array(self.payoffs)
