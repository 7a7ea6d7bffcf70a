"""A temporal formula as the facts that `rules/observer.lp` declares."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import partial, reduce
from itertools import product
from math import prod

from logicfifo.languages.buchi import violations
from logicfifo.model import terms
from logicfifo.model.machines import Model, Process
from logicfifo.model.terms import TEMPORAL, Apply, Leaf, Length, apply, channels_of, processes_of
from logicfifo.reduction.terms import Term, Value, term
from logicfifo.runtime import note

_MONOTONE = ("and", "or", *TEMPORAL)


def formula_facts(model: Model, formula: terms.Term) -> Iterator[Term]:
    """The automaton, and where its labels hold: clingo's 32 bits cannot do a model's arithmetic."""
    automaton = violations(without_lengths(formula))
    nodes = range(len(automaton.labels))
    yield from (term("buchi_initial", node) for node in automaton.initial)
    yield from (term("buchi_edge", node, to) for node in nodes for to in automaton.following[node])
    for number, accepting in enumerate(automaton.accepting or [nodes], 1):
        yield term("buchi_set", number)
        yield from (term("buchi_accepting", number, node) for node in accepting)

    parts = list(dict.fromkeys(part for label in automaton.labels for part in _local_parts(label)))
    named = {name for part in parts for name in processes_of(part)}
    watched = [name for name in model.processes if name in named] or list(model.processes)[:1]
    choices = []
    for rank, name in enumerate(watched, 1):
        looks = _looks(model.processes[name], [p for p in parts if processes_of(p) == (name,)])
        yield term("watched", rank, name)
        yield from (term("look", name, state, look) for state, look in looks.items())
        choices.append(dict.fromkeys(looks.values()))

    note(f"listing the formula's {prod(map(len, choices)):,} views of the processes")
    kinds: dict[tuple[int, ...], int] = {}
    for view in product(*choices):
        value = partial(_value, model.processes, dict(zip(watched, view, strict=True)))
        truths = {label: terms.evaluate(label, value) for label in set(automaton.labels)}
        holding = tuple(node for node in nodes if truths[automaton.labels[node]])
        yield term("view_kind", _nested(view), kinds.setdefault(holding, len(kinds)))
    for holding, kind in kinds.items():
        yield from (term("label_holds", node, kind) for node in holding)


def without_lengths(formula: terms.Term, instead: int = 0) -> terms.Term:
    """A formula that implies this one: each test of a queue's length comes out against it."""
    if not channels_of(formula):
        return formula
    if isinstance(formula, Apply) and formula.operator == "not":
        return apply("not", without_lengths(formula.arguments[0], 1 - instead))
    if isinstance(formula, Apply) and formula.operator in _MONOTONE:
        return apply(formula.operator, *(without_lengths(x, instead) for x in formula.arguments))
    return instead


def _local_parts(label: terms.Term) -> Iterator[terms.Term]:
    """The largest that each look at one process."""
    if len(processes_of(label)) == 1:
        yield label
    elif isinstance(label, Apply):
        for argument in label.arguments:
            yield from _local_parts(argument)


def _looks(process: Process, parts: list[terms.Term]) -> dict[str, str]:
    """For each state, the first in which these parts have the same values."""
    first: dict[tuple[int, ...], str] = {}
    looks = {}
    for state in process.states:
        value = partial(_value, {process.name: process}, {process.name: state})
        looks[state] = first.setdefault(tuple(terms.evaluate(p, value) for p in parts), state)
    return looks


def _value(processes: Mapping[str, Process], states: Mapping[str, str], leaf: Leaf) -> int:
    assert not isinstance(leaf, Length)
    return processes[leaf.process].value(states[leaf.process], leaf)


def _nested(looks: Iterable[Value]) -> Value:
    return reduce(lambda others, look: term("", others, look), looks)
