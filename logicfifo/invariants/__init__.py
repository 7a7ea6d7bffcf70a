"""Proofs for all runs, by regular invariants on the channels' contents."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.results import Finding
from logicfifo.runtime import Task

if TYPE_CHECKING:
    from logicfifo.invariants.questions import Engine

__all__ = ["strategies"]

_ENGINES = ("logicfifo.invariants.questions",)


def strategies(model: Model, query: Query) -> list[Task[Finding]]:
    """Rival ways to settle the query. Each may run for ever."""
    shares: dict[Engine, float]
    if query.wants_loop:
        # A system that is bounded, or terminates, is finite: exploration usually gets there first.
        shares = {"links": 0.3}
    else:
        lossy = any(channel.lossy for channel in model.channels.values())
        shares = {"links": 1.0, "subwords": 1.0 if lossy else 0.3, "widening": 0.5}
    return [
        Task(f"invariant ({engine})", partial(_run, model, query, engine), share, _ENGINES)
        for engine, share in shares.items()
    ]


def _run(model: Model, query: Query, engine: Engine) -> Finding | None:
    from logicfifo.invariants.questions import decide

    return decide(model, query, engine)
