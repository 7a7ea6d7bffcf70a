"""What a writer is asked for, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query, Target
from logicfifo.views.text import listed

DEFAULT_CAPACITY = 16
MOST_NAMED = 12


@dataclass(frozen=True)
class Export:
    text: str
    losses: list[str] = field(default_factory=list)  # what the format could not hold
    property: str | None = None  # PNML keeps its target in a second file
    compile_flags: tuple[str, ...] = ()  # what SPIN's verifier needs
    run_flags: tuple[str, ...] = ()


@dataclass(frozen=True)
class Request:
    model: Model
    format: str
    query: Query | None = None  # one that must keep its meaning, or else nothing is written
    capacity: int = DEFAULT_CAPACITY
    stage: str = "counter"
    unfold: bool = False  # for yaml: write version 1
    # For promela. None of them changes an answer.
    plain: bool = False  # a proctype for each process and a name for each channel, and no arrays
    exclusive: bool = True  # `xr` and `xs`, which SPIN heeds on plain names only
    atomic: bool = False  # a transition's steps are fused, where nobody can tell
    strict: bool = False  # a send past `capacity` violates an assertion, so no error is a full no

    def refusal(self, what: str, fix: str | None = None) -> InputError:
        return InputError(f"{self.format} cannot hold {what}", self.model.file, fix=fix)

    def loss(self, what: str, names: Iterable[str], consequence: str = "") -> list[str]:
        """A sentence that names what is left out, or none if there is nothing."""
        shown = listed(list(dict.fromkeys(names)), MOST_NAMED)
        ending = f"; {consequence}" if consequence else ""
        return [f"{self.format} cannot hold {what}: {shown}{ending}"] if shown else []

    def lost_bounds(self) -> list[str]:
        bounded = (name for name, channel in self.model.channels.items() if channel.bound)
        return self.loss("the bounds of these channels", bounded, "the result has all runs")

    def lost_queries(self, obstacle: Callable[[Query], str | None]) -> list[str]:
        """`obstacle` names what a query needs and the format lacks. The chosen query must fit."""
        if self.query is not None:
            if reason := obstacle(self.query):
                raise self.refusal(f"{reason}: {self.query.name}")
            return []
        by_reason: dict[str, list[str]] = {}
        for query in self.model.queries.values():
            if reason := obstacle(query):
                by_reason.setdefault(reason, []).append(query.name)
        return [
            sentence for reason, names in by_reason.items() for sentence in self.loss(reason, names)
        ]

    def bounds_obstacle(self, query: Query) -> str | None:
        return "questions under bounds (see 'runs: all')" if self.model.bounds(query) else None


def beyond_the_basics(query: Query) -> str | None:
    """What no other tool's model format can ask."""
    if query.ask not in ("reach", "deadlock", "reception", "unbounded", "terminates"):
        return f"{query.ask} questions"
    if query.ask != "reach" and query.target != Target():
        return f"{query.ask} questions with a target"
    return None


def besides(query: Query) -> str:
    return f"questions besides '{query.name}' (--query chooses)"
