"""What players know of the cards, round by round: the card half of a poker game."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.suits import SuitChange
from efgsolve.poker.exact.kronecker import CardSide
from efgsolve.poker.sight import Sight


class Deal(NamedTuple):
    """A public board, or in an abstraction a texture."""

    parent: int  # among the previous round's
    parent_signals: tuple[Array, Array]  # for each player


class Signals(Sight, Protocol):
    runs_out_all_ins: bool  # whether a showdown can be paid in the last round only
    suit_changes: tuple[SuitChange, ...]  # by which deals are merged
    may_be_refused: str  # why, where only building can tell

    def held_bytes(self) -> int: ...

    def build_bytes(self) -> int: ...

    def terminals_per_block(self) -> int:
        """How many the last round's blocks should hold for the product to be at its fastest."""

    def build(self) -> tuple[list[list[Deal]], CardSide]:
        """Each round's boards; the card side numbers them all in that order."""

    def locate(
        self, player: int, round_: int, board: Sequence[int], hands: Array
    ) -> tuple[int, int, Array]:
        """The round's signals on earlier boards, the count on this one, and each hand's or -1."""

    def signals_on(self, round_: int, boards: Array, hands: Array) -> Array:
        """This and `signal_parents` are those of a `SignalPolicy`, in a game without ranges."""

    def signal_parents(self) -> list[Array] | None: ...

    def matching(
        self, player: int, round_: int, dealt: Sequence[int], hands: Array | None
    ) -> Iterator[tuple[int, int, Array]]:
        """The same on each board that starts with the cards dealt, for these hands or for all."""


# With about this many entries in its terminals' rows, a block stays in a core's cache of 512 KB,
# beside the opponent's and what is fetched for the next. It is the same on all processors, because
# the processes of an MPI job must agree on it.
BLOCK_ENTRIES = 10_000


def cached_terminals(width: float) -> int:
    return max(16, int(BLOCK_ENTRIES / max(width, 1)))
