"""Runs one piece of work in a child process, where the limits and Ctrl-C can stop it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from logicfifo.model.errors import InputError, LimitError
from logicfifo.runtime import Limits, Task, Unsettled, race

T = TypeVar("T")


def isolated(
    name: str,
    work: Callable[[], T | Unsettled | None],
    limits: Limits,
    progress: Callable[[str], None] | None = None,
) -> T:
    """Its value, or its InputError or LimitError. Raises LimitError if it has none."""

    def attempt() -> T | InputError | LimitError | Unsettled | None:
        try:
            return work()
        except (InputError, LimitError) as error:
            return error

    outcome = race([Task(name, attempt)], limits, progress)
    if isinstance(outcome.value, InputError | LimitError):
        raise outcome.value
    if outcome.value is None:
        raise LimitError(f"{name} did not finish: {outcome.reason}")
    return outcome.value
