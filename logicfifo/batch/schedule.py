"""Hands out jobs, and tells what came of them in the order of the files and their queries."""

from __future__ import annotations

import heapq
import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from logicfifo.batch.jobs import Job, Lost, Question, Read, Reading, Settings, Value, Workers
from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.results import Crash, Report, Result
from logicfifo.verify.saving import folders_for, saved

_READING = -1  # in place of a query's index

# Told how many files are done, what is being worked on, and the latest news of it.
Watcher = Callable[[int, str, str], None]
Files = Sequence[str | InputError]


class Opened(NamedTuple):
    file: str
    model: Model
    warnings: tuple[str, ...]


class Answered(NamedTuple):
    model: Model
    result: Result


class Closed(NamedTuple):
    """Every file ends with one, even a file that was never opened."""

    file: str
    model: Model | None
    results: tuple[Result, ...]
    error: InputError | LimitError | None  # the latter if reading reached a limit

    def to_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"file": self.file, "results": []}
        if self.model:
            fields = Report(self.file, self.results, self.model).to_json()
        if self.error:
            fields["error"] = str(self.error)
            if isinstance(self.error, InputError) and self.error.line:
                fields["line"] = self.error.line
        return fields


Event = Opened | Answered | Closed


@dataclass
class _File:
    name: str
    read: Read | None = None
    error: InputError | LimitError | None = None
    results: dict[int, Result | None] = field(default_factory=dict)  # None: refused as bad input

    @property
    def finished(self) -> bool:
        return len(self.results) == len(self.read.queries) if self.read else bool(self.error)


class Schedule:
    def __init__(
        self, files: Files, settings: Settings, workers: Workers, watcher: Watcher
    ) -> None:
        self.settings, self.workers, self.watcher = settings, workers, watcher
        self.files = {
            index: _File(file) if isinstance(file, str) else _File(file.file or "", error=file)
            for index, file in enumerate(files)
        }
        # A heap of (file, query), so that the output waits as little as it can.
        self.waiting = [(index, _READING) for index, file in self.files.items() if not file.error]
        self.running: dict[int, tuple[int, int, float]] = {}  # ticket: file, query, start
        self.tickets = itertools.count()
        self.done = len(self.files) - len(self.waiting)
        names = [file.name for file in self.files.values()]
        self.folders = folders_for(settings.certify, names) if settings.certify else {}

    def events(self) -> Iterator[Event]:
        """Each comes as soon as all before it have. The caller closes the workers."""
        for index in list(self.files):
            yield from self._events_of(self.files[index])
            del self.files[index]

    def _events_of(self, file: _File) -> Iterator[Event]:
        while not (file.read or file.error):
            self._advance()
        results = []
        if file.read:
            yield Opened(file.name, file.read.model, file.read.warnings)
            for position in range(len(file.read.queries)):
                while position not in file.results:
                    self._advance()
                if result := file.results[position]:
                    result = self._saved(file, result) if self.folders else result
                    results.append(result)
                    yield Answered(file.read.model, result)
        yield Closed(file.name, file.read.model if file.read else None, tuple(results), file.error)

    def _saved(self, file: _File, result: Result) -> Result:
        try:
            return saved(result, self.folders[file.name], file.name)
        except InputError as error:
            file.error = file.error or error
            return replace(result, certificate_text=None, uncertified="it could not be written")

    def _advance(self) -> None:
        while self.waiting and len(self.running) < self.workers.slots:
            index, position = heapq.heappop(self.waiting)
            ticket = next(self.tickets)
            self.running[ticket] = index, position, time.monotonic()
            self.workers.submit(ticket, self._job(self.files[index], position))
        self._tell(min(self.running), "")
        for ticket, value in self.workers.collect(self._tell):
            index, position, start = self.running.pop(ticket)
            if position == _READING:
                self._record_reading(index, value)
            else:
                _record_answer(self.files[index], position, value, time.monotonic() - start)
            self.done += self.files[index].finished

    def _job(self, file: _File, position: int) -> Job:
        if file.read is None:
            return Reading(file.name, self.settings)
        return Question(file.read.model, file.read.queries[position], self.settings)

    def _tell(self, ticket: int, news: str) -> None:
        """Only of the oldest job, which is the one that holds the others up."""
        if ticket == min(self.running):
            index, position, _ = self.running[ticket]
            file = self.files[index]
            doing = file.read.queries[position].name if file.read else "reading"
            self.watcher(self.done, f"{file.name}: {doing}", news)

    def _record_reading(self, index: int, value: Value) -> None:
        file = self.files[index]
        if isinstance(value, Read):
            file.read = value
            for position in range(len(value.queries)):
                heapq.heappush(self.waiting, (index, position))
        elif isinstance(value, Lost):
            file.error = InputError(f"could not be read: {value.cause}", file.name)
        else:
            assert isinstance(value, InputError | LimitError)
            file.error = value


def _record_answer(file: _File, position: int, value: Value, seconds: float) -> None:
    assert file.read and not isinstance(value, Read | LimitError)
    if isinstance(value, InputError):
        file.error = file.error or value
        file.results[position] = None
    elif isinstance(value, Lost):
        file.results[position] = _unknown(file.read.queries[position], value, seconds)
    else:
        file.results[position] = value


def _unknown(query: Query, lost: Lost, seconds: float) -> Result:
    return Result(
        query.name,
        query.ask,
        "unknown",
        method="none",
        seconds=round(seconds, 3),
        covers="no runs",
        expect=query.expect,
        reason=lost.cause,
        crashes=(Crash("check", lost.cause),) if lost.crashed else (),
    )
