"""A poker game's payoffs: stakes between betting sequences, times a product over cards.

`kernels/cards/product.py` has the formula.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, aligned_copy, aligned_zeros
from efgsolve.core.threads import blas_threads
from efgsolve.kernels.cards.product import CardProduct, ProductScratch, Terminals
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.kernels.treeplex.strategies import Read, Write
from efgsolve.poker.rules.payoffs import Stakes
from efgsolve.sequence.operator import Payoffs, SequenceOperator
from efgsolve.sequence.order import Sequences
from efgsolve.sequence.treeplex import Treeplex

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class CardSide(Protocol):
    """Who meets whom on each board, and who wins."""

    uses_blas: bool
    takes_riders: bool  # see `payments.py`

    def records(self, dtype: DTypeLike) -> Sequence[Any]:
        """For each player, the kernel record that does the products."""

    def tabulate_all_ins(self, most_entries: int) -> bool:
        """Get ready to pay showdowns in the round before the last, and say whether it could."""

    def column_entries(self, width: int, terminals: int) -> int:
        """What that record needs for its reach columns, and again for its payoff columns."""

    def matrices(self, board: int) -> tuple[Any, Any]:
        """The joint and the win matrix, by Player 1's and Player 2's signals."""

    def nonzeros(self, board: int) -> int: ...


class CardMatrices:
    """The part of a `CardSide` that holds each board's two matrices."""

    uses_blas = takes_riders = False

    def __init__(self, rounds: Sequence[tuple[Any, Any]]) -> None:
        self._rounds = rounds

    def tabulate_all_ins(self, most_entries: int) -> bool:
        return False

    def column_entries(self, width: int, terminals: int) -> int:
        return width * LANES

    def matrices(self, board: int) -> tuple[Any, Any]:
        return self._rounds[board]

    def nonzeros(self, board: int) -> int:
        return int(self._rounds[board][0].size)


class KroneckerPayoffs(Payoffs):
    """Both players have the same blocks, and a terminal joins rows of the same block."""

    def __init__(
        self,
        sequences: Sequence[Sequences],
        stakes: Sequence[Terminals],
        cards: CardSide,
        net_stakes: Sequence[Terminals] = (),
    ) -> None:
        self.sequences = sequences
        self.stakes = stakes  # as each player sees them
        self.net_stakes = net_stakes or stakes  # those of `payments.py`
        self.cards = cards
        self.offers = [np.zeros(0)] * 2  # by player, as `CardProduct` has them
        spans = stakes[0].spans
        counts = spans["end_terminal"] - spans["first_terminal"]
        blocks = zip(counts.tolist(), spans["board"].tolist(), strict=True)
        self.nonzeros = sum(count * cards.nonzeros(board) for count, board in blocks if count)
        widest = max(int(own.layout.blocks["width"].max()) for own in sequences)
        self.column_entries = cards.column_entries(widest, int(counts.max()))

    def operator(self, treeplexes: Sequence[Treeplex]) -> KroneckerOperator:
        return KroneckerOperator(self, treeplexes)

    def magnitude(self) -> KroneckerPayoffs:
        """As if every showdown were won, which overstates only ties."""
        return self._paying(_stake_sizes)

    def chances(self) -> KroneckerPayoffs:
        """The payoffs that give 1 at every terminal, to either player."""
        return self._paying(_is_terminal)

    def matrix(self) -> csr_array:
        from scipy.sparse import coo_array, csr_array

        stakes = self.stakes[0]
        rows, columns, payoffs = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)], [np.zeros(0)]
        blocks = zip(stakes.spans, *(own.by_block() for own in self.sequences), strict=True)
        for span, own, other in blocks:
            first, end = span["first_terminal"], span["end_terminal"]
            if first == end:
                continue
            joint, wins = self.cards.matrices(span["board"])
            for amounts, cards in (stakes.folds, joint), (stakes.showdowns, wins):
                entries, chosen = coo_array(cards), first + np.flatnonzero(amounts[first:end])
                own_rows = own[stakes.own_rows[chosen]]
                other_rows = other[stakes.other_rows[chosen]]
                rows.append(own_rows[:, entries.row].ravel().astype(np.int32))
                columns.append(other_rows[:, entries.col].ravel().astype(np.int32))
                payoffs.append(np.outer(amounts[chosen], entries.data).ravel())
        places = np.concatenate(rows), np.concatenate(columns)
        shape = tuple(own.dimension for own in self.sequences)
        return csr_array((np.concatenate(payoffs), places), shape=shape)

    def _paying(self, amounts: Callable[[Terminals], Array]) -> KroneckerPayoffs:
        stakes = [
            s._replace(folds=amounts(s), showdowns=0 * s.ties, ties=0 * s.ties) for s in self.stakes
        ]
        return KroneckerPayoffs(self.sequences, stakes, self.cards)


