"""Semilinear sets of configurations, as quantifier-free Presburger formulas without negation.

Subformulas may be shared. Nodes compare by identity, so walk a formula with a memo keyed on them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from logicfifo.vass.system import Configuration, Vass

Terms = tuple[tuple[int, int], ...]  # (counter, non-zero coefficient)


class InState(NamedTuple):
    component: int
    states: frozenset[int]


@dataclass(frozen=True)
class AtLeast:
    """The sum of the terms is at least the constant."""

    terms: Terms
    constant: int


@dataclass(frozen=True)
class Congruent:
    """The sum of the terms leaves this remainder."""

    terms: Terms
    remainder: int
    modulus: int


@dataclass(frozen=True, eq=False)
class And:
    parts: tuple[Formula, ...]


@dataclass(frozen=True, eq=False)
class Or:
    parts: tuple[Formula, ...]


Atom = InState | AtLeast | Congruent
Formula = Atom | And | Or

TRUE = And(())
FALSE = Or(())


def is_true(formula: Formula) -> bool:
    return isinstance(formula, And) and not formula.parts


def is_false(formula: Formula) -> bool:
    return isinstance(formula, Or) and not formula.parts


def all_of(parts: Iterable[Formula]) -> Formula:
    kept: dict[Formula, None] = {}
    for part in parts:
        if is_false(part):
            return FALSE
        kept.update(dict.fromkeys(conjuncts(part)))
    return next(iter(kept)) if len(kept) == 1 else And(tuple(kept))


def any_of(parts: Iterable[Formula]) -> Formula:
    kept: dict[Formula, None] = {}
    for part in parts:
        if is_true(part):
            return TRUE
        kept.update(dict.fromkeys(part.parts if isinstance(part, Or) else (part,)))
    return next(iter(kept)) if len(kept) == 1 else Or(tuple(kept))


def in_state(component: int, states: Iterable[int]) -> Formula:
    chosen = frozenset(states)
    return InState(component, chosen) if chosen else FALSE


def at_least(weights: Mapping[int, int], constant: int) -> Formula:
    terms = tuple(sorted((counter, weight) for counter, weight in weights.items() if weight))
    if constant <= 0 and all(weight > 0 for _, weight in terms):
        return TRUE
    if constant > 0 and all(weight < 0 for _, weight in terms):
        return FALSE
    return AtLeast(terms, constant)


def at_most(weights: Mapping[int, int], constant: int) -> Formula:
    return at_least({counter: -weight for counter, weight in weights.items()}, -constant)


def equal(weights: Mapping[int, int], constant: int) -> Formula:
    return all_of([at_least(weights, constant), at_most(weights, constant)])


def congruent(weights: Mapping[int, int], remainder: int, modulus: int) -> Formula:
    terms = tuple(
        sorted((c, weight % modulus) for c, weight in weights.items() if weight % modulus)
    )
    if not terms:
        return FALSE if remainder % modulus else TRUE
    return Congruent(terms, remainder % modulus, modulus)


def zero_tests(vass: Vass) -> Formula:
    """The configurations that pass the system's zero tests."""
    clauses = []
    for index, component in enumerate(vass.components):
        for counter in sorted({counter for tested in component.empty for counter in tested}):
            untested = (s for s, tested in enumerate(component.empty) if counter not in tested)
            clauses.append(any_of([in_state(index, untested), at_most({counter: 1}, 0)]))
    return all_of(clauses)


def holds(formula: Formula, at: Configuration) -> bool:
    return _evaluator(at)(formula)


def implicant(formula: Formula, at: Configuration) -> list[AtLeast | Congruent]:
    """Atoms that hold at a configuration of the formula, and in its states imply the formula."""
    value = _evaluator(at)
    chosen, seen = [formula], {formula}
    for node in chosen:
        if isinstance(node, And | Or):
            parts = node.parts if isinstance(node, And) else [next(filter(value, node.parts))]
            chosen.extend(part for part in parts if part not in seen)
            seen.update(parts)
    return [node for node in chosen if isinstance(node, AtLeast | Congruent)]


def _evaluator(at: Configuration) -> Callable[[Formula], bool]:
    memo: dict[Formula, bool] = {}

    def value(node: Formula) -> bool:
        if isinstance(node, InState):
            return at.states[node.component] in node.states
        if isinstance(node, And | Or):
            if node not in memo:
                memo[node] = (all if isinstance(node, And) else any)(map(value, node.parts))
            return memo[node]
        total = sum(weight * at.counters[counter] for counter, weight in node.terms)
        if isinstance(node, AtLeast):
            return total >= node.constant
        return total % node.modulus == node.remainder

    return value


def nodes(formula: Formula) -> list[Formula]:
    """Each distinct subformula once, after its parts."""
    done: dict[Formula, None] = {}
    stack: list[tuple[Formula, bool]] = [(formula, False)]
    while stack:
        node, opened = stack.pop()
        if opened or not isinstance(node, And | Or):
            done[node] = None
        elif node not in done:
            stack.append((node, True))
            stack.extend((part, False) for part in reversed(node.parts))
    return list(done)


def rewrite(formula: Formula, replace: Callable[[Atom], Formula]) -> Formula:
    """The formula with each atom replaced, and constants folded."""
    new: dict[Formula, Formula] = {}
    for node in nodes(formula):
        if isinstance(node, And | Or):
            new[node] = (all_of if isinstance(node, And) else any_of)(new[p] for p in node.parts)
        else:
            new[node] = replace(node)
    return new[formula]


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, And) else (formula,)


def bounds(atom: AtLeast) -> tuple[int, int | None]:
    """The least and the greatest value that an atom with one term allows its counter."""
    ((_, weight),) = atom.terms
    if weight > 0:
        return max(0, -(-atom.constant // weight)), None
    return 0, atom.constant // weight


def counter_bounds(formula: Formula, size: int) -> tuple[list[int], dict[int, int]]:
    """By the conjuncts with one term: each counter's least value, and any greatest one."""
    least = [0] * size
    most: dict[int, int] = {}
    for part in conjuncts(formula):
        if isinstance(part, AtLeast) and len(part.terms) == 1:
            counter, (low, high) = part.terms[0][0], bounds(part)
            least[counter] = max(least[counter], low)
            if high is not None:
                most[counter] = min(high, most.get(counter, high))
    return least, most
