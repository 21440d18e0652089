"""What a job needs of memory, against what this process may take."""

import math
import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from efgsolve.core.ranks import ALONE, Ranks
from efgsolve.errors import InputError

BASE_BYTES = 180_000_000  # the interpreter with its libraries and kernels
LOADED_BYTES = 110_000_000  # the part of that in use before anything is built
PROC = Path("/proc")
CGROUPS = Path("/sys/fs/cgroup")
# The files with the limit and the usage, and the prefix of the keys in memory.stat.
CGROUP_V1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
CGROUP_V2 = ("memory.max", "memory.current", "")


def require_memory(array_bytes: int, job: str, advice: str, ranks: Ranks = ALONE) -> None:
    if lack := shortage(array_bytes, ranks):
        raise InputError(f"{job} {lack}; {advice}")


def shortage(array_bytes: int, ranks: Ranks = ALONE, held_bytes: int = 0) -> str | None:
    """Both figures, if arrays of this size, spread over the ranks, do not fit on some machine.

    `held_bytes` of them are allocated already.
    """
    reports = ranks.everyones((os.uname().nodename, available_bytes()))
    machines = [machine for machine, _ in reports]
    for machine, available in reports:
        neighbours = machines.count(machine)
        needed = neighbours * (BASE_BYTES + array_bytes / ranks.count)
        available += neighbours * (LOADED_BYTES + held_bytes / ranks.count)
        if needed > available:
            where = f" on {machine}" if ranks.count > 1 else ""
            return (
                f"needs about {bytes_text(needed)} of memory{where}, "
                f"but {bytes_text(available)} is available"
            )
    return None


def available_bytes() -> float:
    """How much more this process can allocate without swapping or meeting a limit."""
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    free = 1024 * _numbers(PROC / "meminfo").get("MemAvailable:", physical // 1024)
    return max(min(free, _address_space_left(), *_cgroup_room()), 0)


def bytes_text(count: float) -> str:
    units = ("kB", "MB", "GB", "TB", "PB", "EB")
    power = next((p for p in range(1, len(units)) if count < 999.5 * 1000**p), len(units))
    return f"{count / 1000**power:.3g} {units[power - 1]}"


def _address_space_left() -> float:
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return math.inf
    return limit - 1024 * _numbers(PROC / "self/status").get("VmSize:", 0)


def _cgroup_room() -> Iterator[int]:
    """Room under the limit of this process's control group, and of each one above it."""
    for line in _lines(PROC / "self/cgroup"):
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        limit, usage, prefix = CGROUP_V1 if controllers else CGROUP_V2
        path = Path(group.lstrip("/"))
        for folder in (CGROUPS / controllers / level for level in (path, *path.parents)):
            with suppress(OSError, ValueError):  # no such level in a container, or no limit
                room = int((folder / limit).read_text()) - int((folder / usage).read_text())
                stat = _numbers(folder / "memory.stat")
                yield room + sum(stat.get(f"{prefix}{a}_file", 0) for a in ("active", "inactive"))


def _numbers(path: Path) -> dict[str, int]:
    rows = (line.split() for line in _lines(path))
    return {row[0]: int(row[1]) for row in rows if len(row) > 1 and row[1].isdigit()}


def _lines(path: Path) -> list[str]:
    try:
        return path.read_text(errors="replace").splitlines()
    except OSError:
        return []
