"""Chooses the one query that a Petri net is written for."""

from __future__ import annotations

from logicfifo.formats.common.request import Request, besides
from logicfifo.formats.nets.plain import PlainNet
from logicfifo.reduction.encoding import encode
from logicfifo.reduction.exactness import inexact_reason
from logicfifo.reduction.inference.plans import infer
from logicfifo.reduction.plans import query_plan
from logicfifo.vass import formulas as f
from logicfifo.vass.questions import Reach

_LARGEST = 2**31 - 1  # mist and TAPAAL read numbers into a C int, with no check


def chosen_net(request: Request) -> tuple[PlainNet, list[str]]:
    """With what is lost. Without a chosen query, the first whose answer is exactly the net's."""
    model = request.model
    queries = [request.query] if request.query else list(model.queries.values())
    obstacles = {q.name: "questions about infinite runs" for q in queries if q.wants_loop}
    obstacles |= {
        q.name: f"{q.ask} questions" for q in queries if not (q.is_safety or q.wants_loop)
    }
    for query in (q for q in queries if q.is_safety):
        plan = query_plan(model, query)
        if inexact_reason(model, query, plan):  # add the bounds that no run leaves
            plan = infer(model, query).plan
        encoding = encode(model, query, plan)
        if not encoding.inexact:
            break
        obstacles[query.name] = f"questions in which {encoding.inexact}"
    else:
        fix = "ask reach, deadlock or reception, with a bound on each channel"
        raise request.refusal(f"{obstacles[queries[0].name]}: {queries[0].name}", fix)
    second = besides(query)
    losses = request.lost_queries(lambda q: None if q is query else obstacles.get(q.name, second))
    assert isinstance(encoding.question, Reach)
    return PlainNet(encoding.question, encoding.counter_names), losses


def refuse_large_numbers(request: Request, net: PlainNet) -> None:
    """For a net as it was written, with any rules that check the target."""
    weights = (weight for rule in net.rules for side in rule for weight in side.values())
    constants = (abs(node.constant) for node in f.nodes(net.target) if isinstance(node, f.AtLeast))
    if max((*net.initial, *weights, *constants), default=0) > _LARGEST:
        raise request.refusal(f"a number above {_LARGEST:,}, which other tools would misread")
