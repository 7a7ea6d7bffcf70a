"""Computations that take turns inside one process.

One method may put questions to others, any of which may never answer, and races do not nest
that deep. So each is a generator that yields wherever it can be set aside, and returns its result.
"""

from __future__ import annotations

import time
from collections.abc import Generator, Sequence
from typing import TypeVar

from logicfifo.vass.smt import Solver

T = TypeVar("T")
Job = Generator[None, None, T]

_TURN = 0.02
_FIRST_PATIENCE = 0.5


def finish(job: Job[T]) -> T:
    while True:
        try:
            next(job)
        except StopIteration as end:
            result: T = end.value
            return result


def first(head_start: float = 0.0, /, **rivals: Job[T | None] | None) -> Job[T | None]:
    """Share the time equally, until one of the rivals returns a value. None does not take part.

    The first has `head_start` seconds to itself. The tests read the names at each call, and run
    every rival alone.
    """
    used = dict.fromkeys(filter(None, rivals.values()), 0.0)
    used[next(iter(used))] = -head_start
    while used:
        job = min(used, key=used.__getitem__)
        start = time.process_time()
        try:
            while time.process_time() < start + _TURN:
                next(job)
        except StopIteration as end:
            result: T | None = end.value
            if result is not None:
                return result
            del used[job]
        else:
            used[job] += time.process_time() - start
        yield
    return None


def within(seconds: float, job: Job[T]) -> Job[T | None]:
    """The job's result, unless it needs more processor time than this."""
    while seconds > 0:
        start = time.process_time()
        try:
            next(job)
        except StopIteration as end:
            result: T = end.value
            return result
        seconds -= time.process_time() - start
        yield
    return None


def satisfiable(solver: Solver, assuming: Sequence[str] = ()) -> Job[bool]:
    """A check that is interrupted now and then, so that other jobs get their turn."""
    seconds = _FIRST_PATIENCE
    yield
    while (answer := solver.check(assuming, seconds)) is None:
        seconds *= 2
        yield
    return answer
