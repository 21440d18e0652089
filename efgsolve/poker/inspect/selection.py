"""The hands that a user asks about: exact cards, a range, or the rank of a single card."""

import logging

from efgsolve.errors import InputError
from efgsolve.poker.inspect.view import View
from efgsolve.poker.rules.cards import RANKS, cards_text, make_hand, parse_cards, plain_spelling
from efgsolve.poker.rules.model import Hand, Rules
from efgsolve.poker.rules.ranges import parse_range

log = logging.getLogger(__name__)


def selected(rules: Rules, view: View, text: str) -> list[int]:
    """The indices among the view's hands of those that the text names."""
    named = _named_hands(rules, text)
    indices = [k for k, hand in enumerate(view.hands.tolist()) if tuple(hand) in named]
    if indices:
        return indices
    if named and not any(set(hand).isdisjoint(view.board) for hand in named):
        raise InputError(f"{text} is blocked by the board {cards_text(view.board)}")
    raise InputError(f"{text!r} is not in Player {view.player + 1}'s range")


def _named_hands(rules: Rules, text: str) -> set[Hand]:
    rank = plain_spelling(text).strip().upper()
    if rules.hole_cards == 1 and len(rank) == 1:
        return {(card,) for card in rules.deck if RANKS[card // 4] == rank}
    try:
        cards = parse_cards(text, rules.deck)
    except InputError:
        if rules.hole_cards == 1:
            raise
        return set(parse_range(text, rules.deck, log.warning))
    if len(cards) % rules.hole_cards or not cards:
        raise InputError(
            f"{text!r} is not a hand of this game, which deals {rules.hole_cards} to each"
        )
    return {
        make_hand(cards[k : k + rules.hole_cards]) for k in range(0, len(cards), rules.hole_cards)
    }
