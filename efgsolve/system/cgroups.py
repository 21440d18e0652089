"""The limits that a container or a scheduler puts on this process, through Linux's cgroups."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

MEMBERSHIP = Path("/proc/self/cgroup")
ROOT = Path("/sys/fs/cgroup")

# A limit, the usage that it caps, and the prefix of the keys in memory.stat.
MEMORY_FILES = (
    ("memory.max", "memory.current", ""),
    ("memory.high", "memory.current", ""),  # above it a job is not killed, but crawls
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),  # version 1
)
# The files that give a quota and its period, in version 2 and in version 1.
CPU_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))

NO_SUCH_LIMIT = (OSError, ValueError)  # the file is missing, or says `max`


def memory_room() -> Iterator[int]:
    """The bytes left under each limit. Cached files count as room, as the system drops them."""
    for group in _groups("memory"):
        for limit, usage, prefix in MEMORY_FILES:
            with suppress(*NO_SUCH_LIMIT):
                room = int(_text(group / limit)) - int(_text(group / usage))
                stat = dict(map(str.split, _text(group / "memory.stat").splitlines()))
                cached = (stat.get(f"{prefix}{age}_file", 0) for age in ("active", "inactive"))
                yield room + sum(map(int, cached))


def cpu_quotas() -> Iterator[float]:
    """The CPUs' worth of time that each quota allows."""
    for group in _groups("cpu"):
        for files in CPU_FILES:
            with suppress(*NO_SUCH_LIMIT):
                quota, period = map(int, " ".join(_text(group / name) for name in files).split())
                if quota > 0:
                    yield quota / period


def _groups(controller: str) -> Iterator[Path]:
    """This process's group and each one above it. A container sees only some of them."""
    for line in _text(MEMBERSHIP).splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            path = Path(group.lstrip("/"))
            mount = ROOT / controller if controllers else ROOT
            yield from (mount / level for level in (path, *path.parents))


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
