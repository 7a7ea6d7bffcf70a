"""The automaton of the runs on which a formula fails.

It is the tableau of Gerth, Peled, Vardi and Wolper. Formulas have no "next", so it needs none.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from logicfifo.model.errors import LimitError
from logicfifo.model.terms import Apply, Term, apply, is_temporal

_MOST_STATES = 4000


class Buchi(NamedTuple):
    """It reads c0 c1 ... by q0 q1 ..., where each configuration satisfies its state's label.

    It accepts if it is in each of the `accepting` sets infinitely often.
    """

    labels: Sequence[Term]
    initial: frozenset[int]
    following: Sequence[frozenset[int]]
    accepting: Sequence[frozenset[int]]


class _Way(NamedTuple):
    """One way to make some formulas true."""

    now: frozenset[Term] = frozenset()
    later: frozenset[Term] = frozenset()  # from the next configuration on
    put_off: frozenset[Term] = frozenset()  # those among them that must come true in the end


@lru_cache(maxsize=16)
def violations(formula: Term) -> Buchi:
    ways_of = cache(_ways_of_all)
    numbers: dict[_Way, int] = {}
    states: list[_Way] = []

    def numbered(duties: frozenset[Term]) -> frozenset[int]:
        for way in ways_of(duties):
            if numbers.setdefault(way, len(states)) == len(states):
                states.append(way)
        _limit(len(states))
        return frozenset(numbers[way] for way in ways_of(duties))

    initial = numbered(frozenset([apply("not", formula)]))
    following = [numbered(state.later) for state in states]  # the list grows on the way
    promises = sorted({promise for state in states for promise in state.put_off}, key=repr)
    return Buchi(
        [apply("and", *sorted(state.now, key=repr)) for state in states],
        initial,
        following,
        [frozenset(numbers[s] for s in states if promise not in s.put_off) for promise in promises],
    )


def _ways(formula: Term) -> list[_Way]:
    if not isinstance(formula, Apply) or not is_temporal(formula):
        return [_Way(frozenset([formula] if formula != 1 else []))] if formula != 0 else []
    holds = formula.operator != "not"
    inner = formula if holds else formula.arguments[0]
    assert isinstance(inner, Apply)
    parts = [part if holds else apply("not", part) for part in inner.arguments]
    if inner.operator in ("and", "or"):
        if (inner.operator == "and") == holds:
            return _ways_of_all(parts)
        return _least(way for part in parts for way in _ways(part))
    itself, last = frozenset([formula]), parts[-1]
    if (inner.operator == "always") != holds:  # `last` has to come true
        before = [*parts[:-1], *_told_apart(last)]
        return _least(
            [*_ways(last), *_both(_ways_of_all(before), [_Way(later=itself, put_off=itself)])]
        )
    # `last` holds for ever, or up to a point at which the first part lets it go.
    going_on = _ways_of_all(each for part in parts[:-1] for each in _told_apart(part))
    released = [way for part in parts[:-1] for way in _ways(part)]
    return _both(_ways(last), [*released, *_both(going_on, [_Way(later=itself)])])


def _told_apart(formula: Term) -> list[Term]:
    """For the way in which it is not needed: that it is false, where that costs no state."""
    return [] if is_temporal(formula) else [apply("not", formula)]


def _ways_of_all(formulas: Iterable[Term]) -> list[_Way]:
    ways = [_Way()]
    for formula in sorted(formulas, key=repr):
        ways = _both(ways, _ways(formula))
    return ways


def _both(left: Sequence[_Way], right: Sequence[_Way]) -> list[_Way]:
    _limit(len(left) * len(right))
    joined = (_Way(*map(frozenset.union, one, other)) for one in left for other in right)
    return _least(way for way in joined if all(apply("not", t) not in way.now for t in way.now))


def _least(ways: Iterable[_Way]) -> list[_Way]:
    """A way that asks for all that another does, and more, adds no run."""
    distinct = list(dict.fromkeys(ways))
    return [
        way
        for way in distinct
        if not any(other != way and all(map(frozenset.issubset, other, way)) for other in distinct)
    ]


def _limit(states: int) -> None:
    if states > _MOST_STATES:
        raise LimitError(f"the formula's automaton has more than {_MOST_STATES:,} states")
