"""Processes that take small solves side by side, one thread each.

Each has a pipe of its own and shares no lock, so that none is waited for once it is dead. A worker
whose pipe closes saves its run and ends, also when the job was killed.
"""

import logging
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

from efgsolve.core.threads import using_threads
from efgsolve.runs.interrupts import Interrupted, StopOnce, handling_signals
from efgsolve.studies.entries import Entry
from efgsolve.studies.task import Attempt, Task

GRACE_SECONDS = 5.0  # for a worker to save its run
POLL_SECONDS = 0.2  # Windows delivers no signal to a thread that waits without end
PIPE_ERRORS = (OSError, EOFError, ValueError, pickle.UnpicklingError)
# Until it has work, Ctrl-C is the job's business. The job's modules are also the worker's.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    f"import {__name__} as workers; workers.serve()"
)

Outcome = tuple[Entry, Attempt]


def side_by_side(task: Task, entries: Sequence[Entry], count: int) -> Iterator[Outcome]:
    """An entry whose worker dies, as for lack of memory, gets no outcome."""
    task = replace(task, source=replace(task.source))  # without what it has cached
    left, outcomes = iter(list(entries)), queue.SimpleQueue[Outcome | None]()
    workers: list[subprocess.Popen[bytes]] = []
    try:
        for _ in range(count):
            command, pipe = [sys.executable, "-c", _START, *sys.path], subprocess.PIPE
            workers.append(subprocess.Popen(command, stdin=pipe, stdout=pipe))
            arguments = workers[-1], task, left, outcomes
            threading.Thread(target=_feed, args=arguments, daemon=True).start()
        while count:
            with suppress(queue.Empty):
                if outcome := outcomes.get(timeout=POLL_SECONDS):
                    yield outcome
                count -= outcome is None
    finally:
        _dismiss(workers)


def _feed(worker: Any, task: Task, left: Iterator[Entry], outcomes: Any) -> None:
    """Ends by putting `None`."""
    try:
        with suppress(*PIPE_ERRORS), worker.stdout:
            _send(worker.stdin, task)
            for entry in left:
                _send(worker.stdin, entry)
                outcomes.put((entry, pickle.load(worker.stdout)))
    finally:
        outcomes.put(None)


def _dismiss(workers: Sequence[Any]) -> None:
    deadline = time.monotonic() + GRACE_SECONDS
    for worker in workers:
        with suppress(*PIPE_ERRORS):
            worker.stdin.raw.close()  # a thread that waits to write holds the buffer's lock
    for worker in workers:
        with suppress(subprocess.TimeoutExpired):
            worker.wait(max(deadline - time.monotonic(), 0))
        worker.kill()
        worker.wait()


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def serve() -> None:
    """A worker's life: a task comes first, and then entries, each answered with its attempt."""
    answers, messages = os.fdopen(os.dup(1), "wb"), queue.SimpleQueue[Any]()
    os.dup2(2, 1)  # what a method prints is no answer
    logging.getLogger("efgsolve").setLevel(logging.ERROR)  # the job has given the file's warnings
    with suppress(Interrupted, *PIPE_ERRORS), handling_signals(StopOnce()), using_threads(1):
        threading.Thread(target=_listen, args=(messages,), daemon=True).start()
        task = messages.get()
        while entry := task and messages.get():
            _send(answers, task.attempt(entry))
    os._exit(0)


def _listen(messages: Any) -> None:
    with suppress(*PIPE_ERRORS):
        while True:
            messages.put(pickle.load(sys.stdin.buffer))
    messages.put(None)
    signal.raise_signal(signal.SIGTERM)
    time.sleep(GRACE_SECONDS)
    os._exit(1)
