"""Ranges of two-card hands, written as in `TT+, A5s-A2s, AhKh:0.5`."""

import itertools
import math
import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from efgsolve.core import remarks
from efgsolve.core.arrays import Array
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import (
    RANKS,
    SUITS,
    Hand,
    hand_text,
    make_hand,
    parse_cards,
    plain_spelling,
)
from efgsolve.poker.rules.model import Range, Rules
from efgsolve.poker.rules.range_dialects import Warn, entries, without_caption

_ACE = len(RANKS) - 1
_RANK, _SUIT = f"([{RANKS}])", f"([{SUITS.upper()}])"
_CLASS = re.compile(f"{_RANK}{_RANK}([SO]?)")
_WITH_SUITS = re.compile(f"{_RANK}{_SUIT}{_RANK}{_SUIT}")
_WITH_VARIABLES = re.compile(f"{_RANK}([WXYZ]){_RANK}([WXYZ])")  # like letters for like suits
_ANY_KICKER = re.compile(rf"{_RANK}X([SO]?)(\+?)")
_SHORT_RUN = re.compile(f"{_RANK}{_RANK}([SO]?)-{_RANK}?{_RANK}([SO]?)")  # A5-A2s, A5s-2s
LEAST_WEIGHT = 0.01  # of a range's likeliest hand, to be plausible
CAPTION_SLACK = 0.01
_EVERY_HAND = ("ANY", "RANDOM", "*", "**", "XX", "100%")
_FORMS = "any, AA, AK, AKs, AKo, AhKh, Ax, Kx+, TT+, A8s+, QQ-88, A5s-A2s or 98o-65o"


class _Class(NamedTuple):
    """A cell or two of the 13x13 grid, such as `AKs` or `AK`, or one hand of a cell."""

    high: int
    low: int
    suits: str  # "S", "O", "" for both, or the two cards' own

    def __str__(self) -> str:
        high, low, suits = RANKS[self.high], RANKS[self.low], self.suits.lower()
        return high + suits[0] + low + suits[1] if len(suits) == 2 else high + low + suits


def parse_range(
    text: str, deck: Collection[int], warn: Warn, first_counts: bool = False
) -> dict[Hand, float]:
    """Each named hand's weight. Where entries overlap, the later one counts, or the first."""
    weights: dict[Hand, float] = {}
    changed: dict[str, Hand] = {}
    text, caption = without_caption(text)
    for entry in entries(text, warn)[:: -1 if first_counts else 1]:
        for hand in _hands(entry.name, deck, warn):
            if weights.get(hand, entry.weight) != entry.weight and not entry.overrides:
                changed.setdefault(entry.text, hand)
            weights[hand] = entry.weight
    if changed and not first_counts:
        written, hand = next(iter(changed.items()))
        warn(
            f"{written!r} overlaps an earlier entry (in {hand_text(hand)}) with another weight; "
            "the later entry counts here, but other tools differ"
        )
    if 0 < (most := max(weights.values(), default=0)) <= LEAST_WEIGHT:
        cause = f"no hand of this range has a weight above {100 * most:g}%"
        warn(f"{cause}; weights go from 0 to 1, as in AK:0.5, or after @ and in [ ] to 100")
    if caption:
        _check_caption(caption, sum(weights.values()), math.comb(len(deck), 2), warn)
    return weights


def _check_caption(caption: str, combinations: float, every: int, warn: Warn) -> None:
    """Charts give a range's size beside it. To some tools the same text means the top hands."""
    number = float(re.findall(r"[\d.]+", caption)[0])
    share = number / 100 if "%" in caption else number / every
    if abs(share - combinations / every) <= CAPTION_SLACK:
        remarks.note(f"{caption!r} is the caption of a range")
    else:
        size = f"{combinations:.4g} combinations, {combinations / every:.1%}"
        warn(f"{caption!r} is read as a caption, not as top hands, but the range has {size}")


