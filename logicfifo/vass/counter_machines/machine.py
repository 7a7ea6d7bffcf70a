"""The machine and its three questions."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from logicfifo.runtime import Limits
from logicfifo.vass.counter_machines import parts
from logicfifo.vass.counter_machines.encoding import Encoding
from logicfifo.vass.counter_machines.parts import Answer, Automaton, LinearSet, listed
from logicfifo.vass.questions import Lasso, Question, Reach
from logicfifo.vass.solve import METHODS, solve


@dataclass(frozen=True)
class CounterMachine:
    """Only runs count in which a counter, once tested for zero, is never changed again.

    In each question `constraint` restricts the labels of a run, `timeout` is in seconds (0 is no
    limit), and `method` names one method of the VASS module to use alone.
    """

    states: Sequence[str]
    counters: Sequence[str]
    initial: str
    transitions: Sequence[parts.Transition]
    start: Mapping[str, int] = field(default_factory=dict, hash=False)  # the others start at 0

    def __post_init__(self) -> None:
        parts.settle(
            self,
            states=_distinct(self.states, "state"),
            counters=_distinct(self.counters, "counter"),
            transitions=listed(self.transitions, parts.Transition, "the transitions"),
            start=parts.vector(self.start, "the start values"),
        )
        states, counters = set(self.states), set(self.counters)
        initial = listed([self.initial], str, "the initial state")
        parts.require_known(initial, states, "state", "as the initial state")
        parts.require_known(self.start, counters, "counter", "in the start values")
        for each in self.transitions:
            where = f"in the transition {each.source} -> {each.target}"
            parts.require_known((each.source, each.target), states, "state", where)
            parts.require_known((*each.change, *each.zero), counters, "counter", where)

    def reach(
        self,
        state: str | Collection[str] | None = None,
        values: LinearSet | Iterable[LinearSet] | None = None,
        *,
        constraint: Automaton | None = None,
        timeout: float = 60,
        method: str | None = None,
    ) -> Answer:
        """Does a run that the constraint accepts end in one of the states and of the linear sets?

        What is left out is not constrained.
        """
        limits = _limits(timeout, method)
        named = self.states if state is None else [state] if isinstance(state, str) else state
        states = listed(named, str, "the target states")
        parts.require_known(states, set(self.states), "state", "in the target")
        encoding = self._encode(constraint)
        target = encoding.target(states, None if values is None else self._linear_sets(values))
        return _decide(encoding, Reach(encoding.vass(), target), limits, method)

    def unbounded(
        self, *, constraint: Automaton | None = None, timeout: float = 60, method: str | None = None
    ) -> Answer:
        """Are infinitely many configurations reachable, by prefixes of the constraint's words?"""
        limits = _limits(timeout, method)
        encoding = self._encode(constraint)
        return _decide(encoding, Lasso(encoding.vass(), growing=True), limits, method)

    def terminates(
        self, *, constraint: Automaton | None = None, timeout: float = 60, method: str | None = None
    ) -> Answer:
        """Is there no infinite run that stays among the prefixes of the constraint's words?"""
        limits = _limits(timeout, method)
        encoding = self._encode(constraint)
        found = _decide(encoding, Lasso(encoding.vass(), growing=False), limits, method)
        if found.answer == "unknown":
            return found
        return replace(found, answer="no" if found.answer == "yes" else "yes")

    def _linear_sets(self, values: LinearSet | Iterable[LinearSet]) -> Sequence[LinearSet]:
        if isinstance(values, Mapping):
            raise parts.MachineError(
                f"the target values must be linear sets: write LinearSet({values})"
            )
        sets = listed(
            [values] if isinstance(values, LinearSet) else values, LinearSet, "the target"
        )
        named = (c for each in sets for part in (each.base, *each.periods) for c in part)
        parts.require_known(named, set(self.counters), "counter", "in the target")
        return sets

    def _encode(self, constraint: Automaton | None) -> Encoding:
        if constraint is not None:
            listed([constraint], Automaton, "the constraint")
            labels = {each.label for each in self.transitions if each.label is not None}
            parts.require_known(
                (e[1] for e in constraint.edges), labels, "label", "in the constraint"
            )
        start = {counter: self.start.get(counter, 0) for counter in self.counters}
        return Encoding(self.states, self.initial, start, self.transitions, constraint)


def _distinct(names: Sequence[str], kind: str) -> tuple[str, ...]:
    found = listed(names, str, f"the {kind}s")
    for name, count in Counter(found).items():
        if count > 1:
            raise parts.MachineError(f"the {kind} '{name}' is listed twice")
    return found


def _limits(timeout: float, method: str | None) -> Limits:
    if not isinstance(timeout, int | float) or not 0 <= timeout < math.inf:
        raise parts.MachineError(f"the timeout must be a number of seconds, or 0, not {timeout!r}")
    if method is not None:
        among = f"(there are {', '.join(METHODS)})"
        parts.require_known(listed([method], str, "the method"), METHODS, "method", among)
    return Limits.of(timeout)


def _decide(encoding: Encoding, question: Question, limits: Limits, method: str | None) -> Answer:
    verdict = solve(question, limits, method)
    if not verdict.exists:
        return Answer("unknown" if verdict.exists is None else "no", verdict.method, verdict.reason)
    run = encoding.lift(verdict.stem)
    loop = encoding.lift(verdict.loop) if isinstance(question, Lasso) else None
    return Answer("yes", verdict.method, "", run, loop, *encoding.end_of(run))