class _Side(NamedTuple):
    """One player's part of a product, in one precision."""

    stakes: Terminals
    net_stakes: Terminals
    cards: Any
    scratch: ProductScratch
    offers: Array


class KroneckerOperator(SequenceOperator):
    payoffs: KroneckerPayoffs
    _dtype: object = None  # numpy has one object for each
    _sides: Sequence[_Side] = ()

    def gradient(self, player: int, opponent_strategy: Array, out: Array) -> None:
        self.walk_payoffs(player, Read(opponent_strategy), Write(out), out.dtype)

    def net_gradient(self, player: int, opponent_strategy: Array, out: Array) -> None:
        self.walk_payoffs(player, Read(opponent_strategy), Write(out), out.dtype, net=True)

    def walk_payoffs(
        self, player: int, opponent: Any, sink: Any, dtype: DTypeLike, net: bool = False
    ) -> float:
        own, other = self.treeplexes[player], self.treeplexes[1 - player]
        if self._dtype is not dtype:
            self._prepare(dtype)
        trunk = other.down_trunk(opponent, dtype)
        stakes, net_stakes, cards, scratch, offers = self._sides[player]
        stakes = net_stakes if net else stakes
        product = CardProduct(
            opponent, opponent.reads, other.layout, trunk, stakes, cards, scratch, offers
        )
        if not self.payoffs.cards.uses_blas:
            return own.up(product, sink, dtype)
        with blas_threads(1):  # the walk's own threads have the cores
            return own.up(product, sink, dtype)

    def _prepare(self, dtype: DTypeLike) -> None:
        """One precision is held at a time, as a solve changes it only to certify."""
        self._sides, payoffs = (), self.payoffs
        threads = max(treeplex.threads for treeplex in self.treeplexes)
        cells = max(own.part.largest_leaf for own in payoffs.sequences)
        scratch = ProductScratch(
            other_cells=aligned_zeros((threads, cells), dtype),
            reach_columns=aligned_zeros((threads, payoffs.column_entries), dtype),
            payoff_columns=aligned_zeros((threads, payoffs.column_entries), dtype),
        )
        self._sides = [
            _Side(
                stakes=_in_precision(payoffs.stakes[player], dtype),
                net_stakes=_in_precision(payoffs.net_stakes[player], dtype),
                cards=cards,
                scratch=scratch,
                offers=aligned_copy(payoffs.offers[player], dtype),
            )
            for player, cards in enumerate(payoffs.cards.records(dtype))
        ]
        self._dtype = dtype


def _in_precision(side: Terminals, dtype: DTypeLike) -> Terminals:
    return side._replace(**{name: getattr(side, name).astype(dtype) for name in Stakes._fields})


def _stake_sizes(side: Terminals) -> Array:
    return abs(side.folds) + side.showdowns


def _is_terminal(side: Terminals) -> Array:
    """1 or, for a blank, 0. A terminal with nothing at stake follows some move."""
    return np.sign(_stake_sizes(side) + side.own_rows + side.other_rows)
