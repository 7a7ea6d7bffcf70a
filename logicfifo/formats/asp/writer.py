"""A stage of the reduction, as an ASP program that needs no other file."""

from __future__ import annotations

from logicfifo.formats.common.request import Export, Request
from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.queries import default_queries
from logicfifo.reduction.plans import query_plan
from logicfifo.reduction.program import standalone
from logicfifo.reduction.stages import STAGES


def write(request: Request) -> Export:
    model, query = request.model, request.query
    if request.stage not in STAGES:
        raise InputError(f"unknown stage '{request.stage}'", fix=suggestion(request.stage, STAGES))
    asked = [query.name] if query else [] if model.queries == default_queries() else model.queries
    kept = "it keeps the runs that the query covers" if query else "it is the reduction alone"
    plan = query_plan(model, query) if query else None
    losses = request.loss("the questions of these queries", asked, kept)
    return Export(standalone(model, request.stage, plan), losses)
