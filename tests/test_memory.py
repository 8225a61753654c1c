"""The limits on memory and cores are found, wherever the system keeps them."""

from math import inf

import pytest

from hmmtag.support import cgroups, memory

GB = 2**30


@pytest.fixture
def system(tmp_path, monkeypatch):
    """Stand a folder in for /proc and /sys/fs/cgroup, and return a function that fills it."""
    monkeypatch.setattr(cgroups, "PROC", tmp_path / "proc")
    monkeypatch.setattr(cgroups, "_CGROUPS", tmp_path / "groups")
    monkeypatch.setattr(memory, "_physical_memory", lambda: inf)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return write


def test_the_limit_of_an_enclosing_cgroup(system):
    system(
        {
            "proc/self/status": "Name:\tpython\nVmRSS:\t  524288 kB",
            "proc/self/cgroup": "0::/jobs/17",
            "groups/jobs/17/memory.max": "max",
            "groups/jobs/memory.max": 2 * GB,
        }
    )
    assert memory.available() == 1.5 * GB
    assert memory.shortfall(GB) is None
    assert "3.0 GB of memory, and this process may take 1.5 GB" in memory.shortfall(3 * GB)


def test_the_first_version_of_cgroups_inside_a_container(system):
    groups = "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc"
    system({"proc/self/cgroup": groups, "groups/memory/memory.limit_in_bytes": GB})
    assert memory.available() == GB


def test_a_limit_on_the_address_space(system, monkeypatch):
    resource = pytest.importorskip("resource")
    limits = {resource.RLIMIT_AS: 2 * GB, resource.RLIMIT_DATA: resource.RLIM_INFINITY}
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (limits[kind], limits[kind]))
    system({"proc/self/status": "VmSize:\t 1048576 kB"})
    assert memory.available() == GB


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"proc/self/cgroup": "0::/job", "groups/job/cpu.max": "150000 100000"}, 2),
        ({"proc/self/cgroup": "0::/job", "groups/job/cpu.max": "max 100000"}, inf),
        (
            {
                "proc/self/cgroup": "3:cpu,cpuacct:/job/step",
                "groups/cpu/job/cpu.cfs_quota_us": "300000",
                "groups/cpu/job/cpu.cfs_period_us": "100000",
                "groups/cpu/job/step/cpu.cfs_quota_us": "-1",
                "groups/cpu/job/step/cpu.cfs_period_us": "100000",
            },
            3,
        ),
    ],
)
def test_the_cores_that_a_cgroup_gives_time_for(system, files, cores):
    system(files)
    assert cgroups.core_limit() == cores
