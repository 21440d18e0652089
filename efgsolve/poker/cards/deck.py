"""Cards as numbers and as text. A card is `4 * rank + suit`, so 2s is 0 and Ac is 51."""

import itertools
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError

Hand = tuple[int, ...]  # cards, highest first

RANKS = "23456789TJQKA"
SHORT_RANKS = RANKS[4:]
SUITS = "shdc"

_CARD = re.compile(f"[{RANKS}][{SUITS}]", re.IGNORECASE | re.ASCII)
_SUIT_LETTERS = str.maketrans("♠♥♦♣", SUITS, "\N{VARIATION SELECTOR-16}")


def make_deck(ranks: str = RANKS, suits: int = 4) -> tuple[int, ...]:
    """The given ranks in the first `suits` suits, ascending."""
    return tuple(sorted(4 * RANKS.index(rank) + suit for rank in ranks for suit in range(suits)))


STANDARD_DECK = make_deck()
SHORT_DECK = make_deck(SHORT_RANKS)


def card_text(card: int) -> str:
    return RANKS[card // 4] + SUITS[card % 4]


def cards_text(cards: Iterable[int]) -> str:
    """Cards in the order given, as a board is written."""
    return "".join(map(card_text, cards))


def hand_text(hand: Iterable[int]) -> str:
    """Higher rank first, and a pair's suits in the order s h d c."""
    return cards_text(sorted(hand, key=lambda card: (-(card // 4), card % 4)))


def make_hand(cards: Iterable[int]) -> Hand:
    return tuple(sorted(cards, reverse=True))


def combinations(deck: Sequence[int], count: int) -> Array:
    """(ways, count) in lexicographic order."""
    cards = itertools.chain.from_iterable(itertools.combinations(deck, count))
    return np.fromiter(cards, np.uint8).reshape(math.comb(len(deck), count), count)


def suited_masks(cards: Array | Sequence[int]) -> Array:
    """One mask for the cards along the last axis, with sixteen bits to a suit."""
    numbers = np.asarray(cards, np.int64)
    return np.bitwise_or.reduce(1 << (16 * (numbers % 4) + numbers // 4), axis=-1)


def card_masks(cards: Array) -> Array:
    """One bit for each card along the last axis."""
    return (np.int64(1) << cards.astype(np.int64)).sum(axis=-1)


def plain_spelling(text: str) -> str:
    """Card text with `10` as `T` and suit symbols as letters."""
    return text.replace("10", "T").translate(_SUIT_LETTERS)


def parse_cards(text: str, deck: Iterable[int] = STANDARD_DECK) -> tuple[int, ...]:
    """Distinct cards of the deck in the order written, in any letter case, spaced or not."""
    letters = re.sub(r"[\s,]", "", plain_spelling(text))
    available = set(deck)
    cards: list[int] = []
    for start in range(0, len(letters), 2):
        card = _parse_card(letters[start : start + 2])
        if card in cards:
            raise InputError(f"the card {card_text(card)} is repeated in {text[:60]!r}")
        if card not in available:
            raise InputError(f"the card {card_text(card)} is not in this game's deck")
        cards.append(card)
    return tuple(cards)


def _parse_card(word: str) -> int:
    if not _CARD.fullmatch(word):
        raise InputError(f"{word!r} is not a card: write a rank ({RANKS}) and a suit ({SUITS})")
    return 4 * RANKS.index(word[0].upper()) + SUITS.index(word[1].lower())


def ranks_of(deck: Iterable[int]) -> str:
    return "".join(RANKS[rank] for rank in sorted({card // 4 for card in deck}))
