"""The model file. It holds everything."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from logicfifo.formats import loads
from logicfifo.formats.common.assembly import unused
from logicfifo.formats.common.request import Export, Request
from logicfifo.formats.yaml.document import VERSION
from logicfifo.formats.yaml.processes import ARROW, WILDCARDS
from logicfifo.languages.compile import named_channels
from logicfifo.languages.syntax import expression, word
from logicfifo.model.errors import InputError
from logicfifo.model.machines import (
    Action,
    Channel,
    Model,
    Process,
    Transition,
    messages_by_channel,
)
from logicfifo.model.queries import Query, Target

_PLAIN = re.compile(r"[^\W\d][\w.~-]*|\(.*")
_RETYPED = re.compile(r"y|n|yes|no|on|off|true|false|null|_*", re.IGNORECASE)
_UNSAFE = re.compile(r"[^\w .~'()|*+?!>-]")
_LONGEST_KEY = 1000  # YAML wants a longer one to be marked with `?`


def write(request: Request) -> Export:
    model = request.model
    if model.program:
        return Export(_as_written(model, model.program.document, request.query))
    if request.unfold:
        model = _with_spelt_messages(model)
    lines = [f"version: {VERSION}", f"name: {_text(model.name)}"]
    lines += ["channels:"] if model.channels else []
    for name, channel in model.channels.items():
        lines += _indented(_entry(name, _channel(channel)))
    lines.append("processes:")
    for name, process in model.processes.items():
        lines += _indented(_entry(name, _process(process, _queried(model, name))))
    lines.append("queries:")
    for query in [request.query] if request.query else model.queries.values():
        lines += _indented(_entry(query.name, _query(query)))
    text = "\n".join(lines) + "\n"
    if request.unfold:
        _refuse_unreadable(request, text)
    return Export(text)


def _with_spelt_messages(model: Model) -> Model:
    """Version 1 knows a message only from a transition, so one that no run reaches names them."""
    cases = [case for query in model.queries.values() for case in query.target.cases()]
    spelt = {name for name, channel in model.channels.items() if channel.bound}
    spelt.update(name for case in cases for name, _ in case.contents)
    spelt.update(name for case in cases for r in case.relations for name in named_channels(r))
    named = messages_by_channel(model.processes.values())
    first = next(iter(model.processes.values()))
    spare = unused("unreached", first.states)
    extra = tuple(
        Transition(spare, Action("?", name, message), spare)
        for name, channel in model.channels.items()
        if name in spelt
        for message in sorted({*channel.messages}.difference(named.get(name, ())))
    )
    first = replace(first, transitions=first.transitions + extra)
    channels = {
        name: replace(channel, bound=channel.bound and expression(channel.bound.tree))
        for name, channel in model.channels.items()
    }
    return replace(model, channels=channels, processes={**model.processes, first.name: first})


def _refuse_unreadable(request: Request, text: str) -> None:
    try:
        loads(text)
    except InputError as error:
        fix = "lower a constant with --set, choose a --query, or leave out --unfold"
        raise request.refusal(f"this model unfolded, since {error.cause}", fix) from None


def _as_written(model: Model, document: dict[str, Any], query: Query | None) -> str:
    import yaml

    from logicfifo.formats.yaml.with_data import dumped

    document = {**document, "version": 2, "name": model.name}
    if query:
        written = (document.get("queries") or {}).get(query.name)
        document["queries"] = {query.name: written or yaml.safe_load("\n".join(_query(query)))}
    return dumped(document)


def _quoted(text: str) -> str:
    escaped = (
        f"\\{c}" if c in '"\\' else c if c.isprintable() else f"\\U{ord(c):08x}" for c in text
    )
    return '"' + "".join(escaped) + '"'


def _expression(text: str) -> str:
    """In single quotes, the double ones around its names need no backslash."""
    fits = '"' in text and text.isprintable()
    return "'" + text.replace("'", "''") + "'" if fits else _quoted(text)


def _text(text: str) -> str:
    """Quoted unless every YAML reader takes it for this text."""
    first = text.split(" ")[0].split("!")[0].split("?")[0].rstrip("*+")
    plain = _PLAIN.fullmatch(first) and not _UNSAFE.search(text) and text == text.strip()
    return text if plain and not _RETYPED.fullmatch(text) else _quoted(text)


def _list(texts: Iterable[str]) -> str:
    return "[" + ", ".join(_quoted(t) if "?" in t else _text(t) for t in texts) + "]"


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _key(name: str) -> list[str]:
    key = _text(name)
    return [f"{key}:"] if len(key.encode()) < _LONGEST_KEY else [f"? {key}", ":"]


def _pair(name: str, value: str) -> list[str]:
    *before, last = _key(name)
    return [*before, f"{last} {value}"]


def _entry(name: str, body: Iterable[str]) -> list[str]:
    lines = _indented(body)
    return _key(name) + lines if lines else _pair(name, "{}")


def _channel(channel: Channel) -> Iterator[str]:
    if channel.bound is not None:
        yield f"bound: {_text(channel.bound.text)}"
    if channel.words is not None:
        yield f"words: {_list(expression(word(messages)).text for messages in channel.words)}"
    if channel.lossy:
        yield "lossy: true"
    if channel.capacity is not None:
        yield f"capacity: {channel.capacity}"
    if not channel.ordered:
        yield "ordered: false"


def _queried(model: Model, process: str) -> set[str]:
    if not model.processes[process].unnamed:
        return set()
    cases = (case for query in model.queries.values() for case in query.target.cases())
    return {state for case in cases for state in case.state.get(process, ())}


def _process(process: Process, queried: set[str]) -> Iterator[str]:
    entries = Counter(transition.target for transition in process.transitions)
    hidden = {
        state
        for state in process.unnamed - queried - process.final - {process.initial}
        if entries[state] == 1 == len(process.outgoing[state])
    }
    named = [state for state in process.states if state not in hidden]
    yield f"initial: {_text(process.initial)}"
    if process.final:
        yield f"final: {_list(state for state in named if state in process.final)}"
    if len(named) > 1 and any(not entries[s] and not process.outgoing[s] for s in named):
        yield f"states: {_list(named)}"
    yield "transitions:" if process.transitions else "transitions: []"
    for source, action, target in process.transitions:
        if source not in hidden:
            actions = [action]
            while target in hidden:
                _, action, target = process.outgoing[target][0]
                actions.append(action)
            wild = any(action.message in WILDCARDS for action in actions)
            yield f"  - {_transition(source, ' '.join(map(str, actions)), target, wild)}"


def _transition(source: str, actions: str, target: str, wild: bool) -> str:
    ends = f"{source} -> {target}"
    if ARROW.search(f"{source} {target}") or len(_key(ends)) > 1:
        return f"{{from: {_quoted(source)}, action: {_quoted(actions)}, to: {_quoted(target)}}}"
    # With its arrow, a key that starts with a number is still text.
    plain = re.fullmatch(r"\w[\w.~' -]* -> \w[\w.~' -]*", ends)
    return f"{ends if plain else _quoted(ends)}: {_quoted(actions) if wild else _text(actions)}"


def _query(query: Query) -> Iterator[str]:
    yield f"ask: {query.ask}"
    yield from _target(query.target)
    if query.ask == "ltl":
        yield from (f"formula: {_expression(query.formula_text)}", f"fairness: {query.fairness}")
    if query.runs != "input":
        yield f"runs: {query.runs}"
    if query.prefix:
        yield "prefix: true"
    if query.expect:
        yield f"expect: {query.expect}"


def _target(target: Target) -> Iterator[str]:
    if target.state:
        yield "state:"
    for process, states in target.state.items():
        chosen = sorted(states, key=lambda state: (len(state), state))
        yield from _indented(_pair(process, _text(*chosen) if len(chosen) == 1 else _list(chosen)))
    if target.contents:
        yield "contents:"
    for channel, contents in target.contents.items():
        yield from _indented(_pair(channel, _text(contents.text)))
    if target.relation:
        yield f"relation: {_text(target.relation.text)}"
    if target.where is not None:
        yield f"where: {_expression(target.where_text)}"
    if target.any:
        yield "any:"
    for alternative in target.any:
        first, *rest = list(_target(alternative)) or ["{}"]
        yield from _indented([f"- {first}", *_indented(rest)])
