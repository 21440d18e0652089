"""Poker hand strength from bit masks, with no tables.

A set of cards has bit `16 * suit + rank` for each card, so sets are joined by `|`. A strength packs
the category, the ranks that make it and the kickers, each as bits, so that higher always wins.
"""

from efgsolve.kernels.compile import inner
from efgsolve.kernels.simd.processor import leading_zeros

STANDARD, THREE_CARD, SHORT_DECK, SHORT_DECK_TRIPS = range(4)
HIGH_CARD, PAIR, TWO_PAIR, TRIPS, STRAIGHT, FLUSH, FULL_HOUSE, QUADS, STRAIGHT_FLUSH = range(9)
CATEGORY_SHIFT = 26

_ALL_RANKS = 0x1FFF
_ACE = 12
_SIX = 4


@inner
def strength(cards: int, ranking: int) -> int:
    """The strength of the best hand among any number of cards. It fits in 31 bits."""
    if ranking == THREE_CARD:
        return _best_three(cards)
    return _best_five(cards, ranking >= SHORT_DECK, ranking == SHORT_DECK_TRIPS)


@inner
def cards_in_suit(cards: int, suit: int) -> int:
    ranks, count = cards >> (16 * suit) & _ALL_RANKS, 0
    while ranks:
        ranks, count = ranks & (ranks - 1), count + 1
    return count


@inner
def _best_five(cards: int, short_deck: bool, trips_first: bool) -> int:
    """Where two categories change places, each is packed under the other's number."""
    ranks, pairs, trips, quads = _repeats(cards)
    lowest_rank = _SIX if short_deck else 0
    flush, straight_flush = _best_suited(cards, 5, lowest_rank)
    if straight_flush:
        return _pack(STRAIGHT_FLUSH, straight_flush, 0)
    if quads:
        return _with_kickers(QUADS, _highest(quads), ranks, 1)
    full_house = trips != 0 and pairs != _highest(trips)
    if flush and (short_deck or not full_house):
        return _pack(FULL_HOUSE if short_deck else FLUSH, flush, 0)
    if full_house:
        return _with_kickers(FLUSH if short_deck else FULL_HOUSE, _highest(trips), pairs, 1)
    straight = _best_straight(ranks, 5, lowest_rank)
    if trips and (trips_first or not straight):
        return _with_kickers(STRAIGHT if trips_first else TRIPS, trips, ranks, 2)
    if straight:
        return _pack(TRIPS if trips_first else STRAIGHT, straight, 0)
    if pairs & (pairs - 1):
        return _with_kickers(TWO_PAIR, _top(pairs, 2), ranks, 1)
    if pairs:
        return _with_kickers(PAIR, pairs, ranks, 3)
    return _pack(HIGH_CARD, 0, _top(ranks, 5))


@inner
def _best_three(cards: int) -> int:
    ranks, pairs, trips, _ = _repeats(cards)
    flush, straight_flush = _best_suited(cards, 3, 0)
    straight = _best_straight(ranks, 3, 0)
    if straight_flush:
        return _pack(5, straight_flush, 0)
    if trips:
        return _pack(4, _highest(trips), 0)
    if straight:
        return _pack(3, straight, 0)
    if flush:
        return _pack(2, flush, 0)
    if pairs:
        return _with_kickers(PAIR, _highest(pairs), ranks, 1)
    return _pack(HIGH_CARD, 0, _top(ranks, 3))


@inner
def _repeats(cards: int) -> tuple[int, int, int, int]:
    """The ranks held at least once, twice, three times and four times."""
    once = twice = thrice = four_times = 0
    for suit in range(4):
        ranks = cards >> (16 * suit) & _ALL_RANKS
        four_times |= thrice & ranks
        thrice |= twice & ranks
        twice |= once & ranks
        once |= ranks
    return once, twice, thrice, four_times


@inner
def _best_suited(cards: int, length: int, lowest_rank: int) -> tuple[int, int]:
    """The best flush and the best straight flush, each 0 if there is none."""
    flush = straight_flush = 0
    for suit in range(4):
        ranks = cards >> (16 * suit) & _ALL_RANKS
        spare = ranks
        for _ in range(length - 1):
            spare &= spare - 1
        if spare:
            flush = max(flush, _top(ranks, length))
            straight_flush = max(straight_flush, _best_straight(ranks, length, lowest_rank))
    return flush, straight_flush


@inner
def _best_straight(ranks: int, length: int, lowest_rank: int) -> int:
    """A bit that grows with the best straight, or 0. The ace also plays below `lowest_rank`."""
    starts = ranks << 1 | (ranks >> _ACE) << lowest_rank
    for _ in range(length - 1):
        starts &= starts >> 1
    return _highest(starts)


@inner
def _with_kickers(category: int, made: int, ranks: int, kickers: int) -> int:
    return _pack(category, made, _top(ranks & ~made, kickers))


@inner
def _pack(category: int, made: int, kickers: int) -> int:
    return category << CATEGORY_SHIFT | made << 13 | kickers


@inner
def _top(ranks: int, count: int) -> int:
    kept = 0
    for _ in range(count):
        kept |= _highest(ranks & ~kept)
    return kept


@inner
def _highest(bits: int) -> int:
    return bits & (1 << (63 - leading_zeros(bits | 1)))
