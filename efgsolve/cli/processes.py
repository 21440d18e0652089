"""`--mpi`: the processes of a command, and the threads of each."""

from __future__ import annotations

import logging
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from efgsolve.core.threads import thread_count, using_threads
from efgsolve.system.resources import allowed_cpus

if TYPE_CHECKING:
    from efgsolve.core.processes import Processes


@contextmanager
def joined_processes(mpi: bool) -> Iterator[Processes]:
    from efgsolve.core.processes import ALONE

    if not mpi:
        yield ALONE
        return
    from efgsolve.core.mpi import world

    with world() as processes, using_threads(_threads_of_process(processes)):
        if processes.index > 0:
            logging.getLogger("efgsolve").setLevel(logging.ERROR)
        yield processes


def _threads_of_process(processes: Processes) -> int:
    """--threads; else this process's CPUs if no other may use them, and else one."""
    machine, cpus = platform.node(), allowed_cpus()
    sharers = sum(m == machine and bool(c & cpus) for m, c in processes.from_each((machine, cpus)))
    given_by = click.get_current_context().get_parameter_source("threads")
    is_given = given_by is click.core.ParameterSource.COMMANDLINE
    return thread_count() if is_given or sharers == 1 else 1
