"""What every reader does with the parts that it has read."""

from __future__ import annotations

import os
from collections.abc import Collection, Container, Iterable

from logicfifo.files.limits import MAX_CHANNELS, MAX_TOTAL_STATES, MAX_TRANSITIONS
from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.expressions import Expression


class Budget:
    """Counts what one file has asked for. Its errors have no place."""

    def __init__(self) -> None:
        self._transitions = 0
        self._states = 0
        self._expressions: set[Expression] = set()

    def add_transitions(self, count: int) -> None:
        self._transitions += count
        if self._transitions > MAX_TRANSITIONS:
            raise InputError(f"the model passes the limit of {MAX_TRANSITIONS:,} transitions")

    def add_automaton(self, expression: Expression, states: int) -> None:
        if expression not in self._expressions:
            self._expressions.add(expression)
            self._states += states
        if self._states > MAX_TOTAL_STATES:
            raise InputError(
                f"the expressions' automata together pass the limit of {MAX_TOTAL_STATES:,} states",
                fix="lower their repeat counts, or spread the queries over several files",
            )


def check_settings(settings: Iterable[str], constants: Collection[str]) -> None:
    for name in settings:
        if name not in constants:
            fix = suggestion(name, constants) or "declare it under 'constants', in a version 2 file"
            raise InputError(f"there is no constant '{name[:80]}' to set", fix=fix)


def limit_channels(count: int) -> None:
    if count > MAX_CHANNELS:
        raise InputError(f"the model passes the limit of {MAX_CHANNELS:,} channels")


def default_name(file: str | None) -> str:
    stem = os.path.splitext(os.path.basename(file or ""))[0]
    return "".join(c if c.isprintable() else "_" for c in stem).strip() or "model"


def unused(name: str, taken: Container[str], mark: str = "'") -> str:
    while name in taken:
        name += mark
    return name
