"""The card side for merged or bucketed signals: a joint and a win matrix for each round."""

from typing import Any, NamedTuple

from efgsolve.kernels.cards.product import Tables, Terminals, any_stake
from efgsolve.kernels.compile import inner
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat, store
from efgsolve.kernels.simd.processor import gemm
from efgsolve.kernels.simd.vectors import Array, add, clear

BAND = 4  # rows that are multiplied together, so that each input is loaded once for all four


class SparseCards(NamedTuple):
    """The rounds' matrices in bands of rows. A band has an entry for every column that it uses."""

    signals: Array  # of each round
    round_starts: Array  # among the bands
    rows: Array  # (bands, BAND), as places of the outputs
    band_starts: Array  # among the entries
    columns: Array  # as places of the inputs
    joint: Array  # (entries, BAND)
    wins: Array

    def multiply(
        self, index: int, folds: Lanes, showdowns: Lanes, inputs: Array, outputs: Array
    ) -> None:
        clear(outputs, self.signals[index] * LANES)
        for matrix, stakes in (self.joint, folds), (self.wins, showdowns):
            if any_stake(stakes):
                for band in range(self.round_starts[index], self.round_starts[index + 1]):
                    sums = _band_product(self, band, matrix, inputs)
                    for place in range(BAND):
                        add(outputs, self.rows[band, place], stakes * sums[place])


@inner
def _band_product(cards: SparseCards, band: int, matrix: Array, inputs: Array) -> tuple[Lanes, ...]:
    a = b = c = d = splat(inputs, 0.0)
    for entry in range(cards.band_starts[band], cards.band_starts[band + 1]):
        reach = load(inputs, cards.columns[entry])
        a += matrix[entry, 0] * reach
        b += matrix[entry, 1] * reach
        c += matrix[entry, 2] * reach
        d += matrix[entry, 3] * reach
    return a, b, c, d


class DenseCards(NamedTuple):
    """The rounds' matrices one after another, padded to the blocks' width."""

    round_starts: Array
    joint: Array
    wins: Array
    routine: int  # the address of BLAS's gemm

    def pay(self, terminals: Terminals, span: Any, tables: Tables) -> None:
        start = self.round_starts[span.board]
        _pay(self.routine, self.joint[start:], terminals.fold_stakes, terminals, span, tables)
        _pay(self.routine, self.wins[start:], terminals.showdown_stakes, terminals, span, tables)


@inner
def _pay(
    routine: int, matrix: Array, stakes: Array, terminals: Terminals, span: Any, tables: Tables
) -> None:
    own, width, other, _, inputs, outputs, _ = tables
    count = 0
    for terminal in range(span.first_terminal, span.end_terminal):
        if stakes[terminal]:
            row = terminals.other_rows[terminal] * width
            for signal in range(0, width, LANES):
                store(inputs, count * width + signal, load(other, row + signal))
            count += 1
    gemm(routine, width, count, matrix, inputs, outputs)
    count = 0
    for terminal in range(span.first_terminal, span.end_terminal):
        if stakes[terminal]:
            row = terminals.own_rows[terminal] * width
            for signal in range(0, width, LANES):
                add(own, row + signal, stakes[terminal] * load(outputs, count * width + signal))
            count += 1
