"""Searches are jobs that yield after each configuration, so that several can take turns."""

from __future__ import annotations

import time
from collections.abc import Callable

from logicfifo.runtime import note
from logicfifo.vass.methods.search.packed import Overflow, Space
from logicfifo.vass.questions import Verdict
from logicfifo.vass.symbolic.jobs import Job

Search = Job[Verdict | None]  # None gives up

_NOTE_EVERY = 0.1


def at_most(expansions: int, search: Search) -> Search:
    """Give up after so many, leaving the search ready to go on."""
    try:
        for _ in range(expansions):
            yield next(search)
    except StopIteration as end:
        verdict: Verdict | None = end.value
        return verdict
    return None


class Searches:
    """Starts searches and reports how far they have come between them."""

    def __init__(self) -> None:
        self._expanded = 0
        self._next_note = 0.0

    def start(self, space: Space, search: Callable[[Space], Search]) -> Search:
        """It runs in the narrowest space that holds its counters."""
        while True:
            try:
                return (yield from self._counted(search(space)))
            except Overflow:
                space = space.wider()

    def _counted(self, search: Search) -> Search:
        try:
            while True:
                yield next(search)
                self._expanded += 1
                if not self._expanded & 63 and (now := time.monotonic()) > self._next_note:
                    self._next_note = now + _NOTE_EVERY
                    note(f"visited {self._expanded:,} configurations and found no run")
        except StopIteration as end:
            verdict: Verdict | None = end.value
            return verdict
