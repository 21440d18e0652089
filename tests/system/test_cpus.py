import pytest

import efgsolve


@pytest.mark.parametrize(
    ("files", "threads"),
    [
        ({"cgroup/cpu.max": "max 100000"}, 64),
        ({"cgroup/cpu.max": "200000 100000"}, 2),
        ({"cgroup/job/cpu.max": "800000 100000", "cgroup/cpu.max": "125000 50000"}, 3),
        ({"cgroup/job/cpu.max": "10000 100000"}, 1),
        ({"cgroup/cpu.max": "99900000 100000"}, 64),
        ({"cgroup/cpu/cpu.cfs_quota_us": 400000, "cgroup/cpu/cpu.cfs_period_us": 100000}, 4),
        ({"cgroup/cpu/cpu.cfs_quota_us": -1, "cgroup/cpu/cpu.cfs_period_us": 100000}, 64),
    ],
)
def test_threads_follow_the_tightest_quota(machine, files, threads):
    machine({"proc/self/cgroup": "3:cpu,cpuacct:/docker/1f\n0::/job", **files})
    result = efgsolve.solve(efgsolve.load_game("kuhn"), "cfr+", iterations=1)
    assert result.details["threads"] == threads
