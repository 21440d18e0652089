from itertools import combinations
from math import comb

import numpy as np
import pytest
from phevaluator import evaluate_cards

from efgsolve.kernels.cards.ranking import CATEGORY_SHIFT
from efgsolve.kernels.cards.showdowns import HAND_BITS
from efgsolve.poker.cards.deck import (
    SHORT_DECK,
    STANDARD_DECK,
    make_deck,
    parse_cards,
    suited_masks,
)
from efgsolve.poker.cards.hands import Hands
from efgsolve.poker.cards.ranking import rated_hands, strengths
from tests.poker.naive_ranking import naive_strength

pytestmark = pytest.mark.property


def rank(hands, ranking="standard", board=()):
    return strengths(ranking, board, np.asarray(hands, np.uint8))


def random_hands(deck, cards, count):
    return np.random.default_rng(cards).permuted(np.tile(deck, (count, 1)), axis=1)[:, :cards]


def places(scores):
    order = {score: place for place, score in enumerate(sorted(set(scores)))}
    return [order[score] for score in scores]


def five_card_hands():
    """Ordered so that the first `comb(n, 5)` use only the lowest n cards."""
    hands = np.zeros((1, 0), np.uint8)
    for size in range(5):
        parts = [np.insert(hands[: comb(top, size)], 0, top, axis=1) for top in range(50)]
        hands = np.concatenate(parts)
    return hands


def test_all_seven_card_hands_have_the_known_category_counts():
    fives, counts = suited_masks(five_card_hands()), np.zeros(9, int)
    for top_two in combinations(STANDARD_DECK, 2):
        rated = rated_hands("standard", fives[: comb(top_two[0], 5)], Hands(np.array([top_two])))
        counts += np.bincount(rated[:, 0] >> HAND_BITS + CATEGORY_SHIFT, minlength=9)
    assert counts[::-1].tolist() == [
        *(41_584, 224_848, 3_473_184, 4_047_644, 6_180_020),
        *(6_461_620, 31_433_400, 58_627_800, 23_294_460),
    ]


@pytest.mark.parametrize("cards", [5, 6, 7])
@pytest.mark.parametrize("deck", [STANDARD_DECK, make_deck("A23456")], ids=["full", "low"])
def test_random_hands_are_ordered_as_by_phevaluator(deck, cards):
    hands = random_hands(deck, cards, 10_000)
    assert places(rank(hands).tolist()) == places([-evaluate_cards(*h) for h in hands.tolist()])


@pytest.mark.parametrize(
    ("ranking", "deck"),
    [
        ("standard", make_deck("A2345K")),
        ("short-deck", SHORT_DECK),
        ("short-deck-trips", SHORT_DECK),
        ("short-deck", make_deck("A6789T", 3)),
        ("three-card", STANDARD_DECK),
        ("three-card", make_deck("A234QK")),
    ],
)
def test_any_number_of_cards_is_ranked_by_the_rule_book(ranking, deck):
    for cards, count in [(1, 50), (2, 200), (3, 500), (4, 300), (5, 500), (7, 100), (10, 10)]:
        hands = random_hands(deck, cards, count)
        scores = [naive_strength(hand, ranking) for hand in hands.tolist()]
        expected = places([(category, *ranks) for category, ranks in scores])
        assert places(rank(hands, ranking).tolist()) == expected


@pytest.mark.parametrize(
    ("ranking", "weakest_first"),
    [
        ("standard", "AsAhAdKsQh As2h3d4s5h 2s3h4d5s6h 2s3s4s5s7s 2s2h2d3s3h"),
        ("standard", "AsKsQsJs 2s2h3d4c 2s2h3s3h 2s2h2d3s 2s2h2d2c"),
        ("short-deck", "AsAhAdKsQh As6h7d8s9h 6s7h8d9sTh AsAhAdKsKh 6s7s8s9sJs 6s6h6d6c7s"),
        ("short-deck", "AsAhAdAcKs As6s7s8s9s 6s7s8s9sTs"),
        ("three-card", "KsAh2d 2s2h3d 2s3s5s As2h3d 2s3h4d QsKhAd 2s2h2d As2s3s"),
    ],
)
def test_hands_at_the_edges_of_categories(ranking, weakest_first):
    hands = [parse_cards(text) for text in weakest_first.split()]
    assert (np.diff(rank(hands, ranking)) > 0).all()
