"""What a run of `check` may change about a model: its queries, and its channels' capacity."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import Model
from logicfifo.model.queries import READY_MADE, Query


def select_queries(model: Model, names: Iterable[str] | None) -> list[Query]:
    chosen = list(dict.fromkeys(model.queries if names is None else names))
    for name in chosen:
        if name not in model.queries:
            fix = f"use --ask {name}" if name in READY_MADE else suggestion(name, model.queries)
            raise InputError(f"there is no query '{name}'", model.file, fix=fix)
    return [model.queries[name] for name in chosen]


def asking(
    model: Model, names: Sequence[str] | None, asks: Sequence[str]
) -> tuple[Model, list[Query]]:
    """The named queries and these questions; or, with neither, all of the model's own."""
    if not asks:
        return model, select_queries(model, names)
    chosen = {query.name: query for query in select_queries(model, names or ())}
    for ask in asks:
        validate_ask(ask)
        if chosen.setdefault(ask, READY_MADE[ask]) != READY_MADE[ask]:
            raise InputError(
                f"a query and a question are both named '{ask}'", model.file, fix="ask one"
            )
    return replace(model, queries=chosen), list(chosen.values())


def validate_ask(ask: str) -> None:
    if ask in ("reach", "recovers", "ltl"):
        raise InputError(
            f"'{ask}' needs a target or a formula", fix="write it as a query in the file"
        )
    if ask not in READY_MADE:
        raise InputError(f"there is no question '{ask}'", fix=suggestion(ask, READY_MADE))


def with_capacity(model: Model, capacity: int | None) -> Model:
    """On every channel that has none."""
    if capacity is None:
        return model
    if capacity < 1:
        raise ValueError("a capacity must be 1 or more")
    channels = {n: replace(c, capacity=c.capacity or capacity) for n, c in model.channels.items()}
    return replace(model, channels=channels)
