"""The card side for merged or bucketed signals: the matrices B and W of `product.py`, by round."""

from typing import Any, NamedTuple

from efgsolve.kernels.cards.product import BlockPair, Terminals, add_payoffs, any_stake, take_reach
from efgsolve.kernels.compile import inner
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat, store
from efgsolve.kernels.simd.processor import gemm
from efgsolve.kernels.simd.vectors import Array, add, clear

BAND = 4  # rows that are multiplied together, so that each input is loaded once for all four


class SparseCards(NamedTuple):
    """The rounds' matrices in bands of rows. A band has an entry for every column that it uses."""

    signals: Array  # (rounds,)
    round_starts: Array  # (rounds + 1,) among the bands
    rows: Array  # (bands, BAND) signals, times LANES
    band_starts: Array  # (bands + 1,) among the entries
    columns: Array  # (entries,) the opponent's signals, times LANES
    joint: Array  # (entries, BAND) of B
    wins: Array  # of W
    ties: Array  # of T, or empty

    def pay(self, stakes: Terminals, span: Any, pair: BlockPair) -> None:
        reach, payoffs = pair.reach_columns, pair.payoff_columns
        terms = (self.joint, stakes.folds), (self.wins, stakes.showdowns), (self.ties, stakes.ties)
        for first in range(span.first_terminal, span.end_terminal, LANES):
            take_reach(stakes, first, pair)
            clear(payoffs, self.signals[span.board] * LANES)
            for matrix, amounts in terms:
                if any_stake(load(amounts, first)):
                    _add_product(self, span.board, matrix, load(amounts, first), reach, payoffs)
            add_payoffs(stakes, first, pair)


@inner
def _add_product(
    cards: SparseCards, board: int, matrix: Array, stakes: Lanes, reach: Array, payoffs: Array
) -> None:
    for band in range(cards.round_starts[board], cards.round_starts[board + 1]):
        sums = _band_product(cards, band, matrix, reach)
        for place in range(BAND):
            add(payoffs, cards.rows[band, place], stakes * sums[place])


@inner
def _band_product(cards: SparseCards, band: int, matrix: Array, reach: Array) -> tuple[Lanes, ...]:
    """The band's four rows of `matrix @ reach`."""
    a = b = c = d = splat(reach, 0.0)
    for entry in range(cards.band_starts[band], cards.band_starts[band + 1]):
        reached = load(reach, cards.columns[entry])
        a += matrix[entry, 0] * reached
        b += matrix[entry, 1] * reached
        c += matrix[entry, 2] * reached
        d += matrix[entry, 3] * reached
    return a, b, c, d


class DenseCards(NamedTuple):
    """The rounds' matrices one after another, each flat (width, width)."""

    round_starts: Array  # (rounds,)
    joint: Array  # B
    wins: Array  # W
    routine: int  # the address of BLAS's gemm

    def pay(self, stakes: Terminals, span: Any, pair: BlockPair) -> None:
        start = self.round_starts[span.board]
        _pay(self.routine, self.joint[start:], stakes.folds, stakes, span, pair)
        _pay(self.routine, self.wins[start:], stakes.showdowns, stakes, span, pair)


@inner
def _pay(
    routine: int, matrix: Array, amounts: Array, stakes: Terminals, span: Any, pair: BlockPair
) -> None:
    """Stack the reach of the terminals that have an amount, multiply once, and add it back."""
    width, stacked, products = pair.own_width, pair.reach_columns, pair.payoff_columns
    count = 0
    for terminal in range(span.first_terminal, span.end_terminal):
        if amounts[terminal]:
            row = stakes.other_rows[terminal] * width
            for signal in range(0, width, LANES):
                store(stacked, count * width + signal, load(pair.reach, row + signal))
            count += 1
    gemm(routine, width, count, matrix, stacked, products)
    count = 0
    for terminal in range(span.first_terminal, span.end_terminal):
        if amounts[terminal]:
            row = stakes.own_rows[terminal] * width
            for signal in range(0, width, LANES):
                product = load(products, count * width + signal)
                add(pair.values, row + signal, amounts[terminal] * product)
            count += 1
