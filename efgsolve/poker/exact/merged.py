"""The signals of an abstraction: each texture is one board, with a joint and a win matrix."""

import ctypes
import functools
import operator
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike
from scipy.sparse import csr_array

from efgsolve.core.arrays import Array, aligned_zeros, starts_of
from efgsolve.core.threads import thread_count
from efgsolve.kernels.cards.merged_cards import DenseCards
from efgsolve.poker.abstraction import load_abstraction, restore_abstraction
from efgsolve.poker.abstraction.build import bytes_to_build
from efgsolve.poker.abstraction.recipe import SURELY_DENSE, Recipe
from efgsolve.poker.cards.suits import ALL_SUIT_CHANGES
from efgsolve.poker.exact.bands import banded
from efgsolve.poker.exact.kronecker import CardMatrices
from efgsolve.poker.exact.signals import Deal, cached_terminals
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.runouts import Runouts
from efgsolve.sequence.blocks import padded

MATRICES = ("joint", "wins", "ties")
GEMM_TERMINALS = 512  # enough columns to pay for BLAS's repacking of the matrix
SPARSE_TERMINALS = 64  # so that few groups hold both folds and showdowns, which costs two products


class MergedSignals:
    runs_out_all_ins = False
    buckets_rise = False
    suit_changes = ALL_SUIT_CHANGES

    def __init__(self, rules: Rules, stored: Mapping[str, Array] | None = None) -> None:
        self.rules = rules
        self._stored = stored
        self._recipe = Recipe.of(rules)
        self._dense = self._recipe.dense
        self.may_be_refused = "" if stored else self._recipe.may_be_refused

    @functools.cached_property
    def abstraction(self) -> Any:
        if self._stored is None:
            return load_abstraction(self.rules)
        return restore_abstraction(self.rules, self._stored)

    def counts(self, player: int) -> list[int]:
        return list(map(operator.mul, self._buckets, self.board_counts()))

    @functools.cached_property
    def _buckets(self) -> Sequence[int]:
        return self._recipe.bucket_counts or self.abstraction.counts

    def board_counts(self) -> list[int]:
        return list(self._recipe.texture_counts)

    def by_board(self, player: int, round_: int) -> Array:
        return np.full(self.board_counts()[round_], self._buckets[round_])

    def held_bytes(self) -> int:
        """Two matrices, and five leaves' worth of scratch a thread, mostly in double precision."""
        if not self._dense:
            return 0
        widths = np.array([padded(count) for count in self._buckets])
        scratch = thread_count() * 5 * GEMM_TERMINALS * widths[-1]
        return 10 * int(2 * widths**2 @ self.board_counts() + scratch)

    def build_bytes(self) -> int:
        return bytes_to_build(self._recipe)

    def terminals_per_block(self) -> int:
        if self._dense:
            return GEMM_TERMINALS
        return max(SPARSE_TERMINALS, cached_terminals(self._buckets[-1]))

    def deals(self) -> list[list[Deal]]:
        counts, by_round = self.board_counts(), self.abstraction.parents
        return [
            [Deal(texture * above // count, (parents, parents)) for texture in range(count)]
            for above, count, parents in zip([1, *counts], counts, by_round, strict=False)
        ]

    def build(self) -> tuple[list[list[Deal]], "_Matrices"]:
        matrices = self.abstraction.matrices()
        if self._buckets[-1] > SURELY_DENSE:
            self._dense = isinstance(matrices[-1][0], np.ndarray)
        return self.deals(), (_Dense if self._dense else _Sparse)(matrices)

    def locate(
        self, player: int, round_: int, board: Sequence[int], hands: Array
    ) -> tuple[int, int, Array]:
        count, signals = self._buckets[round_], self.abstraction.signals(round_, board, hands)
        before = count * self.abstraction.texture(round_, board)
        return before, count, np.where(signals < 0, -1, signals - before)

    def signals_on(self, round_: int, boards: Array, hands: Array) -> Array:
        return self.abstraction.signals_on(round_, boards, hands)

    def sort(self, player: int, runouts: Runouts, hands: Array) -> Sequence[tuple[Array, Array]]:
        found = []
        for round_, (dealt, count) in enumerate(zip(runouts, self._buckets, strict=False)):
            signals = self.abstraction.signals_on(round_, dealt.cards, hands)
            found.append((signals.max(axis=1) // count, np.where(signals < 0, -1, signals % count)))
        return found

    def expect_every_board(self) -> None:
        self.abstraction.features.hold_all(with_final=not self.buckets_rise)

    def every_board_bytes(self) -> int:
        return self._recipe.feature_bytes(with_final=not self.buckets_rise)

    def signal_parents(self) -> list[Array]:
        return [
            np.concatenate([deal.parent * buckets + deal.parent_signals[0] for deal in deals])
            for deals, buckets in zip(self.deals(), [0, *self._buckets], strict=False)
        ]

    def matching(
        self, player: int, round_: int, dealt: Sequence[int], hands: Array | None
    ) -> Iterator[tuple[int, int, Array]]:
        """An abstraction can tell neither real boards nor real hands apart."""
        count = self._buckets[round_]
        for texture in range(self.board_counts()[round_]):
            yield texture * count, count, np.arange(count)


class _Matrices(CardMatrices):
    """The joint matrix is symmetric and the win matrix skew, so one record serves both players."""

    def __init__(self, rounds: list[tuple[Any, Any]], record: Any) -> None:
        super().__init__(rounds)
        self._record = record  # in double precision

    def records(self, dtype: DTypeLike) -> list[Any]:
        fields = self._record._asdict().items()
        cast = {name: own.astype(dtype, copy=False) for name, own in fields if name in MATRICES}
        return [self._record._replace(**cast)] * 2


class _Sparse(_Matrices):
    def __init__(self, rounds: list[tuple[Any, Any]]) -> None:
        rounds = [(csr_array(joint), csr_array(wins)) for joint, wins in rounds]
        super().__init__(rounds, banded(rounds))


class _Dense(_Matrices):
    uses_blas = True

    def __init__(self, rounds: list[tuple[Any, Any]]) -> None:
        widths = np.array([padded(joint.shape[0]) for joint, _ in rounds])
        starts = starts_of(widths**2)
        stacks = joints, all_wins = [aligned_zeros(int(widths @ widths), float) for _ in range(2)]
        views = []
        for pair, start, width in zip(rounds, starts, widths, strict=True):
            squares = (stack[start:][: width**2].reshape(width, width) for stack in stacks)
            joint, wins = (square[: pair[0].shape[0], : pair[0].shape[0]] for square in squares)
            joint[...], wins[...] = (m if isinstance(m, np.ndarray) else m.toarray() for m in pair)
            views.append((joint, wins))
        super().__init__(views, DenseCards(starts, joint=joints, wins=all_wins, routine=0))

    def records(self, dtype: DTypeLike) -> list[Any]:
        routine = _blas_routine("sgemm" if np.dtype(dtype) == np.float32 else "dgemm")
        return [record._replace(routine=routine) for record in super().records(dtype)]

    def column_entries(self, width: int, terminals: int) -> int:
        return width * terminals


def _blas_routine(name: str) -> int:
    """Its address, from the capsule in which scipy offers it to Cython."""
    from scipy.linalg import cython_blas

    capsule, api = cython_blas.__pyx_capi__[name], ctypes.pythonapi
    label = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", api))
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    return int(pointer(("PyCapsule_GetPointer", api))(capsule, label(capsule)))
