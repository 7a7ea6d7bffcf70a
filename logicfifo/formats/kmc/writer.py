"""KMC's automata: one reliable channel for each ordered pair of machines, and no silent step."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from logicfifo.formats.common.assembly import unused
from logicfifo.formats.common.endings import changed_endings
from logicfifo.formats.common.names import identifiers, renamed
from logicfifo.formats.common.request import MOST_NAMED, Export, Request, beyond_the_basics
from logicfifo.model.machines import Model, Process
from logicfifo.model.queries import Query
from logicfifo.views.text import listed

_Pair = tuple[int, int]  # the positions of a channel's sender and receiver

_SHAPE = "[A-Za-z0-9]+"
_KEYWORDS = ("graph",)


def write(request: Request) -> Export:
    model = request.model
    _refuse_other_steps(request)
    pairs = _pairs(request)
    used = (message for channel in model.channels.values() for message in channel.messages)
    messages = identifiers(used, "m", _SHAPE, _KEYWORDS)
    states = {
        name: identifiers(p.states, "q", _SHAPE, _KEYWORDS) for name, p in model.processes.items()
    }
    lines: list[str] = []
    for index, process in enumerate(model.processes.values()):
        lines += _machine(index, process, pairs, states[process.name], messages)
    for index in range(len(model.processes), max(map(max, pairs.values()), default=1) + 1):
        lines += _machine(index, Process("idle", "q0", ()), pairs, {"q0": "q0"}, messages)
    renamings = [
        *renamed({name: f"m{index}" for index, name in enumerate(model.processes)}),
        *renamed({name: "m{}_m{}".format(*pair) for name, pair in pairs.items()}),
        *renamed(messages),
        *(change for chosen in states.values() for change in renamed(chosen)),
    ]
    endings = changed_endings(model, lambda process, state: not process.outgoing[state])

    def obstacle(query: Query) -> str | None:
        if query.ask == "reach":
            return "reach questions"
        if query.ask == "deadlock" and endings:
            return "deadlock questions that have other proper ends"
        return beyond_the_basics(query) or request.bounds_obstacle(query)

    losses = [
        *request.lost_queries(obstacle),
        *request.lost_bounds(),
        *request.loss("the final states of", endings, "those with no way out are final instead"),
        *request.loss("these unused channels", (c for c in model.channels if c not in pairs)),
        *request.loss("these unused states", _isolated(model)),
        *request.loss("these names", renamings),
    ]
    return Export("\n".join(lines), losses)


def _isolated(model: Model) -> Iterator[str]:
    return (state for process in model.processes.values() for state in process.isolated)


def _refuse_other_steps(request: Request) -> None:
    model = request.model
    if lossy := listed([name for name, c in model.channels.items() if c.lossy], MOST_NAMED):
        raise request.refusal(f"lossy channels: {lossy}", "convert to scm or promela")
    odd = [n for n, c in model.channels.items() if c.capacity or (c.messages[1:] and not c.ordered)]
    if odd:
        what = f"channels with a capacity or with no order: {listed(odd, MOST_NAMED)}"
        raise request.refusal(what, "convert to scm or promela")
    for name, process in model.processes.items():
        for source, action, target in process.transitions:
            if action.kind == "tau":
                what = f"a silent step: '{source} -> {target}: tau' in {name}"
                raise request.refusal(what, "convert to scm or promela")


def _pairs(request: Request) -> dict[str, _Pair]:
    """An end of a channel that no process uses goes to an added machine that does nothing."""
    model = request.model
    names = list(model.processes)
    users: dict[str, dict[str, int]] = {}
    for index, process in enumerate(model.processes.values()):
        for _, (kind, channel, _), _ in process.transitions:
            first = users.setdefault(channel, {}).setdefault(kind, index)
            if first != index:
                verb = "send on" if kind == "!" else "receive from"
                what = f"a shared channel: {names[first]} and {process.name} both {verb} {channel}"
                raise request.refusal(what, "convert to scm or promela")
    owners: dict[_Pair, str] = {}
    for channel, ends in users.items():
        if ends.get("!") == ends.get("?"):  # KMC parses it, but makes no queue for it
            what = f"a channel from a process to itself: {channel} of {names[ends['!']]}"
            raise request.refusal(what, "convert to scm or promela")
        idle = len(names)
        while (pair := (ends.get("!", idle), ends.get("?", idle))) in owners and len(ends) == 1:
            idle += 1
        if pair in owners:
            route = f"from {names[pair[0]]} to {names[pair[1]]}"
            what = f"two channels {route}: {owners[pair]} and {channel}"
            raise request.refusal(what, "convert to scm or promela")
        owners[pair] = channel
    return {channel: pair for pair, channel in owners.items()}


def _machine(
    index: int,
    process: Process,
    pairs: Mapping[str, _Pair],
    states: Mapping[str, str],
    messages: Mapping[str, str],
) -> Iterator[str]:
    yield f"-- m{index}: {process.name}"
    yield ".outputs"
    yield ".state graph"
    for source, (kind, channel, message), target in process.transitions:
        peer = pairs[channel][kind == "!"]
        yield f"{states[source]} {peer} {kind} {messages[message]} {states[target]}"
    initial = states[process.initial]
    if not any(process.initial in (t.source, t.target) for t in process.transitions):
        yield "-- never taken: a state exists only in a transition"
        spare = unused("unreached", set(states.values()), "x")
        yield f"{spare} {1 if index == 0 else 0} ? nothing {initial}"
    yield f".marking {initial}"
    yield ".end"
    yield ""
