"""One forked process that computes a value and can be paused."""

from __future__ import annotations

import contextlib
import gc
import os
import pickle
import select
import signal
import struct
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, Literal, NoReturn

from logicfifo.runtime.memory import cap, resident_bytes
from logicfifo.runtime.tether import Tether

Message = tuple[Literal["note", "closing", "memo", "crash", "value", "error", "memory"], Any]

# Hold this while native code with global locks, such as clingo, runs in the calling process:
# a child forked by another thread at that moment would inherit those locks, held for ever.
FORK_LOCK = threading.RLock()

_HEADER = struct.Struct("!Q")
_LONGEST_ERROR = 300
_RECURSION_LIMIT = 20_000

_to_parent: int | None = None


def note(text: str) -> None:
    """Say what the running task has covered so far. Does nothing outside a race."""
    tell_parent(("note", text))


def closing() -> None:
    """Say that the running task has its answer, and has only to write it out and check it."""
    tell_parent(("closing", None))


def tell_parent(message: Message) -> None:
    if _to_parent is not None:
        _send(message)


class Child:
    """The outermost children lead process groups, so a signal also reaches a nested race."""

    def __init__(self, work: Callable[[], object], memory: int | None) -> None:
        self._leads_group = _to_parent is None
        self._buffer = bytearray()
        self.ended = False
        with FORK_LOCK:
            self._tether = Tether(self._leads_group)
            self.pipe, write_end = os.pipe()
            self.pid = os.fork()
            if self.pid:
                os.close(write_end)
                self._tether.in_parent()
        if not self.pid:
            os.close(self.pipe)
            _serve(work, write_end, memory, self._tether, self._leads_group)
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
        self._tether.release()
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
        return resident_bytes(self.pid, self._leads_group)

    def _signal(self, number: int) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            (os.killpg if self._leads_group else os.kill)(self.pid, number)


def _serve(
    work: Callable[[], object], pipe: int, memory: int | None, tether: Tether, leads_group: bool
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
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
        if tether.in_child():
            if memory is not None:
                cap(memory)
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
