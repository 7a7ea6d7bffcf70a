"""Promela, for SPIN. Its queues are finite, so it checks the runs that fit a capacity."""

from __future__ import annotations

from dataclasses import replace

from logicfifo.formats.common.names import comment
from logicfifo.formats.common.request import Export, Request, besides
from logicfifo.formats.promela.bodies import Body
from logicfifo.formats.promela.channels import MOST, Channels
from logicfifo.formats.promela.expressions import Unwritable
from logicfifo.formats.promela.names import Names
from logicfifo.formats.promela.proctypes import proctypes
from logicfifo.formats.promela.sharing import owned_ends
from logicfifo.formats.promela.steps import Stepper
from logicfifo.formats.promela.watch import Watch, observed
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query

_MOST_SLOTS = 30_001  # SPIN counts a queue's slots in 16 bits
_ERRORS = {"deadlock": "an invalid end state means yes", "ltl": "an error means no"}


def write(request: Request) -> Export:
    model = request.model
    if len(model.processes) >= MOST or len(model.channels) > MOST:
        raise request.refusal(f"more than {MOST - 1} processes or {MOST} channels")
    if not model.processes:
        raise request.refusal("a model with no process")
    if any((channel.capacity or 0) > _MOST_SLOTS for channel in model.channels.values()):
        raise request.refusal(f"a capacity over {_MOST_SLOTS:,}")
    deadlocks = (q for q in model.queries.values() if q.ask == "deadlock" and not _unfit(model, q))
    query = request.query or next(deadlocks, Query("deadlock", "deadlock", prefix=True))
    losses = [
        *request.lost_queries(
            lambda q: _unfit(model, q) or (None if q is query else besides(query))
        ),
        *(request.lost_bounds() if query.runs == "all" and not request.query else ()),
    ]
    names = Names(has_families=model.program is not None)
    try:
        result = _written(request, query, names)
    except Unwritable as error:
        raise request.refusal(str(error)) from None
    losses += request.loss("these names", names.changes)
    if not all(channel.capacity for channel in model.channels.values()):
        losses.append(
            f"promela cannot hold unbounded channels: it has the runs with at most "
            f"{request.capacity} messages in each (--capacity)"
        )
    return replace(result, losses=losses)


def _unfit(model: Model, query: Query) -> str | None:
    if query.wants_loop:
        return "questions about infinite runs"
    if query.ask in ("blocked", "orphan", "recovers"):
        return f"{query.ask} questions"
    if query.ask == "ltl" and query.fairness == "strong":
        return "questions under strong fairness"
    if model.bounds(query) and (
        query.ask == "ltl" or (query.ask == "failure" and not query.prefix)
    ):
        return f"`{query.ask}` under bounds (see 'runs: all')"
    if any(case.relations for case in query.target.cases()):
        return "questions with a relation"
    return None


def _written(request: Request, query: Query, names: Names) -> Export:
    model, channels = request.model, Channels(request, query, names)
    owners = proctypes(request, observed(query), names)
    watch = Watch(request, query, channels, owners)
    watched = "!" if query.runs == "input" else "?"
    graphs = {owner: Stepper(owner, channels, watched).graph() for owner in owners}
    owned = owned_ends(
        graphs, channels, model.channels if query.ask == "reception" else watch.channels
    )
    lines = []
    if request.exclusive and any(owned.values()):
        lines.append(comment("Lengths are read only when all has stopped, which xr and xs allow."))
        lines.append("c_decl {\n\\#ifndef XUSAFE\n\\#define XUSAFE\n\\#endif\n}")
    lines += [*channels.declarations(), *watch.declarations()]
    lines += (line for owner in owners for line in owner.globals())
    for owner, graph in graphs.items():
        lines += Body(request, query, channels, watch, owner, graph, owned[owner]).lines(names)
    lines += watch.lines()
    cells = sum(
        len(o.members) * (8 + len(o.scratch) + sum(len(v.initial) for v in o.variables.values()))
        for o in owners
    )
    building = [f"-DVECTORSZ={max(1024, 128 + 4 * cells + channels.size())}"]
    running = ["-q"] if query.ask == "deadlock" and request.strict else []
    if query.ask != "ltl":
        building.append("-DSAFETY")
    elif query.fairness == "weak":
        building.append(f"-DNFAIR={len(model.processes) // 4 + 3}")
        running += ["-a", "-f"]
    else:
        building.append("-DNOFAIR")
        running.append("-a")
    meaning = _ERRORS.get(query.ask, "a violated assertion means yes")
    command = ["spin -a FILE && cc -O2", *building, "-o pan pan.c && ./pan -m1000000", *running]
    heading = [comment(f"{model.name}, query {query.name}: {meaning}."), comment(" ".join(command))]
    text = "\n".join([*heading, "", *lines]) + "\n"
    return Export(text, compile_flags=tuple(building), run_flags=tuple(running))
