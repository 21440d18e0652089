"""Against a classifier that asks phevaluator what each hand makes."""

import itertools
import random

import pytest
from phevaluator import evaluate_cards

import efgsolve
from efgsolve.poker.cards.deck import RANKS, card_text, parse_cards
from efgsolve.poker.rules.categories import CATEGORIES, board_kind, category

RULES = efgsolve.load_game("flop-spot").rules
# The worst of phevaluator's ranks in each class.
MADE = {10: "straight flush", 166: "quads", 322: "full house", 1599: "flush", 1609: "straight"}


def has_straight(ranks):
    return any(set("A23456789TJQKA"[low : low + 5]) <= set(ranks) for low in range(10))


def plainly(hand, board):
    rank = evaluate_cards(*hand, *board)
    if rank <= 1609:
        return next(name for worst, name in MADE.items() if rank <= worst)
    first, second = (card[0] for card in hand)
    out = [card[0] for card in board]
    tops = sorted(set(out), key=RANKS.index, reverse=True)
    if first == second and first in out:
        return "set"
    if 2 in (out.count(first), out.count(second)):
        return "trips"
    if first in out and second in out:
        return "two pair"
    if first == second or first in out or second in out:
        paired = second if second in out else first
        place = sorted({paired, *tops}, key=RANKS.index, reverse=True).index(paired)
        return [("top pair" if paired in out else "overpair"), "second pair", "weak pair"][
            min(place, 2)
        ]
    outs = [
        r for r in RANKS if has_straight([first, second, r, *out]) and not has_straight([r, *out])
    ]
    suits = [card[1] for card in (*hand, *board)]
    if len(board) < 5 and any(suits.count(suit) == 4 for suit in suits[:2]):
        return "combo draw" if outs else "flush draw"
    if len(board) < 5 and outs:
        return "gutshot" if len(outs) == 1 else "open-ended draw"
    return "ace high" if "A" in (first, second) else "nothing"


def test_random_hands():
    generator, seen = random.Random(0), set()
    for deck, count in itertools.product(
        [range(52), range(24, 52), range(0, 52, 2)], [5, 6, 7] * 1500
    ):
        cards = generator.sample(deck, count)
        names = list(map(card_text, cards))
        seen.add(expected := plainly(names[:2], names[2:]))
        assert category(RULES, cards[:2], cards[2:]) == expected, names
    assert seen == set(CATEGORIES)


@pytest.mark.parametrize(
    ("board", "words"),
    [
        ("As5s3s", "unpaired, monotone, A-high, connected"),
        ("KhKd7h", "paired, two-tone, K-high, disconnected"),
        ("8c8d8h", "trips, rainbow, 9-high or lower, disconnected"),
        ("Jc9c2c7d", "unpaired, three of a suit, J-high, connected"),
    ],
)
def test_textures(board, words):
    assert ", ".join(board_kind(RULES, parse_cards(board)).values()) == words
