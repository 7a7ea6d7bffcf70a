"""Linear sums over the machines' states and the counters, and formulas for their signs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import lcm, prod
from typing import NamedTuple

from logicfifo.reduction.assembly import Assembly
from logicfifo.vass.formulas import (
    Formula,
    all_of,
    any_of,
    at_least,
    congruent,
    in_state,
)

_MOST_CASES = 16  # past this, a sum over three components or more gets a counter

Number = int | Fraction
Weights = tuple[tuple[int, tuple[int, ...]], ...]  # a component, and a number for each state


class Truth(NamedTuple):
    """Formulas have no negation, so both sides are kept. Where it is not known, both hold."""

    yes: Formula
    no: Formula

    def negated(self) -> Truth:
        return Truth(self.no, self.yes)


def conjunction(truths: Iterable[Truth]) -> Truth:
    parts = list(truths)
    return Truth(all_of(part.yes for part in parts), any_of(part.no for part in parts))


def disjunction(truths: Iterable[Truth]) -> Truth:
    return conjunction(truth.negated() for truth in truths).negated()


class Linear(NamedTuple):
    """An integer. Fractions come from a quotient whose remainder has been taken off."""

    constant: Number = 0
    weights: Weights = ()  # 0 in each initial state, so that equal sums look alike
    counters: tuple[tuple[int, Number], ...] = ()

    @classmethod
    def by_state(cls, component: int, values: Sequence[int]) -> Linear:
        row = tuple(value - values[0] for value in values)
        return cls(values[0], ((component, row),) if any(row) else ())

    def times(self, factor: Number) -> Linear:
        if not factor:
            return Linear()
        weights = tuple((c, tuple(int(w * factor) for w in row)) for c, row in self.weights)
        counters = tuple((counter, k * factor) for counter, k in self.counters)
        return Linear(self.constant * factor, weights, counters)

    def leaves(self, remainder: int, modulus: int) -> Formula:
        """For a sum without weights."""
        scale, counters = _whole(self)
        return congruent(counters, int((remainder - self.constant) * scale), abs(modulus) * scale)


def added(parts: Iterable[Linear]) -> Linear:
    constant: Number = 0
    weights: dict[int, tuple[int, ...]] = {}
    counters: dict[int, Number] = {}
    for part in parts:
        constant += part.constant
        for c, row in part.weights:
            weights[c] = tuple(map(sum, zip(row, weights[c], strict=True))) if c in weights else row
        for counter, k in part.counters:
            counters[counter] = counters.get(counter, 0) + k
    return Linear(
        constant,
        tuple(sorted(pair for pair in weights.items() if any(pair[1]))),
        tuple(sorted(pair for pair in counters.items() if pair[1])),
    )


def by_weight(component: int, row: Sequence[int]) -> dict[int, Formula]:
    states: dict[int, list[int]] = {}
    for state, weight in enumerate(row):
        states.setdefault(weight, []).append(state)
    return {weight: in_state(component, chosen) for weight, chosen in states.items()}


class Signs:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._tallies: dict[Weights, Linear] = {}
        self._by_cases = cache(self._at_least_zero)

    def at_least_zero(self, value: Linear) -> Truth:
        sizes = [len(set(row)) for _, row in value.weights]
        if len(sizes) > 2 and prod(sizes[1:]) > _MOST_CASES:
            value = added([value._replace(weights=()), self._tally(value.weights)])
        below = added([value.times(-1), Linear(-1)])
        return Truth(self._by_cases(value), self._by_cases(below))

    def _at_least_zero(self, value: Linear) -> Formula:
        if not value.weights:
            scale, counters = _whole(value)
            return at_least(counters, int(-value.constant * scale))
        (component, row), *others = value.weights
        rests = {
            weight: self._by_cases(Linear(value.constant + weight, tuple(others), value.counters))
            for weight in set(row)
        }
        states: dict[Formula, list[int]] = {}
        for state, weight in enumerate(row):
            states.setdefault(rests[weight], []).append(state)
        if len(states) == 1:
            return next(iter(states))
        return any_of(all_of([in_state(component, where), rest]) for rest, where in states.items())

    def _tally(self, weights: Weights) -> Linear:
        """The same sum, read off a counter. A sum and its negation share one."""
        if next(filter(None, weights[0][1])) < 0:
            return self._tally(Linear(0, weights).times(-1).weights).times(-1)
        if weights not in self._tallies:
            least = {component: min(row) for component, row in weights}
            counter = self._assembly.tally({c: [w - least[c] for w in row] for c, row in weights})
            self._tallies[weights] = Linear(sum(least.values()), (), ((counter, 1),))
        return self._tallies[weights]


def _whole(value: Linear) -> tuple[int, Mapping[int, int]]:
    """A factor that clears the fractions, and the counters' coefficients under it."""
    scale = lcm(value.constant.denominator, *(k.denominator for _, k in value.counters))
    return scale, {counter: int(k * scale) for counter, k in value.counters}
