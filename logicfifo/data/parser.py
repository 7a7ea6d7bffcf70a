"""Reads expressions and statements. Their syntax is Python's, but they are never run as Python."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from logicfifo.data.scanner import FUNCTIONS, KEYWORDS, Scanner, Slip
from logicfifo.files.limits import (
    MAX_DIGITS,
    MAX_OPERATOR_DEPTH,
    MAX_STATEMENT_NESTING,
    MAX_STATEMENTS,
)
from logicfifo.model.errors import suggestion
from logicfifo.model.program import Expr, Loop, Statement, Type

T = TypeVar("T")

_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_ODD_CHANNEL = re.compile(r'(?:(?!:=)[^\s;,!?\[\]()"])++(?=\s*+[!?](?!=))')
_ODD_MESSAGE = re.compile(r'[^\s;,!?()"]++')
_CLOSE = "add it; and if this stands inside YAML's [ ] or { }, put all of it in quotes"
_STATEMENTS = "write c!m, c?m, x := e, if e, choose j in T, assert e or tau"


class Parser(Scanner):
    def __init__(self, text: str, types: Mapping[str, Type]) -> None:
        super().__init__(text)
        self._types = types
        self._depth = 0
        self._copied = 0  # operators that chained comparisons use twice

    def whole(self, part: Callable[[], T]) -> T:
        found = part()
        if self.next.kind != "end":
            raise self.unexpected("nothing more")
        return found

    def statements(self) -> list[Statement]:
        found = [self._statement()]
        while self.next.kind != "end":
            if not self.accept(";"):
                # Version 1 has only spaces between actions.
                follows_action = found[-1].kind in ("!", "?", "tau") and not found[-1].loop
                if not follows_action or self.next.text in (",", "if", "and", "then"):
                    raise self.unexpected("';'", "put ; between statements")
            if self.next.kind != "end":
                found.append(self._statement())
        return found

    def _statement(self) -> Statement:
        start = self.next.start
        if self.next.text in ("tau", "τ") and not _ODD_CHANNEL.match(self.text, start):
            self.take()
            found = Statement("tau")
        elif keyword := self.accept("if", "assert"):
            found = Statement(keyword.text, values=(self.expression(),))
        elif self.accept("choose"):
            found = Statement("choose", loop=(self._loop(),))
        else:
            found = replace(self._effect(), loop=self._loops())
        return replace(found, text=" ".join(self.text[start : self.position].split()), offset=start)

    def _effect(self) -> Statement:
        if odd := self.raw(_ODD_CHANNEL):
            target = Expr("name", text=odd.text, offset=odd.start)
        elif self.next.text in ("#", "//"):
            cause = "a comment cannot stand inside a transition's text"
            raise Slip(self.next.start, cause, "put it on a line before the transition, after #")
        elif self.next.text == "for":
            raise Slip(self.next.start, "'for' follows its statement", "write c[j]!m for j in T")
        elif self.next.kind not in ("name", "quoted") or self.next.text in KEYWORDS:
            raise Slip(self.next.start, "a statement is missing here", _STATEMENTS)
        else:
            target = self.reference()
        if self.accept(":="):
            return Statement(":=", target, values=(self.expression(),))
        if not (mark := self.accept("!", "?")):
            raise self._no_statement(target)
        kind = self.raw(_ODD_MESSAGE) or self.name("a message")
        if kind.text == "*" and kind.kind == "name":
            fix = 'to receive any message, write c?_; if * is its name, write "*"'
            raise Slip(kind.start, "* does not mean any message", fix)
        if kind.text == "_" and kind.kind == "name":
            if mark.text == "!":
                raise Slip(kind.start, "a send must name its message", "to send any, use choose")
            return Statement("?", target)
        fields = self.arguments() if self.accept("(") else []
        values = (None if each == Expr("name", text="_") else each for each in fields)
        return Statement(mark.text, target, kind.text, tuple(values))

    def _no_statement(self, target: Expr) -> Slip:
        _, found, start, _ = self.next
        name = self.text[target.offset : self.position][:80]
        if found in ("=", "<-", ":", "←"):
            return Slip(start, f"'{found}' does not assign", f"write {name} := ...")
        if found in ("++", "+=", "-=", "*="):
            return Slip(start, f"there is no '{found}'", f"write {name} := {name} {found[0]} ...")
        if name in ("skip", "pass", "nop"):
            return Slip(target.offset, f"'{name}' is no statement", "write tau")
        if found in _COMPARISONS:
            return Slip(target.offset, "a condition needs its 'if'", f"write if {name} {found} ...")
        return Slip(target.offset, f"'{name}' is no statement", _STATEMENTS)

    def _loops(self) -> tuple[Loop, ...]:
        loops: list[Loop] = []
        while self.accept("for"):
            self._limit(len(loops))
            loops.append(self._loop())
        return tuple(loops)

    def _loop(self) -> Loop:
        name = self.name("a name")
        self.expect("in", f"write {name.text[:40]} in T, or {name.text[:40]} in 0..3")
        low, high, labels = self.domain()
        conditions = []
        while self.accept("if"):
            conditions.append(self._junction("or"))
        return Loop(name.text, low, high, labels, _joined("and", conditions), name.start)

    def domain(self) -> tuple[Expr, Expr, tuple[str, ...]]:
        """A type's name, or a range."""
        first = self.next
        if first.text in self._types:
            low, high, labels = self._types[self.take().text]
            ends = (Expr("number", value=end, offset=first.start) for end in (low, high))
            return next(ends), next(ends), labels
        if first.text in ("int", "integer", "nat", "byte", "range", "Int"):
            raise Slip(first.start, f"there is no type '{first.text}'", "write a range, as in 0..9")
        start = self._sum()
        if start.operator == "name" and self.next.text not in ("..", "...", "…", "to"):
            name = start.text[:80]
            fix = f"{suggestion(name, self._types)} (or write a range, as in 0..N - 1)"
            raise Slip(first.start, f"unknown type '{name}'", fix)
        self.expect("..", "write a type's name, or a range such as 0..N - 1")
        return start, self._sum(), ()

    def formula(self) -> Expr:
        start, left = self.next.start, self._conditional()
        if arrow := self.accept("->", "→"):
            premise = " ".join(self.text[start : arrow.start].split())
            return Expr("->", (left, self.expression()), premise, offset=arrow.start)
        return left

    def expression(self) -> Expr:
        self._depth += 1
        self._limit(0)
        found = self.formula()
        self._depth -= 1
        if not self._depth:
            _limit_height(found)
        return found

    def _limit(self, more: int) -> None:
        if self._depth + more > MAX_STATEMENT_NESTING:
            raise Slip(self.next.start, f"nesting passes the limit of {MAX_STATEMENT_NESTING}")

    def _conditional(self) -> Expr:
        value = self._junction("or")
        if not self.accept("if"):
            return value
        condition = self._junction("or")
        self.expect("else", "write 'a if c else b'; for a guard, put ; before the 'if'")
        self._depth += 1
        self._limit(0)
        otherwise = self._conditional()
        self._depth -= 1
        return Expr("if", (condition, value, otherwise), offset=value.offset)

    def _junction(self, operator: str) -> Expr:
        parts: list[Expr] = []
        while not parts or self.accept(operator):
            parts.append(self._junction("and") if operator == "or" else self._negation())
        return Expr(operator, tuple(parts), offset=parts[0].offset) if parts[1:] else parts[0]

    def _negation(self) -> Expr:
        return self._prefixed("not", "not", self._comparison)

    def _prefixed(self, mark: str, operator: str, operand: Callable[[], Expr]) -> Expr:
        starts = []
        while token := self.accept(mark):
            starts.append(token.start)
            self._limit(len(starts))
        found = operand()
        for start in reversed(starts):
            found = Expr(operator, (found,), offset=start)
        return found

    def _comparison(self) -> Expr:
        left = self._sum()
        if mark := self.accept("in", "not"):
            if mark.text == "not":
                self.expect("in")
            self.expect("(", "list the values, as in x in (a, b); or write 0 <= x <= 3")
            found = Expr("in", (left, *self.arguments()), offset=left.offset)
            return Expr("not", (found,), offset=left.offset) if mark.text == "not" else found
        links: list[Expr] = []
        while mark := self.accept(*_COMPARISONS):
            if links:
                self._copy(left)
            links.append(Expr(mark.text, (left, left := self._sum()), offset=mark.start))
        return _joined("and", links) or left

    def _copy(self, middle: Expr) -> None:
        """Chains inside chains double at each level."""
        _limit_height(middle)
        self._copied += sum(1 for _ in middle.walk())
        if self._copied > MAX_STATEMENTS:
            cause = (
                f"written out, the chained comparisons pass the limit of {MAX_STATEMENTS:,} terms"
            )
            raise Slip(middle.offset, cause, "nest fewer of them")

    def _sum(self) -> Expr:
        parts = [self._product()]
        while mark := self.accept("+", "-"):
            part = self._product()
            parts.append(part if mark.text == "+" else Expr("neg", (part,), offset=mark.start))
        return _joined("+", parts) or parts[0]

    def _product(self) -> Expr:
        found, length = self._prefixed("-", "neg", self._atom), 0
        while mark := self.accept("*", "//", "%"):
            self._limit(length := length + 1)
            operands = (found, self._prefixed("-", "neg", self._atom))
            found = Expr(mark.text, operands, offset=found.offset)
        return found

    def _atom(self) -> Expr:
        first = self.next
        if first.kind == "number":
            if len(self.take().text) > MAX_DIGITS:
                raise Slip(first.start, f"a number passes the limit of {MAX_DIGITS} digits")
            return Expr("number", value=int(first.text), offset=first.start)
        if self.accept("("):
            inner = self.expression()
            self.expect(")", _CLOSE)
            return inner
        if first.kind not in ("name", "quoted") or first.text in KEYWORDS:
            raise self.unexpected("a value")
        found = self.reference()
        if self.next.text == "(" and not found.arguments:
            return self._call(found)
        if self.accept("@"):
            state = self.take() if self.next.kind in ("number", "name") else self.name("a state")
            return Expr("@", (found,), state.text, offset=state.start)
        return (
            Expr(".", (found, self.reference()), offset=first.start) if self.accept(".") else found
        )

    def reference(self) -> Expr:
        name, indices = self.name("a name"), []
        while self.accept("["):
            indices.append(self.expression())
            self.expect("]", "write each index in brackets of its own, as in link[i][j]")
        return Expr("name", tuple(indices), name.text, offset=name.start)

    def _call(self, name: Expr) -> Expr:
        if name.text not in FUNCTIONS:
            cause = f"unknown function '{name.text[:80]}'"
            raise Slip(name.offset, cause, "use one of: " + ", ".join(FUNCTIONS))
        self.take()
        if name.text not in ("all", "any", "sum"):
            return Expr(name.text, tuple(self.arguments()), offset=name.offset)
        body = self.expression()
        if not (loops := self._loops()):
            raise self.unexpected("'for'", f"write {name.text}(... for j in T)")
        self.expect(")", _CLOSE)
        return Expr(name.text, (body,), loop=loops, offset=name.offset)

    def arguments(self) -> list[Expr]:
        """After its opening parenthesis."""
        found = []
        while not self.accept(")"):
            found.append(self.expression())
            if self.next.text == "for":
                fix = "only all, any and sum take one; list the values, as in max(a[0], a[1])"
                raise Slip(self.next.start, "a 'for' cannot stand here", fix)
            if self.next.text != ")" and not self.accept(","):
                raise self.unexpected("')'", _CLOSE)
        return found


def _limit_height(expr: Expr) -> None:
    level = [expr]
    for _ in range(MAX_OPERATOR_DEPTH + 1):
        loops = (loop for each in level for loop in each.loop)
        inner = [part for loop in loops for part in loop.parts]
        if not (level := inner + [part for each in level for part in each.arguments]):
            return
    raise Slip(level[0].offset, f"operators nest past the limit of {MAX_OPERATOR_DEPTH}")


def _joined(operator: str, parts: list[Expr]) -> Expr | None:
    if len(parts) > 1:
        return Expr(operator, tuple(parts), offset=parts[0].offset)
    return parts[0] if parts else None
