"""Ranges as arrays and as JSON. The spots of a batch take theirs from those of the whole ranges.

For a river, making them anew would cost a tenth as much as solving it.
"""

import functools
from collections.abc import Collection, Sequence
from itertools import chain, compress
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.rules.model import Range


class RangeArrays(NamedTuple):
    cards: Array  # (hands, hole cards)
    weights: Array


def arrays_of(ranges: Sequence[Range]) -> list[RangeArrays]:
    return ranges.arrays if isinstance(ranges, BoardRanges) else list(map(_arrays, ranges))


class WholeRanges:
    """Both players' ranges before any board."""

    def __init__(self, ranges: Sequence[Range]) -> None:
        self.ranges, self.arrays = ranges, arrays_of(ranges)

    @functools.cached_property
    def texts(self) -> list[list[str]]:
        return [[f"[{list(hand)}, {weight}]" for hand, weight in held] for held in self.ranges]

    def clear_of(self, board: Collection[int]) -> "BoardRanges":
        is_live = np.ones(52, bool)
        is_live[list(board)] = False
        kept = [is_live[own.cards[:, 0]] & is_live[own.cards[:, -1]] for own in self.arrays]
        flags = [own.tolist() for own in kept]
        ranges = BoardRanges(map(tuple, map(compress, self.ranges, flags)))
        ranges.whole, ranges.flags = self, flags
        ranges.arrays = [
            RangeArrays(own.cards.compress(live, axis=0), own.weights[live])
            for own, live in zip(self.arrays, kept, strict=True)
        ]
        return ranges


class BoardRanges(tuple[Range, Range]):
    """What a board leaves of `whole`."""

    whole: WholeRanges
    flags: list[list[bool]]  # by player, whether each hand is left
    arrays: list[RangeArrays]

    @property
    def json_text(self) -> str:
        first, second = map(", ".join, map(compress, self.whole.texts, self.flags))
        return f"[[{first}], [{second}]]"


def _arrays(held: Range) -> RangeArrays:
    hands, weights = (map(itemgetter(part), held) for part in (0, 1))
    cards = np.frombuffer(bytes(chain.from_iterable(hands)), np.uint8)
    return RangeArrays(cards.reshape(len(held), -1), np.fromiter(weights, float, len(held)))
