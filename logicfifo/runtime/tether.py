"""Ends a child process when its parent dies, even if the parent had no chance to clean up."""

from __future__ import annotations

import contextlib
import functools
import os
import signal
import sys
from collections.abc import Callable

_PR_SET_PDEATHSIG = 1
_PR_GET_DUMPABLE = 3
_PR_SET_CHILD_SUBREAPER = 36
# The second `read` returns when the pipe closes, which it does when the parent dies.
_GUARD = 'read target && { read rest; kill -s KILL -- "$target"; }'

_lifelines: set[int] = set()


class Tether:
    """Make it before the fork; then the child calls `in_child`, and the parent `in_parent`.

    Linux kills the child itself. Elsewhere a guard does: a process of its own, since a child that
    is paused, or busy in native code, can watch nothing. A shell is far smaller than a fork.
    """

    def __init__(self, outermost: bool = True) -> None:
        self._parent = os.getpid()
        self._guard: int | None = None
        if _prctl():
            return
        read_end, self._lifeline = os.pipe()
        streams = [
            (os.POSIX_SPAWN_DUP2, read_end, 0),
            (os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0),
            (os.POSIX_SPAWN_DUP2, 1, 2),
        ]
        # An outermost guard leaves the parent's group, which may be killed as a whole.
        group = 0 if outermost else os.getpgrp()
        try:
            self._guard = os.posix_spawn(
                "/bin/sh", ["sh", "-c", _GUARD], {}, file_actions=streams, setpgroup=group
            )
        except OSError:
            os.close(self._lifeline)
            raise
        finally:
            os.close(read_end)

    def in_child(self) -> bool:
        """False if the parent is dead already. A child that leads a group takes that along."""
        if self._guard is not None:
            pid = os.getpid()
            os.write(self._lifeline, b"%d\n" % (-pid if os.getpgrp() == pid else pid))
            os.close(self._lifeline)
        elif prctl := _prctl():
            prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
        return os.getppid() == self._parent

    def in_parent(self) -> None:
        if self._guard is not None:
            _lifelines.add(self._lifeline)

    def release(self) -> None:
        """Once the child is killed. The guard goes first, lest it kill the next owner of the id."""
        if self._guard is not None:
            with contextlib.suppress(ProcessLookupError, ChildProcessError):
                os.kill(self._guard, signal.SIGKILL)
                os.waitpid(self._guard, 0)
            _lifelines.discard(self._lifeline)
            os.close(self._lifeline)
            self._guard = None


def adopt_orphans() -> None:
    """Have killed grandchildren reaped here, in containers whose first process reaps nothing."""
    if prctl := _prctl():
        prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


@functools.cache
def _prctl() -> Callable[..., int] | None:
    if sys.platform != "linux":
        return None
    import ctypes

    prctl: Callable[..., int] | None = getattr(ctypes.CDLL(None), "prctl", None)
    return prctl if prctl and prctl(_PR_GET_DUMPABLE, 0, 0, 0, 0) >= 0 else None


def _drop_lifelines() -> None:
    """A copy in another child would keep the pipe open after the parent's death."""
    while _lifelines:
        os.close(_lifelines.pop())


os.register_at_fork(after_in_child=_drop_lifelines)
