"""Linear programs by HiGHS, in a way that can be given up at any moment.

HiGHS takes no notice of signals. So all but quick programs go to a process that can be killed.
"""

import importlib
import pickle
import subprocess
import sys
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

from efgsolve.errors import CutShortError, InputError

QUICK_NONZEROS = 200_000  # in larger programs HiGHS may be slow to look at its time limit
QUICK_SECONDS = 0.5  # about what it takes to start the process
POLL_SECONDS = 0.02
OUT_OF_TIME = 1  # a status of `linprog`


class Highs:
    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self._should_stop = should_stop
        self._worker: subprocess.Popen[bytes] | None = None
        # Imported here, to count as set-up and not as solving.
        self._linprog = importlib.import_module("scipy.optimize").linprog

    def solve(self, options: dict[str, Any], **program: Any) -> Any:
        """The result of `scipy.optimize.linprog`, or `CutShortError` once the run should stop."""
        if not self._worker and program["A_ub"].nnz + program["A_eq"].nnz <= QUICK_NONZEROS:
            outcome = self._linprog(**program, options=options | {"time_limit": QUICK_SECONDS})
            if outcome.status != OUT_OF_TIME:
                return outcome
        return self._solve_in_worker(program | {"options": options})

    def _solve_in_worker(self, program: dict[str, Any]) -> Any:
        worker = self._worker or self._start_worker()
        with ThreadPoolExecutor(1) as messenger:
            reply = messenger.submit(_ask, worker, program)
            try:
                while not (wait([reply], POLL_SECONDS).done or self._should_stop()):
                    pass
            finally:
                if not reply.done():
                    worker.kill()
        if reply.exception() is None:
            return reply.result()
        self._worker = None
        if self._should_stop():  # a scheduler may have sent its signal to the worker too
            raise CutShortError
        raise InputError("the process that runs HiGHS died; it may have run out of memory")

    def _start_worker(self) -> subprocess.Popen[bytes]:
        script = Path(__file__).with_name("highs_worker.py")
        command = [sys.executable, "-P", str(script), *sys.path]
        pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
        self._worker = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=nowhere)
        weakref.finalize(self, _dismiss, self._worker)
        return self._worker


def _ask(worker: Any, program: dict[str, Any]) -> Any:
    pickle.dump(program, worker.stdin)
    worker.stdin.flush()
    return pickle.load(worker.stdout)


def _dismiss(worker: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), worker:  # closes the pipes, and waits
        worker.kill()
