"""Where the counter machine allows more than the model does."""

from __future__ import annotations

from collections import Counter
from math import inf

from logicfifo.languages.compile import named_channels
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.terms import Apply, Term, channels_of, span
from logicfifo.reduction.plans import Plan, needs_no_bound, rings


def inexact_reason(model: Model, query: Query, plan: Plan) -> str | None:
    """Why a run of the counter machine may be no witness. None if every one is."""
    ordered = {name for name, channel in model.channels.items() if len(channel.messages) > 1}
    if not all(needs_no_bound(model.channels[name]) for name in ordered - plan.bounds.keys()):
        return "the messages of a channel without a bound are only counted, and lose their order"
    inputs = {name for name, bound in plan.bounds.items() if bound.restricts == "input"}
    with_medium = {name for name in inputs if model.channels[name].lossy} - set(rings(model, plan))
    if any(model.channels[name].capacity is not None for name in with_medium):
        return "a lossy channel with an input bound has a capacity that is too large to be kept"
    if query.ask == "ltl" and (reason := _temporal_reason(model, query)):
        return reason
    for case in query.target.cases():
        if not all(map(_is_linear, case.where)):
            return "`where` multiplies channel lengths or divides by one, which is not linear"
        wide = [named for named in map(named_channels, case.relations) if len(named) > 1]
        named = [channel for each in wide for channel in each if channel in plan.bounds]
        for channel in named:
            if plan.bounds[channel].restricts == "output":
                if channel in ordered:
                    return (
                        "a relation between channels is undecidable under output bounds, "
                        "where the unread messages can be anything"
                    )
            elif channel in with_medium and named.count(channel) > 1:
                return "two relations constrain the same lossy channel"
    return None


def shared_ends(model: Model) -> list[tuple[str, str]]:
    """Where one process can make another wait again, after that one could have moved."""
    users = Counter(end for process in model.processes.values() for end in sorted(process.ends))
    return [
        (kind, name)
        for (kind, name), count in users.items()
        if count > 1 and (kind == "?" or model.channels[name].capacity is not None)
    ]


def _temporal_reason(model: Model, query: Query) -> str | None:
    if channels_of(query.formula):
        return "the formula tests the length of a queue, which the counter machine does not follow"
    if query.fairness == "strong":
        return "the counter machine decides `ltl` under weak fairness or none, and not under strong"
    if query.fairness == "weak" and (ends := shared_ends(model)):
        kind, name = ends[0]
        use = "receive from" if kind == "?" else "wait for room in"
        return f"several processes {use} {name}, so the counter machine cannot tell weak fairness"
    return None


def _is_linear(term: Term) -> bool:
    if not isinstance(term, Apply) or not channels_of(term):
        return True
    if term.operator in ("*", "//", "%"):
        left, right = map(_grows, term.arguments)
        if right and (left or term.operator != "*"):
            return False
    return all(map(_is_linear, term.arguments))


def _grows(term: Term) -> bool:
    """With a channel's length. What has finitely many values is taken case by case."""
    return any(abs(end) == inf for end in span(term))
