"""The cores and the memory that this process may use, in a container or not."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator

_MEMBERSHIP = "/proc/self/cgroup"
_CGROUPS = "/sys/fs/cgroup"


def core_count() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    counts = [len(affinity(0)) if affinity else os.cpu_count() or 1]
    for folder in _control_groups("cpu"):
        share = _numbers(folder, "cpu.max") or (
            _numbers(folder, "cpu.cfs_quota_us") + _numbers(folder, "cpu.cfs_period_us")
        )
        if len(share) == 2 and all(share):
            counts.append(math.ceil(share[0] / share[1]))
    return min(counts)


def default_memory() -> int:
    """Half of what there is, so that a runaway search ends in `unknown` and is not killed."""
    sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for folder in _control_groups("memory"):
        for file in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            sizes += filter(None, _numbers(folder, file))
    return min(sizes) // 2


def _control_groups(controller: str) -> Iterator[str]:
    """This process's group and all above it, in version 2 and in version 1: any may set a limit.

    A container often sees its own group at the top, while its path is still the host's.
    """
    paths = {"": "", controller: ""}  # version 2 names no controller
    for line in _text(_MEMBERSHIP).splitlines():
        names, _, path = line.partition(":")[2].partition(":")
        paths |= {name: path for name in names.split(",") if name in paths}
    for name, path in paths.items():
        parts = [part for part in path.split("/") if part]
        for depth in range(len(parts) + 1):
            yield os.path.join(_CGROUPS, name, *parts[:depth])


def _numbers(folder: str, file: str) -> list[int]:
    """Empty where there is no limit, which is written as `max` or -1."""
    words = _text(os.path.join(folder, file)).split()
    return list(map(int, words)) if all(map(str.isdecimal, words)) else []


def _text(path: str) -> str:
    try:
        with open(path, "rb") as stream:
            return os.fsdecode(stream.read())
    except OSError:
        return ""
