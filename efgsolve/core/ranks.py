"""The processes that share one solve. The base class is a process on its own."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from efgsolve.core.arrays import Array

Message = TypeVar("Message")


class Ranks:
    """Every method is collective: all ranks call it, in the same order."""

    index = 0
    count = 1

    def exchange(self, array: Array, starts: Sequence[int]) -> None:
        """Each rank has filled the array from its own start to the next; now all get it whole."""

    def everyones(self, message: Message) -> list[Message]:
        """Each rank's message, in rank order."""
        return [message]

    def collect(self, pieces: Iterator[Array]) -> Iterator[Array]:
        """On the first rank, each rank's pieces in turn; on the others, nothing."""
        return pieces


ALONE = Ranks()
