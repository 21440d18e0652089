import dataclasses
import gc

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.cards.deck import make_deck
from efgsolve.poker.counting import board_counts, signal_counts
from efgsolve.poker.deals import Deals
from efgsolve.poker.exact import signals
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.model import Round, Rules
from efgsolve.sequence import order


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


@pytest.mark.parametrize("overrides", [{}, {"rake.rate": "5%"}])
def test_games_that_share_a_tree_pay_as_they_would_alone(overrides):
    """Only the narrow ranges get tables for their all-ins."""

    def on(board, ranges):
        return efgsolve.load_game("turn-spot", {"board": board, "ranges": ranges, **overrides})

    narrow, wide = "{oop: 'AA,65s', ip: 'KK,QJs'}", "{oop: any, ip: any}"
    spots = [("Ks8h5h2d", narrow), ("9c9d4c3c", wide), ("Ah7h3h2h", narrow)]
    alone = []
    for spot in spots:
        alone.append(efgsolve.solve(on(*spot), iterations=3).gap)
        gc.collect()  # which frees the tree
    games = [on(*spot) for spot in spots]
    assert games[0].tree is games[1].tree
    assert [efgsolve.solve(game, iterations=3).gap for game in games] == alone


def test_wide_and_narrow_blocks_are_normalised_alike(monkeypatch):
    sequences = efgsolve.load_game("river-spot").problem().payoffs.sequences[0]
    weights = np.random.default_rng(0).uniform(-1, 3, sequences.entries)
    narrow = sequences.probabilities(weights).whole()
    monkeypatch.setattr(order, "WIDE", 0)
    np.testing.assert_allclose(sequences.probabilities(weights).whole(), narrow, rtol=1e-14)
