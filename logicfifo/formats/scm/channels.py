"""Capacities and unordered channels, made of plain ones. The same targets are reached."""

from __future__ import annotations

from dataclasses import replace

from logicfifo.formats.common.assembly import unused
from logicfifo.formats.common.request import Request
from logicfifo.model.machines import Action, Channel, Process, Transition
from logicfifo.model.queries import Query, Target

_MOST_ROOM = 10_000


def with_plain_channels(request: Request) -> tuple[Request, list[str]]:
    """A send first takes a token of room, and a receive then gives one back.

    One more process hands out the tokens, and moves the front of an unordered channel to its back.
    """
    model = request.model
    limited = [c for c in model.channels.values() if c.capacity]
    unordered = [c for c in model.channels.values() if not c.ordered and len(c.messages) > 1]
    if not limited and not unordered:
        return request, []
    if sum(channel.capacity or 0 for channel in limited) > _MOST_ROOM:
        raise request.refusal(f"capacities of over {_MOST_ROOM:,} in all", "convert to promela")
    channels, rooms, handing = dict(model.channels), dict[str, str](), list[Action]()
    for channel in limited:
        room = rooms[channel.name] = unused(f"room_in_{channel.name}", channels)
        channels[channel.name] = replace(channel, capacity=None, lossy=False)
        channels[room] = Channel(room, ("room",))
        handing += [Action("!", room, "room")] * (channel.capacity or 0)
    ready = str(len(handing))
    moves = [Transition(str(k), action, str(k + 1)) for k, action in enumerate(handing)]
    for channel in unordered:
        for message in channel.messages:
            holding = str(len(moves) + 1)
            moves.append(Transition(ready, Action("?", channel.name, message), holding))
            moves.append(Transition(holding, Action("!", channel.name, message), ready))
    helper = Process(unused("channels", model.processes), "0", tuple(moves))
    lossy = {channel.name for channel in limited if channel.lossy}
    processes = {name: _with_tokens(p, rooms, lossy) for name, p in model.processes.items()}

    def asked(query: Query) -> Query:
        at_rest = Target({helper.name: frozenset([ready])}, any=(query.target,))
        return replace(query, target=at_rest) if query.ask == "reach" else query

    queries = {name: asked(query) for name, query in model.queries.items()}
    model = replace(
        model, channels=channels, processes={**processes, helper.name: helper}, queries=queries
    )
    note = request.loss(
        "the capacity or the lack of order of these channels",
        (channel.name for channel in (*limited, *unordered)),
        f"the added process '{helper.name}' stands in, which keeps the answer to reach only",
    )
    return replace(request, model=model, query=request.query and asked(request.query)), note


def _with_tokens(process: Process, rooms: dict[str, str], lossy: set[str]) -> Process:
    states, transitions = set(process.states), []
    for number, (source, action, target) in enumerate(process.transitions):
        if action.channel not in rooms:
            transitions.append(Transition(source, action, target))
            continue
        states.add(between := unused(f"{source}~{number}", states))
        take, give = (Action(kind, rooms[action.channel], "room") for kind in ("?", "!"))
        first, second = (take, action) if action.kind == "!" else (action, give)
        transitions += [Transition(source, first, between), Transition(between, second, target)]
        if action.kind == "!" and action.channel in lossy:
            transitions.append(Transition(between, give, target))
    return replace(process, transitions=tuple(transitions))
