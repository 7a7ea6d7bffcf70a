"""Compiles one process's expressions to closures over a frame, with a slot for each value."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from math import prod

from logicfifo.model.program import Expr, Instance, Loop, Program, Type

Frame = list[int]
Code = Callable[[Frame], int]

_BINARY: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "*": operator.mul,
    "//": operator.floordiv,
    "%": operator.mod,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_UNARY: dict[str, Callable[[int], int]] = {"neg": operator.neg, "not": operator.not_, "abs": abs}
_MANY: dict[str, Callable[[Iterator[int]], int]] = {
    "+": sum,
    "sum": sum,
    "and": all,
    "all": all,
    "or": any,
    "any": any,
    "min": min,
    "max": max,
}


class Compiler:
    """Code raises ArithmeticError where the process fails."""

    def __init__(self, program: Program, instance: Instance) -> None:
        self.fixed = {**program.names, **instance.indices}
        self.variables = instance.variables
        elements = (element for each in instance.variables.values() for element in each.initial)
        self.slots = {element: slot for slot, element in enumerate(elements)}
        self.elements = len(self.slots)  # bound names come after these
        for statement in (s for rule in instance.behaviour.rules for s in rule.statements):
            inner = (part.loop for each in statement.expressions for part in each.walk())
            looping = (loop.name for loops in (statement.loop, *inner) for loop in loops)
            for name in (*statement.binds, *looping):
                self.slots.setdefault(name, len(self.slots))

    def code(self, expr: Expr) -> Code:
        kind = expr.operator
        if (known := self.constant(expr, {})) is not None:
            return lambda _: known
        if kind == "name":
            if not expr.arguments:
                return operator.itemgetter(self.slots[expr.text])
            slot = self.slot(expr)
            return lambda frame: frame[slot(frame)]
        return self._compound(expr)

    def _compound(self, expr: Expr) -> Code:
        kind, parts = expr.operator, [self.code(part) for part in expr.arguments]
        first, last = parts[0], parts[-1]
        if expr.loop:
            rounds, fold = self.rounds(expr.loop), _MANY[kind]
            return lambda frame: fold(first(frame) for _ in rounds(frame))
        if kind == "if":
            return lambda frame: parts[1](frame) if first(frame) else last(frame)
        if kind == "in":
            return lambda frame: first(frame) in [part(frame) for part in parts[1:]]
        if unary := _UNARY.get(kind):
            return lambda frame: unary(first(frame))
        if len(parts) == 2 and (binary := _BINARY.get(kind)):
            return lambda frame: binary(first(frame), last(frame))
        many = _MANY[kind]
        return lambda frame: many(part(frame) for part in parts)

    def constant(self, expr: Expr, bound: Mapping[str, int]) -> int | None:
        """Its value, if it has one and that depends on no more than these names."""
        if expr.operator == "number":
            return expr.value
        if expr.operator == "name":
            return bound.get(expr.text, self.fixed.get(expr.text))
        names = (part.text for part in expr.walk() if part.operator == "name")
        if not all(name in bound or name in self.fixed for name in names):
            return None
        frame = [bound.get(name, 0) for name in self.slots]
        try:
            return int(self._compound(expr)(frame))
        except ArithmeticError:
            return None

    def position(self, indices: Sequence[Expr | None], dimensions: Sequence[Type]) -> Code:
        """Among all combinations of the dimensions' values, in their order."""
        pairs = [
            (self.code(i), d.low, d.size) for i, d in zip(indices, dimensions, strict=True) if i
        ]

        def position(frame: Frame) -> int:
            found = 0
            for index, low, size in pairs:
                if not 0 <= (offset := index(frame) - low) < size:
                    raise ArithmeticError
                found = found * size + offset
            return found

        return position

    def slot(self, reference: Expr) -> Code:
        base = self.span(reference.text).start
        position = self.position(reference.arguments, self.variables[reference.text].dimensions)
        return lambda frame: base + position(frame)

    def span(self, variable: str) -> range:
        first = self.slots[next(iter(self.variables[variable].initial))]
        return range(first, first + prod(d.size for d in self.variables[variable].dimensions))

    def rounds(self, loops: Sequence[Loop]) -> Callable[[Frame], Iterator[object]]:
        """Sets the loops' names in the frame, and yields for each of their values."""
        if not loops:
            return lambda _: iter((None,))
        loop, inner = loops[0], self.rounds(loops[1:])
        slot, low, high = self.slots[loop.name], self.code(loop.low), self.code(loop.high)
        condition = self.code(loop.condition) if loop.condition else None

        def rounds(frame: Frame) -> Iterator[object]:
            for value in range(low(frame), high(frame) + 1):
                frame[slot] = value
                if condition is None or condition(frame):
                    yield from inner(frame)

        return rounds
