"""The processes of a version 2 file."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import replace

from logicfifo.data.checking import Entry, ProcessEntry, StatementChecker
from logicfifo.data.parser import Parser
from logicfifo.data.scanner import Slip
from logicfifo.files.limits import MAX_ELEMENTS, MAX_STATEMENT_COUNT
from logicfifo.files.text import warn
from logicfifo.formats.yaml.declarations import Declarations, Scope, identifier
from logicfifo.formats.yaml.processes import Outline, read_outline
from logicfifo.formats.yaml.tree import Value
from logicfifo.model.errors import suggestion
from logicfifo.model.program import (
    Behaviour,
    Expr,
    Instance,
    Rule,
    Statement,
    Type,
    Variable,
    combinations,
    member,
)


class BehaviourReader:
    def __init__(
        self,
        declared: Declarations,
        checker: StatementChecker,
        file: str | None,
    ) -> None:
        self._declared = declared
        self._checker = checker
        self._file = file
        self._elements = 0
        self.entries: dict[str, ProcessEntry] = {}

    def read(self, key: Value, value: Value) -> list[Instance]:
        declared = self._declared
        head = declared.head(key, "a process's name", declared.scope)
        if head.name in self.entries:
            raise key.error(f"there is already a process '{head.name}'", "rename one of them")
        outline = read_outline(head.name, key, value, ("variables",))
        members = {
            indices: self._variables(outline, declared.scope.at(head, indices))
            for indices in combinations(head.dimensions)
        }
        variables: dict[str, Entry] = {}
        for name, (dimensions, kind, _) in (
            pair for each in members.values() for pair in each.items()
        ):
            other = variables[name].type if name in variables else kind
            widest = Type(min(kind.low, other.low), max(kind.high, other.high), kind.labels)
            variables[name] = Entry("a variable", widest, dimensions)
        scope = declared.scope.at(head, next(iter(members))).entries.new_child(variables)
        rules = tuple(self._rule(scope, *edge) for edge in outline.edges)
        self._point_out_comparisons(rules, variables)
        self._point_out_bare_values(rules, {*variables, *head.indices})
        behaviour = Behaviour(
            head.name, head.indices, outline.initial, outline.final, tuple(outline.states), rules
        )
        self.entries[head.name] = ProcessEntry(head.dimensions, outline.states.keys(), variables)
        return [
            Instance(
                member(head.name, head.dimensions, at),
                behaviour,
                dict(zip(head.indices, at, strict=True)),
                own,
            )
            for at, own in members.items()
        ]

    def _variables(self, outline: Outline, scope: Scope) -> dict[str, Variable]:
        declared, found = self._declared, dict[str, Variable]()
        listed = outline.fields.get("variables")
        fix = "give each a type, as in 'count: 0..3'"
        for key, value in listed.entries("'variables'", fix).values() if listed else ():
            head = declared.head(key, "a variable", scope)
            name = identifier(head.name, key, "a variable's name")
            if name in found or name in scope.entries:
                role = scope.entries[name].role if name in scope.entries else "a variable"
                raise key.error(f"'{name}' is already {role}", "use another name")
            kind, first = self._declaration(value, scope)
            initial = {}
            for indices in combinations(head.dimensions):
                number = (
                    kind.low
                    if first is None
                    else declared.value(value, first, kind, scope.at(head, indices))
                )
                if number not in kind.values:
                    raise value.error(f"'{name}' starts at {number}, which is outside {kind}")
                initial[member(name, head.dimensions, indices)] = number
            found[name] = Variable(head.dimensions, kind, initial)
            self._elements += len(initial)
            if self._elements > MAX_ELEMENTS:
                raise key.error(f"the variables pass the limit of {MAX_ELEMENTS:,} elements in all")
        return found

    def _declaration(self, value: Value, scope: Scope) -> tuple[Type, Expr | None]:
        """`TYPE`, or `TYPE = VALUE`."""
        declared = self._declared
        if not isinstance(value.content, str):
            if isinstance(value.content, bool):
                raise value.error("a variable needs a type", "write bool, or bool = true")
            return declared.type(value, scope), None

        def read(parser: Parser) -> tuple[Type, Expr | None]:
            kind = declared.domain(parser, scope)
            if parser.next.text in (":=", "=="):
                raise Slip(parser.next.start, "a first value follows =", "write it as in 0..3 = 1")
            return kind, parser.expression() if parser.accept("=") else None

        return declared.places.parse(value, "a variable's type", declared.types, read)

    def _rule(
        self, scope: ChainMap[str, Entry], source: str, text: Value, target: str, item: Value
    ) -> Rule:
        places = self._declared.places
        written = places.parse(text, "the transition", self._declared.types, Parser.statements)
        if len(written) > MAX_STATEMENT_COUNT:
            raise text.error(f"the transition passes the limit of {MAX_STATEMENT_COUNT} statements")
        with places.blamed(text):
            checked, work = self._checker.transition(scope, written)
        for name in (
            n for s in checked if s.is_action and s.target for n in (s.target.text, s.message or "")
        ):
            text.checked_name(name, "a name")
        lines = (places.of(text, statement.offset) for statement in checked)
        statements = (replace(s, line=at and at[0]) for s, at in zip(checked, lines, strict=True))
        return Rule(
            source,
            target,
            tuple(statements),
            item.place if isinstance(item.place, int) else None,
            work,
        )

    def _point_out_comparisons(self, rules: tuple[Rule, ...], variables: dict[str, Entry]) -> None:
        """Fields of receives that are allowed, and most likely not meant."""
        assigned = {
            s.target.text
            for rule in rules
            for s in rule.statements
            if s.kind == ":=" and s.target and s.values != (s.target,)
        }
        for rule in rules:
            used = [
                part.text for s in rule.statements for each in s.expressions for part in each.walk()
            ]
            for statement, value, kind in self._fields(rule):
                name = value.text
                if name in variables.keys() - assigned and not value.arguments:
                    warn(
                        f"'{name}' is a variable, so this takes only fields that equal it; "
                        f"to store the field, write {statement.message}(v); {name} := v",
                        self._file,
                        statement.line,
                    )
                elif name in statement.binds and kind.labels and used.count(name) == 1:
                    hint = suggestion(name, kind.labels)
                    warn(
                        f"'{name}' takes any value and is never used: write _, or {hint}",
                        self._file,
                        statement.line,
                    )

    def _point_out_bare_values(self, rules: tuple[Rule, ...], names: set[str]) -> None:
        """In Promela and CSP, `c!x` sends the value of x. Here it is a message of that name."""
        for rule in rules:
            known = set(names)
            for statement in rule.statements:
                own = {loop.name for loop in statement.loop}
                kind, mark = statement.message or "", statement.kind
                name = re.split(r"[\[+*%]", kind)[0]
                if (name in known or name in own) and kind not in self._declared.messages:
                    warn(
                        f"{mark}{kind} is a message of that name, and carries no value of {name}; "
                        f"give a message a field, as in {mark}m(...), or declare this message",
                        self._file,
                        statement.line,
                    )
                known.update(statement.binds, own if mark == "choose" else ())

    def _fields(self, rule: Rule) -> Iterator[tuple[Statement, Expr, Type]]:
        for statement in (each for each in rule.statements if each.kind == "?"):
            types = self._declared.messages.get(statement.message or "", ())
            for value, kind in zip(statement.values, types, strict=True):
                if value and value.operator == "name":
                    yield statement, value, kind
