"""Threads for kernels, which release the GIL."""

from __future__ import annotations

import functools
import itertools
import os
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeVar

from efgsolve.errors import InputError
from efgsolve.system.resources import cpu_count

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_chosen: ContextVar[int | None] = ContextVar("threads", default=None)


def thread_count() -> int:
    """The count set by `using_threads`, or else the CPUs that this process may use."""
    return _chosen.get() or cpu_count()


@contextmanager
def using_threads(count: int | None) -> Iterator[None]:
    token = _chosen.set(None if count is None else _checked(count))
    try:
        yield
    finally:
        _chosen.reset(token)


def _checked(count: Any) -> int:
    """As a plain `int`, which is all that BLAS's libraries take."""
    if not (isinstance(count, Real) and float(count) >= 1 and float(count).is_integer()):
        raise InputError(f"the thread count must be a whole number of at least 1, not {count!r}")
    return int(float(count))


class _BlasLimit:
    """BLAS has one thread count for the whole process. The least that is asked for holds."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._wanted: list[int] = []
        self._original: dict[str, int] = {}  # by library

    @contextmanager
    def __call__(self, count: int) -> Iterator[None]:
        try:
            with self._lock:
                self._wanted.append(count)
                self._apply()
            yield
        finally:
            with self._lock:
                self._wanted.remove(count)
                self._apply()

    def _apply(self) -> None:
        for library in _blas_libraries(len(sys.modules)):
            original = self._original.setdefault(library.filepath, library.num_threads)
            library.set_num_threads(min(self._wanted, default=original))
            # Later versions of threadpoolctl ignore all threads but the first to set a count.
            getattr(library, "clear_controlling_thread", lambda: None)()
        if not self._wanted:
            self._original.clear()


blas_threads = _BlasLimit()


@functools.lru_cache(1)
def _blas_libraries(modules: int) -> Any:
    """Slow to find, so found again only after an import that may have loaded another."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas").lib_controllers


def on_threads(work: Callable[[int], object], count: int, needs_all: bool = True) -> None:
    """Run `work(0)` to `work(count - 1)` at once, the first on this thread.

    Unless it `needs_all`, those that have not begun when the first is done are left out.
    """
    others = [_pool(count - 1, os.getpid()).submit(work, thread) for thread in range(1, count)]
    try:
        work(0)
    finally:
        for other in others:
            if needs_all or not other.cancel():
                other.result()


def meanwhile(work: Callable[[], Outcome], count: int) -> Future[Outcome]:
    """Start work on one of the threads that `on_threads` adds to this one. `count` is above 1."""
    return _pool(count - 1, os.getpid()).submit(work)


def thread_map(
    work: Callable[[Item], Outcome], items: Iterable[Item]
) -> Generator[Outcome, None, None]:
    """`map` on all threads. Outcomes come in order, and few are held at a time."""
    count = thread_count()
    if count == 1:
        yield from map(work, items)
        return
    with _new_pool(count) as pool:
        futures = (pool.submit(work, item) for item in items)
        pending = list(itertools.islice(futures, 2 * count))
        while pending:
            yield pending.pop(0).result()
            pending.extend(itertools.islice(futures, 1))


@functools.cache
def _pool(count: int, process: int) -> ThreadPoolExecutor:
    """Keyed by process because threads do not survive a fork."""
    return _new_pool(count)


def _new_pool(count: int) -> ThreadPoolExecutor:
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(count, thread_name_prefix="efgsolve")
