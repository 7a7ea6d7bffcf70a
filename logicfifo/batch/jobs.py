"""The two kinds of work, and what is asked of whoever does it."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from logicfifo.formats import load
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.results import Result
from logicfifo.model.selection import select_queries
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
    encoding: str | None = None


class Read(NamedTuple):
    model: Model
    queries: tuple[Query, ...]
    warnings: tuple[str, ...]


class Crash(NamedTuple):
    """A job that gave no value."""

    cause: str


@dataclass(frozen=True)
class Reading:
    file: str
    settings: Settings

    def run(self, news: News, sharers: int = 1) -> Read | InputError:
        warnings = _Warnings()
        logging.getLogger("logicfifo").addHandler(warnings)
        try:
            model = load(self.file, encoding=self.settings.encoding)
            queries = tuple(select_queries(model, self.settings.queries or None))
        except InputError as error:
            return error.located(self.file)
        finally:
            logging.getLogger("logicfifo").removeHandler(warnings)
        return Read(model, queries, tuple(warnings.texts))


class _Warnings(logging.Handler):
    """Keeps a reader's warnings, so that they are printed in their file's turn."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.texts: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.texts.append(record.getMessage())


@dataclass(frozen=True)
class Question:
    model: Model
    query: Query
    settings: Settings

    def run(self, news: News, sharers: int = 1) -> Result | InputError:
        """`sharers` jobs at a time divide this machine's cores and its default memory."""
        memory = self.settings.memory or default_memory() // sharers
        limits = Limits.of(self.settings.timeout, memory, min(2, core_count() // sharers))
        try:
            return check_query(self.model, self.query, limits, self.settings.method, news)
        except InputError as error:
            return error.located(self.model.file)


Job = Reading | Question
Value = Read | Result | InputError | Crash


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
        return Crash(f"an internal error, {type(error).__name__}: {error}")
    return Crash("the process ran out of memory")
