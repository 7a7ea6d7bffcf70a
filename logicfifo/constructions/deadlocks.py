"""From deadlock to reachability: the deadlocks are a recognizable set of configurations."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from logicfifo.constructions.reductions import MAX_ALTERNATIVES, query_of
from logicfifo.languages.syntax import choice, expression, sequence
from logicfifo.model.errors import InputError
from logicfifo.model.expressions import EMPTY_WORD, Expression, Node, Repetition, Symbol
from logicfifo.model.machines import Action, Channel, Model, Process
from logicfifo.model.queries import Target


class _Waiting(NamedTuple):
    """The states of one process that have just these receives, and no other way out."""

    receives: frozenset[Action]
    final: bool
    states: frozenset[str]


def deadlock_to_reachability(model: Model, query: str) -> Model:
    """The same machine, with the `deadlock` query as a `reach` of the same name and answer."""
    asked = query_of(model, query, "deadlock")
    for name, channel in model.channels.items():
        if channel.capacity is not None or not channel.ordered:
            kind = "a capacity" if channel.ordered else "no order"
            raise InputError(
                f"the channel '{name}' has {kind}, and this reduction is for the paper's channels",
                model.file,
                fix="check the deadlock query as it is",
            )
    groups = [_waiting(process) for process in model.processes.values()]
    if math.prod(map(len, groups)) > MAX_ALTERNATIVES:
        raise InputError(
            f"the processes can wait in more than {MAX_ALTERNATIVES:,} combinations",
            fix="check the deadlock query as it is",
        )
    stuck = tuple(t for waiting in itertools.product(*groups) for t in _stuck(model, waiting))
    if asked.target != Target():
        stuck = tuple(replace(each, any=(asked.target,)) for each in stuck)
    nowhere = Target({next(iter(model.processes)): frozenset()})
    reach = replace(asked, ask="reach", target=Target(any=stuck) if stuck else nowhere)
    return Model(model.name, model.channels, model.processes, {query: reach})


def _waiting(process: Process) -> list[_Waiting]:
    groups: dict[tuple[frozenset[Action], bool], set[str]] = {}
    for state, transitions in process.outgoing.items():
        actions = frozenset(transition.action for transition in transitions)
        if all(action.kind == "?" for action in actions):
            groups.setdefault((actions, state in process.final), set()).add(state)
    return [_Waiting(*key, frozenset(states)) for key, states in groups.items()]


def _stuck(model: Model, waiting: Sequence[_Waiting]) -> Iterator[Target]:
    states = {name: group.states for name, group in zip(model.processes, waiting, strict=True)}
    receives = {action for group in waiting for action in group.receives}
    refused = {name: _refused(channel, receives) for name, channel in model.channels.items()}
    blocked: dict[str, Expression] = {
        name: expression(choice([EMPTY_WORD, *refused[name]]))
        for name in model.channels
        if any(action.channel == name for action in receives)
    }
    if not all(group.final for group in waiting):
        yield Target(states, blocked)
        return
    # With every channel empty, this would be a proper end.
    for name, words in refused.items():
        if words:
            yield Target(states, {**blocked, name: expression(choice(words))})


def _refused(channel: Channel, receives: set[Action]) -> list[Node]:
    """The contents whose first message nobody takes, if there are any."""
    heads = [Symbol(m) for m in channel.messages if Action("?", channel.name, m) not in receives]
    rest = Repetition(choice(map(Symbol, channel.messages)), 0, None)
    return [sequence([choice(heads), rest])] if heads else []
