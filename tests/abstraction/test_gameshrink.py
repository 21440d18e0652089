import numpy as np
import pytest

from efgsolve.poker.abstraction import load_abstraction
from efgsolve.poker.cards.deck import RANKS
from tests.abstraction.tiny import all_boards, all_hands, showdowns, tiny_rules


def test_rhode_island_has_the_published_signals_with_neighbours_that_meet():
    abstraction = load_abstraction(tiny_rules("gameshrink", RANKS, 4))
    assert abstraction.counts == (13, 205, 1774)
    rows, columns = abstraction.matrices()[-1][0].nonzero()
    assert np.abs(rows - columns).mean() < 1774 / 10


@pytest.mark.parametrize(("ranks", "suits", "hole_cards"), [("9TJQKA", 2, 1), ("QKA", 3, 2)])
def test_siblings_merge_exactly_when_their_subtrees_match(ranks, suits, hole_cards):
    rules = tiny_rules("gameshrink", ranks, suits, hole_cards)
    abstraction, hands = load_abstraction(rules), all_hands(rules)
    shapes = {}
    for board in all_boards(rules):
        possible, results = showdowns(rules, board)
        for hand in np.flatnonzero(possible.any(axis=1)):
            shapes[hand, board] = (sum(results[hand] > 0), sum(results[hand] < 0))
    for size in (1, 0):
        children = {}
        for (hand, board), shape in shapes.items():
            if len(board) == size + 1:
                children.setdefault((hand, board[:size]), []).append(shape)
        shapes |= {node: tuple(sorted(own)) for node, own in children.items()}
    pairs = {
        (
            (len(board), abstraction.signals(len(board), board, hands)[hand]),
            tuple(shapes[hand, board[:size]] for size in range(len(board) + 1)),
        )
        for hand, board in shapes
    }
    assert len(pairs) == len({path for _, path in pairs}) == sum(abstraction.counts)
