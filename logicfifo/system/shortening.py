"""Shortens a run that a deep or random search found."""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.system.goals import Goal
from logicfifo.system.numbered import System
from logicfifo.system.steps import Configuration, Step

_MOST_WORK = 100_000  # steps replayed; they count for more in a wide system


def shortened(system: System, goal: Goal, path: Sequence[Step]) -> list[Step]:
    """Leaves out steps, and then whatever is no longer possible, while the goal is still met."""
    work = 0

    def tried(steps: Sequence[Step]) -> list[Step] | None:
        nonlocal work
        work += len(steps) * (1 + len(system.initial) // 100)
        at, taken = system.initial, list[Step]()
        seen: dict[Configuration, int] = {at: 0}
        for step in steps:
            if goal.holds(at):
                break
            if at[step.process] == step.source and step.is_possible(at):
                taken.append(step)
                at = step.applied(at)
                del taken[seen.setdefault(at, len(taken)) :]
                while len(seen) > len(taken) + 1:
                    seen.popitem()
        return taken if goal.holds(at) else None

    best = tried(path)
    assert best is not None
    for process in {step.process for step in best}:
        if work < _MOST_WORK:
            best = tried([step for step in best if step.process != process]) or best
    size = len(best) // 2
    while size and work < _MOST_WORK:
        before, start = len(best), len(best) - size
        while start >= 0 and work < _MOST_WORK:
            best = tried(best[:start] + best[start + size :]) or best
            start = min(start, len(best)) - size
        size = size // 2 if size > 1 else int(len(best) < before)
    return best
