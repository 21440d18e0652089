"""Games whose betting ends before any card is dealt in play, such as push or fold.

Nobody acts on the boards, so they are not stored. One matrix holds the exact mean, over all of
them, of the showdown between each pair of hands.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array
from efgsolve.kernels.cards.merged_cards import BAND, SparseCards
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.exact.hand_sweep import card_matrices
from efgsolve.poker.exact.kronecker import CardMatrices
from efgsolve.poker.exact.real_hands import ExactSignals
from efgsolve.poker.exact.signals import Deal
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.showdowns import MeanShowdowns, counting_bytes, mean_showdowns, run_out_count

# Up to this many pairs of a hand and a board, storing the boards costs nothing that matters.
# The number settles a game's tree and stored order, so it must never change.
MOST_STORED = 100_000


def rounds_with_betting(rules: Rules, tree: BettingTree) -> int | None:
    """How many rounds to keep, if the others can be folded into one matrix."""
    kept = tree.last_choice + 1
    if rules.edition == 1 or rules.abstraction != "none":
        return None
    if any(round_.board_cards for round_ in rules.rounds[:kept]):
        return None
    situations = run_out_count(rules) * math.comb(len(rules.deck), rules.hole_cards)
    return kept if situations > MOST_STORED else None


class RunOutSignals(ExactSignals):
    runs_out_all_ins = False

    def __init__(self, rules: Rules, rounds: int) -> None:
        super().__init__(replace(rules, rounds=rules.rounds[:rounds]))
        self.rules = rules

    @functools.cached_property
    def showdowns(self) -> MeanShowdowns:
        return mean_showdowns(self.rules)

    def held_bytes(self) -> int:
        return 16 * len(self.deals.hands) ** 2 + 96 * self.counts(0)[0] * self.counts(1)[0]

    def build_bytes(self) -> int:
        return counting_bytes(self.rules)

    def build(self) -> tuple[list[list[Deal]], "_OneMatrix"]:  # type: ignore[override]
        rounds, _ = super().build()
        wins, ties = self.showdowns
        boards = [board for [board] in self.deals.boards]
        sides = [card_matrices(self.deals, board, wins) for board in boards]
        tied = [card_matrices(self.deals, board, ties)[1] for board in boards if self.rules.icm]
        return rounds, _OneMatrix(sides, tied)


class _OneMatrix(CardMatrices):
    """The card side. Rounds differ only in the order of their signals."""

    def __init__(self, rounds: Sequence[tuple[Array, Array]], ties: Sequence[Array]) -> None:
        super().__init__(rounds)
        self._ties = ties

    def records(self, dtype: DTypeLike) -> list[SparseCards]:
        mirrored = [(joint.T, -wins.T) for joint, wins in self._rounds]
        return [
            _in_full_bands(self._rounds, self._ties, dtype),
            _in_full_bands(mirrored, [own.T for own in self._ties], dtype),
        ]


def _in_full_bands(
    rounds: Sequence[tuple[Array, Array]], ties: Sequence[Array], dtype: DTypeLike
) -> SparseCards:
    """Every round has the same shape, and every band every column."""
    rows, columns = rounds[0][0].shape
    bands = -(-rows // BAND)

    def entries(matrices: Sequence[Array]) -> Array:
        whole = np.pad(np.array(matrices, dtype), [(0, 0), (0, -rows % BAND), (0, 0)])
        return whole.reshape(-1, BAND, columns).transpose(0, 2, 1).copy().reshape(-1, BAND)

    places = LANES * np.arange(max(bands * BAND, columns), dtype=np.uint32)
    joints, wins = zip(*rounds, strict=True)
    return SparseCards(
        signals=np.full(len(rounds), bands * BAND),
        round_starts=bands * np.arange(len(rounds) + 1),
        rows=np.tile(places[: bands * BAND], len(rounds)).reshape(-1, BAND),
        band_starts=columns * np.arange(bands * len(rounds) + 1, dtype=np.uint32),
        columns=np.tile(places[:columns], bands * len(rounds)),
        joint=entries(joints),
        wins=entries(wins),
        ties=entries(ties) if ties else np.zeros((0, BAND), dtype),
    )
