"""One forked process that computes a value and can be paused."""

from __future__ import annotations

import contextlib
import gc
import os
import pickle
import resource
import select
import signal
import struct
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, Literal, NoReturn

Message = tuple[Literal["note", "memo", "crash", "value", "error", "memory"], Any]

# Hold this while native code with global locks, such as clingo, runs in the calling process:
# a child forked by another thread at that moment would inherit those locks, held for ever.
FORK_LOCK = threading.RLock()

_HEADER = struct.Struct("!Q")
_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_LONGEST_ERROR = 300
_RECURSION_LIMIT = 20_000
_ADDRESS_SPACE_SLACK = 512 << 20  # libraries map far more than they touch

_to_parent: int | None = None


def note(text: str) -> None:
    """Say what the running task has covered so far. Does nothing outside a race."""
    tell_parent(("note", text))


def tell_parent(message: Message) -> None:
    if _to_parent is not None:
        _send(message)


def adopt_orphans() -> None:
    """Have killed grandchildren reaped here, in containers whose first process reaps nothing."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)


class Child:
    """The outermost children lead process groups, so a signal also reaches a nested race."""

    def __init__(self, work: Callable[[], object], memory: int | None) -> None:
        self._leads_group = _to_parent is None
        self._buffer = bytearray()
        self.ended = False
        parent = os.getpid()
        _prctl(None, 0)
        with FORK_LOCK:
            self.pipe, write_end = os.pipe()
            self.pid = os.fork()
            if self.pid:
                os.close(write_end)
        if not self.pid:
            os.close(self.pipe)
            _serve(work, write_end, memory, parent, self._leads_group)
        if self._leads_group:
            with contextlib.suppress(OSError):
                os.setpgid(self.pid, self.pid)

    def pause(self) -> None:
        self._signal(signal.SIGSTOP)

    def resume(self) -> None:
        self._signal(signal.SIGCONT)

    def kill(self) -> None:
        self._signal(signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        os.close(self.pipe)
        with contextlib.suppress(ChildProcessError):
            os.waitpid(self.pid, 0)
            while self._leads_group:
                os.waitpid(-self.pid, 0)

    def has_news(self) -> bool:
        poll = select.poll()
        poll.register(self.pipe, select.POLLIN)
        return bool(poll.poll(0))

    def read(self) -> Iterator[Message]:
        """The messages completed by what is waiting in the pipe."""
        chunk = os.read(self.pipe, 1 << 20)
        self.ended = not chunk
        self._buffer += chunk
        while len(self._buffer) >= _HEADER.size:
            end = _HEADER.size + _HEADER.unpack_from(self._buffer)[0]
            if len(self._buffer) < end:
                return
            message = pickle.loads(self._buffer[_HEADER.size : end])
            del self._buffer[:end]
            yield message

    def resident_bytes(self) -> int:
        return sum(map(_resident_bytes, _group(self.pid) if self._leads_group else [self.pid]))

    def _signal(self, number: int) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            (os.killpg if self._leads_group else os.kill)(self.pid, number)


def _serve(
    work: Callable[[], object], pipe: int, memory: int | None, parent: int, leads_group: bool
) -> NoReturn:
    global _to_parent
    try:
        if _to_parent is not None:
            os.close(_to_parent)
        _to_parent = pipe
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if leads_group:
            os.setpgid(0, 0)
        _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
        if os.getppid() == parent:
            _cap_address_space(memory)
            sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
            # Searches allocate millions of acyclic objects; frequent collection only costs time.
            gc.freeze()
            gc.set_threshold(100_000, 50, 100)
            _send(_attempt(work))
    finally:
        os._exit(0)


def _attempt(work: Callable[[], object]) -> Message:
    try:
        return "value", work()
    except MemoryError:
        pass  # leaving the handler frees the task's frames
    except Exception as error:
        if "bad_alloc" not in str(error) and "out of memory" not in str(error):
            import traceback

            return "error", (one_line(error), traceback.format_exc())
    return "memory", None


def one_line(error: BaseException) -> str:
    text = " ".join(str(error).split())
    if len(text) > _LONGEST_ERROR:
        text = f"{text[:_LONGEST_ERROR]}..."
    return f"{type(error).__name__}: {text}" if text else type(error).__name__


def _send(message: Message) -> None:
    assert _to_parent is not None
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    view = memoryview(_HEADER.pack(len(data)) + data)
    while view:
        view = view[os.write(_to_parent, view) :]


_libc: Any = None


def _prctl(option: int | None, value: int) -> None:
    """With no option, only load the C library, so that each child need not."""
    global _libc
    if sys.platform != "linux":
        return
    if _libc is None:
        import ctypes

        _libc = ctypes.CDLL(None)
    if option is not None:
        _libc.prctl(option, int(value), 0, 0, 0)


def _cap_address_space(memory: int | None) -> None:
    """A backstop for allocation too sudden for the parent's polling to catch."""
    if memory is None:
        return
    with contextlib.suppress(OSError, ValueError):
        with open("/proc/self/statm") as statm:
            mapped = int(statm.read().split()[0]) * resource.getpagesize()
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        cap = int(min(mapped + memory + _ADDRESS_SPACE_SLACK, sys.maxsize))
        if soft == resource.RLIM_INFINITY or cap < soft:
            resource.setrlimit(resource.RLIMIT_AS, (cap, hard))


def _group(leader: int) -> Iterator[int]:
    with contextlib.suppress(OSError):
        for pid in map(int, filter(str.isdigit, os.listdir("/proc"))):
            with contextlib.suppress(OSError):
                if os.getpgid(pid) == leader:
                    yield pid


def _resident_bytes(pid: int) -> int:
    """Less what is mapped from files, which all children share. 0 where there is no /proc."""
    try:
        with open(f"/proc/{pid}/statm") as statm:
            resident, shared = map(int, statm.read().split()[1:3])
        return (resident - shared) * resource.getpagesize()
    except (OSError, ValueError, IndexError):
        return 0
