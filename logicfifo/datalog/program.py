"""The library and the user's rules together, with every name resolved and checked."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from logicfifo.datalog import syntax
from logicfifo.datalog.analysis import Definitions, require_stratified, safe, strata
from logicfifo.datalog.syntax import Atom, Body, Predicate, Rule, Term, Variable
from logicfifo.datalog.vocabulary import (
    PUBLIC,
    RESERVED,
    built_in,
    library,
    name_columns,
    signature,
)
from logicfifo.model.errors import suggestion


@dataclass(frozen=True)
class Program:
    written: tuple[Rule, ...] = ()  # the user's rules, as parsed
    own: Definitions = field(default_factory=dict)

    def extended(self, rules: Iterable[Rule]) -> Program:
        """Raises InputError for a rule that is unsafe, unstratified or names nothing known."""
        written = (*self.written, *rules)
        own: dict[Predicate, list[Rule]] = {rule.head.predicate: [] for rule in written}
        program = Program(written, own)
        for rule in written:
            predicate = rule.head.predicate
            if built_in(*predicate[:2]) in RESERVED:
                raise rule.head.place.error(
                    f"{predicate} describes the model, and rules cannot add to it",
                    "choose another name",
                )
            own[predicate].append(safe(Rule(rule.head, program.resolved(rule.body))))
        require_stratified(own, own)
        return program

    def resolved(self, body: Body) -> Body:
        return syntax.with_atoms(body, self._resolved)

    @cached_property
    def definitions(self) -> Definitions:
        return {**library(), **self.own}

    @cached_property
    def visible(self) -> Sequence[Predicate]:
        """The user's own predicate hides a built-in one, so the vocabulary can grow."""
        return [*self.own, *(p for p in PUBLIC if Predicate(*p[:2]) not in self.own)]

    def name_columns(self, predicate: Predicate) -> set[int]:
        """The columns in which 0 is a name, and not a number."""
        return name_columns(predicate) if predicate in PUBLIC else self._own_name_columns[predicate]

    def names_in(self, body: Body) -> set[Term]:
        """The variables that hold names."""
        return _names_in(body, self._own_name_columns)

    @cached_property
    def _own_name_columns(self) -> dict[Predicate, set[int]]:
        columns: dict[Predicate, set[int]] = {predicate: set() for predicate in self.own}
        for stratum in strata(self.own, self.own):
            rules = [rule for predicate in stratum for rule in self.own.get(predicate, ())]
            growing = True
            while growing:
                growing = False
                for rule in rules:
                    names = _names_in(rule.body, columns)
                    found = {i for i, term in enumerate(rule.head.terms) if _is_name(term, names)}
                    growing |= not found <= columns[rule.head.predicate]
                    columns[rule.head.predicate] |= found
        return columns

    def _resolved(self, atom: Atom) -> Atom:
        name, arity, _ = atom.predicate
        if atom.predicate in self.own:
            return atom
        if built_in(name, arity) in PUBLIC:
            return replace(atom, predicate=built_in(name, arity))
        if namesakes := [signature(p) for p in self.visible if p.name == name]:
            raise atom.place.error(
                f"{name} does not take {arity} argument{'s' * (arity != 1)}",
                "write " + " or ".join(namesakes),
            )
        fix = suggestion(name, dict.fromkeys(p.name for p in self.visible))
        raise atom.place.error(f"unknown predicate '{name[:60]}'", fix)


def _names_in(body: Body, own_columns: dict[Predicate, set[int]]) -> set[Term]:
    names: set[Term] = set()
    for literal in body:
        if isinstance(literal, Atom) and not literal.negated:
            predicate = literal.predicate
            columns = name_columns(predicate) if predicate in PUBLIC else own_columns[predicate]
            names.update(literal.terms[index] for index in columns)
    for literal in body:
        is_equation = isinstance(literal, syntax.Comparison) and literal.operator == "="
        if is_equation and any(_is_name(term, names) for term in literal.terms):
            names.update(literal.terms)
    return {term for term in names if isinstance(term, Variable)}


def _is_name(term: Term, names: set[Term]) -> bool:
    if isinstance(term, syntax.Constant):
        return term.quoted or isinstance(term.value, str)
    return term in names
