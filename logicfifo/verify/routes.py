"""The tasks that race for a query."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.results import Finding
from logicfifo.reduction.exactness import inexact_reason
from logicfifo.reduction.plans import query_plan
from logicfifo.runtime import Limits, Task, Unsettled, race
from logicfifo.witnesses.replay import confirm

if TYPE_CHECKING:
    from logicfifo.verify.reducing import Reduction

ROUTES = ("exploration", "inferred-bounds", "counting", "invariant", "growing-bounds")

_REDUCING = ("logicfifo.verify.reducing", "logicfifo.vass.methods.search")
_TIME_TO_REPORT = 0.05
_MEMORY_SHARE = 0.8
_HEAD_START = 1.0  # seconds for the counter machine alone
_LONGEST_OPINION = 60.0


def free_channels(model: Model, query: Query) -> list[str]:
    """The channels that carry messages, and that no bound restricts."""
    bounds = model.bounds(query)
    return [name for name, c in model.channels.items() if c.messages and name not in bounds]


def obstacle(model: Model, query: Query) -> str | None:
    """Why the question may have no answer, although every channel has a bound."""
    if free_channels(model, query):
        return None
    return inexact_reason(model, query, query_plan(model, query))


def answering_tasks(
    model: Model, query: Query, limits: Limits, method: str | None
) -> list[Task[Finding]]:
    """`method` is one route, or the one method of the VASS module that the routes may use."""
    free = free_channels(model, query)
    alone = not free and not obstacle(model, query)
    inner = limits if alone or method in ROUTES else limits.on_one_core()
    reduction = partial(_reduction, model, query, inner, None if method in ROUTES else method)

    def reducing(
        name: str, run: Callable[[], Finding | Unsettled | None], weight: float
    ) -> Task[Finding]:
        return Task(name, run, weight, _REDUCING)

    own = [reducing("counter machine", lambda: reduction().under_own_bounds(), 1)]
    if not free and method not in ROUTES:
        if method:
            return own
        backup = Task("other routes", partial(_second_opinion, model, query, limits), 0.25)
        return own + ([backup] if alone else _exploring(model, query))
    routes: dict[str, Callable[[], list[Task[Finding]]]] = {
        "exploration": lambda: _exploring(model, query),
        "invariant": lambda: _by_invariants(model, query),
        "inferred-bounds": lambda: [
            reducing("inferred bounds", lambda: reduction().under_inferred_bounds(), 1)
        ],
        "counting": lambda: [
            reducing("counting", lambda: reduction().by_counting(method != "counting"), 0.5)
        ],
        "growing-bounds": lambda: [
            reducing("growing bounds", lambda: reduction().under_growing_bounds(), 0.25)
        ],
    }
    if method is None:
        chosen = list(routes)
    else:
        chosen = [method] if method in ROUTES else ["inferred-bounds", "counting", "growing-bounds"]
    return [task for name in chosen for task in routes[name]()]


def _second_opinion(model: Model, query: Query, limits: Limits) -> Finding | Unsettled | None:
    """For a counter machine that is slow: a short try at each of two other routes."""
    time.sleep(_HEAD_START)
    limits = limits.on_one_core()
    share = min(limits.remaining, _LONGEST_OPINION) / 8
    found = race(_exploring(model, query), limits.within(share)).value
    if found or query.runs != "output":
        return found
    return _reduction(model, query, limits.within(4 * share), None).ignoring_bounds()


def sizing_tasks(model: Model, query: Query, limits: Limits) -> list[Task[dict[str, int]]]:
    """For a system known to be bounded."""
    from logicfifo import exploration

    reduction = partial(_reduction, model, query, limits.on_one_core(), None)
    return [
        Task("queue sizes by exploration", partial(exploration.capacity, model, query)),
        Task("queue sizes by counters", lambda: reduction().capacity(), 1, _REDUCING),
    ]


def _reduction(model: Model, query: Query, limits: Limits, method: str | None) -> Reduction:
    """Its own race gives up a little sooner than the outer one, and so can say what it covered."""
    from logicfifo.verify.reducing import Reduction

    inner = replace(
        limits,
        deadline=limits.deadline and limits.deadline - _TIME_TO_REPORT,
        memory=limits.memory and int(limits.memory * _MEMORY_SHARE),
    )
    return Reduction(model, query, inner, method)


def _exploring(model: Model, query: Query) -> list[Task[Finding]]:
    from logicfifo.exploration import strategies

    return [_replaying(model, query, task) for task in strategies(model, query)]


def _by_invariants(model: Model, query: Query) -> list[Task[Finding]]:
    from logicfifo.invariants import strategies

    return [_replaying(model, query, task) for task in strategies(model, query)]


def _replaying(model: Model, query: Query, task: Task[Finding]) -> Task[Finding]:
    def run() -> Finding | Unsettled | None:
        found = task.run()
        if isinstance(found, Finding) and found.witness:
            confirm(model, query, found.witness)
        return found

    return replace(task, run=run)
