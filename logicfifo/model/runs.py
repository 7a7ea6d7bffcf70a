"""Runs of a model, in the user's own names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from logicfifo.model.machines import Action

Shown = bool | int | str


class Failure(NamedTuple):
    statement: str
    line: int | None
    cause: str
    values: Mapping[str, Shown]  # of the names in the statement


@dataclass(frozen=True)
class Step:
    """With data, `source` and `target` are the transition's, of which the step may be one part."""

    process: str
    source: str
    action: Action
    target: str
    lost: bool = False  # a send on a lossy channel whose message never arrives
    resumes: bool = False  # an earlier step began the transition
    continues: bool = False  # a later one goes on with it
    changes: Mapping[str, Shown] = field(default_factory=dict, hash=False)
    failure: Failure | None = field(default=None, hash=False)
    line: int | None = field(default=None, compare=False)
    states: tuple[str, str] | None = field(default=None, compare=False, repr=False)

    @property
    def ends(self) -> tuple[str, str]:
        """The states of the process before and after, which with data have its values too."""
        return self.states or (self.source, self.target)

    def to_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "process": self.process,
            "from": self.source,
            "action": str(self.action),
            "to": self.target,
        }
        optional = {
            "lost": self.lost,
            "continues": self.continues,
            "changes": dict(self.changes),
            "failure": self.failure and self.failure._asdict(),
            "line": self.line,
        }
        return fields | {name: value for name, value in optional.items() if value}


@dataclass(frozen=True)
class Repeat:
    repeat: int
    steps: Run

    def to_json(self) -> dict[str, Any]:
        return {"repeat": self.repeat, "steps": [step.to_json() for step in self.steps]}


Run = tuple[Step | Repeat, ...]


@dataclass(frozen=True)
class Witness:
    stem: Run
    loop: Run = ()  # can be repeated for ever after the stem
    stuck: str = field(default="", repr=False)  # the blocked process, or the orphan's channel

    def to_json(self) -> dict[str, Any]:
        return {
            "stem": [step.to_json() for step in self.stem],
            "loop": [step.to_json() for step in self.loop],
        }


class Starved(NamedTuple):
    """A process that could always move and never does, or one of its steps that is passed over."""

    process: str
    step: Step | None = None  # `lost` if the loop takes it, but never without loss

    def to_json(self) -> dict[str, Any]:
        return self.step.to_json() if self.step else {"process": self.process}


def length(run: Run) -> int:
    return sum(s.repeat * length(s.steps) if isinstance(s, Repeat) else 1 for s in run)


def unroll(run: Run) -> Iterator[Step]:
    """Every step in order. A run may be astronomically long: ask for its length first."""
    for step in run:
        if isinstance(step, Repeat):
            for _ in range(step.repeat):
                yield from unroll(step.steps)
        else:
            yield step
