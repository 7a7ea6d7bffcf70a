"""A `where` or a formula, said of plain states: as an expression, or as a list of cases."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from logicfifo.data.scanner import KEYWORDS
from logicfifo.files.limits import MAX_ALTERNATIVES, MAX_STATEMENTS
from logicfifo.languages.syntax import choice, expression
from logicfifo.model.expressions import Repetition, Symbol
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query, Target
from logicfifo.model.terms import (
    TEMPORAL,
    Apply,
    Leaf,
    Length,
    Term,
    channels_of,
    is_temporal,
    leaves,
    processes_of,
    substitute,
    threshold,
)

_TRUTHS = ("<=", "==", "not", "and", "or", *TEMPORAL)


class Restater:
    def __init__(self, model: Model, states: Mapping[str, Sequence[str]], has_where: bool) -> None:
        """A `where` that is too long to restate stays, for the writer to refuse."""
        self._model, self._states, self._has_where = model, states, has_where
        self.named: dict[str, set[str]] = {}  # the states that the results tell from the others

    def query(self, query: Query) -> Query:
        if not self._has_where:
            return (
                replace(query, target=self._target(query.target)) if query.ask == "reach" else query
            )
        formula = self._truth(query.formula) if query.ask == "ltl" else ""
        return replace(query, target=self._target(query.target), formula_text=formula)

    def _target(self, target: Target) -> Target:
        target = replace(
            target,
            contents={name: expression(each.tree) for name, each in target.contents.items()},
            relation=target.relation and expression(target.relation.tree),
            any=tuple(map(self._target, target.any)),
        )
        if target.where is None:
            return target
        text = self._truth(target.where) if self._has_where else ""
        if self._has_where and len(text) <= MAX_STATEMENTS:
            return replace(target, where_text=text)
        cases = list(islice(self._cases(target.where), MAX_ALTERNATIVES + 1))
        if len(cases) > MAX_ALTERNATIVES:
            return replace(target, where_text=text)
        never = Target({next(iter(self._states)): frozenset()})
        inner = (replace(case, any=target.any) for case in cases or [never])
        return replace(target, where=None, where_text="", any=tuple(inner))

    def _cases(self, term: Term) -> Iterator[Target]:
        if isinstance(term, int):
            yield from [Target()] if term else []
        elif isinstance(term, Apply) and term.operator == "or":
            yield from (case for part in term.arguments for case in self._cases(part))
        elif processes := processes_of(term):
            for rest, states in self._by_state(term, processes[0]).items():
                own = {processes[0]: frozenset(states)}
                yield from (replace(c, state={**own, **c.state}) for c in self._cases(rest))
        else:
            yield from self._by_length(term, channels_of(term)[0])

    def _by_length(self, term: Term, name: str) -> Iterator[Target]:
        channel, last = self._model.channels[name], threshold(term, Length(name))
        last = min(last, channel.capacity or last) if channel.messages else 0
        if self._has_where or last > MAX_ALTERNATIVES:
            yield Target(where=term, where_text=self._truth(term))
            return
        for count in range(int(last) + 1):
            anything = choice(map(Symbol, channel.messages))
            word = expression(Repetition(anything, count, count if count < last else None))
            for case in self._cases(substitute(term, {Length(name): count})):
                yield replace(case, contents={name: word, **case.contents})

    def _by_state(self, term: Term, name: str) -> dict[Term, list[str]]:
        """What is left of the term in each of the process's states."""
        process = self._model.processes[name]
        own = [x for x in leaves(term) if not isinstance(x, Length) and x.process == name]
        alike: dict[tuple[int, ...], list[str]] = {}
        for state in self._states[name]:
            alike.setdefault(tuple(int(process.value(state, x)) for x in own), []).append(state)
        found: dict[Term, list[str]] = {}
        for values, states in alike.items():
            rest = substitute(term, dict[Leaf, int](zip(own, values, strict=True)))
            found.setdefault(rest, []).extend(states)
        self.named.setdefault(name, set()).update(s for t in found if t != 0 for s in found[t])
        return found

    def _truth(self, term: Term) -> str:
        if isinstance(term, int):
            return "true" if term else "false"
        if name := _only_process(term):
            groups = self._by_state(term, name)
            return _among(name, [s for value, states in groups.items() if value for s in states])
        if not isinstance(term, Apply) or term.operator not in _TRUTHS:
            return f"({self._number(term)} != 0)"
        if term.operator in ("<=", "=="):
            return "(" + f" {term.operator} ".join(map(self._number, term.arguments)) + ")"
        parts = [self._truth(part) for part in term.arguments]
        if term.operator in TEMPORAL:
            return f"{term.operator}({', '.join(parts)})"
        return f"(not {parts[0]})" if len(parts) == 1 else f"({f' {term.operator} '.join(parts)})"

    def _number(self, term: Term) -> str:
        if isinstance(term, int):
            return str(int(term))
        if isinstance(term, Length):
            return f"len({_quoted(term.channel)})"
        if name := _only_process(term):
            groups = self._by_state(term, name).items()
            parts = [f"({v} if {_among(name, states)} else 0)" for v, states in groups if v]
            return f"({' + '.join(parts) or 0})"
        assert isinstance(term, Apply)
        if term.operator in _TRUTHS:
            return f"(1 if {self._truth(term)} else 0)"
        if term.operator == "if":
            then, otherwise = map(self._number, term.arguments[1:])
            return f"({then} if {self._truth(term.arguments[0])} else {otherwise})"
        parts = [self._number(part) for part in term.arguments]
        if term.operator in ("min", "max"):
            return f"{term.operator}({', '.join(parts)})"
        if term.operator in ("//", "%") and not isinstance(term.arguments[1], int):
            # The reader must see at a glance that nothing is divided by zero.
            a, b = f"{parts[0]} {term.operator}", parts[1]
            return f"({a} max({b}, 1) if {b} > 0 else {a} min({b}, -1) if {b} < 0 else 0)"
        return f"({f' {term.operator} '.join(parts)})"


def _only_process(term: Term) -> str | None:
    """The one that decides the term, at one moment."""
    processes = processes_of(term)
    is_alone = len(processes) == 1 and not channels_of(term) and not is_temporal(term)
    return processes[0] if is_alone else None


def _among(process: str, states: Sequence[str]) -> str:
    places = [f"{_quoted(process)}@{_quoted(state)}" for state in states] or ["false"]
    return places[0] if len(places) == 1 else f"({' or '.join(places)})"


def _quoted(name: str) -> str:
    if name.isascii() and name.isidentifier() and name not in KEYWORDS:
        return name
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'
