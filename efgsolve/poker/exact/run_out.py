"""Games whose betting ends before any card is dealt in play, such as push or fold.

Nobody acts on the boards, so they are not stored. One matrix holds the exact mean, over all of
them, of the showdown between each pair of hands.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array
from efgsolve.core.cache import Cache
from efgsolve.core.threads import thread_map
from efgsolve.kernels.cards.merged_cards import BAND, SparseCards
from efgsolve.kernels.cards.showdowns import count_wins
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.cards.deck import combinations, suited_masks
from efgsolve.poker.cards.ranking import RANKING_CODES
from efgsolve.poker.deals import Deals
from efgsolve.poker.exact.kronecker import CardMatrices
from efgsolve.poker.exact.real_hands import ExactSignals, card_matrices
from efgsolve.poker.exact.signals import Deal
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.rules.model import Rules
from efgsolve.progress import track

# Up to this many pairs of a hand and a board, storing the boards costs nothing that matters.
# The number settles a game's tree and stored order, so it must never change.
MOST_STORED = 100_000
BOARDS_PER_JOB = 4096
BOARDS_IN_CACHE = 64
BUILD_BYTES_PER_BOARD = 100

CACHE = Cache("equities", "equity matrix")
VERSION = 1


def rounds_with_betting(rules: Rules, tree: BettingTree) -> int | None:
    """How many rounds to keep, if the others can be folded into one matrix."""
    kept = tree.last_choice + 1
    if rules.edition == 1 or rules.abstraction != "none":
        return None
    if any(round_.board_cards for round_ in rules.rounds[:kept]):
        return None
    situations = board_count(rules) * math.comb(len(rules.deck), rules.hole_cards)
    return kept if situations > MOST_STORED else None


class RunOutSignals(ExactSignals):
    runs_out_all_ins = False

    def __init__(self, rules: Rules, rounds: int) -> None:
        super().__init__(replace(rules, rounds=rules.rounds[:rounds]))
        self.rules = rules
        self._showdowns: Array | None = None

    def showdowns(self) -> Array:
        """(hands, hands) wins less losses, in the order of `deals.hands`; 0 where cards collide."""
        if self._showdowns is None:
            self._showdowns = _mean_showdowns(self.rules)
        return self._showdowns

    def held_bytes(self) -> int:
        return 8 * len(self.deals.hands) ** 2 + 64 * self.counts(0)[0] * self.counts(1)[0]

    def build_bytes(self) -> int:
        return 60 * len(self.deals.hands) ** 2 + BUILD_BYTES_PER_BOARD * board_count(self.rules)

    def build(self) -> tuple[list[list[Deal]], "_OneMatrix"]:  # type: ignore[override]
        rounds, _ = super().build()
        sides = [card_matrices(self.deals, own, self.showdowns()) for [own] in self.deals.boards]
        return rounds, _OneMatrix(sides)


class _OneMatrix(CardMatrices):
    """The card side. Rounds differ only in the order of their signals."""

    def records(self, dtype: DTypeLike) -> list[SparseCards]:
        mirrored = [(joint.T, -wins.T) for joint, wins in self._rounds]
        return [_in_full_bands(rounds, dtype) for rounds in (self._rounds, mirrored)]


def _in_full_bands(rounds: Sequence[tuple[Array, Array]], dtype: DTypeLike) -> SparseCards:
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
    )


def _to_come(rules: Rules) -> int:
    return sum(round_.board_cards for round_ in rules.rounds)


def board_count(rules: Rules) -> int:
    return math.comb(len(rules.deck) - len(rules.board), _to_come(rules))


def _mean_showdowns(rules: Rules) -> Array:
    deals = Deals(replace(rules, ranges=None, locks=None, isomorphism=True))
    if rules.board:  # quick, and there are too many to keep
        held = Deals(rules).weights[:, deals.images].any(axis=(0, 1))
        wins = _wins(deals, np.flatnonzero(held))
    else:
        cards = {"deck": rules.deck, "hole_cards": rules.hole_cards, "dealt": _to_come(rules)}
        content = {"version": VERSION, "ranking": rules.ranking, **cards}
        every = np.arange(len(deals.hands))
        wins = CACHE.get(content, lambda: {"wins": _wins(deals, every)})["wins"]
    boards = math.comb(len(deals.unseen) - 2 * rules.hole_cards, _to_come(rules))
    return (wins - wins.T) * deals.hands.apart / boards


def _wins(deals: Deals, held: Array) -> Array:
    """(hands, hands) the boards on which one hand beats another, among whole classes of `held`."""
    rules, hands = deals.rules, deals.hands.suited_masks[held]
    boards, counts = _distinct_boards(deals)
    boards |= suited_masks(np.array(rules.board, np.uint8))

    def count(start: int) -> Array:
        job = slice(start, start + BOARDS_PER_JOB)
        strengths = np.empty((BOARDS_IN_CACHE, hands.size), np.int32)
        wins = np.zeros((hands.size, hands.size), np.int32)
        count_wins(RANKING_CODES[rules.ranking], boards[job], counts[job], hands, strengths, wins)
        return wins

    starts, total = range(0, boards.size, BOARDS_PER_JOB), np.zeros((hands.size,) * 2, np.int64)
    for wins in track(thread_map(count, starts), "counting showdowns", len(starts)):
        total += wins
    # Each board stood for its whole class, so every change of suits gets an equal part.
    images = np.searchsorted(held, deals.images[:, held])
    wins = np.zeros((len(deals.hands),) * 2, np.int32)
    wins[np.ix_(held, held)] = sum(total[np.ix_(image, image)] for image in images) // len(images)
    return wins


def _distinct_boards(deals: Deals) -> tuple[Array, Array]:
    """One of each class of the cards to come, as a mask, and the size of the class."""
    cards = combinations(deals.unseen, _to_come(deals.rules))
    least = np.full(len(cards), np.iinfo(np.int64).max)
    for symmetry in deals.symmetries:
        images = suited_masks(symmetry[:, None])
        least = np.minimum(least, sum((images[column] for column in cards.T), 0))
    boards, counts = np.unique(least, return_counts=True)
    return boards, counts.astype(np.int32)
