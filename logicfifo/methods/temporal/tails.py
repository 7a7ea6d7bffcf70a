"""Where a violating run could end up, judged from each process's own graph and with no invariant.

Each process ends up in one strongly connected part of its graph. Choosing that for one process
limits what it sends, and so breaks up the others' parts. Only what is left is multiplied out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from logicfifo.graphs import components
from logicfifo.languages.buchi import violations
from logicfifo.methods.question import Question
from logicfifo.methods.temporal.covers import Arc, Area, Cover
from logicfifo.methods.temporal.moves import is_lost, kinds_of_step, use_of
from logicfifo.model import terms
from logicfifo.model.terms import Leaf, Length, Term
from logicfifo.system.numbered import System
from logicfifo.system.steps import RECEIVE, SEND, Step

_MOST_WORK = 20_000_000  # steps looked at; past that, an invariant is the better way
_WORK_OF_AN_AREA = 200


class _Home(NamedTuple):
    """Some states of one process, and steps among them."""

    process: int
    states: Sequence[int]
    steps: Sequence[Step]


class _TooMany(Exception):
    pass


def by_tails(question: Question, endings: Iterable[Sequence[int]]) -> Cover | None:
    """It has the end of each fair run that stays in one of these parts of the automaton.

    None if that is too large, or if a run might stop.
    """
    system, labels = question.system, violations(question.query.formula).labels
    if not system.is_listed or not any(
        all(any(not step.awaits for step in machine.rows[s]) for s in range(machine.size or 0))
        for machine in system.machines
    ):
        return None
    tails = _Tails(system, kinds_of_step(question) if question.query.fairness == "strong" else None)
    try:
        for ending in endings:
            allowed = terms.apply("or", *(labels[state] for state in ending))
            for homes in tails.choices(tails.starts(allowed)):
                tails.add(homes)
    except _TooMany:
        return None
    return Cover([], tails.areas, tails.arcs, has_start=False)


class _Tails:
    def __init__(self, system: System, kind: Callable[[Step], int] | None) -> None:
        """`kind` is given under strong fairness."""
        self._system = system
        self._kind = kind
        self._work = 0
        self.areas: list[Area] = []
        self.arcs: list[list[Arc]] = []

    def starts(self, allowed: Term) -> list[list[_Home]]:
        """For each process, its parts among the states in which the term may hold."""
        found = []
        for index, process in enumerate(self._system.processes):
            names, machine = self._system.names[index], self._system.machines[index]
            own = [
                leaf
                for leaf in terms.leaves(allowed)
                if not isinstance(leaf, Length) and leaf.process == process.name
            ]
            states = []
            for state, name in enumerate(names):
                values: dict[Leaf, int] = {leaf: int(process.value(name, leaf)) for leaf in own}
                states += [state] if terms.substitute(allowed, values) != 0 else []
            found.append(self._split(_Home(index, states, list(machine.steps()))))
        return found

    def choices(self, options: list[list[_Home]]) -> Iterator[list[_Home]]:
        """One part for each process, such that all that is received is also sent."""
        waiting = [options]
        while waiting:
            if not all(options := self._fed(waiting.pop())):
                continue
            undecided = [process for process, homes in enumerate(options) if len(homes) > 1]
            if not undecided:
                yield [home for (home,) in options]
                continue
            chosen = min(undecided, key=lambda process: len(options[process]))
            waiting += ([*options[:chosen], [h], *options[chosen + 1 :]] for h in options[chosen])

    def add(self, homes: list[_Home]) -> None:
        system = self._system
        self._spend(_WORK_OF_AN_AREA * prod(len(home.states) for home in homes))
        controls = product(*(home.states for home in homes))
        numbers = {control: number for number, control in enumerate(controls, len(self.areas))}
        ways: dict[tuple[int, int], dict[int, frozenset[Step]]] = {}
        for step in (step for home in homes for step in home.steps):
            row = ways.setdefault((step.process, step.source), {})
            row[step.target] = row.get(step.target, frozenset()) | {step}
        monitors = system.initial[len(homes) : system.control]
        for control in numbers:
            self.areas.append(Area(system, [], control + monitors, tuple))
            self.arcs.append(
                [
                    (steps, numbers[(*control[:process], target, *control[process + 1 :])])
                    for process, state in enumerate(control)
                    for target, steps in ways.get((process, state), {}).items()
                ]
            )

    def _fed(self, options: list[list[_Home]]) -> list[list[_Home]]:
        """Without the receives of what no part sends."""
        while True:
            steps = [step for homes in options for home in homes for step in home.steps]
            self._spend(len(steps) + sum(map(len, options)))
            uses = {use_of(step) for step in steps if step.effects}
            unfed = {use for use in uses if use[0] == RECEIVE and (SEND, *use[1:]) not in uses}
            if not unfed:
                return options
            starved = {step for step in steps if step.effects and use_of(step) in unfed}
            options = [
                [part for home in homes for part in self._without(home, starved)]
                for homes in options
            ]

    def _without(self, home: _Home, steps: set[Step]) -> list[_Home]:
        if steps.isdisjoint(home.steps):
            return [home]
        return self._split(home._replace(steps=[step for step in home.steps if step not in steps]))

    def _split(self, home: _Home) -> list[_Home]:
        """Its strongly connected parts, less the states that strong fairness drives it out of."""
        found, waiting = [], [home]
        while waiting:
            for part in _strong_parts(waiting.pop()):
                self._spend(len(part.steps))
                if len(kept := self._fair_states(part)) == len(part.states):
                    found.append(part)
                elif kept:
                    waiting.append(part._replace(states=kept))
        return found

    def _fair_states(self, home: _Home) -> Sequence[int]:
        if not (kind := self._kind):
            return home.states
        taken = {kind(step) for step in home.steps if not is_lost(step)}
        rows = self._system.machines[home.process].rows
        return [
            state
            for state in home.states
            if all(step.awaits or kind(step) in taken for step in rows[state])
        ]

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise _TooMany


def _strong_parts(home: _Home) -> list[_Home]:
    """A state that is on no cycle is a part too, since its process may stay there."""
    onward: dict[int, set[int]] = {state: set() for state in home.states}
    steps = [step for step in home.steps if step.source in onward and step.target in onward]
    for step in steps:
        onward[step.source].add(step.target)
    found = components(onward, onward.__getitem__)
    part_of = {state: number for number, states in enumerate(found) for state in states}
    inside: list[list[Step]] = [[] for _ in found]
    for step in steps:
        if part_of[step.source] == part_of[step.target]:
            inside[part_of[step.source]].append(step)
    return [_Home(home.process, *part) for part in zip(found, inside, strict=True)]
