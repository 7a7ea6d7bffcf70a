"""What the work on a goal may spend, and which runs it is about."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from logicfifo.model.queries import Runs
from logicfifo.runtime import Limits


@dataclass(frozen=True)
class Settings:
    runs: Runs = "input"
    timeout: float = 60
    memory: int | None = None
    progress: Callable[[str], None] | None = None

    def limits(self) -> Limits:
        """For one piece of work, which starts now."""
        return Limits.of(self.timeout, self.memory)

    def reporter(self, work: str) -> Callable[[str], None] | None:
        progress = self.progress
        return progress and (lambda news: progress(f"{work}  {news}"))