def single_cards(text: str, deck: Collection[int], warn: Warn) -> dict[Hand, float]:
    """A range where each player holds one card, written as in `K, Qs, J:0.5`."""
    weights: dict[Hand, float] = {}
    for entry in entries(text, warn):
        name = plain_spelling(entry.name).upper()
        named = [card for card in deck if name in (*_EVERY_HAND, RANKS[card // 4])]
        if len(cards := named or parse_cards(entry.name, deck)) > 1 and not named:
            raise InputError(f"{entry.name!r} is not a hand of this game, which deals 1 to each")
        weights |= {(card,): entry.weight for card in cards}
    return weights


def named_hands(rules: Rules, text: str, warn: Warn) -> dict[Hand, float]:
    """Hands of any game: exact cards, a range, or with one hole card also ranks."""
    words = re.findall(r"[^\s,]+", plain_spelling(text).upper())
    if rules.hole_cards == 1 and words and set(words) <= set(RANKS):
        return {(card,): 1.0 for card in rules.deck if RANKS[card // 4] in words}
    try:
        cards = parse_cards(text, rules.deck)
    except InputError:
        if rules.hole_cards == 1:
            raise
        return parse_range(text, rules.deck, warn)
    size = rules.hole_cards
    if len(cards) % size or not cards:
        raise InputError(f"{text!r} is not a hand of this game, which deals {size} to each")
    return {make_hand(cards[k : k + size]): 1.0 for k in range(0, len(cards), size)}


def range_text(weights: Mapping[Hand, float], board: Collection[int] = ()) -> str:
    """Text that every tool reads alike: whole cells where it can, and no runs or overlaps."""
    if any(len(hand) == 1 for hand in weights):
        return ",".join(
            f"{hand_text(hand)}:{weight:g}" for hand, weight in weights.items() if weight
        )
    written = []
    for high, low in itertools.combinations_with_replacement(range(_ACE, -1, -1), 2):
        for cell in (_Class(high, low, suits) for suits in ([""] if high == low else "SO")):
            live = (hand for hand in _combinations(cell) if set(hand).isdisjoint(board))
            own = {hand_text(hand): weights.get(hand, 0.0) for hand in live}
            if len(set(own.values())) == 1:
                own = {str(cell): own.popitem()[1]}
            written += [name if w == 1 else f"{name}:{w!r}" for name, w in own.items() if w]
    return ",".join(written)


def rounded_range_text(hands: Array, weights: Array, board: Collection[int] = ()) -> str:
    """Of (hands, hole cards), to four decimals."""
    held = zip(map(make_hand, hands.tolist()), weights.round(4).tolist(), strict=True)
    return range_text(dict(held), board)


def live_range(weights: Mapping[Hand, float], board: Collection[int]) -> Range:
    """The hands that can be dealt: those with weight and with no card of the board."""
    held = tuple(sorted(own for own in weights.items() if own[1] > 0))
    check_not_empty(held, live := clear_of(held, board))
    return live


def clear_of(held: Range, board: Collection[int]) -> Range:
    is_live = set(board).isdisjoint
    return tuple(own for own in held if is_live(own[0]))


def check_not_empty(held: Range, live: Range) -> None:
    """`live` is what a board leaves of it."""
    if not live:
        cause = "every hand holds a card of the board" if held else "no hand has any weight"
        raise InputError(f"the range is empty: {cause}")


def check_can_meet(first: Range, second: Range) -> None:
    pairs = itertools.product(first, second)
    if not any(set(hand).isdisjoint(other) for (hand, _), (other, _) in pairs):
        raise InputError(
            "the ranges always collide: each hand of one shares a card with each hand of the other"
        )


def _hands(name: str, deck: Collection[int], warn: Warn) -> list[Hand]:
    if name.upper() in _EVERY_HAND:
        return list(map(make_hand, itertools.combinations(deck, 2)))
    if name.endswith("%"):
        raise InputError(f"{name!r} is ambiguous: each tool has its own top hands, so list them")
    spelling = plain_spelling(name).upper()
    if _WITH_SUITS.fullmatch(spelling):
        return [make_hand(parse_cards(name, deck))]
    if match := _ANY_KICKER.fullmatch(spelling):
        rank = RANKS.index(match[1])
        if rank < _ACE and not match[3]:
            warn(f"{name} is read with any other card, but some tools leave out the higher ones")
        tops = range(rank, _ACE + 1 if match[3] else rank + 1)
        return [hand for top in tops for hand in _with_any_kicker(top, match[2], deck)]
    if match := _SHORT_RUN.fullmatch(spelling):
        high, low, first_suits, last_high, last_low, suits = match.groups()
        last = f"{last_high or high}{last_low}{suits or first_suits * (not last_high)}"
        spelling = f"{high}{low}{first_suits or suits}-{last}"
    if spelling.endswith("+"):
        classes = _and_better(_parse_class(spelling[:-1], name), warn)
    else:
        first, dash, last = spelling.partition("-")
        ends = _parse_class(first, name), _parse_class(last if dash else first, name)
        classes = _between(min(ends), max(ends))
    hands = [hand for hand_class in classes for hand in _combinations(hand_class)]
    if missing := {card // 4 for hand in hands for card in hand} - {card // 4 for card in deck}:
        raise InputError(f"{name!r} holds a {RANKS[min(missing)]}, which is not in the deck")
    return _in_deck(hands, deck)


def _in_deck(hands: list[Hand], deck: Collection[int]) -> list[Hand]:
    """A deck may lack some suits."""
    cards = set(deck)
    return [hand for hand in hands if cards.issuperset(hand)]


def _with_any_kicker(rank: int, suits: str, deck: Collection[int]) -> list[Hand]:
    ranks, name = {card // 4 for card in deck}, f"{RANKS[rank]}x{suits.lower()}"
    if rank not in ranks:
        raise InputError(f"{name!r} holds a {RANKS[rank]}, which is not in the deck")
    cells = (_Class(max(rank, k), min(rank, k), suits) for k in ranks if k != rank or not suits)
    return _in_deck([hand for cell in cells for hand in _combinations(cell)], deck)


def _parse_class(spelling: str, name: str) -> _Class:
    if match := _WITH_SUITS.fullmatch(spelling) or _WITH_VARIABLES.fullmatch(spelling):
        cards = [(RANKS.index(match[place]), match[place + 1]) for place in (1, 3)]
        (low, low_suit), (high, high_suit) = sorted(cards)
        if (low, low_suit) == (high, high_suit):
            raise InputError(f"cannot read {name!r}; it holds one card twice")
        if high_suit in SUITS.upper():
            return _Class(high, low, high_suit + low_suit)
        return _Class(high, low, "" if high == low else "S" if high_suit == low_suit else "O")
    if not (match := _CLASS.fullmatch(spelling)):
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
        if hand_class.suits == (SUITS[high_suit] + SUITS[low_suit]).upper():
            yield make_hand((high, low))
        elif high > low and hand_class.suits in ("", "S" if high_suit == low_suit else "O"):
            yield high, low
