"""The processes that share one solve. The base class is a process on its own."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from efgsolve.core.arrays import Array

Message = TypeVar("Message")


class Ranks:
    """Every method is collective: all ranks call it, in the same order.

    Ranks on unlike processors round differently. So nothing that steers a run, or that all ranks
    build on, may be worked out by each for itself: the first rank's outcome counts.
    """

    index = 0
    count = 1

    def gather(self, array: Array, starts: Sequence[int]) -> None:
        """Each rank has filled the array from its own start to the next; the first gets it all."""

    def broadcast(self, array: Array) -> None:
        """Overwrite the array with the first rank's."""

    def agree(self, message: Message) -> Message:
        """The first rank's message."""
        return message

    def everyones(self, message: Message) -> list[Message]:
        """Each rank's message, in rank order."""
        return [message]

    def collect(self, pieces: Iterator[Array]) -> Iterator[Array]:
        """On the first rank, each rank's pieces in turn; on the others, nothing."""
        return pieces


ALONE = Ranks()
