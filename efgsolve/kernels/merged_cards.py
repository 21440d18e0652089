"""The card side for merged or bucketed signals: a joint and a win matrix for each round."""

from typing import Any, NamedTuple

from efgsolve.kernels.compile import inner
from efgsolve.kernels.lanes import LANES, Lanes, load, splat, store
from efgsolve.kernels.machine import gemm
from efgsolve.kernels.product import Tables, Terminals
from efgsolve.kernels.vectors import Array, add


class SparseCards(NamedTuple):
    """The rounds' matrices stacked in compressed rows, both on one pattern."""

    round_starts: Array
    row_starts: Array
    places: Array  # of the inputs: a column, times LANES
    joint: Array
    wins: Array

    def multiply(
        self, index: int, folds: Lanes, showdowns: Lanes, inputs: Array, outputs: Array
    ) -> None:
        first = self.round_starts[index]
        for row in range(first, self.round_starts[index + 1]):
            met = won = splat(inputs, 0.0)
            for entry in range(self.row_starts[row], self.row_starts[row + 1]):
                reach = load(inputs, self.places[entry])
                met += self.joint[entry] * reach
                won += self.wins[entry] * reach
            store(outputs, (row - first) * LANES, folds * met + showdowns * won)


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
    own, width, other, _, inputs, outputs = tables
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
