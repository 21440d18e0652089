"""The hands on many complete boards in order of strength, and how often each beats each other."""

from typing import NamedTuple

import numpy as np

from efgsolve.kernels.cards.ranking import THREE_CARD, cards_in_suit, strength
from efgsolve.kernels.compile import inner, kernel
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.kernels.simd.vectors import Array

# A hand's place in a row, and the places of its slots among the totals.
LISTED = np.dtype([("hand", np.uint16), ("first", np.uint16), ("second", np.uint16)])
CARD_KINDS = 13 + 52  # a rank alone, or a card of a flush
KINDS = CARD_KINDS**2
BATCH = 8  # boards that are compared in one pass
BLOCKED = 2**15 - 1  # as a level, one that nothing beats


class Completions(NamedTuple):
    """Some complete boards."""

    hands: Array  # (boards, hands) of LISTED: the live ones, weakest first
    ends: Array  # (boards, hands + 1) where each tie ends among those, and then 0


@kernel
def list_completions(
    ranking: int, boards: Array, cards: Array, slots: Array, scratch: Array, out: Completions
) -> None:
    """`boards` are masks, `cards` is int64 (hands, hole cards), and `scratch` is (5, KINDS).

    Hands of one kind have the same ranks, and the same part in any flush. There are few kinds, so
    they are rated and put in order, and the hands are then only counted into their places.
    """
    numbers = scratch[0]
    ratings = scratch[1]
    kinds = scratch[2]
    levels = scratch[3]
    starts = scratch[4]
    for row, board in enumerate(boards):
        count = _find_kinds(ranking, board, cards, numbers, ratings, kinds)
        starts[: count + 1] = 0
        levels[:count] = 0  # of each kind, how many are weaker
        for weaker in ratings[:count]:
            for kind in range(count):
                levels[kind] += np.int32(1) if weaker < ratings[kind] else np.int32(0)
        for kind in kinds[: len(cards)]:
            if kind >= 0:
                starts[levels[kind] + 1] += 1
        ends, ties = out.ends[row], 0
        for level in range(count):
            is_held = starts[level + 1] > 0
            starts[level + 1] += starts[level]
            ends[ties] = starts[level + 1]
            ties += is_held
        ends[ties] = 0
        for hand, kind in enumerate(kinds[: len(cards)]):
            if kind >= 0:
                own = out.hands[row, starts[levels[kind]]]
                starts[levels[kind]] += 1
                own.hand, own.first, own.second = hand * LANES, slots[hand, 0], slots[hand, 1]


@inner
def _find_kinds(
    ranking: int, board: int, cards: Array, numbers: Array, ratings: Array, kinds: Array
) -> int:
    """Write each hand's kind or -1, and each kind's rating. Returns how many kinds there are."""
    length, count = 3 if ranking == THREE_CARD else 5, 0
    flushes_with_one = flushes_with_two = 0  # a bit for each suit
    for suit in range(4):
        lacking = length - cards_in_suit(board, suit)
        flushes_with_one |= (lacking <= 1) << suit
        flushes_with_two |= (lacking <= cards.shape[1]) << suit
    numbers.fill(-1)
    for hand in range(len(cards)):
        low, high = cards[hand, 0], cards[hand, -1]
        mask = 1 << 16 * (low & 3) + (low >> 2) | 1 << 16 * (high & 3) + (high >> 2)
        suits = flushes_with_two if low & 3 == high & 3 else flushes_with_one
        key = _card_kind(low, suits) * CARD_KINDS + _card_kind(high, suits)
        if board & mask:
            kinds[hand] = -1
            continue
        if numbers[key] < 0:
            numbers[key], ratings[count] = count, strength(board | mask, ranking)
            count += 1
        kinds[hand] = numbers[key]
    return count


@inner
def _card_kind(card: int, flushing_suits: int) -> int:
    return 13 + card if flushing_suits >> (card & 3) & 1 else card >> 2


@kernel
def tally_wins(complete: Completions, leaders: Array, levels: Array, wins: Array) -> None:
    """Add to `wins[k, o]` the boards on which `leaders[k]` beats o. `levels` is (BATCH, hands)."""
    for first in range(0, len(complete.ends), BATCH):
        levels.fill(BLOCKED)
        for row in range(min(BATCH, len(complete.ends) - first)):
            start, ends = np.uint16(0), complete.ends[first + row]
            for level, end in enumerate(ends):
                if not end:
                    break
                for own in complete.hands[first + row, start:end]:
                    levels[row, own.hand // LANES] = level
                start = end
        for place, hand in enumerate(leaders):
            _tally_half(levels[: BATCH // 2], hand, wins[place])
            _tally_half(levels[BATCH // 2 :], hand, wins[place])


@inner
def _tally_half(levels: Array, hand: int, wins: Array) -> None:
    """A blocked hand gets the level 0, which beats nothing."""
    first, second, third, fourth = levels[0], levels[1], levels[2], levels[3]
    a, b = np.int16(first[hand] % BLOCKED), np.int16(second[hand] % BLOCKED)
    c, d = np.int16(third[hand] % BLOCKED), np.int16(fourth[hand] % BLOCKED)
    for other in range(len(wins)):
        beaten = np.int16(first[other] < a) + np.int16(second[other] < b)
        wins[other] += beaten + np.int16(third[other] < c) + np.int16(fourth[other] < d)
