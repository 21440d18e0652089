"""A matrix game: Player 1 picks a row and maximises, Player 2 a column."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from efgsolve.core.game import Definition
from efgsolve.errors import InputError
from efgsolve.explicit.game import ExplicitGame
from efgsolve.explicit.infosets import Infosets
from efgsolve.explicit.nodes import Decision, Node, Terminal

MAX_ENTRIES = 200_000_000
MAX_ACTIONS = 10_000_000
SHOWN_LABELS = 8
SPARSE_PARTS = ("data", "indices", "indptr")


def check_shape(shape: Sequence[int], entries: int) -> None:
    """Call this before allocating a matrix."""
    if len(shape) != 2:
        raise InputError(f"a payoff matrix has 2 dimensions, not {len(shape)}")
    matrix = f"the {shape[0]:,} x {shape[1]:,} matrix"
    if min(shape) < 1:
        raise InputError(f"{matrix} is empty")
    if max(shape) > MAX_ACTIONS:
        raise InputError(f"{matrix} has more than the limit of {MAX_ACTIONS:,} rows or columns")
    if entries > MAX_ENTRIES:
        raise InputError(f"{matrix} has more than the limit of {MAX_ENTRIES:,} entries")


class MatrixGame(ExplicitGame):
    """`payoffs` is a float64 array, or a scipy CSR array."""

    def __init__(
        self,
        name: str,
        payoffs: Any,
        row_labels: Sequence[str] = (),
        column_labels: Sequence[str] = (),
        total: float = 0.0,
    ) -> None:
        rows = Infosets.single(row_labels or [""] * payoffs.shape[0])
        columns = Infosets.single(column_labels or [""] * payoffs.shape[1])
        super().__init__(name, (rows, columns))
        self.payoffs = payoffs
        self.total = total  # of both players' payoffs
        self.is_dense = isinstance(payoffs, np.ndarray)

    @classmethod
    def from_definition(cls, name: str, definition: Definition) -> "MatrixGame":
        arrays = definition.arrays
        rows, columns = (Infosets.from_arrays(arrays, player).action_labels for player in range(2))
        payoffs = arrays.get("payoffs")
        if payoffs is None:
            from scipy.sparse import csr_array

            parts = tuple(np.array(arrays[part]) for part in SPARSE_PARTS)
            payoffs = csr_array(parts, shape=(len(rows), len(columns)))
        return cls(name, payoffs, rows, columns, definition.settings["total"])

    def definition(self) -> Definition:
        arrays = self._payoff_arrays() | self.infosets[0].arrays(0) | self.infosets[1].arrays(1)
        return Definition("matrix", {"total": self.total}, arrays)

    @property
    def payoff_range(self) -> float:
        return float(self.payoffs.max() - self.payoffs.min())

    def described(self) -> list[str]:
        rows, columns = self.payoffs.shape
        span = f"from {self.payoffs.min():g} to {self.payoffs.max():g}"
        lines = [f"a {rows:,} x {columns:,} matrix of the row player's payoffs, {span}"]
        for name, infosets in zip(("rows", "columns"), self.infosets, strict=True):
            if any(labels := list(infosets.action_labels[:SHOWN_LABELS])):
                more = ["..."] * (len(infosets.action_labels) > SHOWN_LABELS)
                lines.append(f"{name}: {', '.join([label[:30] for label in labels] + more)}")
        return lines

    def sequence_payoffs(self) -> Any:
        if self.is_dense:
            return np.pad(self.payoffs, (1, 0))
        from scipy.sparse import csr_array

        sparse, (rows, columns) = self.payoffs, self.payoffs.shape
        parts = (sparse.data, sparse.indices + 1, np.insert(sparse.indptr, 0, 0))
        return csr_array(parts, shape=(rows + 1, columns + 1))

    def held_bytes(self) -> int:
        """The payoffs, a copy in sequence form, and for some methods their absolute values."""
        copies = 2.5 if self.is_dense else 4  # a sparse operator also keeps its transpose
        return int(copies * sum(array.nbytes for array in self._payoff_arrays().values()))

    def node_count(self) -> int:
        rows, columns = self.payoffs.shape
        return 1 + rows * (1 + columns)

    def nodes(self) -> Iterator[Node]:
        rows, columns = (infosets.action_labels for infosets in self.infosets)
        yield Decision(0, 1, "", rows)
        for row in range(len(rows)):
            yield Decision(1, 1, "", columns)
            payoffs = self.payoffs[row] if self.is_dense else self.payoffs[[row]].toarray()[0]
            yield from (Terminal(payoff, self.total) for payoff in payoffs.tolist())

    def _payoff_arrays(self) -> dict[str, Any]:
        if self.is_dense:
            return {"payoffs": self.payoffs}
        return {part: getattr(self.payoffs, part) for part in SPARSE_PARTS}
