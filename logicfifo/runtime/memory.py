"""How much memory child processes hold: from /proc, or else from psutil."""

from __future__ import annotations

import contextlib
import os
import resource
import sys
from collections.abc import Iterator

_PROC = "/proc"
_ADDRESS_SPACE_SLACK = 512 << 20  # libraries map far more than they touch
_DATA_SLACK = 32 << 20


def resident_bytes(pid: int, whole_group: bool) -> int:
    """Less what is mapped from files, which all children share, where the system tells."""
    if _pages("self"):
        members = _group(pid, os.listdir(_PROC)) if whole_group else [pid]
        held = sum(pages[1] - pages[2] for member in members if (pages := _pages(member)))
        return held * resource.getpagesize()
    return _by_psutil(pid, whole_group)


def cap(memory: int) -> None:
    """In the child: a backstop for allocation too sudden for the parent's polling to catch."""
    if pages := _pages("self"):
        mapped = pages[0] * resource.getpagesize()
        _lower(resource.RLIMIT_AS, mapped + memory + _ADDRESS_SPACE_SLACK)
    elif sys.platform == "linux" and not _by_psutil(os.getpid(), whole_group=False):
        # On Linux psutil needs /proc too. Nobody can measure this process, so the cap is tight.
        held = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss << 10
        _lower(resource.RLIMIT_DATA, held + memory + _DATA_SLACK)


def _lower(kind: int, size: int) -> None:
    with contextlib.suppress(OSError, ValueError):
        soft, hard = resource.getrlimit(kind)
        if soft == resource.RLIM_INFINITY or size < soft:
            resource.setrlimit(kind, (int(min(size, sys.maxsize)), hard))


def _pages(process: int | str) -> list[int]:
    """Mapped, resident and shared. Empty if the process is gone, or there is no /proc."""
    try:
        with open(f"{_PROC}/{process}/statm", "rb") as statm:
            return list(map(int, statm.read().split()[:3]))
    except (OSError, ValueError):
        return []


def _group(leader: int, processes: list[str]) -> Iterator[int]:
    for pid in map(int, filter(str.isdigit, processes)):
        with contextlib.suppress(OSError):
            if os.getpgid(pid) == leader:
                yield pid


def _by_psutil(pid: int, whole_group: bool) -> int:
    total = 0
    with contextlib.suppress(ImportError, OSError, IndexError):  # as on Linux without /proc
        import psutil

        for member in _group(pid, list(map(str, psutil.pids()))) if whole_group else [pid]:
            with contextlib.suppress(psutil.Error):
                held = psutil.Process(member).memory_info()
                total += held.rss - getattr(held, "shared", 0)
    return total
