"""Answers queries on the FIFO system itself, with stubborn sets. Channels need no bound."""

from __future__ import annotations

from logicfifo.exploration import methods
from logicfifo.exploration.scheduling import finish
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.results import Finding
from logicfifo.runtime import Task

__all__ = ["capacity", "strategies"]


def strategies(model: Model, query: Query) -> list[Task[Finding]]:
    """Rival tasks, the likeliest first. Each may run for ever."""

    def task(name: str, method: methods.Method, weight: float) -> Task[Finding]:
        return Task(name, lambda: finish(method(model, query)), weight)

    tasks = [task("exploration", methods.broad, 1.0), task("deep exploration", methods.deep, 0.4)]
    if query.ask == "unbounded":
        tasks.append(Task("loop check", lambda: methods.without_loops(model, query), 0.2))
    elif not query.wants_loop:
        # The first passes quickly unless it is sure to answer, and so deserves a large share.
        tasks.append(Task("whole unfolding", lambda: methods.unfolded_whole(model, query), 3.0))
        tasks.append(task("unfolding", methods.unfolded, 0.3))
    return tasks


def capacity(model: Model, query: Query) -> dict[str, int] | None:
    """The most messages that each channel ever holds. If unbounded: None, or it runs for ever."""
    return finish(methods.capacities(model, query))
