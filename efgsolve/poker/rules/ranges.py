"""Ranges of two-card hands, written as in `TT+, A5s-A2s, AhKh:0.5`."""

import itertools
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

from efgsolve.errors import InputError
from efgsolve.poker.rules.cards import (
    RANKS,
    SUITS,
    hand_text,
    make_hand,
    parse_cards,
    plain_spelling,
)
from efgsolve.poker.rules.model import Hand, Range

Warn = Callable[[str], None]

_ACE = len(RANKS) - 1
_CLASS = re.compile(f"([{RANKS}])([{RANKS}])([SO]?)")
_COMBINATION = re.compile(f"([{RANKS}][{SUITS.upper()}]){{2}}")
_WEIGHT = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(%?)", re.ASCII)
_DECIMAL_COMMA = re.compile(r":0,\d+(?=$|[,;\s])")
_DASHES = str.maketrans("\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}", "---")
_LONGEST_ENTRY = 80
_FORMS = "any, AA, AK, AKs, AKo, AhKh, TT+, A8s+, QQ-88, A5s-A2s or 98o-65o"


class _Class(NamedTuple):
    """A cell or two of the 13x13 grid, such as `AKs` or `AK`."""

    high: int
    low: int
    suits: str  # "S", "O" or "" for both

    def __str__(self) -> str:
        return RANKS[self.high] + RANKS[self.low] + self.suits.lower()


def parse_range(text: str, deck: Collection[int], warn: Warn) -> dict[Hand, float]:
    """Each named hand's weight. Where entries overlap, the later one counts."""
    weights: dict[Hand, float] = {}
    changed: dict[str, Hand] = {}
    for entry in _entries(text):
        name, colon, weight_text = entry.partition(":")
        weight = _weight(weight_text, entry) if colon else 1.0
        for hand in _hands(name, deck, warn):
            if weights.get(hand, weight) != weight:
                changed.setdefault(entry, hand)
            weights[hand] = weight
    if changed:
        entry, hand = next(iter(changed.items()))
        warn(
            f"{entry!r} overlaps an earlier entry (in {hand_text(hand)}) with another weight; "
            "the later entry counts here, but other tools differ"
        )
    return weights


def live_range(weights: Mapping[Hand, float], board: Collection[int]) -> Range:
    """The hands that can be dealt: those with weight and with no card of the board."""
    held = sorted((hand, weight) for hand, weight in weights.items() if weight > 0)
    live = tuple((hand, weight) for hand, weight in held if set(hand).isdisjoint(board))
    if not live:
        cause = "every hand holds a card of the board" if held else "no hand has any weight"
        raise InputError(f"the range is empty: {cause}")
    return live


def check_can_meet(first: Range, second: Range) -> None:
    pairs = itertools.product(first, second)
    if not any(set(hand).isdisjoint(other) for (hand, _), (other, _) in pairs):
        raise InputError(
            "the ranges always collide: each hand of one shares a card with each hand of the other"
        )


def _entries(text: str) -> list[str]:
    text = " ".join(text.translate(_DASHES).split())
    text = re.sub(r" ?([:-]) ?| ([+%])", r"\1\2", text)
    if match := _DECIMAL_COMMA.search(text):
        raise InputError(
            f"{match[0]!r} is ambiguous: write a weight with a decimal point, "
            "or put a space after the comma if another hand follows a weight of 0"
        )
    entries = re.findall(r"[^,; ]+", text)
    if len(longest := max(entries, key=len, default="")) > _LONGEST_ENTRY:
        raise InputError(f"cannot read {longest[:20] + '...'!r}; put commas between the entries")
    return entries


def _weight(text: str, entry: str) -> float:
    if match := _WEIGHT.fullmatch(text):
        weight = float(match[1]) / (100 if match[2] else 1)
        if weight <= 1:
            return weight
    raise InputError(f"the weight in {entry!r} must be from 0 to 1, such as 0.5 or 50%")


def _hands(name: str, deck: Collection[int], warn: Warn) -> list[Hand]:
    spelling = plain_spelling(name).upper()
    if spelling == "ANY":
        return list(map(make_hand, itertools.combinations(deck, 2)))
    if _COMBINATION.fullmatch(spelling):
        return [make_hand(parse_cards(name, deck))]
    if spelling.endswith("+"):
        classes = _and_better(_parse_class(spelling[:-1], name), warn)
    else:
        first, dash, last = spelling.partition("-")
        ends = _parse_class(first, name), _parse_class(last if dash else first, name)
        classes = _between(min(ends), max(ends))
    hands = [hand for hand_class in classes for hand in _combinations(hand_class)]
    if missing := {card for hand in hands for card in hand}.difference(deck):
        raise InputError(f"{name!r} holds a {RANKS[min(missing) // 4]}, which is not in the deck")
    return hands


def _parse_class(spelling: str, name: str) -> _Class:
    match = _CLASS.fullmatch(spelling)
    if not match:
        raise InputError(f"cannot read {name!r}; an entry looks like {_FORMS}")
    low, high = sorted(map(RANKS.index, match.group(1, 2)))
    if low == high and match[3]:
        raise InputError(f"cannot read {name!r}; a pair takes neither s nor o")
    return _Class(high, low, match[3])


def _and_better(start: _Class, warn: Warn) -> list[_Class]:
    gap = start.high - start.low
    if gap > 1:
        return _between(start, start._replace(low=start.high - 1))
    end = start._replace(high=_ACE, low=_ACE - gap)
    if gap == 1 and start != end:
        warn(f"{start}+ is read as {end}-{start}, but some tools read it as {start} alone")
    return _between(start, end)


def _between(lowest: _Class, highest: _Class) -> list[_Class]:
    """Either the kicker climbs, or both cards climb together."""
    steps = highest.low - lowest.low
    climb = highest.high - lowest.high
    one_is_pair = (lowest.high == lowest.low) != (highest.high == highest.low)
    if lowest.suits != highest.suits or climb not in (0, steps) or one_is_pair:
        raise InputError(
            f"'{highest}-{lowest}' is not a run of hands: its ends need the same suit letter, "
            "and the same top card or the same gap"
        )
    return [
        lowest._replace(high=lowest.high + min(step, climb), low=lowest.low + step)
        for step in range(steps + 1)
    ]


def _combinations(hand_class: _Class) -> Iterator[Hand]:
    for high_suit, low_suit in itertools.product(range(4), repeat=2):
        high, low = 4 * hand_class.high + high_suit, 4 * hand_class.low + low_suit
        if high > low and hand_class.suits in ("", "S" if high_suit == low_suit else "O"):
            yield high, low
