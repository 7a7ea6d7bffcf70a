"""A process of the model file."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from logicfifo.files.limits import MAX_TRANSITIONS
from logicfifo.formats.common.assembly import Budget, unused
from logicfifo.formats.yaml.tree import ADD_VERSION, Value
from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import TAU, Action, Process, Transition

PROCESS_KEYS = ("initial", "final", "states", "transitions")
TRANSITION_KEYS = ("from", "action", "to")
WILDCARDS = ("*", "_")  # as names, they need quotes
ARROW = re.compile("->|→")

_Edge = tuple[str, tuple[Action, ...], str]

_ACTION = re.compile(r"([^\s!?]++)(?:\s*+([!?])\s*+([^\s!?]++))?+(?:\s++(?![!?])|\Z)")
_BENT_ARROW = re.compile(r"[-<=–—]\Z")
_SHAPE = "write it as in 'idle -> busy: c!a'"


class Outline(NamedTuple):
    """A process, with the text of each transition still unread."""

    fields: Mapping[str, Value]
    edges: list[tuple[str, Value, str, Value]]  # source, text, target, and the whole item
    initial: str
    final: frozenset[str]
    states: dict[str, None]
    isolated: tuple[str, ...]


def listed_processes(value: Value) -> Iterable[tuple[Value, Value]]:
    if not value.entries("'processes'"):
        fix = "under 'processes', name each, with its 'initial' and 'transitions'"
        raise value.error("the model has no processes", fix)
    return value.entries("'processes'").values()


def read_outline(name: str, key: Value, value: Value, more_keys: tuple[str, ...] = ()) -> Outline:
    what = f"the process '{name}'"
    fields = value.fields(what, PROCESS_KEYS + more_keys)
    if "initial" not in fields:
        raise key.error(f"{what} has no initial state", "add 'initial: STATE'")
    nothing = Value("", value.place, bare=True)
    listed = fields.get("states", nothing).items("'states'")
    declared = dict.fromkeys(state.name("a state") for state in listed)
    edges = [
        (*_edge(item), item) for item in fields.get("transitions", nothing).items("'transitions'")
    ]
    touched = {
        state: item for source, _, target, item in reversed(edges) for state in (target, source)
    }
    for state, item in reversed(touched.items()) if declared else ():
        _known(state, item, name, declared)
    initial = fields["initial"].name("the initial state")
    in_order = dict.fromkeys(state for source, _, target, _ in edges for state in (source, target))
    states = declared or in_order or {initial: None}
    _known(initial, fields["initial"], name, states)
    ends = fields.get("final", nothing)
    final = frozenset() if ends.is_null(states) else read_states(ends, name, states)
    isolated = tuple(state for state in declared if state not in touched and state != initial)
    return Outline(fields, edges, initial, final, states, isolated)


def read_process(
    key: Value, value: Value, channels: Collection[str] | None, budget: Budget
) -> Process:
    name = key.name("a process's name")
    value.refuse_data(f"the process '{name}'", ("variables",))
    outline = read_outline(name, key, value)
    edges: dict[_Edge, int | None] = {}
    for source, text, target, item in outline.edges:
        actions = _actions(text, channels)
        try:
            budget.add_transitions(len(actions))
        except InputError as error:
            raise item.error(error.cause) from None
        line = item.place if isinstance(item.place, int) else None
        edges.setdefault((source, actions, target), line)
    transitions, unnamed, lines = _expand(edges, outline.states)
    return Process(
        name, outline.initial, transitions, outline.final, unnamed, outline.isolated, lines
    )


def read_states(value: Value, process: str, states: Collection[str]) -> frozenset[str]:
    return frozenset(_known(v.name("a state"), v, process, states) for v in value.one_or_many())


def channel_name(name: str, at: Value) -> str:
    if re.search(r"[\s!?]", name):
        fix = "write a list as [a, b], and use _ inside a name"
        raise at.error(f"the channel name '{name[:80]}' has a space, ! or ?", fix)
    return at.checked_name(name, "a channel's name")


def _known(state: str, at: Value, process: str, states: Collection[str]) -> str:
    if state not in states:
        several = all(part.strip() in states for part in re.split("[,|]", state))
        fix = "write several states as [a, b]" if several else suggestion(state, states)
        raise at.error(f"unknown state '{state}' of the process '{process}'", fix)
    return state


def _edge(item: Value) -> tuple[str, Value, str]:
    content = item.content
    if isinstance(content, dict) and any(key in content for key in TRANSITION_KEYS):
        fields = item.fields("a transition", TRANSITION_KEYS)
        if missing := [key for key in TRANSITION_KEYS if key not in fields]:
            fix = "write it as in {from: idle, action: c!a, to: busy}"
            raise item.error(f"the transition has no '{missing[0]}'", fix)
        source, target = fields["from"].name("'from'"), fields["to"].name("'to'")
        return source, fields["action"], target
    if isinstance(content, dict) and content:
        (ends, (key, action)), *others = content.items()
        if others:
            raise others[0][1][0].error("two transitions share one item", "start each with '- '")
    else:
        text = item.text("a transition", _SHAPE)
        ends, colon, rest = text.partition(": " if ": " in text else ":")
        if not colon:
            raise item.error(f"the transition '{text[:80]}' has no ': action'", _SHAPE)
        key, action = item, Value(rest, item.place, item.bare, item.column + len(ends) + 1)
    source, target = _ends(ends, key)
    return source, action, target


def _ends(text: str, at: Value) -> tuple[str, str]:
    parts = ARROW.split(text, 2)
    states = [part.strip() for part in parts]
    if len(parts) != 2 or not all(states) or _BENT_ARROW.search(parts[0]) or parts[1][0] == ">":
        raise at.error(f"'{text[:80]}' is not two states with -> between them", _SHAPE)
    if at.bare and "*" in states:
        raise _no_wildcard("*", "state", at)
    return at.checked_name(states[0], "a state"), at.checked_name(states[1], "a state")


def _actions(value: Value, channels: Collection[str] | None) -> tuple[Action, ...]:
    text = value.text("the action", "write c!a, c?a, several with spaces between, or tau")
    try:
        actions = _parse_actions(text)
    except InputError as error:
        has_data = re.search(r":=|(?:^|;\s*)(?:if|choose|assert)\s|\(.*,\s|\sfor\s", text)
        raise value.error(
            error.cause, f"for statements, {ADD_VERSION}" if has_data else error.fix
        ) from None
    for kind, channel, message in actions:
        value.checked_name(channel, "a channel's name")
        value.checked_name(message, "a message")
        if value.bare and message in WILDCARDS:
            raise _no_wildcard(message, "message", value)
        if channels is not None and kind != "tau" and channel not in channels:
            fix = suggestion(channel, channels) or "declare it under 'channels'"
            raise value.error(f"unknown channel '{channel}'", fix)
    return actions


def _no_wildcard(mark: str, kind: str, at: Value) -> InputError:
    return at.error(
        f"an unquoted {mark} in a transition does not mean any {kind}",
        f"write one transition for each {kind}, or use quotes if {mark} is its name"
        + f"; for c?_, {ADD_VERSION}" * (kind == "message"),
    )


@lru_cache(maxsize=1024)
def _parse_actions(text: str) -> tuple[Action, ...]:
    actions: list[Action] = []
    position = 0
    while position < len(text) and len(actions) <= MAX_TRANSITIONS:
        match = _ACTION.match(text, position)
        if not match or (not match[2] and match[1] not in ("tau", "τ")):
            raise _no_action(text[position:][:80])
        channel, mark, message = match.groups()
        if mark and (message[-1] in ",;" or channel[0] in ",;"):
            cause = f"'{match[0].strip()[:80]}' has a comma or a semicolon at its edge"
            raise InputError(cause, fix="separate a sequence's actions with spaces only")
        actions.append(Action("!" if mark == "!" else "?", channel, message) if mark else TAU)
        position = match.end()
    return tuple(actions)


def _no_action(text: str) -> InputError:
    if text[0] in "!?":
        return InputError(f"'{text}' names no channel", fix=f"put it first, as in c{text}")
    return InputError(
        f"'{text}' is no action",
        fix="write channel!message to send, channel?message to receive, or tau; "
        "separate a sequence's actions with spaces",
    )


def _expand(
    edges: Mapping[_Edge, int | None], named: Collection[str]
) -> tuple[tuple[Transition, ...], frozenset[str], dict[Transition, int]]:
    """One action a transition. The states inside `a -> b` are `a~b.1`, `a~b.2` and so on."""
    taken = set(named)
    counts: Counter[str] = Counter()
    transitions, lines = [], {}
    for (source, actions, target), line in edges.items():
        state = source
        for action in actions[:-1]:
            stem = f"{source[:100]}~{target[:100]}"
            counts[stem] += 1
            between = unused(f"{stem}.{counts[stem]}", taken)
            taken.add(between)
            transitions.append(Transition(state, action, between))
            state = between
        transitions.append(Transition(state, actions[-1], target))
        if line:
            lines[transitions[-len(actions)]] = line
    return tuple(transitions), frozenset(taken.difference(named)), lines
