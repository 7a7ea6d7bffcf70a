"""Strategies are generators, which give a verdict when they have one and take turns meanwhile."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from logicfifo.methods.exploration.scheduling import Progress
from logicfifo.methods.stable.watches import Verdict

Turns = Iterator[Progress | Verdict]

_FIRST_LOOK = 64  # nodes


def in_turn(searches: Iterable[Turns]) -> Turns:
    running = deque(searches)
    while running:
        if (news := next(running[0], None)) is None:
            running.popleft()
        else:
            running.rotate(-1)
            yield news


def while_(is_wanted: Callable[[], bool], search: Turns) -> Turns:
    while is_wanted() and (news := next(search, None)) is not None:
        yield news


def doubling() -> Callable[[int], bool]:
    """Tells each time that a count has doubled."""
    due = _FIRST_LOOK

    def is_due(count: int) -> bool:
        nonlocal due
        if count < due:
            return False
        due = 2 * count
        return True

    return is_due
