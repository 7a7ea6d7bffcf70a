import os

import pytest

from logicfifo.runtime import Limits, machine

MIB = 1 << 20


@pytest.fixture
def container(tmp_path, monkeypatch):
    def make(membership, files):
        for name, text in {"membership": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(machine, "_MEMBERSHIP", str(tmp_path / "membership"))
    monkeypatch.setattr(machine, "_CGROUPS", str(tmp_path))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    return make


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/", {"memory.max": 200 * MIB}),
        ("0::/a/b", {"a/memory.max": 200 * MIB, "a/b/memory.max": "max"}),
        ("0::/a/b", {"a/memory.max": 400 * MIB, "a/b/memory.high": 200 * MIB}),
        ("4:memory:/docker/1f\n0::/", {"memory/memory.limit_in_bytes": 200 * MIB}),
        ("4:memory:/a:b\n3:cpu:/c", {"memory/a:b/memory.limit_in_bytes": 200 * MIB}),
        ("", {"memory.max": 200 * MIB}),
    ],
)
def test_the_default_memory_is_half_the_tightest_limit(container, membership, files):
    container(membership, files)
    assert Limits.of().memory == 100 * MIB


def test_no_limit_leaves_half_the_machine(container):
    container("0::/", {"memory.max": "max", "memory/memory.limit_in_bytes": 2**63 - 4096})
    whole = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    assert machine.default_memory() == whole // 2


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 8),
        ("0::/", {"cpu.max": "1600000 100000"}, 8),
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("2:cpu,cpuacct:/a", {"cpu/a/cpu.cfs_quota_us": 2000, "cpu/a/cpu.cfs_period_us": 1000}, 2),
        ("2:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 1000}, 8),
    ],
)
def test_cores_respect_affinity_and_quota(container, membership, files, cores):
    container(membership, files)
    assert machine.core_count() == Limits.of(cores=64).cores == cores
