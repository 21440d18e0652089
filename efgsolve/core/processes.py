"""The processes that share one solve, which MPI calls ranks. The base class is one on its own."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError

Message = TypeVar("Message")


class Processes:
    """Every method is collective: all processes call it, in the same order.

    Unlike processors round differently. So nothing that steers a run, or that all processes
    build on, may be worked out by each for itself: the first process's outcome counts.
    """

    index = 0
    count = 1

    def gather(self, array: Array, starts: Sequence[int]) -> None:
        """Each process has filled the array from its own start to the next; the first gets all."""

    def broadcast(self, array: Array) -> None:
        """Overwrite the array with the first process's."""

    def average(self, array: Array) -> None:
        """Overwrite the array with the mean of all processes'."""

    def agree(self, message: Message) -> Message:
        """The first process's message."""
        return message

    def from_each(self, message: Message) -> list[Message]:
        """Each process's message, in order."""
        return [message]

    def on_first(self, action: Callable[[], Message]) -> Message:
        """The first process alone acts. Every process gets the outcome, or the refusal."""
        try:
            outcome: Any = action() if self.index == 0 else None
        except InputError as refusal:
            outcome = refusal
        outcome = self.agree(outcome)
        if isinstance(outcome, InputError):
            raise outcome
        return outcome

    def collect(self, pieces: Iterator[Array]) -> Iterator[Array]:
        """On the first process, each process's pieces in turn; on the others, nothing."""
        return pieces


ALONE = Processes()
