"""Checks every name, type and arity, before anything runs."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from math import prod
from typing import NamedTuple

from logicfifo.data.scanner import FUNCTIONS, KEYWORDS, Slip
from logicfifo.files.limits import MAX_LOOP
from logicfifo.model.errors import suggestion
from logicfifo.model.program import BOOL, Expr, Loop, Statement, Type
from logicfifo.model.terms import TEMPORAL, span_after

_ARITIES = {"abs": 1, "len": 1, "always": 1, "eventually": 1, "until": 2}
_HUGE = 1 << 62  # stands for a queue's length
_NUMBER = Type(-_HUGE, _HUGE)


class Entry(NamedTuple):
    """What a name stands for. An integer's type is a range that holds all of its values."""

    role: str
    type: Type
    dimensions: tuple[Type, ...] = ()


class ProcessEntry(NamedTuple):
    dimensions: tuple[Type, ...]
    states: Set[str]
    variables: Mapping[str, Entry]


class Visible(NamedTuple):
    """What a query can name, beside the constants."""

    processes: Mapping[str, ProcessEntry]
    channels: Mapping[str, tuple[Type, ...]]
    temporal: bool = False


@dataclass
class Checker:
    """Raises Slip."""

    scope: ChainMap[str, Entry]
    visible: Visible | None = None
    work: int = 1  # how often the enclosing loops go round, at most
    peak: list[int] = field(default_factory=lambda: [1])  # the most for any loop inside this one

    def declare(self, name: str, entry: Entry, offset: int) -> None:
        if name in (*KEYWORDS, "_"):
            raise Slip(offset, f"'{name}' is a reserved word", "use another name")
        if name in self.scope:
            raise Slip(offset, f"'{name}' is already {self.scope[name].role}", "use another name")
        self.scope[name] = entry

    def expect(self, expr: Expr, wanted: Type, what: str) -> Type:
        found = self.type_of(expr)
        if found.labels != wanted.labels:
            fix = None
            if wanted == BOOL and not found.labels:
                fix = "compare it, as in x != 0; a truth is written true or false"
            elif wanted.labels:
                fix = "use one of: " + ", ".join(wanted.labels[:16])
            raise Slip(expr.offset, f"{what} must be {_kind(wanted)}, not {_kind(found)}", fix)
        return found

    def indices(self, reference: Expr, dimensions: Sequence[Type]) -> None:
        name, given = reference.text, reference.arguments
        if len(given) != len(dimensions):
            count = {0: "no index", 1: "one index"}.get(
                len(dimensions), f"{len(dimensions)} indices"
            )
            fix = f"write {name}{'[...]' * len(dimensions)}"
            raise Slip(reference.offset, f"'{name}' takes {count}, not {len(given)}", fix)
        for index, dimension in zip(given, dimensions, strict=True):
            self.expect(index, dimension, f"an index of {name}")

    def inside(self, loops: Sequence[Loop]) -> Checker:
        inner = replace(self, scope=self.scope.new_child())
        for loop in loops:
            low, high = (
                inner.expect(end, _NUMBER, "a range's end") for end in (loop.low, loop.high)
            )
            inner.work *= max(1, high.high - low.low + 1)
            self.peak[0] = max(self.peak[0], inner.work)
            if inner.work > MAX_LOOP:
                cause = f"this goes through more values than the limit of {MAX_LOOP:,}"
                raise Slip(loop.offset, cause, "narrow the range")
            entry = Entry("a bound name", Type(low.low, max(low.low, high.high), loop.labels))
            inner.declare(loop.name, entry, loop.offset)
            if loop.condition:
                inner.expect(loop.condition, BOOL, "a condition")
        return inner

    def type_of(self, expr: Expr) -> Type:
        operator, parts = expr.operator, expr.arguments
        if operator == "number":
            return Type(expr.value, expr.value)
        if operator == "name":
            return self._name(expr, self.scope)
        if operator in _ARITIES and len(parts) != _ARITIES[operator]:
            raise Slip(
                expr.offset, f"{operator} takes {_ARITIES[operator]}, not {len(parts)} arguments"
            )
        if operator in ("@", ".", "len"):
            return self._observation(expr)
        if operator in ("->", *TEMPORAL) and not (self.visible and self.visible.temporal):
            fix = "write 'not a or b'" if operator == "->" else "ask ltl, with a 'formula'"
            raise Slip(expr.offset, f"'{operator}' belongs in the formula of an ltl query", fix)
        if operator in ("and", "or", "not", "->", "all", "any", *TEMPORAL):
            inner = self.inside(expr.loop)
            for part in parts:
                inner.expect(part, BOOL, f"what '{operator}' applies to")
            return BOOL
        for part in (each for each in expr.walk() if each.operator in TEMPORAL):
            cause = f"'{part.operator}' cannot stand inside '{operator}'"
            raise Slip(part.offset, cause, "join formulas with and, or, not and ->")
        if operator in ("if", "==", "!=", "<", "<=", ">", ">=", "in", "min", "max"):
            return self._alike(expr)
        return self._arithmetic(expr)

    def _name(self, expr: Expr, known: Mapping[str, Entry]) -> Type:
        entry = known.get(expr.text)
        if entry is None:
            raise Slip(
                expr.offset, f"unknown name '{expr.text[:80]}'", self._hint(expr.text, known)
            )
        if entry.role == _MAYBE_UNBOUND:
            raise Slip(
                expr.offset, f"'{expr.text}' is {entry.role}", "choose it before the receive"
            )
        self.indices(expr, entry.dimensions)
        return entry.type

    def _hint(self, name: str, known: Mapping[str, Entry]) -> str | None:
        if name.lower() in ("true", "false"):
            return f"write {name.lower()}"
        if name == "_" or name in FUNCTIONS:
            return "_ stands only for a field of a receive" if name == "_" else f"write {name}(...)"
        for process, entry in self.visible.processes.items() if self.visible else ():
            owner = process + "[...]" * len(entry.dimensions)
            if name == process:
                return f"write {owner}@STATE or {owner}.VARIABLE"
            if known is self.scope and (name in entry.variables or name in entry.states):
                return f"write {owner}{'.' if name in entry.variables else '@'}{name}"
        return suggestion(name, known) or "declare it under 'variables'"

    def _observation(self, expr: Expr) -> Type:
        subject = expr.arguments[0]
        if self.visible is None:
            cause = "only a query can look at a process or at a channel's length"
            fix: str | None = "use the process's own variables, by their names"
            name = expr.arguments[-1].text
            if expr.operator == "." and name in self.scope:
                fix = f"write {name} alone"
            raise Slip(subject.offset, cause, fix)
        if expr.operator == "len":
            self._member(subject, "channel", self.visible.channels)
            return Type(0, _HUGE)
        families = {name: entry.dimensions for name, entry in self.visible.processes.items()}
        self._member(subject, "process", families)
        entry = self.visible.processes[subject.text]
        if expr.operator == ".":
            if (variable := expr.arguments[1]).text in entry.states - entry.variables.keys():
                raise Slip(variable.offset, f"'{variable.text}' is a state", "write @ before it")
            return self._name(variable, entry.variables)
        if expr.text not in entry.states:
            cause = f"unknown state '{expr.text[:80]}' of the process '{subject.text}'"
            is_variable = expr.text in entry.variables
            fix = (
                "write . before a variable" if is_variable else suggestion(expr.text, entry.states)
            )
            raise Slip(expr.offset, cause, fix)
        return BOOL

    def _member(self, reference: Expr, what: str, known: Mapping[str, tuple[Type, ...]]) -> None:
        name = reference.text
        if reference.operator != "name":
            raise Slip(reference.offset, f"this must be a {what}", suggestion("", known))
        if name not in known:
            is_odd = any(other.startswith(name) and not other.isidentifier() for other in known)
            quotes = "; a name that is no identifier goes in double quotes" if is_odd else ""
            fix = f"{suggestion(name, known) or f'name a {what}'}{quotes}"
            raise Slip(reference.offset, f"unknown {what} '{name[:80]}'", fix)
        self.indices(reference, known[name])

    def _alike(self, expr: Expr) -> Type:
        operator, parts = expr.operator, list(expr.arguments)
        if operator == "if":
            self.expect(parts.pop(0), BOOL, "a condition")
        if len(parts) < 2:
            raise Slip(
                expr.offset, f"'{operator}' needs more values", "as in min(a, b), or x in (a, b)"
            )
        first = self.type_of(parts[0])
        types = [first, *(self.expect(each, first, "this value") for each in parts[1:])]
        if operator not in ("if", "min", "max"):
            return BOOL
        return Type(min(t.low for t in types), max(t.high for t in types), first.labels)

    def _arithmetic(self, expr: Expr) -> Type:
        """A truth counts as 1."""
        inner, spans = self.inside(expr.loop), []
        for part in expr.arguments:
            if (found := inner.type_of(part)).labels not in ((), BOOL.labels):
                raise Slip(part.offset, f"arithmetic needs a number, not {_kind(found)}")
            spans.append((found.low, found.high))
        low, high = spans[0]
        if expr.operator == "sum":
            return Type(min(0, low * inner.work), max(0, high * inner.work))
        if expr.operator in ("neg", "abs"):
            return Type(-high, -low) if expr.operator == "neg" else Type(0, max(-low, high))
        if expr.operator == "//" and spans[1][0] > 0:
            corners = [a // b for a in spans[0] for b in spans[1]]
            return Type(min(corners), max(corners))
        least, most = span_after(expr.operator, spans)
        return Type(int(least), int(most))


_MAYBE_UNBOUND = "bound by a receive that may happen no time at all"


@dataclass
class StatementChecker:
    """For the statements of a whole file. It notes which messages each channel carries."""

    messages: Mapping[str, tuple[Type, ...]]
    channels: dict[str, tuple[Type, ...]]
    are_declared: bool
    kinds: dict[str, dict[str, None]] = field(default_factory=dict)

    def transition(
        self, scope: ChainMap[str, Entry], written: Sequence[Statement]
    ) -> tuple[list[Statement], int]:
        """With the names that each receive binds, and a limit on the work of one step."""
        checker, checked = Checker(scope.new_child()), []
        ways = work = 1
        for statement in written:
            checker.peak[0] = 1
            checked.append(self._statement(checker, statement))
            work += ways * checker.peak[0]
            if statement.kind == "choose":
                ways *= checker.peak[0]
            elif statement.kind == "?":
                fields = (
                    self.messages.values()
                    if statement.message is None
                    else [self.messages.get(statement.message, ())]
                )
                ways *= max(1, sum(prod(each.size for each in types) for types in fields))
        return checked, work + ways

    def _statement(self, outer: Checker, statement: Statement) -> Statement:
        inner, target, values = outer.inside(statement.loop), statement.target, statement.values
        if statement.kind == "choose":
            outer.scope.update(inner.scope.maps[0])
        elif target is None:
            for value in filter(None, values):
                inner.expect(value, BOOL, "a condition")
        elif statement.kind == ":=":
            entry = inner.scope.get(target.text)
            if entry and entry.role != "a variable":
                cause = f"'{target.text}' is {entry.role}, and cannot be assigned"
                raise Slip(target.offset, cause, "assign to one of the process's 'variables'")
            assert values[0]
            inner.expect(values[0], inner.type_of(target), f"the value for {target.text}")
        else:
            bound = self._action(inner, statement, target)
            is_sure = all(_is_never_empty(inner, loop) for loop in statement.loop)
            for name, entry in bound.items():
                outer.scope[name] = entry if is_sure else entry._replace(role=_MAYBE_UNBOUND)
            return replace(statement, binds=tuple(bound))
        return statement

    def _action(self, checker: Checker, statement: Statement, channel: Expr) -> dict[str, Entry]:
        name, kind, values = channel.text, statement.message, statement.values
        if name not in self.channels:
            if self.are_declared or channel.arguments:
                fix = suggestion(name, self.channels) if self.are_declared else None
                shape = f"{name}{'[T]' * len(channel.arguments)}"
                cause = f"unknown channel '{name[:80]}'"
                raise Slip(channel.offset, cause, fix or f"declare {shape} under 'channels'")
            self.channels[name] = ()
        checker.indices(channel, self.channels[name])
        if kind is None:
            return {}
        self.kinds.setdefault(name, {})[kind] = None
        types = self.messages.get(kind, ())
        if len(values) != len(types):
            fix = (
                f"write {kind}({', '.join(['_' if statement.kind == '?' else '...'] * len(types))})"
            )
            if not types:
                fix = f"under 'messages', write {kind}: [{', '.join('T' * len(values))}]"
            count = f"{len(types)} field{'s' * (len(types) != 1)}"
            raise Slip(
                statement.offset, f"the message '{kind}' has {count}, not {len(values)}", fix
            )
        bound = {}
        for value, wanted in zip(values, types, strict=True):
            if value is None:
                if statement.kind == "!":
                    raise Slip(statement.offset, "a send cannot have _", "choose a value first")
            elif statement.kind == "?" and _is_fresh(checker, value):
                bound[value.text] = Entry("a bound name", wanted)
                checker.declare(value.text, bound[value.text], value.offset)
            else:
                checker.expect(value, wanted, f"this field of {kind}")
        for part in (part for each in statement.expressions for part in each.walk()):
            for loop in (loop for loop in part.loop if loop.name in bound):
                cause = f"'{loop.name}' also takes a field of this receive"
                raise Slip(loop.offset, cause, "use another name")
        return bound


def _is_fresh(checker: Checker, value: Expr) -> bool:
    is_bare = value.operator == "name" and not value.arguments
    return is_bare and value.text not in checker.scope and value.text.lower() not in BOOL.labels


def _is_never_empty(checker: Checker, loop: Loop) -> bool:
    return not loop.condition and checker.type_of(loop.low).high <= checker.type_of(loop.high).low


def _kind(found: Type) -> str:
    return "a truth" if found == BOOL else f"one of {found}" if found.labels else "a number"
