from types import SimpleNamespace

import psutil
import pytest

from efgsolve.system import cgroups, resources


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Writes files of a made-up /proc and /sys/fs/cgroup. The machine has 64 CPUs and GB free."""

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        resources.cpu_quota.cache_clear()

    monkeypatch.setattr(cgroups, "MEMBERSHIP", tmp_path / "proc/self/cgroup")
    monkeypatch.setattr(cgroups, "ROOT", tmp_path / "cgroup")
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=64 * 10**9))
    monkeypatch.setattr(resources, "allowed_cpus", lambda: set(range(64)))
    yield write
    resources.cpu_quota.cache_clear()
