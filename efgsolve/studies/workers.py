"""Processes that take small solves side by side, one thread each."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from multiprocessing.connection import wait
from typing import Any

from efgsolve.core.threads import using_threads
from efgsolve.runs.interrupts import Interrupted
from efgsolve.studies.entries import Entry
from efgsolve.studies.task import Attempt, Task

KILLED_SECONDS = 0.05  # after which a job that closed the pipe is known to live

# A worker's own.
_task: Task
_stopping = threading.Event()


def side_by_side(
    task: Task, entries: Sequence[Entry], count: int
) -> Iterator[tuple[Entry, Attempt]]:
    task = replace(task, source=replace(task.source))  # without what it has cached
    context = multiprocessing.get_context("spawn")
    heard, go_on = context.Pipe(duplex=False)  # closing it tells the workers to stop
    pool = ProcessPoolExecutor(count, context, _begin, (task, heard))
    try:
        futures = {pool.submit(_attempt, entry): entry for entry in entries}
        for future in as_completed(futures):
            try:
                yield futures[future], future.result()
            except BrokenProcessPool:  # killed, as for lack of memory; the job tries it alone
                yield futures[future], Attempt()
    finally:
        go_on.close()
        pool.shutdown(cancel_futures=True)


def _begin(task: Task, heard: Any) -> None:
    global _task
    _task = task
    logging.getLogger("efgsolve").setLevel(logging.ERROR)  # the job has given the file's warnings
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # but a run in progress saves its work
    threading.Thread(target=_follow_the_job, args=(heard,), daemon=True).start()


def _follow_the_job(heard: Any) -> None:
    job: Any = multiprocessing.parent_process()
    wait([heard])
    _stopping.set()
    if not wait([job.sentinel], KILLED_SECONDS):
        signal.raise_signal(signal.SIGINT)
        wait([job.sentinel])
    os._exit(1)


def _attempt(entry: Entry) -> Attempt:
    try:
        with using_threads(1):
            return Attempt() if _stopping.is_set() else _task.attempt(entry)
    except Interrupted:
        return Attempt()
