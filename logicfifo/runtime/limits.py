"""What a piece of work may spend."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

from logicfifo.model.machines import Model
from logicfifo.runtime.machine import core_count, default_memory


@dataclass(frozen=True)
class Limits:
    deadline: float | None = None  # on the clock of time.monotonic
    memory: int | None = None  # bytes, for all child processes together
    cores: int = 2

    @classmethod
    def of(cls, seconds: float = 0, memory: int | None = None, cores: int | None = None) -> Limits:
        """Limits that start now. Zero seconds means no deadline, and no `cores` means all."""
        return cls(
            time.monotonic() + seconds if seconds else None,
            memory or default_memory(),
            max(1, core_count() if cores is None else min(cores, core_count())),
        )

    @property
    def remaining(self) -> float:
        if self.deadline is None:
            return float("inf")
        return max(0.0, self.deadline - time.monotonic())

    def within(self, seconds: float) -> Limits:
        return replace(self, deadline=time.monotonic() + min(seconds, self.remaining))

    def on_one_core(self) -> Limits:
        return replace(self, cores=1)


def validate_call(function: str, model: object, timeout: float, memory: int | None) -> None:
    """The arguments that the public functions share."""
    if not isinstance(model, Model):
        raise TypeError(f"{function} takes a model: use logicfifo.load or logicfifo.from_dict")
    if not timeout >= 0 or (memory is not None and not memory > 0):
        raise ValueError("timeout may not be negative, and memory must be positive")
