"""The queries of the model file."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from typing import cast, get_args

from logicfifo.files.limits import MAX_EXPRESSION
from logicfifo.formats.common.assembly import Budget
from logicfifo.formats.yaml.processes import read_states
from logicfifo.formats.yaml.tree import Value
from logicfifo.languages.compile import automaton, relation_automaton
from logicfifo.languages.syntax import parse_expression, parse_relation
from logicfifo.model.errors import suggestion
from logicfifo.model.expressions import Expression
from logicfifo.model.machines import Channel, Process
from logicfifo.model.queries import Ask, Query, Runs, Target

TARGET_KEYS = ("state", "contents", "relation", "any")
QUERY_KEYS = ("ask", *TARGET_KEYS, "runs", "prefix", "expect")

_WILDCARD = re.compile(r"_(?![^\W_])")
_WRITE_AN_EXPRESSION = "write an expression such as a b*, or eps for the empty word"


def read_expression(
    value: Value, what: str, messages: Collection[str], budget: Budget
) -> Expression:
    """Compiled at once, so that one that is too large is refused with its line."""
    text = _limited(value.text(what, _WRITE_AN_EXPRESSION), len(messages), value)
    with value.blamed():
        expression = parse_expression(text, messages)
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
        self, processes: Mapping[str, Process], channels: Mapping[str, Channel], budget: Budget
    ) -> None:
        self.states = {
            name: dict.fromkeys(state for state in process.states if state not in process.unnamed)
            for name, process in processes.items()
        }
        self.messages = {name: channel.messages for name, channel in channels.items()}
        self.message_count = sum(map(len, self.messages.values()))
        self.budget = budget

    def read(self, value: Value) -> dict[str, Query]:
        entries = value.entries("'queries'", "give each a name, as in 'safe: {ask: deadlock}'")
        return {name: self.query(key, body) for name, (key, body) in entries.items()}

    def query(self, key: Value, body: Value) -> Query:
        name = key.name("a query's name")
        what = f"the query '{name}'"
        body.entries(what, "write it as in {ask: deadlock}")
        fields = body.fields(what, QUERY_KEYS)
        if "ask" not in fields:
            raise key.error(f"{what} has no 'ask'", "add 'ask:' and " + ", ".join(get_args(Ask)))
        ask = fields["ask"].one_of("'ask'", get_args(Ask))
        for part in TARGET_KEYS if ask != "reach" else ():
            if part in fields:
                cause = f"'{part}' belongs to 'ask: reach', not to 'ask: {ask}'"
                raise body.entries(what)[part][0].error(cause, "remove it, or ask reach")
        runs = fields["runs"].one_of("'runs'", get_args(Runs)) if "runs" in fields else "input"
        expect = fields["expect"].truth("'expect'") if "expect" in fields else None
        return Query(
            name,
            cast(Ask, ask),
            self.target(fields),
            cast(Runs, runs),
            "prefix" in fields and fields["prefix"].truth("'prefix'"),
            None if expect is None else "yes" if expect else "no",
        )

    def target(self, fields: Mapping[str, Value]) -> Target:
        state = {
            process: read_states(value, process, self.states[process])
            for process, value in _by_name(fields, "state", "process", self.states)
        }
        contents = {
            channel: read_expression(
                value, f"what '{channel}' holds", self.messages[channel], self.budget
            )
            for channel, value in _by_name(fields, "contents", "channel", self.messages)
        }
        relation = self.relation(fields["relation"]) if "relation" in fields else None
        alternatives = self.alternatives(fields["any"]) if "any" in fields else ()
        return Target(state, contents, relation, alternatives)

    def relation(self, value: Value) -> Expression:
        text = value.text("'relation'", "write an expression such as (left.a right.b)*")
        text = _limited(text, self.message_count, value)
        with value.blamed():
            relation = parse_relation(text, self.messages)
            self.budget.add_automaton(relation, len(relation_automaton(relation)))
        return relation

    def alternatives(self, value: Value) -> tuple[Target, ...]:
        items = value.items("'any'")
        if not items or any(item.is_null() for item in items):
            raise value.error("'any' lacks a target", "list targets, as in - state: {p: busy}")
        return tuple(self.target(item.fields("a target", TARGET_KEYS)) for item in items)


def _by_name(
    fields: Mapping[str, Value], part: str, kind: str, known: Collection[str]
) -> Iterator[tuple[str, Value]]:
    if part not in fields:
        return
    fix = f"name the {kind}, as in {part}: {{{next(iter(known), kind)}: ...}}"
    if fields[part].is_null():
        raise fields[part].error(f"'{part}' is empty", fix)
    for name, (key, value) in fields[part].entries(f"'{part}'", fix).items():
        if name not in known:
            glued = name.partition(":")[0] in known
            fix_name = "put a space after the colon" if glued else suggestion(name, known)
            raise key.error(f"unknown {kind} '{name[:80]}'", fix_name)
        yield name, value
