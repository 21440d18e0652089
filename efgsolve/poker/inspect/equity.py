"""Equity: a hand's share of the pot against a range, were the rest of the board dealt at once."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.kernels.cards.equity import add_showdowns
from efgsolve.poker.form.run_out import RunOutSignals, board_count
from efgsolve.poker.rules.cards import STANDARD_DECK
from efgsolve.poker.rules.hands import Hands
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.ranking import ranked_hands, suited_masks
from efgsolve.poker.rules.situation import Board, board_size, unseen_cards
from efgsolve.progress import track

MAX_RUN_OUTS = 25_000  # enough for every flop; a sample this large is good to about 0.3%
BATCH = 200


class Equities(NamedTuple):
    shares: Array  # NaN for a hand that meets none of the range
    run_outs: int
    sampled: bool


def equities(rules: Rules, hands: Hands, board: Board, opposing: Array) -> Equities:
    """Each hand's equity against the hands weighted by `opposing`."""
    run_outs, sampled = _run_outs(rules, board)
    won, met = np.zeros((2, len(opposing)))
    by_card = np.empty(len(STANDARD_DECK))
    boards = suited_masks(run_outs) | suited_masks(np.array(board, np.uint8))
    starts, masks = range(0, len(boards), BATCH), suited_masks(hands.cards)
    for start in track(starts, "equity", len(starts)):
        ranked = ranked_hands(rules.ranking, boards[start : start + BATCH], masks)
        add_showdowns(ranked, hands.cards, opposing, by_card, won, met)
    # The kernel subtracts blockers, which may leave rounding noise where nothing should be left.
    meets = (hands.met_by(opposing) > 0) & (met > 0)
    shares = np.divide(won, met, out=np.full_like(won, np.nan), where=meets)
    return Equities(shares.clip(0, 1), len(run_outs), sampled)


def run_out_equities(cards: RunOutSignals, hands: Hands, opposing: Array) -> Equities:
    """The same before any card is dealt in play, exactly, from the game's own matrix."""
    numbers, met = cards.deals.numbers(hands.cards), hands.met_by(opposing)
    ahead = cards.showdowns()[np.ix_(numbers, numbers)] @ opposing
    shares = np.divide(met + ahead, 2 * met, out=np.full_like(met, np.nan), where=met > 0)
    return Equities(shares, board_count(cards.rules), sampled=False)


def _run_outs(rules: Rules, board: Board) -> tuple[Array, bool]:
    """The ways to complete a board, a row each, and whether they are only a sample."""
    unseen = unseen_cards(rules, board)
    to_come = board_size(rules, len(rules.rounds) - 1) - len(board)
    if math.comb(len(unseen), to_come) <= MAX_RUN_OUTS:
        return np.array(list(itertools.combinations(unseen, to_come)), np.uint8), False
    decks = np.tile(np.array(unseen, np.uint8), (MAX_RUN_OUTS, 1))
    shuffled = np.random.default_rng(0).permuted(decks, axis=1)
    return shuffled[:, :to_come], True
