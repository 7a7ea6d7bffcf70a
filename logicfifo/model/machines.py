"""Processes, channels and models."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from logicfifo.model.display import Displayable
from logicfifo.model.expressions import Expression
from logicfifo.model.queries import Query
from logicfifo.model.terms import At, Value

if TYPE_CHECKING:
    from logicfifo.model.program import Program

Word = tuple[str, ...]


class Action(NamedTuple):
    kind: Literal["!", "?", "tau"]
    channel: str = ""
    message: str = ""

    def __str__(self) -> str:
        return f"{self.channel}{self.kind}{self.message}"


TAU = Action("tau")


class Transition(NamedTuple):
    source: str
    action: Action
    target: str


@dataclass(frozen=True)
class Process:
    name: str
    initial: str
    transitions: tuple[Transition, ...]  # one action each, and no two alike
    final: frozenset[str] = frozenset()
    unnamed: frozenset[str] = frozenset()  # the states made up inside a sequence of actions
    isolated: tuple[str, ...] = ()  # declared states that no transition touches
    lines: Mapping[Transition, int] | None = field(default=None, compare=False, repr=False)

    @cached_property
    def states(self) -> tuple[str, ...]:
        """In order of appearance, the initial one first."""
        touched = (state for t in self.transitions for state in (t.source, t.target))
        return tuple(dict.fromkeys((self.initial, *touched, *self.isolated, *sorted(self.final))))

    def without_final_states(self) -> Process:
        return replace(self, final=frozenset())

    @cached_property
    def outgoing(self) -> Mapping[str, tuple[Transition, ...]]:
        table: dict[str, list[Transition]] = {state: [] for state in self.states}
        for transition in self.transitions:
            table[transition.source].append(transition)
        return {state: tuple(transitions) for state, transitions in table.items()}

    def value(self, state: str, leaf: At | Value) -> int:
        """What a query's expression sees of this process."""
        return int(isinstance(leaf, At) and leaf.state == state)

    @cached_property
    def ends(self) -> frozenset[tuple[str, str]]:
        """Each ("!" or "?", channel) that it may use."""
        return frozenset((kind, name) for _, (kind, name, _), _ in self.transitions if name)

    @property
    def breadth(self) -> int:
        """A limit on the work of finding one state's transitions."""
        return 0

    def describe(self, state: str) -> str:
        """For people."""
        return state

    def has_failed(self, state: str) -> bool:
        return False


@dataclass(frozen=True)
class Channel:
    name: str
    messages: tuple[str, ...]  # those that transitions name, sent or received
    bound: Expression | None = None
    words: tuple[Word, ...] | None = None  # the bound's tuple, where the user gave it
    lossy: bool = False  # each send may lose its message
    capacity: int | None = None  # a send, lost or not, waits while it holds this many
    ordered: bool = True  # if not, any message that it holds can be received


@dataclass(frozen=True)
class Model(Displayable):
    name: str
    channels: Mapping[str, Channel]
    processes: Mapping[str, Process]
    queries: Mapping[str, Query]
    file: str | None = field(default=None, compare=False)
    program: Program | None = None  # for version 2, whose processes are unfolded on demand

    def bounds(self, query: Query) -> dict[str, Expression]:
        """The bounds that restrict this query's runs."""
        if query.runs == "all":
            return {}
        return {name: c.bound for name, c in self.channels.items() if c.bound is not None}

    def free_channels(self, query: Query) -> list[str]:
        """Those that carry messages, and that no bound restricts."""
        bounds = self.bounds(query)
        return [name for name, c in self.channels.items() if c.messages and name not in bounds]


def messages_by_channel(processes: Iterable[Process]) -> dict[str, tuple[str, ...]]:
    """The channels and messages that the transitions name, in order of appearance."""
    found: dict[str, dict[str, None]] = {}
    for process in processes:
        for _, action, _ in process.transitions:
            if action.kind != "tau":
                found.setdefault(action.channel, {})[action.message] = None
    return {channel: tuple(messages) for channel, messages in found.items()}
