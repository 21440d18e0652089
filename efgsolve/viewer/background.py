"""Slow work that a page starts with one request, and then asks after."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from typing import Any

from efgsolve.core.threads import thread_count, using_threads

Tell = Callable[[float, str], None]  # takes the share that is done, and what is being done

PATIENCE_SECONDS = 0.25  # before a request is answered with the progress instead


class NotReadyError(Exception):
    def __init__(self, share: float, doing: str) -> None:
        super().__init__(doing)
        self.share = share


class _Job:
    def __init__(self, work: Callable[[Tell], Any], threads: int) -> None:
        self.outcome: Future[Any] = Future()
        self.progress = 0.0, "loading"
        threading.Thread(target=self._run, args=(work, threads), daemon=True).start()

    def _run(self, work: Callable[[Tell], Any], threads: int) -> None:
        try:
            with using_threads(threads):
                self.outcome.set_result(work(lambda *progress: setattr(self, "progress", progress)))
        except Exception as error:
            self.outcome.set_exception(error)


class Background:
    """Keeps the latest outcomes. A failure is told once, and the work is tried again next time."""

    def __init__(self, held: int) -> None:
        self._held = held
        self._threads = thread_count()
        self._jobs: OrderedDict[Hashable, _Job] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, work: Callable[[Tell], Any]) -> Any:
        with self._lock:
            job = self._jobs[key] = self._jobs.get(key) or _Job(work, self._threads)
            self._jobs.move_to_end(key)
            if len(self._jobs) > self._held:
                self._jobs.popitem(last=False)
        if not wait([job.outcome], PATIENCE_SECONDS).done:
            raise NotReadyError(*job.progress)
        if job.outcome.exception():
            with self._lock:
                self._jobs.pop(key, None)
        return job.outcome.result()
