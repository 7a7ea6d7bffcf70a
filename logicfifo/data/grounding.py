"""From a query's checked expression to a term."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from math import inf, prod

from logicfifo.data.scanner import Slip
from logicfifo.files.limits import MAX_GROUND
from logicfifo.model.program import Expr, Loop, Type, Variable, member
from logicfifo.model.queries import Premise
from logicfifo.model.terms import (
    TEMPORAL,
    At,
    Leaf,
    Length,
    Term,
    Value,
    apply,
    evaluate,
    is_temporal,
    leaves,
    span,
    threshold,
)

Names = Mapping[str, int]

_JOINS = {"all": "and", "any": "or", "sum": "+"}
_TRIES_A_TERM = 3
_MOST_TRIED = 100_000  # valuations, to see that a fault cannot happen


class Grounder:
    def __init__(
        self,
        processes: Mapping[str, tuple[Type, ...]],
        channels: Mapping[str, tuple[Type, ...]],
        variables: Mapping[str, Mapping[str, Variable]],
    ) -> None:
        """The families' dimensions, and each process's variables."""
        self._processes = processes
        self._channels = channels
        self._variables = variables
        self._work = 0
        self._premises: dict[Expr, list[Term]] = {}  # for each `->`, in each instance

    def formula(self, expr: Expr, names: Names) -> tuple[Term, tuple[Premise, ...]]:
        self._premises = {}
        term = self.ground(expr, names)
        inner = {e for each in expr.walk() if each.operator in TEMPORAL for e in each.walk()}
        return term, tuple(
            Premise(apply("or", *instances), arrow.text, arrow in inner)
            for arrow, instances in self._premises.items()
        )

    def ground(self, expr: Expr, names: Names, path: Sequence[Term] = ()) -> Term:
        """It is evaluated only where all of `path` holds."""
        self._spend(1, expr.offset)
        operator, parts = expr.operator, expr.arguments
        if operator in ("number", "name"):
            return expr.value if operator == "number" else names[expr.text]
        if operator in ("@", ".", "len"):
            return self._observation(expr, names, path)
        if operator == "if":
            test = self.ground(parts[0], names, path)
            then = 0 if test == 0 else self.ground(parts[1], names, (*path, test))
            otherwise = (
                0 if test == 1 else self.ground(parts[2], names, (*path, apply("not", test)))
            )
            return apply("if", test, then, otherwise)
        if operator in TEMPORAL:
            path = ()  # what holds now need not hold later
        if operator in ("and", "or", "->", *_JOINS):
            return self._in_turn(expr, names, path)
        first, *rest = (self.ground(part, names, path) for part in parts)
        if operator in ("//", "%"):
            self._rule_out([*path, apply("==", rest[0], 0)], parts[1], "this can be 0, and divides")
        if operator == "in":
            return apply("or", *(apply("==", first, each) for each in rest))
        return apply("-" if operator == "neg" else operator, first, *rest)

    def _spend(self, work: int, offset: int) -> None:
        self._work += work
        if self._work > MAX_GROUND:
            raise Slip(offset, f"written out, the queries pass the limit of {MAX_GROUND:,} terms")

    def _rule_out(self, conditions: Sequence[Term], at: Expr, cause: str) -> None:
        self._spend(_rule_out(conditions, at, cause) // _TRIES_A_TERM, at.offset)

    def _in_turn(self, expr: Expr, names: Names, path: Sequence[Term]) -> Term:
        """What follows a deciding operand is never evaluated, and so cannot be at fault."""
        operator = _JOINS.get(expr.operator, expr.operator)
        operands = list(expr.arguments)
        if operator == "->":
            operator, operands[0] = "or", Expr("not", (operands[0],))
        found: list[Term] = []
        for bound, conditions in self._bindings(expr.loop, names, path):
            for operand in operands:
                earlier = [
                    t if operator == "and" else apply("not", t) for t in found if not expr.loop
                ]
                term, applies = (
                    self.ground(operand, bound, (*path, *conditions, *earlier)),
                    apply("and", *conditions),
                )
                if expr.operator == "->" and not found:
                    self._premises.setdefault(expr, []).append(apply("not", term))
                if operator == "+":
                    found.append(apply("if", applies, term, 0))
                    continue
                found.append(apply("->" if expr.operator == "all" else "and", applies, term))
                if found[-1] == int(operator == "or"):
                    return found[-1]
        return apply(operator, *found)

    def _bindings(
        self, loops: Sequence[Loop], names: Names, path: Sequence[Term]
    ) -> Iterator[tuple[Names, tuple[Term, ...]]]:
        """With what must hold for each to count."""
        if not loops:
            yield names, ()
            return
        loop = loops[0]
        low, high = (self.ground(end, names, path) for end in (loop.low, loop.high))
        for value in range(int(span(low)[0]), int(span(high)[1]) + 1):
            bound = {**names, loop.name: value}
            test = apply("and", apply("<=", low, value), apply("<=", value, high))
            if loop.condition and test != 0:
                test = apply("and", test, self.ground(loop.condition, bound, (*path, test)))
            for inner, more in self._bindings(loops[1:], bound, (*path, test)) if test != 0 else ():
                yield inner, (test, *more)

    def _observation(self, expr: Expr, names: Names, path: Sequence[Term]) -> Term:
        subject = expr.arguments[0]

        def among(reference: Expr, dimensions: Sequence[Type], leaf: Callable[[str], Term]) -> Term:
            indices = [self.ground(index, names, path) for index in reference.arguments]
            for index, term, (low, high, _) in zip(
                reference.arguments, indices, dimensions, strict=True
            ):
                outside = apply("or", apply("<", term, low), apply(">", term, high))
                verb = f"is {term}," if isinstance(term, int) else "can be"
                self._rule_out([*path, outside], index, f"this index {verb} outside {low}..{high}")
            return self._select(
                indices, dimensions, (), lambda at: leaf(member(reference.text, dimensions, at))
            )

        def variable(process: str) -> Term:
            dimensions, (low, high, _), _ = self._variables[process][expr.arguments[1].text]
            return among(
                expr.arguments[1], dimensions, lambda name: Value(process, name, low, high)
            )

        if expr.operator == "len":
            return among(subject, self._channels[subject.text], Length)
        leaf = variable if expr.operator == "." else lambda process: At(process, expr.text)
        return among(subject, self._processes[subject.text], leaf)

    def _select(
        self,
        indices: Sequence[Term],
        dimensions: Sequence[Type],
        chosen: tuple[int, ...],
        leaf: Callable[[tuple[int, ...]], Term],
    ) -> Term:
        """By halving, so that the term is shallow."""
        if not indices:
            self._work += 1
            return leaf(chosen)
        index, (first, last, _) = indices[0], dimensions[0]

        def between(low: int, high: int) -> Term:
            if low >= high:
                return self._select(indices[1:], dimensions[1:], (*chosen, low), leaf)
            middle = (low + high) // 2
            return apply(
                "if", apply("<=", index, middle), between(low, middle), between(middle + 1, high)
            )

        low, high = (int(min(max(end, first), last)) for end in span(index))
        return between(low, high)


def _rule_out(conditions: Sequence[Term], at: Expr, cause: str) -> int:
    """Raises unless they cannot all hold, for any values within the types. Counts those tried."""
    if conditions[-1] == 0:
        return 0
    own = set(leaves(conditions[-1]))
    relevant = (
        c for c in conditions if c == 0 or (own.issuperset(leaves(c)) and not is_temporal(c))
    )
    fault = apply("and", *relevant)
    ranges = [_tried(leaf, fault) for leaf in leaves(fault)]
    if prod(map(len, ranges)) <= _MOST_TRIED and all(ranges):
        valuations = (dict(zip(leaves(fault), each, strict=True)) for each in product(*ranges))
        if not any(evaluate(fault, values.__getitem__) for values in valuations):
            return prod(map(len, ranges))
    raise Slip(at.offset, cause, "rule that out with an 'if' or an 'and' before it")


def _tried(leaf: Leaf, fault: Term) -> range:
    """Empty if no finite number of values will do."""
    low, high = span(leaf)
    high = threshold(fault, leaf) if isinstance(leaf, Length) else high
    return range(0) if high == inf else range(int(low), int(high) + 1)
