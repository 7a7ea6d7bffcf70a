"""A model for the formats that have no data: plain machines, and queries about their states."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from logicfifo.data.unfolding import unfolded
from logicfifo.formats.common.request import Request
from logicfifo.formats.common.where import Restater
from logicfifo.model.errors import LimitError
from logicfifo.model.lazy import MAX_UNFOLDED, LazyProcess
from logicfifo.model.machines import Model, Process, Transition
from logicfifo.model.queries import Query, Target
from logicfifo.model.survey import Survey


def with_fewer_values(request: Request) -> Request:
    """The machines forget what no query of the request can tell."""
    queries = _asked(request)
    # Which steps are the same, and so which runs are strongly fair, turns on every value.
    keeps_all = any(query.ask == "ltl" and query.fairness == "strong" for query in queries)
    observed = None if keeps_all else {leaf for query in queries for leaf in query.observed}
    return replace(request, model=unfolded(request.model, observed))


def without_data(request: Request, has_where: bool) -> Request:
    """A version 1 model with the same answers. Unless `has_where`, targets list their states."""
    model = with_fewer_values(request).model
    machines = _machines(model) if model.program else model.processes
    restater = Restater(model, {name: p.states for name, p in machines.items()}, has_where)
    queries = {}
    for query in _asked(request):
        queries[query.name] = restater.query(query)
        if query.ask == "failure" and request.format != "fsm":
            target = _failed(model, machines)
            queries[query.name] = replace(query, ask="reach", target=target)
    if model.program:
        machines = {
            name: replace(process, unnamed=process.unnamed - restater.named.get(name, set()))
            for name, process in machines.items()
        }
    plain = replace(model, processes=machines, queries=queries, program=None)
    return replace(request, model=plain, query=request.query and queries[request.query.name])


def _asked(request: Request) -> Sequence[Query]:
    return [request.query] if request.query else list(request.model.queries.values())


def _machines(model: Model) -> dict[str, Process]:
    survey, found = Survey(model, MAX_UNFOLDED), {}
    for name, process in model.processes.items():
        assert isinstance(process, LazyProcess)
        if name in survey.unlisted:
            raise LimitError(f"{process.blame()}, past the limit of {MAX_UNFOLDED:,} transitions")
        states = survey.states[name]
        found[name] = Process(
            name,
            str(process.initial),
            tuple(t for state in states for t in _ways_out(survey, process, state)),
            frozenset(str(state) for state in states if state in process.final),
            frozenset(str(state) for state in states if process.state(state).place.state is None),
        )
    return found


def _ways_out(survey: Survey, process: Process, state: str) -> Iterator[Transition]:
    """Of the receives that are never possible, one stays to show that the state listens there."""
    possible = survey.outgoing(process.name, state)
    yield from (Transition(str(state), action, str(target)) for _, action, target in possible)
    heard = {action.channel for _, action, _ in possible if action.kind == "?"}
    for _, action, _ in process.outgoing[state]:
        if action.kind == "?" and action.channel not in heard:
            heard.add(action.channel)
            yield Transition(str(state), action, str(state))


def _failed(model: Model, machines: Mapping[str, Process]) -> Target:
    failed = {
        name: frozenset(filter(process.has_failed, machines[name].states))
        for name, process in model.processes.items()
    }
    some = [Target({name: states}) for name, states in failed.items() if states]
    if len(some) > 1:
        return Target(any=tuple(some))
    return some[0] if some else Target({next(iter(failed)): frozenset()})
