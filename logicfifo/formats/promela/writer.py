"""Promela, for SPIN. Its queues are finite, so it checks the runs that fit a capacity."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from logicfifo.formats.common.names import comment, renamed
from logicfifo.formats.common.request import Export, Request, besides, beyond_the_basics
from logicfifo.formats.promela.bounds import Bounds
from logicfifo.formats.promela.names import Names
from logicfifo.formats.promela.watch import watch_deadlock, watch_query
from logicfifo.model.machines import Model, Process, Transition
from logicfifo.model.queries import Query

_MOST = 255  # of SPIN's processes, of its channels and of its symbolic constants


def write(request: Request) -> Export:
    model = request.model
    if len(model.processes) >= _MOST or len(model.channels) > _MOST:
        raise request.refusal(f"more than {_MOST - 1} processes or {_MOST} channels")
    deadlocks = (
        query
        for query in model.queries.values()
        if query.ask == "deadlock" and not beyond_the_basics(query)
    )
    query = request.query or next(deadlocks, Query("deadlock", "deadlock", prefix=True))
    names = Names(model, query.ask == "deadlock")
    losses = [
        *request.lost_queries(lambda other: _obstacle(other, query)),
        *(request.lost_bounds() if query.runs == "all" and not request.query else ()),
        *request.loss("these names", (r for table in names.stems for r in renamed(table))),
        f"promela cannot hold unbounded channels: it has the runs with at most {request.capacity} "
        "messages in each (--capacity)",
    ]
    return Export("\n".join(_lines(request, query, names)) + "\n", losses)


def _obstacle(query: Query, chosen: Query) -> str | None:
    if reason := beyond_the_basics(query):
        return reason
    if query.wants_loop:
        return "questions about infinite runs"
    if any(case.relations for case in query.target.cases()):
        return "questions with a relation"
    return None if query is chosen else besides(chosen)


def _lines(request: Request, query: Query, names: Names) -> Iterator[str]:
    model = request.model
    bounds = Bounds(model, query, names)
    # Promising exclusive use lets SPIN reduce the interleavings, which keeps deadlocks only.
    owners = _owners(model) if query.ask == "deadlock" else {}
    yield from _heading(request, query)
    yield from _declarations(request, names, bool(owners))
    yield from bounds.declarations()
    if names.idle != "_":
        yield f"bit {names.idle};"
    for process in model.processes.values():
        yield from _process(model, process, names, bounds, owners.get(process.name, []))
    if query.ask == "deadlock":
        yield from watch_deadlock(names, bounds.met())
    else:
        yield from watch_query(model, query, names, bounds.met())


def vector_size(model: Model, capacity: int) -> int:
    """Enough bytes for one state of SPIN's search."""
    return max(1024, 64 + 16 * len(model.processes) + (4 * capacity + 32) * len(model.channels))


def _heading(request: Request, query: Query) -> Iterator[str]:
    found = "an invalid end state" if query.ask == "deadlock" else "a violated assertion"
    size = vector_size(request.model, request.capacity)
    yield comment(f"{request.model.name}, query {query.name}: {found} means yes.")
    yield comment(
        f"spin -a FILE && cc -O2 -DSAFETY -DVECTORSZ={size} -o pan pan.c && ./pan -m1000000"
    )
    yield ""


def _declarations(request: Request, names: Names, exclusive: bool) -> Iterator[str]:
    if exclusive:
        yield comment(
            "The watcher reads lengths only when all else has stopped, which xr and xs allow."
        )
        yield "c_decl {\n\\#ifndef XUSAFE\n\\#define XUSAFE\n\\#endif\n}"
    yield comment("A queue has one slot more, so that within the capacity no send ever waits.")
    yield f"#define CAPACITY {request.capacity}"
    kind = "mtype" if len(names.messages) <= _MOST else "int"
    if kind == "int":
        yield from (f"#define {new} {n}" for n, new in enumerate(names.messages.values(), 1))
    elif names.messages:
        yield f"mtype = {{ {', '.join(names.messages.values())} }};"
    for new in names.channels.values():
        yield f"chan {new} = [{request.capacity + 1}] of {{ {kind} }};"


def _owners(model: Model) -> dict[str, list[tuple[str, str]]]:
    """For each process, the ends of channels that it alone uses."""
    users: dict[tuple[str, str], set[str]] = {}
    for name, process in model.processes.items():
        for _, (kind, channel, _), _ in process.transitions:
            if kind != "tau":
                users.setdefault((kind, channel), set()).add(name)
    owners: dict[str, list[tuple[str, str]]] = {}
    for end, names in users.items():
        _, channel = end
        if len(names) == 1 and users.get(("!", channel)) != users.get(("?", channel)):
            owners.setdefault(min(names), []).append(end)
    return owners


def _process(
    model: Model, process: Process, names: Names, bounds: Bounds, owned: Iterable[tuple[str, str]]
) -> Iterator[str]:
    labels = names.labels[process.name]

    def options(transition: Transition) -> Iterator[str]:
        kind, channel, message = transition.action
        onward = f"goto {labels[transition.target]}"
        if kind != "tau":
            statement = f"{names.channels[channel]}{kind}{names.messages[message]}"
            yield f"  :: {bounds.followed(statement, transition.action)} -> {onward}"
        if kind == "tau" or (kind == "!" and model.channels[channel].lossy):
            # Not `skip`, on which SPIN refuses a self-loop.
            nothing = f"{names.idle} = 0 {comment('tau' if kind == 'tau' else 'lost')}"
            yield f"  :: {bounds.followed(nothing, transition.action)} -> {onward}"

    yield ""
    yield f"active proctype {names.processes[process.name]}() {{"
    for kind, channel in owned:
        yield f"  {'xs' if kind == '!' else 'xr'} {names.channels[channel]};"
    for state, transitions in process.outgoing.items():
        yield f"{labels[state]}:"
        choices = [line for transition in transitions for line in options(transition)]
        yield from ["  if", *choices, "  fi;"] if choices else ["  false;"]
    yield "}"
