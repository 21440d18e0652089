"""The ranks of an `mpiexec` job, through mpi4py."""

import os
import sys
import time
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from efgsolve.core.arrays import Array
from efgsolve.core.processes import Message, Processes
from efgsolve.errors import InputError

GRACE_SECONDS = 3.0  # that a failing rank waits to see whether all the others fail with it
AVERAGED_ENTRIES = 2**22  # at a time, as MPI makes copies
# Where launchers say how many tasks they started. An srun may have started an mpiexec.
TASK_COUNTS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


class MpiProcesses(Processes):
    def __init__(self, mpi: Any) -> None:
        self._mpi = mpi
        self._world = mpi.COMM_WORLD.Dup()
        self.index = self._world.rank
        self.count = self._world.size

    def gather(self, array: Array, starts: Sequence[int]) -> None:
        counts = [end - start for start, end in pairwise([*starts, array.size])]
        if self.index:
            self._world.Gatherv(array[starts[self.index] :][: counts[self.index]], None)
        else:
            self._world.Gatherv(self._mpi.IN_PLACE, [array, (counts, starts)])

    def broadcast(self, array: Array) -> None:
        self._world.Bcast(array)

    def average(self, array: Array) -> None:
        for start in range(0, array.size, AVERAGED_ENTRIES):
            piece = array[start : start + AVERAGED_ENTRIES]
            self._world.Allreduce(self._mpi.IN_PLACE, piece)
            piece /= self.count

    def agree(self, message: Message) -> Message:
        return self._world.bcast(message)

    def from_each(self, message: Message) -> list[Message]:
        return list(self._world.allgather(message))

    def collect(self, pieces: Iterator[Array]) -> Iterator[Array]:
        if self.index:
            for piece in pieces:
                self._world.ssend(piece, 0)  # waits, so that pieces cannot pile up
            self._world.ssend(None, 0)
            return
        yield from pieces
        for rank in range(1, self.count):
            while (piece := self._world.recv(source=rank)) is not None:
                yield piece


@contextmanager
def world() -> Iterator[Processes]:
    """All ranks. If one fails alone, it prints its error and ends the job."""
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"--mpi needs the `mpi` extra (mpi4py and an MPI library): {error}"
        ) from None
    processes = MpiProcesses(MPI)
    try:
        _require_every_task(processes)
        yield processes
    except (Exception, KeyboardInterrupt) as error:
        foreseen = isinstance(error, InputError | OSError | MemoryError | KeyboardInterrupt)
        status = getattr(error, "exit_status", 2 if foreseen else 1)
        if not _all_arrive(MPI.COMM_WORLD):
            cause = f"{error}\n" if foreseen else traceback.format_exc()
            print(f"Error on rank {processes.index}: {cause}", end="", file=sys.stderr, flush=True)
            time.sleep(0.2)  # for mpiexec to pass the message on
            MPI.COMM_WORLD.Abort(status)
        if processes.index:
            sys.exit(status)  # the first rank reports it
        raise


def _require_every_task(processes: Processes) -> None:
    """A launcher that does not speak this MPI library's protocol starts lone ranks."""
    variable = next((name for name in TASK_COUNTS if os.environ.get(name, "").isdecimal()), None)
    if variable and (tasks := int(os.environ[variable])) > processes.count:
        raise InputError(
            f"the launcher started {tasks} tasks ({variable}), but MPI has joined only "
            f"{processes.count}; use `srun --mpi=pmi2` (`srun --mpi=list` has the choices), or the "
            "mpiexec of the library that mpi4py uses"
        )


def _all_arrive(world: Any) -> bool:
    arrival, deadline = world.Ibarrier(), time.monotonic() + GRACE_SECONDS
    while not arrival.Test():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.01)
    return True
