"""The grid of hands, 13 x 13 in hold'em, and the colours of actions."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.deck import RANKS, card_text
from efgsolve.poker.inspect.view import View
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.situation import unseen_cards

Colour = tuple[int, int, int]

PASSIVE_COLOURS = {"f": (95, 175, 255), "x": (135, 215, 135), "c": (135, 215, 135)}
BET_COLOURS = np.array([(255, 215, 95), (255, 135, 95), (215, 60, 60), (175, 95, 175)])
RANGE_COLOUR = (188, 188, 188)  # for a player who is not to act

LEAST_FILL = 0.005  # solvers leave traces of every hand on every line


class Cell(NamedTuple):
    label: str
    fill: float  # the mean reach of the cell's hands that the board leaves
    strategy: Array  # [actions], weighted by reach
    hands: list[int]  # among the view's


def grid(rules: Rules, view: View) -> list[list[Cell]]:
    """Suited hands lie above the pairs and offsuit ones below; single cards lie a suit to a row."""
    ranks = sorted({card // 4 for card in rules.deck}, reverse=True)
    if rules.hole_cards == 1:
        suits = sorted({card % 4 for card in rules.deck})
        labels = [[card_text(4 * rank + suit) for rank in ranks] for suit in suits]
    else:
        labels = [[_class_label(row, column, row > column) for column in ranks] for row in ranks]
    dealable = itertools.combinations(unseen_cards(rules, view.board), rules.hole_cards)
    sizes = Counter(map(cell_label, dealable))
    members = defaultdict(list)
    for index, hand in enumerate(view.hands.tolist()):
        members[cell_label(hand)].append(index)

    def cell(label: str) -> Cell:
        reach = view.reach[members[label]]
        mixed = view.strategy[:, members[label]] @ reach / (reach.sum() or 1)
        return Cell(label, reach.sum() / (sizes[label] or 1), mixed, members[label])

    return [[cell(label) for label in row] for row in labels]


def action_colours(actions: Sequence[str]) -> list[Colour]:
    """Blue to fold, green to check or call, and from yellow through red as the bets grow."""
    passive = [PASSIVE_COLOURS[action] for action in actions if action in PASSIVE_COLOURS]
    sizes = len(actions) - len(passive)
    stops = np.arange(len(BET_COLOURS))
    places = np.linspace(0 if sizes > 2 else 1, 3 if sizes > 3 else 2, sizes)
    channels = (np.interp(places, stops, channel).astype(int).tolist() for channel in BET_COLOURS.T)
    return [*passive, *zip(*channels, strict=True)]


def cell_label(hand: Sequence[int]) -> str:
    if len(hand) == 1:
        return card_text(hand[0])
    return _class_label(hand[0] // 4, hand[1] // 4, suited=hand[0] % 4 == hand[1] % 4)


def _class_label(first: int, second: int, suited: bool) -> str:
    ranks = RANKS[max(first, second)] + RANKS[min(first, second)]
    return ranks if first == second else ranks + ("s" if suited else "o")
