"""How the reduction is to treat each channel."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from logicfifo.languages.automata import Dfa
from logicfifo.languages.bounded import words_of
from logicfifo.languages.compile import automaton
from logicfifo.model.machines import Channel, Model, Word
from logicfifo.model.queries import Query, Runs
from logicfifo.model.terms import Term

_MOST_SLOTS = 128  # grounding is quadratic in them
_MOST_RING_COUNTERS = 20_000


@dataclass(frozen=True)
class Bound:
    """The words of `language` that lie in w1* ... wn*."""

    language: Dfa[str]
    words: tuple[Word, ...]
    restricts: Literal["input", "output"] = "input"
    complete: bool = False  # a prefix of such a word is not enough
    open_ended: bool = False  # the last word of the tuple may be cut short


@dataclass(frozen=True)
class Plan:
    """The messages of a channel that has no bound are only counted, which allows too many runs."""

    bounds: Mapping[str, Bound]
    guides: Mapping[str, Dfa[str]] = field(default_factory=dict)  # all that a channel may carry
    single: bool = False  # one product of all processes, in place of one for each
    formula: Term | None = None  # the last stage is followed by an observer for its violations


def plan_for(
    model: Model, runs: Runs = "input", prefix: bool = False, single: bool = False
) -> Plan:
    """With the model's own bounds."""
    bounds = {
        name: Bound(
            automaton(channel.bound), channel.words or words_of(channel.bound), runs, not prefix
        )
        for name, channel in model.channels.items()
        if channel.bound is not None and runs != "all"
    }
    return Plan(bounds, single=single)


def needs_no_bound(channel: Channel) -> bool:
    """Its kind alone makes the counters exact: it has no order, or it fits in a ring."""
    return not channel.ordered or _slots(channel) is not None


def rings(model: Model, plan: Plan) -> dict[str, int]:
    """The number of slots, for each channel that only a ring buffer keeps exactly."""
    found = {}
    for name, channel in model.channels.items():
        bound = plan.bounds.get(name)
        wanted = (
            channel.lossy and bound.restricts == "input" if bound else len(channel.messages) > 1
        )
        if wanted and channel.ordered and (slots := _slots(channel)):
            found[name] = slots
    return found


def _slots(channel: Channel) -> int | None:
    if channel.capacity is None:
        return None
    slots = max(1, channel.capacity) if len(channel.messages) > 1 else 1
    fits = slots <= _MOST_SLOTS and slots * len(channel.messages) <= _MOST_RING_COUNTERS
    return slots if fits else None


def query_plan(model: Model, query: Query) -> Plan:
    return plan_for(model, query.runs, query.over_prefixes)
