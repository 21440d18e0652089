"""SIGINT and SIGTERM, put off until a run has saved its work."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

# Windows sends SIGINT for Ctrl-C and SIGBREAK for Ctrl-Break, and never SIGTERM.
STOP_SIGNALS = [n for n in signal.Signals if n.name in ("SIGINT", "SIGTERM", "SIGBREAK")]
ECHO_SECONDS = 1.0  # `timeout` and `mpiexec` deliver one signal twice


class Interrupted(KeyboardInterrupt):
    """A signal ended the job. `result` is what it had found and written by then, if anything."""

    def __init__(self, number: int, result: Any = None) -> None:
        super().__init__(signal.Signals(number).name)
        self.number = number
        self.exit_status = 128 + number
        self.result = result


class Interrupts:
    """Notes the first signal. A later Ctrl-C does not wait for anything to be saved."""

    def __init__(self) -> None:
        self.received = 0
        self._received_at = 0.0

    def __call__(self, number: int) -> None:
        if not self.received:
            self.received, self._received_at = number, time.monotonic()
        elif number == signal.SIGINT and time.monotonic() > self._received_at + ECHO_SECONDS:
            raise Interrupted(number)


class StopOnce:
    """Raises at the first signal alone, so that its echo does not break into the clearing up."""

    def __init__(self) -> None:
        self.received = 0
        self.raises = True

    def __call__(self, number: int) -> None:
        self.received = self.received or number
        if self.raises:
            self.raises = False
            raise Interrupted(number)


@contextmanager
def handling_signals(handler: Callable[[int], None]) -> Iterator[None]:
    """Does nothing off the main thread, which alone receives signals."""
    numbers = STOP_SIGNALS if threading.current_thread() is threading.main_thread() else ()
    previous = {n: signal.signal(n, lambda number, _: handler(number)) for n in numbers}
    try:
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, signal.SIG_DFL if earlier is None else earlier)
