"""Searches are generators, which take turns so that an endless one starves no other."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterable
from typing import NamedTuple, TypeVar

from logicfifo.runtime import note

T = TypeVar("T")

_SECONDS_BETWEEN_NOTES = 0.1
_MOST_LETTERS = 200_000_000  # a search that stores more is following a queue that never stops


class Progress(NamedTuple):
    configurations: int
    letters: int  # in all the queues that are stored
    steps: int  # no witness is this short; 0 where nothing is known

    def __str__(self) -> str:
        runs = f"all runs of up to {self.steps:,} steps, " if self.steps else ""
        return f"{runs}{self.configurations:,} configurations"


Search = Generator[Progress, None, T]


def first_of(searches: Iterable[Search[T | None]]) -> Search[T | None]:
    """What any of them finds, or None once all have found nothing."""
    results = yield from _take_turns(searches, lambda result: result is not None, min)
    return results[-1] if results else None


def all_of(searches: Iterable[Search[T | None]]) -> Search[list[T] | None]:
    """What each of them finds, or None as soon as one has found nothing."""
    results = yield from _take_turns(searches, lambda result: result is None, max)
    found = [result for result in results if result is not None]
    return found if len(found) == len(results) else None


def fastest(searches: Iterable[Search[T]]) -> Search[T]:
    """The result of the first to end."""
    return (yield from _take_turns(searches, lambda _: True, max))[0]


def helped(
    search: Search[T], helper: Search[T], settles: Callable[[T], bool], turns: int
) -> Search[T]:
    """The helper goes first and has so many turns. Its result counts only if it `settles`."""
    for _ in range(turns):
        try:
            next(helper)
        except StopIteration as end:
            helped_result: T = end.value
            if settles(helped_result):
                return helped_result
            break
        try:
            yield next(search)
        except StopIteration as end:
            result: T = end.value
            return result
    helper.close()
    return (yield from search)


def _take_turns(
    searches: Iterable[Search[T]],
    settles: Callable[[T], bool],
    combine: Callable[[Iterable[int]], int],
) -> Search[list[T]]:
    """The results in the order of their arrival, up to one that settles the matter."""
    results: list[T] = []
    running = dict.fromkeys(searches, Progress(0, 0, 0))
    finished = 0
    while running:
        for search in list(running):
            try:
                running[search] = next(search)
            except StopIteration as end:
                results.append(end.value)
                if settles(end.value):
                    return results
                finished += running.pop(search).configurations
            else:
                configurations, letters, steps = zip(*running.values(), strict=True)
                yield Progress(finished + sum(configurations), sum(letters), combine(steps))
    return results


def result_within(search: Search[T], turns: int) -> T | None:
    """None if it needs more turns than these."""
    try:
        for _ in range(turns):
            next(search)
    except StopIteration as end:
        result: T = end.value
        return result
    return None


def finish(search: Search[T | None]) -> T | None:
    """Run it to its end, saying now and then what it has covered."""
    noted = 0.0
    while True:
        try:
            progress = next(search)
        except StopIteration as end:
            result: T | None = end.value
            return result
        if progress.letters > _MOST_LETTERS:
            note(f"{progress}, with ever longer queues")
            return None
        if time.monotonic() - noted > _SECONDS_BETWEEN_NOTES:
            noted = time.monotonic()
            note(str(progress))
