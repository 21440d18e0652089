"""The hands that a user asks about: exact cards, a range, or the rank of a single card."""

import logging

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import cards_text
from efgsolve.poker.inspect.view import View
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.ranges import named_hands

log = logging.getLogger(__name__)


def selected(rules: Rules, view: View, text: str) -> list[int]:
    """The indices among the view's hands of those that the text names."""
    named = named_hands(rules, text, log.warning)
    indices = [k for k, hand in enumerate(view.hands.tolist()) if tuple(hand) in named]
    if indices:
        return indices
    if named and not any(set(hand).isdisjoint(view.board) for hand in named):
        raise InputError(f"{text} is blocked by the board {cards_text(view.board)}")
    raise InputError(f"{text!r} is not in Player {view.player + 1}'s range")
