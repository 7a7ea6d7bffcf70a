"""Where the counter machine allows more than the model does."""

from __future__ import annotations

from logicfifo.languages.compile import named_channels
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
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
    for case in query.target.cases():
        spans = [named for named in map(named_channels, case.relations) if len(named) > 1]
        named = [channel for span in spans for channel in span if channel in plan.bounds]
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
