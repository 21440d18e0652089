import dataclasses

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.cards.deck import make_deck
from efgsolve.poker.counting import board_counts, signal_counts
from efgsolve.poker.deals import Deals
from efgsolve.poker.exact import signals
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.model import Round, Rules


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("rhode-island", [13, 325, 9_997]),
        ("texas-limit", [169, 1_286_792, 55_190_538, 2_428_287_420]),
    ],
)
def test_signals_are_the_published_counts(name, expected):
    """Hold'em's are from Waugh, "A Fast and Optimal Hand Isomorphism Algorithm" (2013)."""
    game = efgsolve.load_game(name, {"abstraction": "none"})
    assert game.size().details["signals"] == expected


def test_flop_holdem_deals_169_hands_and_1755_flops():
    deals = Deals(efgsolve.load_game("flop-holdem").rules)
    assert deals.classes(deals.boards[0][0]).hands.size == 169
    assert len(deals.boards[1]) == 1_755
    assert sum(board.count for board in deals.boards[1]) == 22_100


@pytest.mark.parametrize("suits", [1, 2, 3, 4])
@pytest.mark.parametrize(("hole_cards", "dealt"), [(1, (0, 1, 1)), (2, (0, 2, 1)), (2, (1, 0, 2))])
def test_counting_agrees_with_dealing(suits, hole_cards, dealt):
    rounds = tuple(Round(cards, bet=1, max_bets=1) for cards in dealt)
    deals = Deals(Rules(make_deck("89TJQKA"[: 8 // suits + 1], suits), hole_cards, rounds))
    assert board_counts(deals) == [len(boards) for boards in deals.boards]
    dealt_signals = [
        sum(deals.classes(board).hands.size for board in boards) for boards in deals.boards
    ]
    assert signal_counts(deals, 0) == dealt_signals


def test_the_stored_order_does_not_depend_on_block_sizes(monkeypatch):
    rules = dataclasses.replace(efgsolve.load_game("rhode-island").rules, deck=make_deck("QKA", 2))
    whole = PokerGame("whole", rules)
    result = efgsolve.solve(whole, "dcfr+", iterations=10, precision="double")
    monkeypatch.setattr(signals, "BLOCK_ENTRIES", 1)
    split = PokerGame("split", rules)
    blocks = [game.problem().domains[0].layout.blocks.size for game in (whole, split)]
    assert blocks[1] > 2 * blocks[0]
    bounds = split.evaluate(result.strategy)
    np.testing.assert_allclose(
        [bounds.lower, bounds.upper], [result.lower, result.upper], rtol=1e-12
    )
