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

from efgsolve.core.threads import using_threads
from efgsolve.runs.interrupts import Interrupted
from efgsolve.studies.entries import Entry
from efgsolve.studies.task import Outcome, Task

_task: Task  # a worker's


def side_by_side(
    task: Task, entries: Sequence[Entry], count: int
) -> Iterator[tuple[Entry, Outcome]]:
    task = replace(task, source=replace(task.source))  # without what it has cached
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _begin, (task,))
    try:
        futures = {pool.submit(_attempt, entry): entry for entry in entries}
        for future in as_completed(futures):
            try:
                yield futures[future], future.result()
            except BrokenProcessPool:  # killed, as for lack of memory; the job tries it alone
                yield futures[future], Outcome()
    finally:
        pool.shutdown(cancel_futures=True)


def _begin(task: Task) -> None:
    global _task
    _task = task
    logging.getLogger("efgsolve").setLevel(logging.ERROR)  # the job has given the file's warnings
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # but a run in progress saves its work
    threading.Thread(target=_end_with_the_job, daemon=True).start()


def _end_with_the_job() -> None:
    if job := multiprocessing.parent_process():
        wait([job.sentinel])
        os._exit(1)


def _attempt(entry: Entry) -> Outcome:
    try:
        with using_threads(1):
            return _task.attempt(entry)
    except Interrupted:
        return Outcome()
