"""Solving time, which leaves out compiling and writing."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

from efgsolve.kernels.compile import compile_seconds


class Clock:
    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        self._started = _now()
        self._paused = 0.0

    @property
    def elapsed(self) -> float:
        """Seconds with the pauses, as a time budget counts them."""
        return _now() - self._started

    @property
    def solving(self) -> float:
        return self.elapsed - self._paused

    @contextmanager
    def paused(self) -> Iterator[None]:
        started = _now()
        yield
        self._paused += _now() - started


def _now() -> float:
    return perf_counter() - compile_seconds()
