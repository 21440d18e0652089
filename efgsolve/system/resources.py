"""The CPUs and the memory that this process may use."""

import functools
import math
import os
import sys

from efgsolve.system import cgroups


def allowed_cpus() -> set[int]:
    """The numbers of the CPUs that this process may run on."""
    if hasattr(os, "sched_getaffinity"):  # asked at each pass, and much quicker than psutil
        return set(os.sched_getaffinity(0))
    import psutil

    affinity = getattr(psutil.Process(), "cpu_affinity", None)  # macOS has none
    return set(affinity() if affinity else range(os.cpu_count() or 1))


def cpu_count() -> int:
    """Threads beyond a quota would only take turns, and keep each other waiting."""
    return math.ceil(min(len(allowed_cpus()), cpu_quota()))


@functools.cache
def cpu_quota() -> float:
    return min(cgroups.cpu_quotas(), default=math.inf)


def available_bytes() -> float:
    """How much more this process can allocate without swapping or meeting a limit."""
    import psutil

    limits = [psutil.virtual_memory().available, *cgroups.memory_room()]
    if sys.platform == "linux":  # no other system enforces `ulimit -v`
        process = psutil.Process()
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            limits.append(address_space - process.memory_info().vms)
    return max(min(limits), 0)
