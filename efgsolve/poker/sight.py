"""What the players know of the cards, as walks through real boards ask for it."""

from collections.abc import Sequence
from typing import Protocol

from efgsolve.core.arrays import Array
from efgsolve.poker.runouts import Runouts


class Sight(Protocol):
    """With real cards, a texture is a class of boards and a bucket is a class of hands."""

    buckets_rise: bool  # with strength, on a complete board; hands that tie then share one

    def counts(self, player: int) -> list[int]:
        """The signals of each round, found cheaply."""

    def board_counts(self) -> list[int]:
        """The textures of each round."""

    def by_board(self, player: int, round_: int) -> Array:
        """The buckets of each texture."""

    def sort(self, player: int, runouts: Runouts, hands: Array) -> Sequence[tuple[Array, Array]]:
        """By round, each board's texture, and (boards, hands) buckets or -1."""

    def expect_every_board(self) -> None:
        """Get ready to sort boards that have nothing in common."""

    def every_board_bytes(self) -> int:
        """What that holds."""
