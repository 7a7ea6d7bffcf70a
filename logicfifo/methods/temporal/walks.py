"""Runs under fair schedulers, drawn at random, that keep violating the formula until they repeat.

They list nothing, so they reach loops in systems of any size, and loops in which queues grow.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from random import Random

from logicfifo.graphs import Lazy
from logicfifo.methods.question import Question
from logicfifo.methods.temporal.formula import Violations
from logicfifo.methods.temporal.lassos import violation
from logicfifo.methods.temporal.moves import is_lost, open_steps
from logicfifo.model.results import Finding
from logicfifo.model.runs import Witness
from logicfifo.runtime import note
from logicfifo.system.steps import RECEIVE, Configuration, Step
from logicfifo.system.witnesses import witness

_SHORTEST = 16  # steps that a walk is given for its loop
_VISITS_TRIED = 6  # earlier visits to a control state that a loop may start from
_REPLAYS = 12  # that one walk may waste
_REPORT_EVERY = 64


def prove(question: Question) -> Finding | None:
    system = question.system
    violations, rng = Violations(system, question.query.formula), Random(0)
    endings = [set(states) for states in violations.all_endings]
    if not endings or not violations.fitting(violations.initial, system.initial):
        return None
    for number in count(1):
        # Each length gets about the same time in all.
        length = (_SHORTEST + 2 * len(system.machines)) * (number & -number)
        if found := _Walk(question, violations, rng).run(rng.choice(endings), length):
            return Finding(witness=found)
        if number % _REPORT_EVERY == 0:
            note(f"no violation in {number:,} random runs")
    return None


class _Walk:
    def __init__(self, question: Question, violations: Violations, rng: Random) -> None:
        self._question = question
        self._system = system = question.system
        self._fairness = question.query.fairness
        self._violations = violations
        self._rng = rng
        self._at = system.initial
        self._states = violations.fitting(violations.initial, self._at)
        self._steps: list[Step] = []
        self._history: list[Configuration] = []
        # When each was last true. What is missing has never been.
        self._taken: dict[Step, int] = {}
        self._possible: dict[Step, int] = {}
        self._moved = [-1] * len(system.machines)
        self._served = [-1] * len(system.machines)  # it moved, or could not
        self._accepted = [-1] * len(violations.accepting)
        self._replays = 0
        self._liking = Lazy[Step, float](lambda _: rng.random())
        self._rank = rng.sample(range(len(system.machines)), len(system.machines))
        self._receives_first = rng.random() < 0.5
        self._takes_turns = self._fairness != "none" or rng.random() < 0.3
        self._varies = self._fairness == "strong" or rng.random() < 0.3

    def run(self, ending: set[int], length: int) -> Witness | None:
        """At random into the ending, which is a component of the automaton, and then by rule."""
        everywhere = set(range(len(self._violations.labels)))
        aimless = self._rng.randrange(length) >> self._rng.randrange(6)
        while len(self._steps) < aimless or ending.isdisjoint(self._states):
            choices = self._look()
            self._rng.shuffle(choices)
            if len(self._steps) > 2 * length or not self._take(choices, everywhere):
                return self._stopped()
        self._states = [state for state in self._states if state in ending]
        visits: dict[Configuration, list[int]] = {}
        for _ in range(length):
            earlier = visits.setdefault(self._at[: self._system.control], [])
            if found := next(self._loops(earlier[-_VISITS_TRIED:]), None):
                return found
            earlier.append(len(self._steps))
            choices = sorted(self._look(), key=self._urgency)
            if self._replays > _REPLAYS or not self._take(choices, ending):
                return self._stopped()
        return None

    def _look(self) -> list[Step]:
        steps, now = open_steps(self._system, self._at), len(self._steps)
        if self._fairness == "strong":
            self._possible.update((step, now) for step in steps if not is_lost(step))
        elif self._fairness == "weak":
            for process in set(range(len(self._served))) - {step.process for step in steps}:
                self._served[process] = now
        return [step for step in steps if step.is_allowed(self._at)]

    def _urgency(self, step: Step) -> tuple[float, ...]:
        receives = bool(step.effects) and step.effects[0].kind == RECEIVE
        waited = self._taken.get(step, -1) if self._varies else 0
        return (
            self._fairness == "strong" and is_lost(step),
            self._receives_first and not receives,
            self._moved[step.process] if self._takes_turns else 0,
            self._rank[step.process],
            waited,
            self._liking[step],
        )

    def _take(self, choices: list[Step], within: set[int]) -> bool:
        """The first after which the automaton can go on."""
        violations, now = self._violations, len(self._steps)
        onward = within.intersection(q for s in self._states for q in violations.following[s])
        for step in choices:
            after = step.applied(self._at)
            if states := violations.fitting(onward, after):
                self._history.append(self._at)
                self._steps.append(step)
                self._at, self._states = after, states
                self._taken[step] = self._moved[step.process] = self._served[step.process] = now
                for index, wanted in enumerate(violations.accepting):
                    if not wanted.isdisjoint(states):
                        self._accepted[index] = now
                return True
        return False

    def _loops(self, starts: list[int]) -> Iterator[Witness]:
        for start in reversed(starts):
            if self._may_repeat_from(start):
                stem, loop = self._steps[:start], self._steps[start:]
                self._replays += 1
                if found := violation(self._question, stem, self._history[start], loop):
                    yield found

    def _may_repeat_from(self, start: int) -> bool:
        """Whether the steps since then were fair and accepted, and drained no channel."""
        then, taken = self._history[start], self._taken
        return (
            all(time >= start for time in self._accepted)
            and (self._fairness != "weak" or min(self._served) >= start)
            and all(len(self._at[slot]) >= len(then[slot]) for slot in self._system.queues)
            and all(time < start or taken.get(s, -1) >= start for s, time in self._possible.items())
        )

    def _stopped(self) -> Witness | None:
        if open_steps(self._system, self._at):
            return None
        accepted = self._violations.accepts_staying(self._states, self._at)
        return witness(self._system, self._steps) if accepted else None
