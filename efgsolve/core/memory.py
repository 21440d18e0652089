"""What a job needs of memory, against what this process may take."""

import platform

from efgsolve.core.processes import ALONE, Processes
from efgsolve.errors import InputError
from efgsolve.system.resources import available_bytes

BASE_BYTES = 110_000_000  # the interpreter with its libraries, and kernels from the cache
LOADED_BYTES = 40_000_000  # the part of that in use before anything is built
TRIFLING_BYTES = 2_000_000  # for less, asking the system may take longer than the work


def require_memory(array_bytes: int, job: str, advice: str, processes: Processes = ALONE) -> None:
    if lack := shortage(array_bytes, processes):
        raise InputError(f"{job} {lack}; {advice}")


def shortage(array_bytes: int, processes: Processes = ALONE, held_bytes: int = 0) -> str | None:
    """Both figures, if arrays of this size, spread over the processes, do not fit on some machine.

    `held_bytes` of them are allocated already.
    """
    if array_bytes < TRIFLING_BYTES and processes.count == 1:
        return None
    own_need = BASE_BYTES + array_bytes / processes.count
    own_use = LOADED_BYTES + held_bytes / processes.count
    # Even the need differs between processes, with their threads and caches, and all must decide
    # alike.
    reports = processes.from_each((platform.node(), own_need, own_use, available_bytes()))
    for machine, _, _, available in reports:
        needed = sum(need for name, need, _, _ in reports if name == machine)
        available += sum(use for name, _, use, _ in reports if name == machine)
        if needed > available:
            where = f" on {machine}" if processes.count > 1 else ""
            need, room = bytes_text(needed), bytes_text(available)
            return f"needs about {need} of memory{where}, but {room} is available"
    return None


def bytes_text(count: float) -> str:
    units = ("kB", "MB", "GB", "TB", "PB", "EB")
    power = next((p for p in range(1, len(units)) if count < 999.5 * 1000**p), len(units))
    return f"{count / 1000**power:.3g} {units[power - 1]}"
