"""The two kinds of work, and what is asked of whoever does it."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from logicfifo.batch.loading import Loader
from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.results import Result
from logicfifo.model.selection import asking
from logicfifo.runtime.child import one_line
from logicfifo.runtime.limits import Limits
from logicfifo.runtime.machine import core_count, default_memory
from logicfifo.verify.check import check_query

News = Callable[[str], None]


@dataclass(frozen=True)
class Settings:
    queries: tuple[str, ...] = ()  # all of them, if none is named
    timeout: float = 60
    memory: int | None = None
    method: str | None = None
    loader: Loader = field(default_factory=Loader)
    asks: tuple[str, ...] = ()
    certify: str | None = None  # the folder for certificates

    def limits(self, sharers: int) -> Limits:
        """`sharers` jobs at a time divide this machine's cores and its default memory."""
        memory = self.memory or default_memory() // sharers
        return Limits.of(self.timeout, memory, core_count() // sharers)


class Read(NamedTuple):
    model: Model
    queries: tuple[Query, ...]
    warnings: tuple[str, ...]


class Lost(NamedTuple):
    """A job that gave no value."""

    cause: str
    crashed: bool = False  # by a fault of its own, not for lack of memory or of a worker


@dataclass(frozen=True)
class Reading:
    file: str
    settings: Settings

    def run(self, news: News, sharers: int = 1) -> Read | InputError | LimitError:
        warnings: list[str] = []
        limits = self.settings.limits(sharers)
        try:
            model = self.settings.loader.load(self.file, limits, news, warnings.append)
            model, queries = asking(model, self.settings.queries or None, self.settings.asks)
        except InputError as error:
            return error.located(self.file)
        except LimitError as error:
            return error
        return Read(model, tuple(queries), tuple(warnings))


@dataclass(frozen=True)
class Question:
    model: Model
    query: Query
    settings: Settings

    def run(self, news: News, sharers: int = 1) -> Result | InputError:
        limits = self.settings.limits(sharers)
        try:
            result = check_query(self.model, self.query, limits, self.settings.method, news)
            if self.settings.certify is None:
                return result
            from logicfifo.verify.certify import certified

            return certified(self.model, self.query, result, limits, news)
        except InputError as error:
            return error.located(self.model.file)


Job = Reading | Question
Value = Read | Result | InputError | LimitError | Lost


class Workers(Protocol):
    @property
    def slots(self) -> int:
        """How many jobs may be under way at once."""

    def submit(self, ticket: int, job: Job) -> None: ...

    def collect(self, news: Callable[[int, str], None]) -> list[tuple[int, Value]]:
        """Wait a moment for jobs to finish, and pass on what they say meanwhile."""

    def close(self) -> None:
        """Stop whatever is still running."""


class InProcess:
    """One job at a time, with no process of its own."""

    slots = 1

    def __init__(self) -> None:
        self._waiting: list[tuple[int, Job]] = []

    def submit(self, ticket: int, job: Job) -> None:
        self._waiting.append((ticket, job))

    def collect(self, news: Callable[[int, str], None]) -> list[tuple[int, Value]]:
        ticket, job = self._waiting.pop()
        return [(ticket, attempt(job, lambda text: news(ticket, text)))]

    def close(self) -> None:
        self._waiting.clear()


def attempt(job: Job, news: News, sharers: int = 1) -> Value:
    """A fault in one job must not cost the others their results."""
    try:
        return job.run(news, sharers)
    except MemoryError:
        pass  # leaving the handler frees the job's frames
    except Exception as error:
        if os.environ.get("LOGICFIFO_DEBUG"):
            raise
        return Lost(f"an internal error, {one_line(error)}", crashed=True)
    return Lost("the process ran out of memory")
