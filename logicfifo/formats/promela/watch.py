"""The extra Promela process that turns a query into an error for SPIN to find."""

from __future__ import annotations

from collections.abc import Iterator

from logicfifo.formats.common.endings import can_stop
from logicfifo.formats.common.names import comment
from logicfifo.formats.promela.names import Names, all_of, any_of
from logicfifo.languages.compile import automaton
from logicfifo.model.expressions import Expression
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query


def watch_deadlock(names: Names, within_bounds: str) -> Iterator[str]:
    """SPIN itself reports a stop outside the final states. This corrects it on two counts."""
    if not names.channels:
        return
    fits = (f"len({channel}) <= CAPACITY" for channel in names.channels.values())
    counts = all_of([*fits, within_bounds])
    leftover = any_of(f"len({channel}) > 0" for channel in names.channels.values())
    yield ""
    yield "active proctype watcher() {"
    yield "end:"
    yield "  do"
    yield "  " + comment("A stop at a full queue or outside a bound is no deadlock: keep moving.")
    yield f"  :: timeout && !{counts}"
    yield f"  :: timeout && {counts} && {leftover} -> break"
    yield "  od;"
    yield "messages_left_behind:"
    yield "  false"
    yield "}"


def watch_query(model: Model, query: Query, names: Names, within_bounds: str) -> Iterator[str]:
    """It can always move, so SPIN reports no end state."""
    cases = list(query.target.cases()) if query.ask == "reach" else []
    asked = dict.fromkeys(pair for case in cases for pair in case.contents)
    flags = {pair: f"holds{index}" for index, pair in enumerate(asked)}
    goals = _receptions(model, names) if query.ask == "reception" else []
    for case in cases:
        placed = (any_of(_at(names, p, s) for s in sorted(case.state[p])) for p in case.state)
        goals.append(all_of([*placed, *(flags[pair] for pair in case.contents)]))
    yield ""
    if flags:
        yield f"hidden int unread, letter, place, {', '.join(flags.values())};"
    yield "active proctype watcher() {"
    yield "  do"
    yield "  :: atomic {"
    for (channel, expression), flag in flags.items():
        yield from (f"    {line}" for line in _match(channel, expression, flag, names))
    for goal in goals or ["false"]:
        yield f"    assert(!{all_of([within_bounds, goal])});"
    yield "  }"
    yield "  od"
    yield "}"


def _at(names: Names, process: str, state: str) -> str:
    return f"{names.processes[process]}@{names.labels[process][state]}"


def _receptions(model: Model, names: Names) -> list[str]:
    goals = []
    for name, process in model.processes.items():
        for state, transitions in process.outgoing.items():
            if transitions and can_stop(process, state):
                heard = [(names.channels[c], names.messages[m]) for _, (_, c, m), _ in transitions]
                filled = dict.fromkeys(f"len({channel}) > 0" for channel, _ in heard)
                refused = (f"!({channel}?[{message}])" for channel, message in heard)
                goals.append(all_of([_at(names, name, state), *filled, *refused]))
    return goals


def _match(channel: str, expression: Expression, flag: str, names: Names) -> Iterator[str]:
    """Run the expression's automaton over one whole turn of the queue, which restores it."""
    queue, language = names.channels[channel], automaton(expression)
    yield f"unread = len({queue}); place = 0;"
    yield "do"
    yield f":: unread > 0 -> unread--; {queue}?letter; {queue}!letter;"
    yield "  if"
    for state, row in enumerate(language.edges):
        for message, following in row.items():
            reads = f"place == {state} && letter == {names.messages[message]}"
            yield f"  :: {reads} -> place = {following}"
    yield "  :: else -> place = -1"
    yield "  fi"
    yield ":: else -> break"
    yield "od;"
    yield f"{flag} = {any_of(f'place == {state}' for state in sorted(language.accepting))};"
