"""The scheduler: weighted, growing time slices, until one task has a value."""

from __future__ import annotations

import contextlib
import importlib
import os
import select
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from logicfifo.model.results import Crash
from logicfifo.runtime.child import FORK_LOCK, Child, tell_parent
from logicfifo.runtime.limits import Limits
from logicfifo.runtime.memo import bequeath
from logicfifo.runtime.outcomes import Outcome, Unsettled

T = TypeVar("T")

_MOMENT = 0.08  # until then the first task runs alone
_SHORTEST_SLICE = 0.04
_LONGEST_SLICE = 0.2
_STARVED = "ran out of memory"


@dataclass(frozen=True)
class Task(Generic[T]):
    name: str
    run: Callable[[], T | Unsettled | None]  # all but a T leaves the question to the others
    weight: float | Callable[[], float] = 1.0  # its share of the time; asked for once it has rivals
    imports: tuple[str, ...] = ()  # loaded before forking, so that later tasks need not
    prepare: Callable[[], object] | None = None  # likewise; it must be brief
    delay: float = 0.0  # it waits so long, unless no other task can run
    after: str | None = None  # it waits until the task of this name has ended
    budget: float = float("inf")  # it is dropped once it has run so long
    opens: bool = True  # as the first task, it has a moment alone

    @cached_property
    def share(self) -> float:
        return self.weight() if callable(self.weight) else self.weight


class TaskError(Exception):
    """A task's own fault. Raised only where LOGICFIFO_DEBUG is set; otherwise the task passes."""


def race(
    tasks: Sequence[Task[T]], limits: Limits, progress: Callable[[str], None] | None = None
) -> Outcome[T]:
    """The first value that any task returns. No child process outlives the call.

    `progress` is called after every slice, with the latest note.
    """
    contest = _Race(tasks, limits)
    try:
        contest.run(progress)
        contest.hear_the_rest()
    finally:
        contest.close()
    return contest.outcome


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C and SIGTERM wait until the block ends, so that no child is left half made."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@dataclass(eq=False)
class _Entrant(Generic[T]):
    task: Task[T]
    child: Child | None = None
    used: float = 0.0
    handicap: float = 0.0  # keeps one that had to wait from making up for it
    is_closing: bool = False  # it goes before all others, whatever its share or its budget

    @property
    def served(self) -> float:
        return (self.used + self.handicap) / self.task.share


