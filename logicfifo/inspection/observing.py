"""The product with a formula's automaton, for `reduce --observer`."""

from __future__ import annotations

from dataclasses import replace

from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model
from logicfifo.model.selection import select_queries
from logicfifo.reduction.plans import Plan, query_plan


def observing(model: Model, name: str) -> Plan:
    """The plan of an `ltl` query, with its formula. It goes with the last stage."""
    (query,) = select_queries(model, [name])
    if query.ask != "ltl":
        raise InputError(
            f"the query '{query.name}' asks '{query.ask}', and has no formula to observe",
            model.file,
            fix="name a query that asks 'ltl'",
        )
    return replace(query_plan(model, query), formula=query.formula)
