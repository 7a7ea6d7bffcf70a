"""A query's expression, with its constants, families and `all`, `any` and `sum` written out.

Truths and an enumeration's values are integers. `apply` keeps terms in a normal form, with only
these operators. All are total: the reader refuses an expression that could divide by zero.

    + and or min max    on two or more arguments
    * // %              on two; a constant factor comes first
    <= ==               on a term and a constant
    not, if             on one; on a condition and two values
    always eventually   on one, and `until` on two: in a formula only
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from math import inf
from operator import eq, le, mul
from typing import NamedTuple, TypeVar

Context = TypeVar("Context")


class At(NamedTuple):
    process: str
    state: str


class Value(NamedTuple):
    process: str
    variable: str  # such as `seen[2]`
    low: int
    high: int


class Length(NamedTuple):
    channel: str


Leaf = At | Value | Length


class Apply:
    """Build one with `apply`."""

    def __init__(self, operator: str, arguments: tuple[Term, ...]) -> None:
        self.operator = operator
        self.arguments = arguments
        self.is_unordered = operator in _UNORDERED
        self._key = (operator, frozenset(arguments) if self.is_unordered else arguments)
        self._hash = hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Apply) and self._key == other._key)

    def __reduce__(self) -> tuple[object, ...]:
        return Apply, (self.operator, self.arguments)

    def __repr__(self) -> str:
        return f"Apply({self.operator!r}, {self.arguments!r})"

    @cached_property
    def leaves(self) -> tuple[Leaf, ...]:
        return tuple(dict.fromkeys(leaf for part in self.arguments for leaf in leaves(part)))

    @cached_property
    def span(self) -> Span:
        return span_after(self.operator, [span(part) for part in self.arguments])


Term = int | Leaf | Apply
Span = tuple[float, float]  # integers, or infinite

TEMPORAL = ("always", "eventually", "until")

_UNORDERED = ("+", "and", "or", "min", "max")
_BINARY: dict[str, Callable[[int, int], int]] = {
    "*": mul,
    "//": lambda a, b: b and a // b,
    "%": lambda a, b: b and a % b,
    "<=": le,
    "==": eq,
}
_MANY: dict[str, Callable[[Iterable[int]], int]] = {
    "+": sum,
    "and": all,
    "or": any,
    "min": min,
    "max": max,
}


def leaves(term: Term) -> tuple[Leaf, ...]:
    return term.leaves if isinstance(term, Apply) else () if isinstance(term, int) else (term,)


def processes_of(term: Term) -> tuple[str, ...]:
    return tuple({leaf.process: None for leaf in leaves(term) if not isinstance(leaf, Length)})


def channels_of(term: Term) -> tuple[str, ...]:
    return tuple(leaf.channel for leaf in leaves(term) if isinstance(leaf, Length))


def is_temporal(term: Term) -> bool:
    return isinstance(term, Apply) and (
        term.operator in TEMPORAL or any(map(is_temporal, term.arguments))
    )


def state_formulas(formula: Term) -> tuple[Term, ...]:
    """Its largest parts that have no temporal operator."""
    if not isinstance(formula, Apply) or not is_temporal(formula):
        return (formula,)
    return tuple(dict.fromkeys(each for part in formula.arguments for each in state_formulas(part)))


def span(term: Term) -> Span:
    """Its value lies between these."""
    if isinstance(term, int):
        return term, term
    if isinstance(term, Value):
        return term.low, term.high
    return term.span if isinstance(term, Apply) else (0, 1 if isinstance(term, At) else inf)


def span_after(operator: str, spans: Sequence[Span]) -> Span:
    lows, highs = zip(*spans, strict=True)
    if operator in ("+", "min", "max"):
        return _MANY[operator](lows), _MANY[operator](highs)
    if operator == "if":
        return min(lows[1:]), max(highs[1:])
    if operator == "*":
        corners = [a and b and a * b for a in spans[0] for b in spans[1]]
        return min(corners), max(corners)
    if operator == "%":
        return min(0, lows[1] + 1), max(0, highs[1] - 1)
    if operator == "//":
        largest = max(-lows[0], highs[0], 0)
        return 0 if min(lows) >= 0 else -largest, largest
    return 0, 1


def apply(operator: str, *arguments: Term) -> Term:
    """It also takes `-`, `abs`, `->` and the other comparisons."""
    if operator in ("-", "abs", "->", "!=", "<", ">", ">="):
        return _rewritten(operator, arguments)
    if operator in ("and", "or"):
        return _junction(operator, arguments)
    if operator == "+":
        return _sum(*_gathered(arguments))
    if operator in ("<=", "=="):
        return _compared(operator, *_gathered([arguments[0], apply("-", arguments[1])]))
    first, last = arguments[0], arguments[-1]
    if operator == "not":
        if isinstance(first, Apply) and first.operator == "not":
            return first.arguments[0]
        return int(not first) if isinstance(first, int) else Apply("not", arguments)
    if operator == "if":
        if isinstance(first, int) or arguments[1] == last:
            return last if first == 0 else arguments[1]
        return Apply("if", arguments)
    if operator in TEMPORAL:
        return last if isinstance(last, int) else Apply(operator, arguments)
    numbers = [part for part in arguments if isinstance(part, int)]
    if len(numbers) == len(arguments):
        return _MANY[operator](numbers) if operator in _MANY else _BINARY[operator](*numbers)
    if operator == "*" and numbers:
        factors, constant = _gathered([last if isinstance(first, int) else first])
        return _sum({part: k * numbers[0] for part, k in factors.items()}, constant * numbers[0])
    if operator in _MANY and len(arguments := tuple(dict.fromkeys(arguments))) == 1:
        return first
    return Apply(operator, arguments)


def _rewritten(operator: str, parts: Sequence[Term]) -> Term:
    first, last = parts[0], parts[-1]
    if operator == "-":
        return apply("+", *parts[:-1], apply("*", -1, last))
    if operator == "abs":
        return apply("max", first, apply("-", first))
    if operator == "->":
        return apply("or", apply("not", first), last)
    if operator in ("<", ">="):
        first, last = last, first
    test = apply("==" if operator == "!=" else "<=", first, last)
    return test if operator == ">=" else apply("not", test)


def _junction(operator: str, arguments: Iterable[Term]) -> Term:
    decisive = int(operator == "or")
    parts: dict[Term, None] = {}
    for part in arguments:
        if isinstance(part, Apply) and part.operator == operator:
            parts.update(dict.fromkeys(part.arguments))
        elif not isinstance(part, int):
            parts[part] = None
        elif bool(part) == decisive:
            return decisive
    return Apply(operator, tuple(parts)) if len(parts) > 1 else next(iter(parts), 1 - decisive)


def _gathered(arguments: Iterable[Term]) -> tuple[dict[Term, int], int]:
    """A sum's factor for each part, and its constant."""
    factors: dict[Term, int] = {}
    constant = 0
    for term in arguments:
        for part in term.arguments if isinstance(term, Apply) and term.operator == "+" else [term]:
            if isinstance(part, int):
                constant += part
                continue
            factor = 1
            if (
                isinstance(part, Apply)
                and part.operator == "*"
                and isinstance(k := part.arguments[0], int)
            ):
                factor, part = k, part.arguments[1]
            factors[part] = factors.get(part, 0) + factor
    return factors, constant


