"""A poker game's operator: stakes between betting sequences, times a product over cards."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.core.threads import blas_threads
from efgsolve.kernels.cards.product import Product, Terminals
from efgsolve.kernels.treeplex.strategies import Read, Write
from efgsolve.sequence.operator import Operator
from efgsolve.sequence.treeplex import Treeplex

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class CardSide(Protocol):
    """Who meets whom on each board, and who wins."""

    uses_blas: bool

    def records(self, dtype: DTypeLike) -> Sequence[Any]:
        """For each player, the kernel record that does the products."""

    def scratch_size(self, width: int, terminals: int) -> int:
        """Entries that `pay` needs for its inputs, and again for its outputs."""

    def matrices(self, board: int) -> tuple[Any, Any]:
        """The joint and the win matrix, by Player 1's and Player 2's signals."""

    def nonzeros(self, board: int) -> int: ...


class KroneckerOperator(Operator):
    """Both treeplexes have the same blocks, and a terminal joins rows of the same block."""

    def __init__(
        self, treeplexes: tuple[Treeplex, Treeplex], terminals: Sequence[Terminals], cards: CardSide
    ) -> None:
        super().__init__(treeplexes)
        self.terminals = terminals
        self.cards = cards
        self._parts: list[tuple[Terminals, Any, Array]] = []
        self._prepared_for: tuple[DTypeLike, int] | None = None
        spans = terminals[0].spans
        counts = spans["end_terminal"] - spans["first_terminal"]
        boards = spans["board"].tolist()
        self.nonzeros = sum(
            n * cards.nonzeros(b) for n, b in zip(counts.tolist(), boards, strict=True) if n
        )
        widths = np.maximum(*(treeplex.layout.blocks["width"] for treeplex in treeplexes))
        self._scratch_size = max(
            cards.scratch_size(int(widths.max()), int(counts.max())),
            *(treeplex.walker.work_size for treeplex in treeplexes),
        )

    def gradient(self, player: int, opponent_strategy: Array, out: Array) -> None:
        self.relay(player, Read(opponent_strategy), Write(out), out.dtype)

    def relay(self, player: int, opponent: Any, sink: Any, dtype: DTypeLike) -> float:
        own, other = self.treeplexes[player].walker, self.treeplexes[1 - player].walker
        threads = max(own.threads(), other.threads())
        if self._prepared_for != (dtype, threads):
            self._prepare(dtype, threads)
        carry = other.down_trunk(opponent, dtype)
        product = Product(opponent, other.layout, carry, *self._parts[player])
        if not self.cards.uses_blas:
            return own.up(product, sink, dtype)
        with blas_threads(1):  # the walk's own threads have the cores
            return own.up(product, sink, dtype)

    def magnitude(self) -> KroneckerOperator:
        """As if every showdown were won, which overstates only ties."""
        return self._paying(_stake_sizes)

    def chances(self) -> KroneckerOperator:
        """The operator that pays 1 at every terminal, to either player."""
        return self._paying(_is_terminal)

    def matrix(self) -> csr_array:
        from scipy.sparse import coo_array, csr_array

        spans, own_rows, other_rows, *stakes = self.terminals[0]
        shape = tuple(treeplex.dimension for treeplex in self.treeplexes)
        rows, columns, payoffs = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)], [np.zeros(0)]
        tables = zip(*(treeplex.sequence_tables() for treeplex in self.treeplexes), strict=True)
        for (board, first, end), (own, other) in zip(spans.tolist(), tables, strict=True):
            if first == end:
                continue
            for stake, cards in zip(stakes, self.cards.matrices(board), strict=True):
                entries, chosen = coo_array(cards), first + np.flatnonzero(stake[first:end])
                rows.append(own[own_rows[chosen]][:, entries.row].ravel().astype(np.int32))
                columns.append(other[other_rows[chosen]][:, entries.col].ravel().astype(np.int32))
                payoffs.append(np.outer(stake[chosen], entries.data).ravel())
        places = np.concatenate(rows), np.concatenate(columns)
        return csr_array((np.concatenate(payoffs), places), shape=shape)

    def _paying(self, stakes: Callable[[Terminals], Array]) -> KroneckerOperator:
        terminals = [
            side._replace(fold_stakes=stakes(side), showdown_stakes=0 * side.showdown_stakes)
            for side in self.terminals
        ]
        return KroneckerOperator(self.treeplexes, terminals, self.cards)

    def _prepare(self, dtype: DTypeLike, threads: int) -> None:
        """One precision is held at a time, as a solve changes it only to certify."""
        self._parts.clear()
        scratch = aligned_zeros((threads, 3, self._scratch_size), dtype)
        for side, cards in zip(self.terminals, self.cards.records(dtype), strict=True):
            folds, showdowns = side.fold_stakes.astype(dtype), side.showdown_stakes.astype(dtype)
            terminals = side._replace(fold_stakes=folds, showdown_stakes=showdowns)
            self._parts.append((terminals, cards, scratch))
        self._prepared_for = dtype, threads


def _stake_sizes(side: Terminals) -> Array:
    return abs(side.fold_stakes) + side.showdown_stakes


def _is_terminal(side: Terminals) -> Array:
    """1 or, for a blank, 0. A terminal with nothing at stake follows some move."""
    return np.sign(_stake_sizes(side) + side.own_rows + side.other_rows)
