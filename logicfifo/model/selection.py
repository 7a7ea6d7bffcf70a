"""Looks queries up by name."""

from __future__ import annotations

from collections.abc import Iterable

from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query


def select_queries(model: Model, names: Iterable[str] | None) -> list[Query]:
    chosen = list(dict.fromkeys(model.queries if names is None else names))
    for name in chosen:
        if name not in model.queries:
            fix = suggestion(name, model.queries)
            raise InputError(f"there is no query '{name}'", model.file, fix=fix)
    return [model.queries[name] for name in chosen]