class _Race(Generic[T]):
    def __init__(self, tasks: Sequence[Task[T]], limits: Limits) -> None:
        self.limits = limits
        self.entrants = [_Entrant(task) for task in tasks]
        self.outcome: Outcome[T] = Outcome()
        self.latest_note = ""

    def run(self, progress: Callable[[str], None] | None) -> None:
        elapsed = 0.0
        while self.entrants and self.outcome.value is None:
            if not self.limits.remaining:
                self.outcome.timed_out = True
                return
            first = self.entrants[0].task
            if elapsed < _MOMENT and first.opens and not (first.after or first.delay):
                chosen, length = self.entrants[:1], _MOMENT - elapsed + 0.001
            else:
                length = min(max(elapsed / 10, _SHORTEST_SLICE), _LONGEST_SLICE)
                by_need = sorted(
                    self._ready(elapsed),
                    key=lambda e: (not e.is_closing, e.served + length / e.task.share),
                )
                chosen = by_need[: self.limits.cores]
            self._switch_to(chosen)
            spent = self._listen(chosen, min(length, self.limits.remaining))
            elapsed += spent
            for entrant in chosen:
                entrant.used += spent
                is_spent = entrant.used > entrant.task.budget and not entrant.is_closing
                if is_spent and entrant in self.entrants:
                    self._retire(entrant)
            if self.outcome.value is None:
                self._enforce_memory()
                if progress:
                    progress(self.latest_note)

    def _ready(self, elapsed: float) -> list[_Entrant[T]]:
        names = {entrant.task.name for entrant in self.entrants}
        free = [entrant for entrant in self.entrants if entrant.task.after not in names]
        ready = [entrant for entrant in free if entrant.task.delay <= elapsed] or free
        served = min(entrant.served for entrant in ready)
        for entrant in self.entrants:
            if entrant not in ready:
                entrant.handicap = served * entrant.task.share
        return ready

    def hear_the_rest(self) -> None:
        """A crash may still lie unread in the pipe of a task that lost, or that is paused."""
        for entrant in self.entrants:
            if entrant.child and entrant.child.has_news():
                self._hear(entrant)

    def close(self) -> None:
        with uninterrupted():
            children = [entrant.child for entrant in self.entrants if entrant.child]
            for child in children:
                child.kill()
            for child in children:
                child.close()

    def _switch_to(self, chosen: list[_Entrant[T]]) -> None:
        for entrant in self.entrants:
            if entrant.child:
                (entrant.child.resume if entrant in chosen else entrant.child.pause)()
        for entrant in chosen:
            if entrant.child is None:
                # The child meets the same fault again, and reports it as its own.
                with FORK_LOCK, contextlib.suppress(Exception):
                    for module in entrant.task.imports:
                        importlib.import_module(module)
                    if entrant.task.prepare:
                        entrant.task.prepare()
                with uninterrupted():
                    entrant.child = Child(entrant.task.run, self.limits.memory)

    def _listen(self, chosen: list[_Entrant[T]], length: float) -> float:
        """Wait out a slice, or until a task ends. Returns the time to charge for it."""
        by_pipe = {entrant.child.pipe: entrant for entrant in chosen if entrant.child}
        poll = select.poll()
        for pipe in by_pipe:
            poll.register(pipe, select.POLLIN)
        start = time.monotonic()
        while (left := start + length - time.monotonic()) > 0:
            for pipe, _ in poll.poll(left * 1000):
                if self._hear(by_pipe[pipe]):
                    self._retire(by_pipe[pipe])
                    return min(length, time.monotonic() - start)
        return length

    def _hear(self, entrant: _Entrant[T]) -> bool:
        """Take in a task's messages. True once it is finished."""
        assert entrant.child
        name, notes = entrant.task.name, self.outcome.notes
        for kind, content in entrant.child.read():
            if kind == "note":
                notes[name] = content
                self.latest_note = f"{name}: {content}"
                continue
            if kind == "closing":
                entrant.is_closing = True
                continue
            if kind == "memo":
                bequeath(*content)
                continue
            if kind == "crash":
                self._record(content)
                continue
            if kind == "value" and isinstance(content, Unsettled):
                notes[name] = content
                for crash in content.crashes:
                    self._record(crash)
            elif kind == "value":
                if self.outcome.value is None:
                    self.outcome.value = content
            elif kind == "memory":
                self._starve(entrant)
            elif os.environ.get("LOGICFIFO_DEBUG"):
                raise TaskError(f"in {name}:\n{content[1]}")
            else:
                notes[name] = f"failed with an internal error, {content[0]}"
                self._record(Crash(name, content[0]))
            return True
        if entrant.child.ended:
            notes[name] = "its process died, perhaps for lack of memory"
            self._record(Crash(name, "its process died"))
        return entrant.child.ended

    def _record(self, crash: Crash) -> None:
        """The race around this one is told at once: this one may never get to finish."""
        if crash not in self.outcome.crashes:
            self.outcome.crashes += (crash,)
            tell_parent(("crash", crash))

    def _retire(self, entrant: _Entrant[T]) -> None:
        assert entrant.child
        with uninterrupted():
            self.entrants.remove(entrant)
            entrant.child.close()

    def _starve(self, entrant: _Entrant[T]) -> None:
        self.outcome.out_of_memory = True
        covered = self.outcome.notes.get(entrant.task.name)
        self.outcome.notes[entrant.task.name] = (
            f"{covered}, then {_STARVED}" if covered else _STARVED
        )

    def _enforce_memory(self) -> None:
        """Give up the largest task, so that the others can go on."""
        if self.limits.memory is None:
            return
        sizes = {e: e.child.resident_bytes() for e in self.entrants if e.child}
        if sum(sizes.values()) > self.limits.memory:
            largest = max(sizes, key=sizes.__getitem__)
            self._starve(largest)
            self._retire(largest)
