"""Integers that are linear piece by piece. Equal pieces are merged, which keeps formulas small."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from logicfifo.reduction.linear import Linear, Signs, Truth, added, by_weight
from logicfifo.vass.formulas import TRUE, Formula, all_of, any_of, is_false

_MOST_PIECES = 50_000  # in one operation

Quantity = dict[Linear, Formula]  # each value, and where it is taken
Piece = tuple[Linear, Formula]


class NotLinear(Exception):
    """Or it is, but in too many pieces."""


def exactly(value: Linear) -> Quantity:
    return {value: TRUE}


def either(test: Truth, then: Quantity, otherwise: Quantity) -> Quantity:
    sides = ((test.yes, then), (test.no, otherwise))
    return _merged((v, all_of([when, where])) for when, side in sides for v, where in side.items())


def negative(quantity: Quantity) -> Quantity:
    return {value.times(-1): where for value, where in quantity.items()}


def total(parts: Sequence[Quantity], enough: int | None = None) -> Quantity:
    """A sum that is at least `enough` may come out as any other such."""
    whole = [value for part in parts if len(part) == 1 for value in part]
    split = [part for part in parts if len(part) != 1]
    if len(split) > 2:
        # Otherwise each choice of pieces would be a sum of its own.
        split = list(map(_without_weights, split))
    if any(_may_be_negative(value) for part in parts for value in part):
        enough = None

    def plus(left: Quantity, right: Quantity) -> Iterator[Piece]:
        for one, other, where in _pairs(left, right):
            value = added([one, other])
            yield (
                Linear(enough) if enough is not None and value.constant >= enough else value,
                where,
            )

    while len(split) > 1:  # as a balanced tree, so that the formula is shallow
        halves = zip(split[::2], split[1::2], strict=False)
        split = [_merged(plus(*pair)) for pair in halves] + split[len(split) // 2 * 2 :]
    rest = exactly(added(whole))
    return _merged(plus(rest, split[0])) if split else rest


def product(left: Quantity, right: Quantity) -> Quantity:
    if any(value.counters for value in right) or all(value[1:] == ((), ()) for value in left):
        left, right = right, left
    return _merged((v.times(factor), where) for v, factor, where in _by_constant(left, right))


def divided(left: Quantity, right: Quantity, remainder: bool) -> Quantity:
    """Python's `%` or `//`. Both are 0 where the divisor is, as in a term."""

    def pieces() -> Iterator[Piece]:
        for value, divisor, where in _by_constant(_without_weights(left), right):
            if not divisor:
                yield Linear(), where
                continue
            rests = range(0, divisor, 1 if divisor > 0 else -1)
            for rest in rests if value.counters else [int(value.constant) % divisor]:
                quotient = added([value, Linear(-rest)]).times(Fraction(1, divisor))
                when = all_of([where, value.leaves(rest, divisor)])
                yield Linear(rest) if remainder else quotient, when

    return _merged(pieces())


def greater(signs: Signs, left: Quantity, right: Quantity) -> Quantity:
    def pieces() -> Iterator[Piece]:
        for one, other, where in _pairs(left, right):
            test = signs.at_least_zero(added([one, other.times(-1)]))
            yield one, all_of([where, test.yes])
            yield other, all_of([where, test.no])

    return _merged(pieces())


def not_below(signs: Signs, left: Quantity, right: Quantity, margin: int = 0) -> Truth:
    """left >= right + margin."""
    tests = [
        (where, signs.at_least_zero(added([one, other.times(-1), Linear(-margin)])))
        for one, other, where in _pairs(left, right)
    ]
    yes = any_of(all_of([where, test.yes]) for where, test in tests)
    return Truth(yes, any_of(all_of([where, test.no]) for where, test in tests))


def _may_be_negative(value: Linear) -> bool:
    least = (min(row) for _, row in value.weights)
    return min(value.constant, *least, *(k for _, k in value.counters), 0) < 0


def _without_weights(quantity: Quantity) -> Quantity:
    def pieces() -> Iterator[Piece]:
        for value, where in quantity.items():
            rows = [{Linear(w): f for w, f in by_weight(*row).items()} for row in value.weights]
            for each, when in total([exactly(value._replace(weights=())), *rows]).items():
                yield each, all_of([where, when])

    return _merged(pieces()) if any(value.weights for value in quantity) else quantity


def _by_constant(left: Quantity, right: Quantity) -> Iterator[tuple[Linear, int, Formula]]:
    for one, other, where in _pairs(left, _without_weights(right)):
        if other.counters:
            raise NotLinear
        yield one, int(other.constant), where


def _pairs(left: Quantity, right: Quantity) -> Iterator[tuple[Linear, Linear, Formula]]:
    if len(left) * len(right) > _MOST_PIECES:
        raise NotLinear
    return ((a, b, all_of([f, g])) for a, f in left.items() for b, g in right.items())


def _merged(pieces: Iterable[Piece]) -> Quantity:
    places: dict[Linear, list[Formula]] = {}
    for count, (value, where) in enumerate(pieces):
        if count > _MOST_PIECES:
            raise NotLinear
        if not is_false(where):
            places.setdefault(value, []).append(where)
    return {value: any_of(where) for value, where in places.items()}
