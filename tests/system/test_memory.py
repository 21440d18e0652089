import pytest

import efgsolve
from efgsolve.core import memory
from efgsolve.core.processes import Processes
from efgsolve.system.resources import available_bytes
from tests.cli.invoke import invoke

GB = 10**9


def test_without_a_limit_what_the_machine_has_free_is_available(machine):
    machine({"proc/self/cgroup": "0::/", "cgroup/memory.max": "max", "cgroup/memory.current": 5})
    assert available_bytes() == 64 * GB


def test_the_limit_of_a_parent_cgroup_counts_and_its_file_cache_is_free(machine):
    machine(
        {
            "proc/self/cgroup": "0::/job/step",
            "cgroup/job/step/memory.max": "max",
            "cgroup/job/step/memory.current": GB,
            "cgroup/job/memory.max": 8 * GB,
            "cgroup/job/memory.current": 5 * GB,
            "cgroup/job/memory.stat": f"anon {2 * GB}\nactive_file {GB}\ninactive_file {2 * GB}",
        }
    )
    assert available_bytes() == 6 * GB


def test_memory_high_counts_like_the_hard_limit(machine):
    limits = {"cgroup/memory.max": 9 * GB, "cgroup/memory.high": 3 * GB}
    machine({"proc/self/cgroup": "0::/", "cgroup/memory.current": GB, **limits})
    assert available_bytes() == 2 * GB


def test_a_container_with_first_version_cgroups_is_limited_too(machine):
    machine(
        {
            "proc/self/cgroup": "5:cpu:/docker/1f\n4:memory:/docker/1f",
            "cgroup/memory/memory.limit_in_bytes": 4 * GB,
            "cgroup/memory/memory.usage_in_bytes": 2 * GB,
            "cgroup/memory/memory.stat": f"total_inactive_file {GB}",
        }
    )
    assert available_bytes() == 3 * GB


@pytest.mark.parametrize(("machines", "fits"), [("aaaa", False), ("aabb", True)])
def test_ranks_on_one_machine_share_its_memory(machines, fits):
    class FourProcesses(Processes):
        count = 4

        def from_each(self, message):
            return [(name, *message[1:3], 64 * GB) for name in machines]

    assert (memory.shortage(100 * GB, FourProcesses()) is None) == fits


def test_unabstracted_texas_holdem_is_sized_and_refused_with_both_figures(machine, tmp_path):
    game = ("texas-limit", "--set", "abstraction=none")
    info = invoke("info", *game, "--json")
    needed = info.json["memory_bytes"]
    assert "`solve` will refuse" in info.json["refusal"] in info.stderr
    assert needed > 10**13
    refusal = invoke("solve", *game, "-o", tmp_path / "run")
    assert refusal.status == 2
    assert f"needs about {memory.bytes_text(needed)}" in refusal.stderr
    assert "64 GB is available" in refusal.stderr
    assert "abstraction" in refusal.stderr
    assert not (tmp_path / "run").exists()
    with pytest.raises(efgsolve.InputError, match="GB is available"):
        efgsolve.load_strategy(efgsolve.load_game(game[0], game[2]), "uniform")


@pytest.mark.parametrize(
    ("count", "text"), [(999.4e6, "999 MB"), (999.6e6, "1 GB"), (2.5e14, "250 TB")]
)
def test_sizes_are_given_in_the_nearest_unit(count, text):
    assert memory.bytes_text(count) == text
