"""The built-in predicates: their columns, and the rules of those that have rules."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

from logicfifo.datalog.analysis import Definitions, safe
from logicfifo.datalog.first_release import is_in_first_release
from logicfifo.datalog.parser import parse_rules
from logicfifo.datalog.syntax import Atom, Predicate, Rule, with_atoms
from logicfifo.reduction.solver import rule_text
from logicfifo.reduction.stages import STAGES

Columns = Mapping[Predicate, tuple[str, ...]]

_LIBRARY_FILES = ("properties", "properties_classes", "properties_normal_form")
_NUMERIC = {
    *("Word", "Position", "Rank", "Component", "Index", "Stem", "Loop", "Capacity"),
    *("Value", "Number", "Line"),
}


def built_in(name: str, arity: int) -> Predicate:
    return Predicate(name, arity, "built-in")


def _tabled(table: Iterable[tuple[str, tuple[str, ...]]]) -> Columns:
    return {built_in(name, len(columns)): columns for name, columns in table}


def _declared(*signatures: str) -> Columns:
    words = (re.findall(r"\w+", signature) for signature in signatures)
    return _tabled((name, tuple(columns)) for name, *columns in words)


STAGE_COLUMNS = {name: _tabled(stage.predicates.items()) for name, stage in STAGES.items()}
STRUCTURE = _declared(
    "sends(Process, From, Channel, Message, To)",
    "receives(Process, From, Channel, Message, To)",
    "action(Action, Kind, Channel, Message)",
    "unnamed(Process, State)",
    "component(Process, State, Component)",
    "bound_text(Channel, Expression)",
    "query(Query, Ask)",
    "expects(Query, Answer)",
    "query_formula(Query, Formula)",
    "query_fairness(Query, Fairness)",
)
DECLARED = _declared(
    "constant_value(Constant, Value)",
    "process_family(Process, Family)",
    "process_index(Process, Position, Value)",
    "channel_family(Channel, Family)",
    "channel_index(Channel, Position, Value)",
    "message_kind(Message, Tag)",
    "message_field(Message, Position, Value)",
    "variable_type(Process, Variable, Type)",
    "variable_domain(Process, Variable, Value)",
    "array_element(Process, Variable, Array, Position, Value)",
    "named_state(Process, Name)",
    "written_transition(Process, Number, Source, Text, Target)",
    "written_line(Process, Number, Line)",
)
OF_STATES = _declared(
    "state_name(Process, State, Name)",
    "state_value(Process, State, Variable, Value)",
    "failed_state(Process, State)",
)
MODEL = {**STAGE_COLUMNS["facts"], **STRUCTURE, **DECLARED, **OF_STATES}
# Rules may not take these names. They may take any newer one, so that old rules keep working.
RESERVED = set(filter(is_in_first_release, MODEL))
_ORIGIN = _declared("origin(Process, MachineState, State)")
REDUCTION = {
    **{p: c for name, table in STAGE_COLUMNS.items() if name != "facts" for p, c in table.items()},
    **_ORIGIN,
}
VERIFIER = _declared(
    "reachable(Process, State)",
    "unreachable(Process, State)",
    "live_transition(Process, From, Action, To)",
    "dead_transition(Process, From, Action, To)",
    "reachable_name(Process, Name)",
    "reachable_value(Process, Variable, Value)",
    "begun_transition(Process, Number)",
    "finished_transition(Process, Number)",
    "capacity(Channel, Capacity)",
    "answer(Query, Answer)",
    "undecided(Query, Reason)",
    "fills(Query, Channel)",
    "witness_length(Query, Stem, Loop)",
    "witness_step(Query, Index, Process, From, Action, To)",
    "witness_line(Query, Index, Line)",
    "witness_change(Query, Index, Variable, Value)",
    "witness_failure(Query, Index, Statement, Cause)",
    "witness_loss(Query, Index)",
    "blocked_process(Query, Process)",
    "orphan_channel(Query, Channel)",
    "excluded_by(Query, Fairness)",
    "starved(Query, Process)",
    "starved_step(Query, Process, Source, Action, Target, How)",
    "query_warning(Query, Text)",
)
PROPERTIES = _declared(
    *(line for file in _LIBRARY_FILES for line in re.findall(r"(?m)^%! (.*)", rule_text(file)))
)
GROUPS = {"model": MODEL, "reduction": REDUCTION, "verifier": VERIFIER, "properties": PROPERTIES}
PUBLIC = {**MODEL, **REDUCTION, **VERIFIER, **PROPERTIES}

# For the library alone.
BEYOND_THE_GRAPH = built_in("beyond_the_graph", 0)
BOUNDED_TRAFFIC = built_in("bounded_traffic", 1)


def signature(predicate: Predicate) -> str:
    columns = PUBLIC.get(predicate, ("_",) * predicate.arity)
    return f"{predicate.name}({', '.join(columns)})" if columns else predicate.name


def name_columns(predicate: Predicate) -> set[int]:
    """The columns of a public predicate in which 0 is a name, and not a number."""
    return {index for index, column in enumerate(PUBLIC[predicate]) if column not in _NUMERIC}


@cache
def library() -> Definitions:
    def resolved(atom: Atom) -> Atom:
        return replace(atom, predicate=built_in(*atom.predicate[:2]))

    definitions: dict[Predicate, list[Rule]] = {}
    for file in _LIBRARY_FILES:
        for rule in parse_rules(rule_text(file), f"{file}.lp"):
            rule = safe(Rule(resolved(rule.head), with_atoms(rule.body, resolved)))
            definitions.setdefault(rule.head.predicate, []).append(rule)
    return definitions
