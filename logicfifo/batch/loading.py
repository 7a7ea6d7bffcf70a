"""How every command reads its model: under the limits, and where Ctrl-C can stop it."""

from __future__ import annotations

import contextlib
import logging
import os
import signal
import stat
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from types import FrameType
from typing import Generic, TypeVar

from logicfifo.formats import load
from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.machines import Model
from logicfifo.model.selection import with_capacity
from logicfifo.runtime import Limits
from logicfifo.runtime.isolation import isolated

T = TypeVar("T")
Listener = Callable[[str], None]

_SMALL = 32 << 10  # bytes
_MOMENT = 0.25  # seconds of CPU time, which a busy machine does not use up

_LOG = logging.getLogger("logicfifo")


@dataclass(frozen=True)
class Loader:
    """All that the command line says about how a file becomes a model."""

    encoding: str | None = None
    constants: tuple[tuple[str, int], ...] = ()
    capacity: int | None = None

    def load(
        self, file: str, limits: Limits, progress: Listener, warn: Listener = _LOG.warning
    ) -> Model:
        read = partial(load, file, self.encoding, dict(self.constants))
        return with_capacity(read_within(file, read, limits, progress, warn), self.capacity)


def read_within(
    file: str,
    read: Callable[[], T],
    limits: Limits,
    progress: Listener,
    warn: Listener = _LOG.warning,
) -> T:
    """The value or the InputError of `read`, or else a LimitError. `read` may be run twice.

    A small file first gets a moment in this process, which spares most runs a fork.
    """
    reading = None
    if _worth_a_try(file) and threading.current_thread() is threading.main_thread():
        with contextlib.suppress(_TooSlow, MemoryError):
            reading = _attempt(partial(_briefly, read))
    if reading is None:
        try:
            reading = isolated("reading", partial(_attempt, read), limits, progress)
        except LimitError as error:
            raise LimitError(f"{file}: {error}") from None
    for warning in reading.warnings:
        warn(warning)
    if isinstance(reading.value, InputError):
        raise reading.value.located(file)
    return reading.value


@dataclass(frozen=True)
class _Reading(Generic[T]):
    value: T | InputError
    warnings: list[str]


def _attempt(read: Callable[[], T]) -> _Reading[T]:
    """Warnings are kept back, so that they are printed once, and in their file's turn."""
    warnings: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        warnings.append(record.getMessage())
        return False

    try:
        _LOG.addFilter(keep)
        return _Reading(read(), warnings)
    except InputError as error:
        return _Reading(error, warnings)
    finally:
        _LOG.removeFilter(keep)


def _worth_a_try(file: str) -> bool:
    """Not a pipe, which may stall and cannot be read twice. But a child may not read a terminal."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return True  # the reader will say why
    regular = stat.S_ISREG(status.st_mode)
    return status.st_size <= _SMALL if regular else stat.S_ISCHR(status.st_mode)


class _TooSlow(BaseException):
    """Passes through a reader's own handlers."""


def _briefly(read: Callable[[], T]) -> T:
    """Raises _TooSlow after a moment: a few lines may expand to very many."""

    def run() -> T:
        return read()

    def interrupt(_number: int, frame: FrameType | None) -> None:
        # Never during an import, which would leave a library half loaded.
        while frame and "importlib._bootstrap" not in frame.f_code.co_filename:
            if frame.f_code is run.__code__:
                raise _TooSlow
            frame = frame.f_back

    before = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, _MOMENT, _MOMENT / 10)
        return run()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
