"""The queries of the model file."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, cast, get_args

from logicfifo.files.limits import MAX_EXPRESSION
from logicfifo.formats.common.assembly import Budget
from logicfifo.formats.yaml.processes import read_states
from logicfifo.formats.yaml.tree import Value
from logicfifo.languages.compile import automaton, named_channels, relation_automaton
from logicfifo.languages.syntax import parse_expression, parse_relation
from logicfifo.model.errors import suggestion
from logicfifo.model.expressions import Expression
from logicfifo.model.machines import Channel
from logicfifo.model.queries import Ask, Fairness, Query, Runs, Target, default_queries
from logicfifo.model.terms import At, apply

if TYPE_CHECKING:
    from logicfifo.formats.yaml.spelling import Spelling

TARGET_KEYS = ("state", "contents", "relation", "any", "where")
QUERY_KEYS = ("ask", *TARGET_KEYS, "formula", "fairness", "runs", "prefix", "expect")

_BELONGS_TO = {
    **dict.fromkeys(TARGET_KEYS, ("reach", "deadlock", "recovers")),
    **dict.fromkeys(("formula", "fairness"), ("ltl",)),
}
_WILDCARD = re.compile(r"_(?![^\W_])")
_WRITE_AN_EXPRESSION = "write an expression such as a b*, or eps for the empty word"


def read_expression(
    value: Value, what: str, messages: Collection[str], budget: Budget, spell: Callable[[str], str]
) -> Expression:
    """Compiled at once, so that one that is too large is refused with its line."""
    written = _limited(value.text(what, _WRITE_AN_EXPRESSION), len(messages), value)
    with value.blamed():
        text = spell(written)
    _limited(text, 0, value)
    with value.blamed():
        expression = Expression(parse_expression(text, messages).tree, written)
        budget.add_automaton(expression, len(automaton(expression)))
    return expression


def _limited(text: str, messages: int, at: Value) -> str:
    if len(text) + len(_WILDCARD.findall(text)) * messages > MAX_EXPRESSION:
        limit = f"the limit of {MAX_EXPRESSION:,} characters"
        cause = f"the expression, with each _ written out, passes {limit}"
        raise at.error(cause, "shorten it with counts, as in (a b){100}")
    return text


class QueryReader:
    def __init__(
        self,
        states: Mapping[str, Collection[str]],
        channels: Mapping[str, Channel],
        budget: Budget,
        spelling: Spelling | str,
    ) -> None:
        """For version 1, `spelling` is the file's text."""
        self.states = states
        self.channels = channels
        self.messages = {name: channel.messages for name, channel in channels.items()}
        self.message_count = sum(map(len, self.messages.values()))
        self.budget = budget
        self._given = spelling
        self.has_data = not isinstance(spelling, str)

    @cached_property
    def spelling(self) -> Spelling:
        """Most version 1 files need none, and start sooner without it."""
        from logicfifo.formats.yaml.spelling import plain_spelling

        given = self._given
        return (
            plain_spelling(given, self.states, self.channels) if isinstance(given, str) else given
        )

    def spell(self, text: str) -> str:
        return self.spelling.expression(text) if self.has_data else text

    def read(self, value: Value) -> dict[str, Query]:
        entries = value.entries("'queries'", "give each a name, as in 'safe: {ask: deadlock}'")
        queries = {name: self.query(key, body) for name, (key, body) in entries.items()}
        return queries or default_queries()

    def query(self, key: Value, body: Value) -> Query:
        name = key.name("a query's name")
        what = f"the query '{name}'"
        body.entries(what, "write it as in {ask: deadlock}")
        fields = body.fields(what, QUERY_KEYS)
        if "ask" not in fields:
            raise key.error(f"{what} has no 'ask'", "add 'ask:' and " + ", ".join(get_args(Ask)))
        ask = fields["ask"].one_of("'ask'", get_args(Ask))
        for part, asks in _BELONGS_TO.items():
            if part in fields and ask not in asks:
                cause = f"'{part}' belongs to 'ask: {asks[0]}', not to 'ask: {ask}'"
                raise body.entries(what)[part][0].error(
                    cause, f"remove it, or ask {' or '.join(asks)}"
                )
        if ask == "ltl" and "formula" not in fields:
            raise key.error(
                f"{what} has no 'formula'", "add one, such as always(eventually(p@idle))"
            )
        if ask == "recovers" and fields.keys().isdisjoint(TARGET_KEYS):
            raise key.error(f"{what} has no target", "add 'where' or 'state'")
        formula, fairness = fields.get("formula"), fields.get("fairness")
        runs = fields["runs"].one_of("'runs'", get_args(Runs)) if "runs" in fields else "input"
        expect = fields["expect"].truth("'expect'") if "expect" in fields else None
        term, premises = self.spelling.formula(formula, "'formula'") if formula else (1, ())
        return Query(
            name,
            cast(Ask, ask),
            self.target(fields),
            cast(Runs, runs),
            "prefix" in fields and fields["prefix"].truth("'prefix'"),
            None if expect is None else "yes" if expect else "no",
            term,
            cast(
                Fairness, fairness.one_of("'fairness'", get_args(Fairness)) if fairness else "weak"
            ),
            _one_line(formula),
            premises,
        )

    def target(self, fields: Mapping[str, Value]) -> Target:
        state = {
            process: read_states(value, process, self.states[process])
            for process, value in self._by_name(fields, "state", "process", self.states)
        }
        contents = {
            self._ordered(channel, value): read_expression(
                value, f"what '{channel}' holds", self.messages[channel], self.budget, self.spell
            )
            for channel, value in self._by_name(fields, "contents", "channel", self.messages)
        }
        relation = self.relation(fields["relation"]) if "relation" in fields else None
        alternatives = self.alternatives(fields["any"]) if "any" in fields else ()
        where = self.spelling.term(fields["where"], "'where'") if "where" in fields else None
        if self.has_data and state:  # a named state stands for many, which are not known yet
            places = (apply("or", *(At(p, s) for s in sorted(some))) for p, some in state.items())
            state, where = {}, apply("and", *places, 1 if where is None else where)
        return Target(
            state, contents, relation, alternatives, where, _one_line(fields.get("where"))
        )

    def relation(self, value: Value) -> Expression:
        written = value.text("'relation'", "write an expression such as (left.a right.b)*")
        with value.blamed():
            text = self.spell(written)
        _limited(text, self.message_count, value)
        with value.blamed():
            relation = Expression(parse_relation(text, self.messages).tree, written)
            self.budget.add_automaton(relation, len(relation_automaton(relation)))
        for channel in named_channels(relation):
            self._ordered(channel, value)
        return relation

    def _ordered(self, channel: str, at: Value) -> str:
        if not self.channels[channel].ordered:
            cause = f"the channel '{channel}' has no order, so what it holds is no word"
            raise at.error(cause, f"ask about its length, as in where: len({channel}) > 1")
        return channel

    def alternatives(self, value: Value) -> tuple[Target, ...]:
        items = value.items("'any'")
        if not items or any(item.is_null() for item in items):
            raise value.error("'any' lacks a target", "list targets, as in - state: {p: busy}")
        return tuple(self.target(item.fields("a target", TARGET_KEYS)) for item in items)

    def _by_name(
        self, fields: Mapping[str, Value], part: str, kind: str, known: Collection[str]
    ) -> Iterator[tuple[str, Value]]:
        if part not in fields:
            return
        fix = f"name the {kind}, as in {part}: {{{next(iter(known), kind)}: ...}}"
        if fields[part].is_null():
            raise fields[part].error(f"'{part}' is empty", fix)
        named: set[str] = set()
        for name, (key, value) in fields[part].entries(f"'{part}'", fix).items():
            name = self.spelling.member(name, kind) if self.has_data else name
            if name not in known:
                glued = name.partition(":")[0] in known
                fix_name = "put a space after the colon" if glued else suggestion(name, known)
                raise key.error(f"unknown {kind} '{name[:80]}'", fix_name)
            if name in named:
                fix_name = "check the indices and the constants, or keep one of the two"
                raise key.error(f"'{part}' names the {kind} '{name}' twice", fix_name)
            named.add(name)
            yield name, value


def _one_line(value: Value | None) -> str:
    return " ".join(str(value.content).split()) if value else ""
