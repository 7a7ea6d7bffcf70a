"""How queries and bounds name processes, variables and messages with fields."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from itertools import product

from logicfifo.data.checking import Checker, ProcessEntry, Visible
from logicfifo.data.grounding import Grounder
from logicfifo.data.parser import Parser
from logicfifo.data.scanner import Slip
from logicfifo.formats.yaml.declarations import Declarations, Scope, constant
from logicfifo.formats.yaml.tree import Value
from logicfifo.model.errors import InputError
from logicfifo.model.program import BOOL, Expr, Type, Variable, member, message
from logicfifo.model.queries import Premise
from logicfifo.model.terms import Term

_PIECE = re.compile(
    r'"(?:[^"\\]|\\.)*+"|\{(?P<count>[^{}]*+)\}'
    r'|(?:(?P<channel>\w++(?:\[[^\[\]]*+\])++)\.)?(?P<name>[^\s()|*+?{}"]++)'
)


class Spelling:
    def __init__(
        self,
        declared: Declarations,
        processes: Mapping[str, ProcessEntry],
        channels: Mapping[str, tuple[Type, ...]],
        variables: Mapping[str, Mapping[str, Variable]],
    ) -> None:
        self._declared = declared
        self._visible = Visible(processes, channels)
        self._families = {name: entry.dimensions for name, entry in processes.items()}
        self._grounder = Grounder(self._families, channels, variables)

    def term(self, value: Value, what: str) -> Term:
        return self.formula(value, what, temporal=False)[0]

    def formula(
        self, value: Value, what: str, temporal: bool = True
    ) -> tuple[Term, tuple[Premise, ...]]:
        declared = self._declared
        expr = declared.parse(value, what)
        with declared.places.blamed(value):
            visible = self._visible._replace(temporal=temporal)
            Checker(declared.scope.entries, visible).expect(expr, BOOL, what)
            return self._grounder.formula(expr, declared.scope.values)

    def member(self, text: str, kind: str) -> str:
        """A process or a channel, with its indices worked out. The text itself if it is none."""
        families = self._families if kind == "process" else self._visible.channels
        if "[" not in text:
            return text
        try:
            parser = Parser(text, self._declared.types)
            reference = parser.whole(parser.reference)
            dimensions = families.get(reference.text, ())
            pairs = zip(reference.arguments, dimensions, strict=True)
            indices = [constant(index, each, self._declared.scope) for index, each in pairs]
        except (Slip, ValueError):
            return text
        return member(reference.text, dimensions, indices)

    def expression(self, text: str, scope: Scope | None = None) -> str:
        """With `claim(_)` and constants written out. Raises InputError, with no place."""
        try:
            return self._expanded(text, scope or self._declared.scope)
        except Slip as slip:
            raise InputError(slip.cause, fix=slip.fix) from None

    def _expanded(self, text: str, scope: Scope) -> str:
        pieces, done = [], 0
        while match := _PIECE.search(text, done):
            pieces.append(text[done : match.start()])
            piece, done = match[0], match.end()
            if match["count"] is not None:
                counts = (self._count(part, scope) for part in match["count"].split(","))
                piece = "{" + ",".join(counts) + "}"
            elif name := match["name"]:
                channel, _, kind = (
                    name.rpartition(".") if name not in self._declared.messages else ("", "", name)
                )
                lead = self.member(match["channel"], "channel") if match["channel"] else channel
                lead += "." * bool(lead)
                if types := self._declared.messages.get(kind):
                    names, done = self._messages(text, done, kind, types, scope)
                    piece = "(" + " | ".join(f'"{lead}{each}"' for each in names) + ")"
                elif match["channel"]:
                    piece = lead + name
            pieces.append(piece)
        return "".join(pieces) + text[done:]

    def _count(self, text: str, scope: Scope) -> str:
        if not text.strip():
            return text
        parser = Parser(text, self._declared.types)
        return str(constant(parser.whole(parser.expression), Type(0, 0), scope))

    def _messages(
        self, text: str, start: int, kind: str, types: tuple[Type, ...], scope: Scope
    ) -> tuple[list[str], int]:
        """Those that the fields from `start` on stand for, and where the fields end."""
        parser = Parser(text, self._declared.types)
        parser.move_to(start)
        fields = parser.arguments() if text[start : start + 1] == "(" and parser.take() else []
        if len(fields) != len(types):
            fix = f"write {kind}({', '.join('_' * len(types))}) for any values"
            raise Slip(
                start, f"the message '{kind}' has {len(types)}, not {len(fields)} fields", fix
            )
        choices = [
            each.values if field == Expr("name", text="_") else [constant(field, each, scope)]
            for field, each in zip(fields, types, strict=True)
        ]
        return [message(kind, types, values) for values in product(*choices)], parser.position


def plain_spelling(
    text: str, states: Mapping[str, Collection[str]], channels: Iterable[str]
) -> Spelling:
    processes = {name: ProcessEntry((), set(named), {}) for name, named in states.items()}
    return Spelling(Declarations(text), processes, dict.fromkeys(channels, ()), {})
