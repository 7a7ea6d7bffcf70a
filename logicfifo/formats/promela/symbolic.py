"""A step so far, in terms of the values that the process had before it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import NamedTuple

from logicfifo.formats.promela.expressions import Unwritable
from logicfifo.formats.promela.proctypes import Proctype, offset_of
from logicfifo.model.program import Expr, Loop, Type
from logicfifo.model.terms import Term, apply, evaluate, leaves, span

MOST_WAYS = 100_000
_MOST_TRIED = 1024  # valuations, to see that a condition cannot hold


class Write(NamedTuple):
    variable: str
    offset: Term
    value: Term


@dataclass(frozen=True)
class Way:
    """Each method that computes adds to `faults` the conditions under which it fails.

    Conditions keep their order, so that `&&` and `||` stop before an index that is out of range.
    """

    owner: Proctype
    constants: Mapping[str, Term]
    bound: Mapping[str, Term]
    guard: tuple[Term, ...] = ()
    writes: tuple[Write, ...] = ()

    def given(self, condition: Term) -> Way | None:
        """None if it is seen that the condition cannot hold."""
        if isinstance(condition, int):
            return self if condition else None
        own = leaves(condition)
        ranges = [values_of(leaf) for leaf in own] if _count(own) <= _MOST_TRIED else None
        if ranges:
            known = apply("and", *(c for c in self.guard if set(own).issuperset(leaves(c))))
            outcomes = set()
            for values in product(*ranges):
                value_of = dict(zip(own, values, strict=True)).__getitem__
                if evaluate(known, value_of):
                    outcomes.add(bool(evaluate(condition, value_of)))
                if len(outcomes) == 2:
                    break
            else:
                return self if True in outcomes else None
        return replace(self, guard=(*self.guard, condition))

    def binding(self, names: Mapping[str, Term]) -> Way:
        return replace(self, bound={**self.bound, **names}) if names else self

    def value(self, expr: Expr, faults: list[Term]) -> Term:
        operator, arguments = expr.operator, expr.arguments
        if operator == "number":
            return expr.value
        if operator == "name" and expr.text in self.bound:
            return self.bound[expr.text]
        if operator == "name" and expr.text in self.owner.variables:
            dimensions = self.owner.variables[expr.text].dimensions
            return self._read(expr.text, self.offset(expr, dimensions, faults))
        if operator == "name":
            return self.constants[expr.text]
        if operator == "if":
            test = self.value(arguments[0], faults)
            then = self._value_if(test, arguments[1], faults)
            return apply("if", test, then, self._value_if(apply("not", test), arguments[2], faults))
        if operator in ("and", "or", "all", "any", "sum"):
            return self._folded(expr, faults)
        first, *rest = (self.value(each, faults) for each in arguments)
        if operator in ("//", "%"):
            faults.append(apply("==", rest[0], 0))
        if operator == "in":
            return apply("or", *(apply("==", first, each) for each in rest))
        return apply("-" if operator == "neg" else operator, first, *rest)

    def offset(self, reference: Expr, dimensions: Sequence[Type], faults: list[Term]) -> Term:
        indices = [self.value(each, faults) for each in reference.arguments]
        faults += map(outside, indices, dimensions)
        offset = offset_of(indices, dimensions) if indices else 0
        size = prod(each.size for each in dimensions)
        return offset if not isinstance(offset, int) or 0 <= offset < size else 0

    def rounds(self, loops: Sequence[Loop]) -> Iterator[tuple[dict[str, int], Term, Term]]:
        """Values that a `for` may take: when it takes them, and when it fails on the way there."""
        if not loops:
            yield {}, 1, 0
            return
        loop, faults = loops[0], list[Term]()
        low, high = self.value(loop.low, faults), self.value(loop.high, faults)
        yield {}, 0, apply("or", *faults)
        if span(high)[1] - span(low)[0] > MOST_WAYS:
            raise Unwritable(f"a `choose` or a `for` with over {MOST_WAYS:,} values")
        for value in range(int(span(low)[0]), int(span(high)[1]) + 1):
            inner, faults = self.binding({loop.name: value}), []
            test = apply("and", apply("<=", low, value), apply("<=", value, high))
            if loop.condition:
                test = apply("and", test, inner._value_if(test, loop.condition, faults))
                yield {}, 0, apply("or", *faults)
            for names, taken, fault in inner.rounds(loops[1:]) if test != 0 else ():
                yield (
                    {loop.name: value, **names},
                    apply("and", test, taken),
                    apply("and", test, fault),
                )

    def assigned(
        self, target: Expr, expr: Expr, names: Mapping[str, int], taken: Term, faults: list[Term]
    ) -> Way:
        """After one round of an assignment."""
        name, inner, own = target.text, self.binding(names), list[Term]()
        dimensions, kind, _ = self.owner.variables[name]
        offset, value = inner.offset(target, dimensions, own), inner.value(expr, own)
        faults.append(apply("and", taken, apply("or", *own, outside(value, kind))))
        if taken != 1:
            offset = offset if isinstance(offset, int) else apply("if", taken, offset, 0)
            old = self._read(name, offset)
            change = apply("-", value, old)
            # As a sum, the old value is written once, and the rounds do not double the text.
            adds = value not in (0, 1) and set(leaves(old)).isdisjoint(leaves(change))
            kept = apply("+", old, apply("if", taken, change, 0))
            value = kept if adds else apply("if", taken, value, old)
        earlier = (each for each in self.writes if each[:2] != (name, offset))
        return replace(self, writes=(*earlier, Write(name, offset, value)))

    def _read(self, name: str, offset: Term) -> Term:
        value: Term = self.owner.cell(name, offset)
        for write in self.writes:
            if write.variable == name:
                value = apply("if", apply("==", offset, write.offset), write.value, value)
        return value

    def _value_if(self, condition: Term, expr: Expr, faults: list[Term]) -> Term:
        if condition == 0:
            return 0
        own: list[Term] = []
        value = self.value(expr, own)
        faults.append(apply("and", condition, apply("or", *own)))
        return value

    def _folded(self, expr: Expr, faults: list[Term]) -> Term:
        join = {"all": "and", "any": "or", "sum": "+"}.get(expr.operator, expr.operator)
        parts: list[Term] = []
        for names, taken, fault in self.rounds(expr.loop):
            for argument in expr.arguments:
                own = [fault]
                value = self.binding(names)._value_if(taken, argument, own)
                if (failing := apply("or", *own)) != 0:
                    so_far = 1 if join == "+" else apply(join, *parts)
                    faults.append(
                        apply("and", apply("not", so_far) if join == "or" else so_far, failing)
                    )
                if join == "+":
                    parts.append(apply("if", taken, value, 0))
                else:
                    parts.append(apply("->" if join == "and" else "and", taken, value))
        return apply(join, *parts)


def outside(term: Term, kind: Type) -> Term:
    return apply("or", apply("<", term, kind.low), apply(">", term, kind.high))


def values_of(term: Term) -> range:
    low, high = span(term)
    return range(int(low), int(high) + 1)


def _count(terms: Sequence[Term]) -> float:
    return prod(high - low + 1 for low, high in map(span, terms))
