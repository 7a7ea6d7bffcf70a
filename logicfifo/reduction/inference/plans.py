"""A query's own bounds, together with those that can be inferred."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.reduction.inference.exact import bound_for
from logicfifo.reduction.inference.traffic import Traffic, traffic
from logicfifo.reduction.plans import Bound, Plan, needs_no_bound, query_plan


class Inference(NamedTuple):
    plan: Plan  # it loses none of the query's runs
    inferred: dict[str, Bound]
    rest: dict[str, Traffic]  # the channels that still need a bound


def infer(model: Model, query: Query, known: Mapping[str, Traffic] | None = None) -> Inference:
    own = query_plan(model, query).bounds
    wanting = {name for name, c in model.channels.items() if not needs_no_bound(c)} - own.keys()
    known = traffic(model, own) if known is None else known
    known = {channel: each for channel, each in known.items() if channel in wanting}
    inferred = {channel: bound_for(each.sent) for channel, each in known.items() if each.is_bounded}
    rest = {channel: each for channel, each in known.items() if channel not in inferred}
    return Inference(Plan({**own, **inferred}), inferred, rest)
