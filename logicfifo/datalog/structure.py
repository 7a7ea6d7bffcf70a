"""The relations that describe a model and its reduction."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from logicfifo.datalog.declarations import declared, of_states
from logicfifo.datalog.machines import Machines
from logicfifo.datalog.relations import Relation, Value, row_of, unknown
from logicfifo.datalog.syntax import Predicate
from logicfifo.datalog.tokens import written
from logicfifo.datalog.vocabulary import (
    BOUNDED_TRAFFIC,
    DECLARED,
    OF_STATES,
    STAGE_COLUMNS,
    STRUCTURE,
)
from logicfifo.graphs import components
from logicfifo.model.errors import LimitError
from logicfifo.model.machines import Model, Process
from logicfifo.reduction import terms
from logicfifo.reduction.facts import model_facts, plan_facts
from logicfifo.reduction.inference.traffic import traffic
from logicfifo.reduction.plans import plan_for
from logicfifo.reduction.program import stage_atoms

_SIGNS = {"send": "!", "receive": "?"}
_UNFOLDING = {"state", "final", "transition", "sends", "receives", "action", "unnamed", "component"}
_KINDS = {sign: kind for kind, sign in _SIGNS.items()}


def described(model: Model, machines: Machines, predicate: Predicate) -> dict[Predicate, Relation]:
    """This relation of the model, and those that come with it at no further cost."""
    name = predicate.name
    try:
        if predicate in DECLARED:
            return {predicate: relation(declared(model, name))}
        if predicate in OF_STATES:
            return {predicate: relation(of_states(model, machines.whole, name))}
        if name in _UNFOLDING:
            return _facts(machines.whole, predicate)
    except LimitError as error:
        return {predicate: unknown(str(error))}
    starts = {p.name: Process(p.name, p.initial, ()) for p in machines.lazy.processes.values()}
    found = _facts(replace(model, processes=starts), predicate)
    return {p: rows for p, rows in found.items() if p.name not in _UNFOLDING}


def _facts(model: Model, predicate: Predicate) -> dict[Predicate, Relation]:
    if predicate in STRUCTURE:
        return {predicate: relation(_structure(model, predicate.name))}
    of_bounds = predicate.name.startswith("bound") or predicate.name == "complete"
    rows: dict[str, list[terms.Row]] = {predicate.name: []}
    for name, row in plan_facts(plan_for(model)) if of_bounds else model_facts(model):
        rows.setdefault(name, []).append(row)
    return {p: relation(rows[p.name]) for p in STAGE_COLUMNS["facts"] if p.name in rows}


def reduced(model: Model, predicates: list[Predicate]) -> dict[Predicate, Relation]:
    """Runs the reduction as far as these need. Call it inside a racing task."""
    names = {"product_state" if p.name == "origin" else p.name for p in predicates}
    stages = [s for s, table in STAGE_COLUMNS.items() if any(p.name in names for p in table)]
    atoms = stage_atoms(model, stages[-1], predicates=names)
    atoms["origin"] = [
        (machine, state, _innermost(state))
        for machine, state in atoms.get("product_state", ())
        if machine in model.processes
    ]
    return {p: relation(atoms[p.name]) for p in predicates}


def bounded_traffic(model: Model) -> dict[Predicate, Relation]:
    """The channels for which bound inference finds a bound. Call it inside a racing task."""
    bounded = ((channel,) for channel, found in traffic(model, {}).items() if found.is_bounded)
    return {BOUNDED_TRAFFIC: relation(bounded)}


def _innermost(state: terms.Value) -> terms.Value:
    return _innermost(state.arguments[0]) if isinstance(state, terms.Term) else state


def relation(rows: Iterable[terms.Row]) -> Relation:
    convert = cache(_value)
    return Relation({tuple(map(convert, row)) for row in rows})


def _value(value: terms.Value) -> Value:
    """A compound term becomes text, and an action reads as it does in a model."""
    if not isinstance(value, terms.Term):
        return row_of(value)[0]
    if value.name in _SIGNS and len(value.arguments) == 2:
        return _SIGNS[value.name].join(str(_value(part)) for part in value.arguments)
    if not value.arguments:
        return value.name
    parts = (
        _value(p) if isinstance(p, terms.Term) else written(_value(p)) for p in value.arguments
    )
    return f"{value.name}({','.join(map(str, parts))})"


def _structure(model: Model, name: str) -> Iterator[terms.Row]:
    processes = model.processes.values()
    steps = ((process.name, *step) for process in processes for step in process.transitions)
    match name:
        case "sends" | "receives":
            sign = _SIGNS[name.removesuffix("s")]
            return ((p, s, a.channel, a.message, t) for p, s, a, t in steps if a.kind == sign)
        case "action":
            actions = {action for _, _, action, _ in steps if action.kind != "tau"}
            return ((str(a), _KINDS[a.kind], a.channel, a.message) for a in actions)
        case "unnamed":
            return ((process.name, state) for process in processes for state in process.unnamed)
        case "component":
            return (row for process in processes for row in _components(process))
        case "bound_text":
            return ((c.name, c.bound.text) for c in model.channels.values() if c.bound)
        case "query":
            return ((query.name, query.ask) for query in model.queries.values())
        case "query_formula":
            return ((q.name, q.formula_text) for q in model.queries.values() if q.ask == "ltl")
        case "query_fairness":
            return ((q.name, q.fairness) for q in model.queries.values() if q.ask == "ltl")
    return ((query.name, query.expect) for query in model.queries.values() if query.expect)


def _components(process: Process) -> Iterator[terms.Row]:
    found = components(process.states, lambda state: (t.target for t in process.outgoing[state]))
    for number, members in enumerate(reversed(found), 1):
        yield from ((process.name, state, number) for state in members)
