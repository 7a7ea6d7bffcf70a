"""A version 2 file's constants, types and messages, and the heads of its families."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Mapping
from math import prod
from typing import NamedTuple

from logicfifo.data.checking import Checker, Entry
from logicfifo.data.parser import Parser
from logicfifo.data.scanner import KEYWORDS, Slip
from logicfifo.files.limits import MAX_CONSTANT_ROUNDS, MAX_DIGITS, MAX_MEMBERS, MAX_MESSAGES
from logicfifo.formats.common.assembly import check_settings
from logicfifo.formats.yaml.places import Places, text_of
from logicfifo.formats.yaml.tree import Value
from logicfifo.model.interpreter import Fault, evaluate
from logicfifo.model.program import BOOL, Expr, Type

_INDEX_NAME = re.compile(r"\w+(?=\s+in\s)")
_NUMBER = Type(0, 0)


class Head(NamedTuple):
    """Such as `node[i in Id]`. An index that has no name gets one that nobody can write."""

    name: str
    indices: dict[str, Type]

    @property
    def dimensions(self) -> tuple[Type, ...]:
        return tuple(self.indices.values())


class Scope(NamedTuple):
    """Names that have one value."""

    entries: ChainMap[str, Entry]
    values: Mapping[str, int]
    rounds: list[int]  # how often loops have gone round, in this scope and all others of the file

    def at(self, head: Head, indices: tuple[int, ...]) -> Scope:
        entries = {name: Entry("an index", kind) for name, kind in head.indices.items()}
        values = dict(zip(head.indices, indices, strict=True))
        return Scope(self.entries.new_child(entries), {**self.values, **values}, self.rounds)


class Declarations:
    def __init__(self, text: str) -> None:
        self.places = Places(text)
        self.settings: Mapping[str, int] = {}
        self.constants: dict[str, int] = {}
        self.types = {"bool": BOOL}
        self.labels = dict.fromkeys(BOOL.labels, BOOL)
        self.messages: dict[str, tuple[Type, ...]] = {}
        self._values = {"false": 0, "true": 1}
        self.scope = Scope(
            ChainMap(dict.fromkeys(BOOL.labels, Entry("a truth", BOOL))), self._values, [0]
        )

    def read(self, fields: Mapping[str, Value], settings: Mapping[str, int]) -> None:
        def section(name: str) -> list[tuple[Value, Value]]:
            return list(fields[name].entries(f"'{name}'").values()) if name in fields else []

        for key, value in section("constants"):
            name = self._identifier(key, "a constant")
            number = self.number(value, f"the constant {name}", self.scope)
            self.constants[name] = self._values[name] = number = settings.get(name, number)
            self.scope.entries[name] = Entry("a constant", Type(number, number))
        self.settings = settings
        check_settings(settings, self.constants)
        for key, value in section("types"):
            name = self._identifier(key, "a type")
            self.types[name] = self.type(value, self.scope)
        for key, value in section("messages"):
            name = key.name("a message")
            if re.search(r"[\s!?(),;]", name):
                raise key.error(
                    f"'{name[:80]}' is no name for a message", "write claim: [Id, bool]"
                )
            listed = [] if value.is_null() else value.one_or_many()
            self.messages[name] = tuple(self.type(each, self.scope) for each in listed)
            if prod(each.size for each in self.messages[name]) > MAX_MESSAGES:
                cause = f"the message '{name}' passes the limit of {MAX_MESSAGES:,} values"
                raise value.error(cause, "narrow its fields' types")

    def parse(self, value: Value, what: str) -> Expr:
        return self.places.parse(value, what, self.types, Parser.expression)

    def number(self, value: Value, what: str, scope: Scope) -> int:
        return self.value(value, self.parse(value, what), _NUMBER, scope)

    def value(self, at: Value, expr: Expr, wanted: Type, scope: Scope) -> int:
        with self.places.blamed(at):
            return constant(expr, wanted, scope)

    def type(self, value: Value, scope: Scope) -> Type:
        if isinstance(value.content, list):
            return self._enumeration(value, value.content)
        if isinstance(value.content, dict):
            raise value.error("a type cannot be a mapping", "write a range 0..3, or a list [a, b]")
        return self.places.parse(
            value, "a type", self.types, lambda parser: self.domain(parser, scope)
        )

    def domain(self, parser: Parser, scope: Scope) -> Type:
        if parser.next.text in self.types:  # the very same, so that symmetry can tell types apart
            return self.types[parser.take().text]
        start = parser.next.start
        first, last, labels = parser.domain()
        low, high = (constant(end, _NUMBER, scope) for end in (first, last))
        if low > high:
            raise Slip(
                start,
                f"the range {low}..{high} is empty",
                "put the lower end first, or check the constants",
            )
        return Type(low, high, labels)

    def head(self, key: Value, what: str, scope: Scope) -> Head:
        if "[" not in key.name(what):
            return Head(key.name(what), {})

        def read(parser: Parser) -> Head:
            head, checker = Head(parser.name(what).text, {}), Checker(scope.entries.new_child())
            while parser.accept("["):
                named = parser.raw(_INDEX_NAME)
                if named:
                    parser.expect("in")
                    checker.declare(named.text, Entry("an index", _NUMBER), named.start)
                head.indices[named.text if named else f"#{len(head.indices)}"] = self.domain(
                    parser, scope
                )
                parser.expect("]", "write each index in brackets of its own, as in link[Id][Id]")
            if prod(each.size for each in head.dimensions) > MAX_MEMBERS:
                raise Slip(0, f"'{head.name}' passes the limit of {MAX_MEMBERS:,} members")
            return head

        return self.places.parse(key, what, self.types, read)

    def _enumeration(self, value: Value, items: list[Value]) -> Type:
        labels = tuple(map(text_of, items))
        if not labels:
            raise value.error("an enumeration needs a name at least", "write it as in [on, off]")
        found = Type(0, len(labels) - 1, labels)
        for number, item in enumerate(items) if self.labels.get(labels[0]) != found else ():
            if re.fullmatch(r"-?[0-9]+|.*\.\..*", text_of(item)):
                raise item.error("a list is an enumeration of names", "write numbers as in 0..3")
            name = self._identifier(item, "an enumeration's name")
            self.labels[name], self._values[name] = found, number
            self.scope.entries[name] = Entry("a name in an enumeration", found)
        return found

    def _identifier(self, key: Value, what: str) -> str:
        name = identifier(key.name(what), key, what)
        if name in self.scope.entries or name in self.types:
            role = "a type" if name in self.types else self.scope.entries[name].role
            raise key.error(f"'{name}' is already {role}", "use another name")
        return name


def identifier(name: str, at: Value, what: str) -> str:
    if not re.fullmatch(r"[^\W0-9]\w*", name) or name in (*KEYWORDS, "_"):
        fix = "use letters, digits and _, a letter first, and no reserved word"
        raise at.error(f"'{name[:80]}' cannot be {what}", fix)
    return name


def constant(expr: Expr, wanted: Type, scope: Scope) -> int:
    checker = Checker(scope.entries)
    checker.expect(expr, wanted, "this value")
    scope.rounds[0] += (checker.peak[0] - 1) * sum(1 for part in expr.walk() if part.loop)
    if scope.rounds[0] > MAX_CONSTANT_ROUNDS:
        cause = f"the declarations' loops pass the limit of {MAX_CONSTANT_ROUNDS:,} rounds in all"
        raise Slip(expr.offset, cause, "work the value out once, as a constant")
    try:
        found = evaluate(expr, scope.values, {})
    except Fault as fault:
        raise Slip(expr.offset, fault.args[0]) from None
    if abs(found) >= 10**MAX_DIGITS:
        raise Slip(expr.offset, f"the value passes the limit of {MAX_DIGITS} digits")
    return found
