"""Small rules, and their deals written out one by one."""

import functools
import itertools

import numpy as np
from scipy import sparse

from efgsolve.poker.cards.deck import make_deck
from efgsolve.poker.cards.ranking import strengths
from efgsolve.poker.exact.merged import MergedSignals
from efgsolve.poker.rules.model import Round, Rules


def tiny_rules(abstraction, ranks="JQKA", suits=2, hole_cards=1, dealt=(0, 1, 1), **others):
    rounds = tuple(Round(board_cards=cards, bet=2, max_bets=1) for cards in dealt)
    settings = {"ranking": "three-card", "ante": 1} | others
    return Rules(make_deck(ranks, suits), hole_cards, rounds, abstraction=abstraction, **settings)


def all_hands(rules):
    return np.array(list(itertools.combinations(rules.deck, rules.hole_cards)), np.uint8)


def all_boards(rules, round=None):
    """Every board of a round, by default the last, in dealing order."""
    boards = [()]
    for settings in rules.rounds[: None if round is None else round + 1]:
        boards = [
            board + cards
            for board in boards
            for cards in itertools.combinations(rules.deck, settings.board_cards)
            if not set(cards) & set(board)
        ]
    return boards


def showdowns(rules, board):
    """For each pair of hands, whether it can be dealt on a complete board, and who wins."""
    hands = all_hands(rules)
    live = ~np.isin(hands, board).any(axis=1)
    strength = strengths(rules.ranking, board, hands).astype(int)
    possible = _disjoint(rules) & live & live[:, None]
    return possible, possible * np.sign(strength[:, None] - strength)


@functools.cache
def _disjoint(rules):
    hands = [set(hand) for hand in all_hands(rules).tolist()]
    return np.array([[not one & other for other in hands] for one in hands])


def final_strengths(rules, board):
    """Each hand's share of the pot on every completion of a board, NaN where it is blocked."""
    rest = sorted(set(rules.deck) - set(board))
    to_come = sum(round.board_cards for round in rules.rounds) - len(board)
    shares = []
    for cards in itertools.combinations(rest, to_come):
        possible, results = showdowns(rules, board + cards)
        with np.errstate(invalid="ignore"):
            shares.append(0.5 + 0.5 * results.sum(axis=1) / possible.sum(axis=1))
    return np.array(shares)


def dense(matrix):
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def signal_counts(rules):
    return tuple(MergedSignals(rules).counts(0))
