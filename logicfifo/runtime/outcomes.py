"""What a race came to, and why it gave up."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Generic, Literal, TypeVar

from logicfifo.model.results import Crash

T = TypeVar("T")

Limit = Literal["time", "memory"]


@dataclass(frozen=True)
class Unsettled:
    """Why there is no value. A task may return one in place of None, to pass with its cause."""

    limit: Limit | None = None  # the one that was reached
    notes: tuple[tuple[str, str], ...] = ()  # each task's name and last word
    crashes: tuple[Crash, ...] = ()

    @property
    def covered(self) -> str:
        return "; ".join(f"{name}: {text}" for name, text in self.notes)

    def __str__(self) -> str:
        cause = f"the {self.limit} limit was reached" if self.limit else "no method settled it"
        return f"{cause} ({self.covered})" if self.notes else cause


@dataclass
class Outcome(Generic[T]):
    value: T | None = None
    timed_out: bool = False
    out_of_memory: bool = False
    notes: dict[str, str | Unsettled] = field(default_factory=dict)  # each task's last word
    crashes: tuple[Crash, ...] = ()  # in nested races too, and whether or not there is a value

    @property
    def unsettled(self) -> Unsettled:
        """Why there is no value. Where this race reached no limit, a task's own limit counts."""
        inner = {word.limit for word in self.notes.values() if isinstance(word, Unsettled)}
        reached: list[tuple[Limit, bool]] = [
            ("time", self.timed_out),
            ("memory", self.out_of_memory),
            ("time", "time" in inner),
            ("memory", "memory" in inner),
        ]
        limit = next((limit for limit, was in reached if was), None)
        notes = ((name, _text(word, limit)) for name, word in self.notes.items())
        return Unsettled(limit, tuple(note for note in notes if note[1]), self.crashes)

    @property
    def reason(self) -> str:
        return str(self.unsettled)


def _text(word: str | Unsettled, limit: Limit | None) -> str:
    """Without the limit, if the whole sentence starts with it."""
    if isinstance(word, Unsettled) and limit and word.limit == limit:
        return word.covered
    return str(word)
