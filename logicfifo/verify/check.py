"""Answers queries."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.results import Crash, Finding, Report, Result
from logicfifo.runtime import Limits, Task, race
from logicfifo.verify.coverage import covers
from logicfifo.verify.routes import ROUTES, answering_tasks, free_channels, obstacle, sizing_tasks
from logicfifo.verify.suggesting import suggested_bounds
from logicfifo.witnesses.replay import filled_channels

Progress = Callable[[str], None]

_SUGGESTING_SECONDS = 0.5
_SIZING_SECONDS = 60.0  # where there is no time limit: the answer itself is already known
_SIZING_SHARE = 0.9


def check(
    model: Model,
    queries: Iterable[str] | str | None = None,
    *,
    timeout: float = 60,
    memory: int | None = None,
    method: str | None = None,
    cores: int = 2,
    progress: Progress | None = None,
) -> Report:
    """Answer the model's queries, or the named ones.

    `timeout` (in seconds, 0 for none) and `memory` (in bytes) hold for each query.
    """
    if not isinstance(model, Model):
        raise TypeError("check takes a model: use logicfifo.load or logicfifo.from_dict")
    if not timeout >= 0 or (memory is not None and memory <= 0):
        raise ValueError("timeout may not be negative, and memory must be positive")
    names = [queries] if isinstance(queries, str) else queries
    results = (
        check_query(model, query, Limits.of(timeout, memory, cores), method, progress)
        for query in select_queries(model, names)
    )
    return Report(model.file, tuple(results), model)


def select_queries(model: Model, names: Iterable[str] | None) -> list[Query]:
    chosen = list(dict.fromkeys(model.queries if names is None else names))
    for name in chosen:
        if name not in model.queries:
            fix = suggestion(name, model.queries)
            raise InputError(f"there is no query '{name}'", model.file, fix=fix)
    return [model.queries[name] for name in chosen]


def method_names() -> list[str]:
    from logicfifo.vass.solve import METHODS

    return [*METHODS, *ROUTES]


def validate_method(method: str | None) -> None:
    if method is not None and method not in (known := method_names()):
        raise InputError(f"there is no method '{method}'", fix=suggestion(method, known))


def check_query(
    model: Model,
    query: Query,
    limits: Limits,
    method: str | None = None,
    progress: Progress | None = None,
) -> Result:
    validate_method(method)
    started = time.monotonic()
    outcome = race(answering_tasks(model, query, limits, method), limits, progress)
    result = Result(
        query.name, query.ask, "unknown", method or "none", 0, covers(model, query), query.expect
    )
    crashes = list(outcome.crashes)
    if outcome.value is None:
        reasons = (obstacle(model, query), outcome.reason)
        result = replace(result, reason="; ".join(filter(None, reasons)))
    else:
        found = _completed(model, query, outcome.value, limits, progress, crashes)
        filling = query.ask == "unbounded" and found.witness
        result = replace(
            result,
            answer=query.answer_if(found.witness is not None),
            method=found.method,
            witness=found.witness,
            proof=found.proof or None,
            capacity=found.capacity,
            fills=filled_channels(filling) if filling else None,
            bounds=found.bounds or None,
        )
    seconds = round(time.monotonic() - started, 3)
    return replace(result, seconds=seconds, crashes=tuple(dict.fromkeys(crashes)))


def _completed(
    model: Model,
    query: Query,
    found: Finding,
    limits: Limits,
    progress: Progress | None,
    crashes: list[Crash],
) -> Finding:
    """With the extras that come after the answer: inferred bounds, and the queues' sizes."""
    if found.bounds is None and free_channels(model, query):
        task: Task[Mapping[str, str]] = Task("bounds", partial(suggested_bounds, model, query))
        bounds = race([task], limits.within(_SUGGESTING_SECONDS))
        crashes += bounds.crashes
        found = replace(found, bounds=bounds.value)
    if query.ask != "unbounded" or found.witness is not None:
        return replace(found, capacity=None)
    if found.capacity is not None:
        return found
    limits = limits.within(limits.remaining * _SIZING_SHARE if limits.deadline else _SIZING_SECONDS)
    sizes = race(sizing_tasks(model, query, limits), limits, progress)
    crashes += sizes.crashes
    return replace(found, capacity=sizes.value)