def _sum(factors: Mapping[Term, int], constant: int) -> Term:
    parts = [part if k == 1 else Apply("*", (k, part)) for part, k in factors.items() if k]
    parts += [constant] if constant or not parts else []
    return Apply("+", tuple(parts)) if len(parts) > 1 else parts[0]


def _compared(operator: str, factors: Mapping[Term, int], constant: int) -> Term:
    """The sum, compared with 0."""
    if factors and max(factors.values()) < 0:
        opposite = {part: -k for part, k in factors.items()}
        if operator == "==":
            return _compared("==", opposite, -constant)
        return apply("not", _compared("<=", opposite, 1 - constant))
    left, limit = _sum(factors, 0), -constant
    low, high = span(left)
    if limit < low or limit > high or low == high or (limit == high and operator == "<="):
        return int(limit >= high if operator == "<=" else low == limit)
    return Apply(operator, (left, limit))


def threshold(term: Term, length: Length) -> float:
    """From this length on, the term has one value. It must be compared with constants."""
    if not isinstance(term, Apply) or length not in term.leaves:
        return inf if term == length else 0
    if term.operator in ("<=", "==") and term.arguments[0] == length:
        return span(term.arguments[1])[1] + 1
    return max(threshold(part, length) for part in term.arguments)


def substitute(term: Term, values: Mapping[Leaf, int]) -> Term:
    done: dict[Term, Term] = {}

    def visit(part: Term) -> Term:
        if not isinstance(part, Apply):
            return part if isinstance(part, int) else values.get(part, part)
        if part not in done:
            is_touched = not values.keys().isdisjoint(part.leaves)
            done[part] = apply(part.operator, *map(visit, part.arguments)) if is_touched else part
        return done[part]

    return visit(term)


def evaluate(term: Term, value_of: Callable[[Leaf], int]) -> int:
    """Directly, with no use of the normal form."""
    if not isinstance(term, Apply):
        return term if isinstance(term, int) else value_of(term)
    values = (evaluate(part, value_of) for part in term.arguments)
    if term.operator in _MANY:
        return _MANY[term.operator](values)
    if term.operator == "if":
        condition, then, otherwise = values
        return then if condition else otherwise
    return not next(values) if term.operator == "not" else _BINARY[term.operator](*values)


def evaluator(
    term: Term, reader: Callable[[Leaf], Callable[[Context], int]]
) -> Callable[[Context], int]:
    """The same as closures, for a term that is evaluated often."""
    if not isinstance(term, Apply):
        return (lambda _: term) if isinstance(term, int) else reader(term)
    parts = [evaluator(part, reader) for part in term.arguments]
    first, last = parts[0], parts[-1]
    if many := _MANY.get(term.operator):
        return lambda at: many(part(at) for part in parts)
    if binary := _BINARY.get(term.operator):
        return lambda at: binary(first(at), last(at))
    if term.operator == "if":
        return lambda at: parts[1](at) if first(at) else last(at)
    return lambda at: not first(at)
