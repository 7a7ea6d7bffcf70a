"""One query's counter machine and target, as a Petri net in MIST's format or in PNML."""

from __future__ import annotations

from logicfifo.formats.common.request import Export, Request, besides
from logicfifo.formats.mist.reader import write_spec
from logicfifo.formats.pnml.reader import write_pnml
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.reduction.encoding import encode
from logicfifo.reduction.exactness import inexact_reason
from logicfifo.reduction.inference.plans import infer
from logicfifo.reduction.plans import Plan, query_plan
from logicfifo.vass.questions import Reach


def write(request: Request) -> Export:
    """Without a chosen query, the first whose answer is exactly the net's."""
    queries = [request.query] if request.query else list(request.model.queries.values())
    obstacles = {q.name: "questions about infinite runs" for q in queries if q.wants_loop}
    for query in (q for q in queries if not q.wants_loop):
        found = _question(request, query)
        if isinstance(found, str):
            obstacles[query.name] = found
        else:
            return _export(request, query, obstacles, *found)
    name = queries[0].name
    fix = "ask reach, deadlock or reception, with a bound on each channel"
    raise request.refusal(f"{obstacles[name]}: {name}", fix)


def _export(
    request: Request, query: Query, obstacles: dict[str, str], question: Reach, counters: list[str]
) -> Export:
    second = besides(query)
    losses = request.lost_queries(lambda q: None if q is query else obstacles.get(q.name, second))
    if request.format == "spec":
        return Export(write_spec(question, counters), losses)
    net, target = write_pnml(question, counters)
    return Export(net, losses, target)


def _question(request: Request, query: Query) -> tuple[Reach, list[str]] | str:
    encoding = encode(request.model, query, _plan(request.model, query))
    if encoding.inexact:
        return f"questions in which {encoding.inexact}"
    assert isinstance(encoding.question, Reach)
    return encoding.question, encoding.counter_names


def _plan(model: Model, query: Query) -> Plan:
    """The model's bounds and, where they are not enough, those that no run leaves."""
    own = query_plan(model, query)
    return infer(model, query).plan if inexact_reason(model, query, own) else own
