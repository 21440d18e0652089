"""The exact mean result of each pair of hands, over all the boards that a game may deal."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.cache import Cache
from efgsolve.core.threads import thread_map
from efgsolve.kernels.cards.showdowns import count_wins
from efgsolve.poker.cards.deck import combinations, suited_masks
from efgsolve.poker.cards.ranking import RANKING_CODES
from efgsolve.poker.deals import Deals
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.situation import board_size
from efgsolve.progress import track

BOARDS_PER_JOB = 4096
BOARDS_IN_CACHE = 64
BUILD_BYTES_PER_BOARD = 100

CACHE = Cache("equities", "equity matrix")
VERSION = 1


class MeanShowdowns(NamedTuple):
    """Each is (hands, hands) in the order of `Deals.hands`, and 0 where the cards collide."""

    wins: Array  # less losses
    ties: Array


def cards_to_come(rules: Rules) -> int:
    return sum(round_.board_cards for round_ in rules.rounds)


def run_out_count(rules: Rules, round_: int = -1, hole_cards: int = 0) -> int:
    """The ways to complete the board of a round, or of the start, beside so many hole cards."""
    size = board_size(rules, round_)
    to_come = len(rules.board) + cards_to_come(rules) - size
    return math.comb(len(rules.deck) - size - hole_cards, to_come)


def counting_bytes(rules: Rules) -> int:
    hands = math.comb(len(rules.deck) - len(rules.board), rules.hole_cards)
    return 60 * hands**2 + BUILD_BYTES_PER_BOARD * run_out_count(rules)


def mean_showdowns(rules: Rules) -> MeanShowdowns:
    """In a spot, only those of the hands in the ranges are right."""
    deals = Deals(replace(rules, ranges=None, locks=None, isomorphism=True))
    dealt = cards_to_come(rules)
    if rules.board:  # quick, and there are too many to keep
        held = Deals(rules).weights[:, deals.images].any(axis=(0, 1))
        wins = _wins(deals, np.flatnonzero(held))
    else:
        cards = {"deck": rules.deck, "hole_cards": rules.hole_cards, "dealt": dealt}
        content = {"version": VERSION, "ranking": rules.ranking, **cards}
        every = np.arange(len(deals.hands))
        wins = CACHE.get(content, lambda: {"wins": _wins(deals, every)})["wins"]
    boards, apart = run_out_count(rules, hole_cards=2 * rules.hole_cards), deals.hands.apart
    return MeanShowdowns(
        (wins - wins.T) * apart / boards, (boards - wins - wins.T) * apart / boards
    )


def net_wins_by_last_card(deals: Deals, dealt: Sequence[int]) -> tuple[Array, Array]:
    """The hands in either range, and (hands, hands) their wins less losses on one more card."""
    rules, hands = deals.rules, deals.hands
    held = np.flatnonzero(deals.weights.any(axis=0) & hands.clear_of(dealt))
    boards = [(*rules.board, *dealt, card) for card in deals.unseen if card not in dealt]
    masks, counts = suited_masks(np.array(boards, np.uint8)), np.ones(len(boards), np.int32)
    wins = _count_wins(rules, masks, counts, hands.suited_masks[held])
    return held, (wins - wins.T) * (hands.masks[held, None] & hands.masks[held] == 0)


def _count_wins(rules: Rules, boards: Array, counts: Array, hands: Array) -> Array:
    strengths = np.empty((BOARDS_IN_CACHE, hands.size), np.int32)
    wins = np.zeros((hands.size, hands.size), np.int32)
    count_wins(RANKING_CODES[rules.ranking], boards, counts, hands, strengths, wins)
    return wins


def _wins(deals: Deals, held: Array) -> Array:
    """(hands, hands) the boards on which one hand beats another, among whole classes of `held`."""
    rules, hands = deals.rules, deals.hands.suited_masks[held]
    boards, counts = _distinct_boards(deals)
    boards |= suited_masks(np.array(rules.board, np.uint8))

    def count(start: int) -> Array:
        job = slice(start, start + BOARDS_PER_JOB)
        return _count_wins(rules, boards[job], counts[job], hands)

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
    cards = combinations(deals.unseen, cards_to_come(deals.rules))
    least = np.full(len(cards), np.iinfo(np.int64).max)
    for symmetry in deals.symmetries:
        images = suited_masks(symmetry[:, None])
        least = np.minimum(least, sum((images[column] for column in cards.T), 0))
    boards, counts = np.unique(least, return_counts=True)
    return boards, counts.astype(np.int32)
