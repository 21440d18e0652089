"""Equity: a hand's share of the pot against a range, were the rest of the board dealt at once."""

import math
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array, ratio_of
from efgsolve.poker.cards.deck import combinations, suited_masks
from efgsolve.poker.cards.ranking import ranked_hands, scores
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.situation import Board, board_size, unseen_cards
from efgsolve.progress import track

MAX_RUN_OUTS = 25_000  # enough for every flop; a sample this large is good to about 0.3%
BATCH = 200


class Equities(NamedTuple):
    shares: Array  # NaN for a hand that meets none of the range
    ties: Array  # the chance of one, which is left at 0 unless it changes a payoff
    run_outs: int
    sampled: bool


def equities(game: PublicGame, board: Board, opposing: Array) -> Equities:
    """Each hand's equity against the game's hands weighted by `opposing`."""
    rules, hands = game.rules, game.hands
    unseen = unseen_cards(rules, board)
    to_come = board_size(rules, len(rules.rounds) - 1) - len(board)
    count, facing = math.comb(len(unseen), to_come), hands.met_by(opposing)
    showdowns = game.mean_showdowns(hands.cards) if board == rules.board else None
    if showdowns is not None:
        wins, ties = (own @ opposing for own in showdowns)
        return Equities(_share((facing + wins) / 2, facing), _share(ties, facing), count, False)
    boards = suited_masks(_run_outs(unseen, to_come)) | suited_masks(np.array(board, np.uint8))
    starts, won, tied, met = range(0, len(boards), BATCH), *np.zeros((3, len(opposing)))
    for start in track(starts, "equity", len(starts)):
        ranked = ranked_hands(rules.ranking, boards[start : start + BATCH], hands)
        won += scores(ranked, hands, opposing, (0, 0.5, 1)).sum(axis=0)
        met += scores(ranked, hands, opposing, (1, 1, 1)).sum(axis=0)
        tied += scores(ranked, hands, opposing, (0, 1, 0)).sum(axis=0) if rules.icm else 0
    # The kernel subtracts blockers, which may leave rounding noise where nothing should be left.
    met *= facing > 0
    return Equities(_share(won, met), _share(tied, met), len(boards), sampled=len(boards) < count)


def _share(won: Array, met: Array) -> Array:
    return ratio_of(won, met).clip(0, 1)


def _run_outs(unseen: Board, to_come: int) -> Array:
    """The ways to complete a board, a row each, or a sample of them."""
    if math.comb(len(unseen), to_come) <= MAX_RUN_OUTS:
        return combinations(unseen, to_come)
    decks = np.tile(np.array(unseen, np.uint8), (MAX_RUN_OUTS, 1))
    return np.random.default_rng(0).permuted(decks, axis=1)[:, :to_come]
