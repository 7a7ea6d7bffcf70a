"""The automaton for a formula's violations, as it reads a numbered system's configurations."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from logicfifo.graphs import components
from logicfifo.languages.buchi import violations
from logicfifo.model.terms import Term
from logicfifo.system.computed import Terms
from logicfifo.system.numbered import System
from logicfifo.system.steps import Configuration


class Violations:
    def __init__(self, system: System, formula: Term) -> None:
        buchi, terms = violations(formula), Terms(system)
        self.initial = sorted(buchi.initial)
        self.following = [sorted(buchi.following[state]) for state in range(len(buchi.labels))]
        self.accepting = [frozenset(states) for states in buchi.accepting]
        self.labels = [terms.goal(buchi.labels[state]) for state in range(len(buchi.labels))]
        self.all_endings = self.endings(self.initial, lambda _: True)
        self.lasting = {state for states in self.all_endings for state in states}

    def fitting(self, states: Iterable[int], at: Configuration) -> list[int]:
        return [state for state in states if self.labels[state].holds(at)]

    def endings(self, starts: Iterable[int], fits: Callable[[int], bool]) -> list[list[int]]:
        """The accepting components that can be reached through states that fit."""
        found = components(starts, lambda state: filter(fits, self.following[state]))
        return [
            states
            for states in found
            if (len(states) > 1 or states[0] in self.following[states[0]])
            and not any(wanted.isdisjoint(states) for wanted in self.accepting)
        ]

    def accepts_staying(self, starts: Iterable[int], at: Configuration) -> bool:
        """For states that have just read the configuration: whether it may repeat for ever."""
        return bool(self.endings(starts, lambda state: self.labels[state].holds(at)))
