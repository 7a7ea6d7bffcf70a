"""Runs a version 2 process's statements as they are written. This is their definition.

It forgets nothing and compiles nothing, so that witnesses and certificates can be held to it.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from logicfifo.model.lazy import FAILED, LazyProcess, Pending, Place, State
from logicfifo.model.machines import TAU, Action, Transition
from logicfifo.model.program import (
    Expr,
    Loop,
    Rule,
    Statement,
    Type,
    Variable,
    combinations,
    member,
    message,
)

Values = Mapping[str, int]

_OPERATORS: dict[str, Callable[..., int]] = {
    "+": lambda *parts: sum(parts),
    "*": operator.mul,
    "//": operator.floordiv,
    "%": operator.mod,
    "neg": operator.neg,
    "not": operator.not_,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "in": lambda value, *choices: value in choices,
    "min": min,
    "max": max,
    "abs": abs,
}
_FOLDS: dict[str, Callable[[Iterator[int]], int]] = {
    "and": all,
    "or": any,
    "all": all,
    "any": any,
    "sum": sum,
}


class Fault(Exception):
    """Its argument is the cause. A second one is the action, if that was already done."""


class Move(NamedTuple):
    action: Action
    target: State
    rule: Rule
    failing: Statement | None = None
    cause: str = ""
    values: Values | None = None  # as the failing statement saw them


def evaluate(expr: Expr, values: Values, variables: Mapping[str, Variable]) -> int:
    kind, parts = expr.operator, (evaluate(part, values, variables) for part in expr.arguments)
    if kind == "number":
        return expr.value
    if kind == "name":
        dimensions = variables[expr.text].dimensions if expr.arguments else ()
        return values[_member(expr.text, dimensions, list(parts))]
    if kind == "if":
        return evaluate(expr.arguments[1 if next(parts) else 2], values, variables)
    if expr.loop:
        each = bindings(expr.loop, values, variables)
        parts = (evaluate(expr.arguments[0], {**values, **bound}, variables) for bound in each)
    if kind in _FOLDS:
        return int(_FOLDS[kind](parts))
    try:
        return int(_OPERATORS[kind](*parts))
    except ZeroDivisionError:
        raise Fault("division by zero") from None


def bindings(
    loops: Sequence[Loop], values: Values, variables: Mapping[str, Variable]
) -> Iterator[Values]:
    if not loops:
        yield {}
        return
    loop = loops[0]
    for value in range(
        evaluate(loop.low, values, variables), evaluate(loop.high, values, variables) + 1
    ):
        inner = {**values, loop.name: value}
        if loop.condition is None or evaluate(loop.condition, inner, variables):
            yield from (
                {loop.name: value, **rest} for rest in bindings(loops[1:], inner, variables)
            )


def _member(name: str, dimensions: Sequence[Type], indices: Sequence[int]) -> str:
    for dimension, index in zip(dimensions, indices, strict=True):
        _check(index, dimension, f"an index of {name}")
    return member(name, dimensions, indices)


def _check(value: int, kind: Type, what: str) -> int:
    if value not in kind.values:
        raise Fault(f"{what} is {value}, which is outside {kind}")
    return value


class Interpreted(LazyProcess):
    def moves(self, state: State) -> Iterator[Move]:
        """Each step that the state has, whatever the channels hold."""
        place, fixed = state.place, {**self.program.names, **self.instance.indices}
        for number, rule in enumerate(self.instance.behaviour.rules):
            if rule.source == place.state or number == place.rule:
                yield from self._step(state, number, fixed)

    def _first_state(self) -> State:
        values = {
            e: v for each in self.instance.variables.values() for e, v in each.initial.items()
        }
        return self._state(Place(self.instance.behaviour.initial), values)

    def _transitions_from(self, state: State) -> tuple[Transition, ...]:
        return tuple({Transition(state, m.action, m.target): None for m in self.moves(state)})

    def _step(self, start: State, number: int, fixed: Values) -> Iterator[Move]:
        """From where the process stands, up to the second send or receive."""
        rule, variables = self.instance.behaviour.rules[number], self.instance.variables
        ways: list[tuple[int, Pending | None, Values, Action]] = [
            (start.place.statement, start.place.pending or None, start.values, TAU)
        ]
        while ways:
            index, pending, values, done = ways.pop()
            if index == len(rule.statements):
                yield Move(done, self._state(Place(rule.target), self._variables(values)), rule)
                continue
            statement, seen = rule.statements[index], values
            loops = () if statement.kind == "choose" else statement.loop
            names = [loop.name for loop in loops]
            outcomes: list[tuple[Action, Values] | Fault]
            try:
                if pending is None:
                    picked = bindings(loops, {**fixed, **values}, variables)
                    pending = tuple(tuple(each.values()) for each in picked)
                if not pending:
                    ways.append((index + 1, None, values, done))
                    continue
                if statement.is_action and done != TAU:
                    yield Move(done, self._state(Place(None, number, index, pending), values), rule)
                    continue
                seen = {**values, **dict(zip(names, pending[0], strict=True))}
                outcomes = list(self._perform(statement, {**fixed, **seen}))
            except Fault as fault:
                outcomes = [fault]
            for outcome in reversed(outcomes):
                if isinstance(outcome, Fault):
                    cause, action = outcome.args[0], (*outcome.args, done)[1]
                    failed = self._state(FAILED, self._variables(start.values))
                    yield Move(action, failed, rule, statement, cause, seen)
                else:
                    assert pending
                    action = outcome[0] if statement.is_action else done
                    ways.append((index, pending[1:], {**values, **outcome[1]}, action))

    def _perform(
        self, statement: Statement, values: Values
    ) -> Iterator[tuple[Action, Values] | Fault]:
        """Each way to do it once: its action, and the values that it sets."""
        variables, target = self.instance.variables, statement.target

        def value(expr: Expr | None) -> int:
            assert expr
            return evaluate(expr, values, variables)

        if statement.kind == "choose":
            yield from ((TAU, each) for each in bindings(statement.loop, values, variables))
        elif target is None:
            if statement.kind == "tau" or value(statement.values[0]):
                yield TAU, {}
            elif statement.kind == "assert":
                raise Fault("the assertion is false")
        elif statement.kind == ":=":
            variable = variables[target.text]
            name = _member(target.text, variable.dimensions, [*map(value, target.arguments)])
            yield TAU, {name: _check(value(statement.values[0]), variable.type, f"the new {name}")}
        else:
            family = self.program.channels[target.text]
            channel = _member(target.text, family.dimensions, [*map(value, target.arguments)])
            for kind in family.kinds if statement.message is None else [statement.message]:
                types = self.program.messages.get(kind, ())
                if statement.kind == "?":
                    yield from self._receives(statement, channel, kind, types, values)
                    continue
                pairs = zip(statement.values, types, strict=True)
                fields = [_check(value(each), t, f"a field of {kind}") for each, t in pairs]
                yield Action("!", channel, message(kind, types, fields)), {}

    def _receives(
        self, statement: Statement, channel: str, kind: str, types: Sequence[Type], values: Values
    ) -> Iterator[tuple[Action, Values] | Fault]:
        variables, patterns = self.instance.variables, dict(enumerate(statement.values))
        early = {
            position: evaluate(pattern, values, variables)
            for position, pattern in patterns.items()
            if pattern and not any(part.text in statement.binds for part in pattern.walk())
        }
        for fields in combinations(types):
            if any(fields[position] != wanted for position, wanted in early.items()):
                continue
            action, bound = Action("?", channel, message(kind, types, fields)), dict[str, int]()
            try:
                for position, pattern in patterns.items():
                    if pattern and pattern.text in statement.binds and pattern.text not in values:
                        bound.setdefault(pattern.text, fields[position])
                    if (
                        pattern
                        and evaluate(pattern, {**values, **bound}, variables) != fields[position]
                    ):
                        break
                else:
                    yield action, bound
            except Fault as fault:
                yield Fault(fault.args[0], action)

    def _variables(self, values: Values) -> Values:
        return {name: values[name] for name in self.types}
