"""Merges states, and messages, that nothing can tell apart. The result is bisimilar."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace

from logicfifo.graphs import Lazy
from logicfifo.system.goals import FALSE, Goal, Related, Starting
from logicfifo.system.numbered import System
from logicfifo.system.stepping import Stepper
from logicfifo.system.steps import LOSE, RECEIVE, SEND, Configuration, Effect, Step, front, union

_ROUNDS = 8  # stopping early only merges less
_WORTH_A_ROUND = 0.02  # the share of the steps that the last one must have saved, unless
_SMALL = 1000  # there are no more than these

_Shape = tuple[tuple[Effect, ...], int]  # a step's effects and target


class Merger:
    """`merged` keeps the numbering of `original`, and uses one member of each class."""

    def __init__(self, original: System, goal: Goal = FALSE, rounds: int = _ROUNDS) -> None:
        self.original = self.merged = original
        self._tests = list(dict.fromkeys(goal.tests()))
        self._states = [Lazy[int, int](int) for _ in original.machines]
        spelt = union(t.slots for t in self._tests if isinstance(t, Related) and t.measured)
        unlisted = [machine for machine in original.machines if machine.size is None]
        self._letters = {
            slot: {letter: letter for letter in sorted(queue.sent)}
            for slot, queue in original.queues.items()
            if not (queue.monitor or spelt >> slot & 1)
            and not any(machine.writes & front(slot) for machine in unlisted)
        }
        for _ in range(rounds):
            before = _size(self.merged)
            changes = [self._merge_states(process) for process in range(len(original.machines))]
            if not self._merge_letters() and not any(changes):
                break
            queues = dict(original.queues) | {
                slot: original.queues[slot]._replace(sent=frozenset(letters.values()))
                for slot, letters in self._letters.items()
            }
            machines = [machine.mapped(self._row) for machine in original.machines]
            self.merged = replace(original, machines=machines, queues=queues)
            if _size(self.merged) > before * (1 - _WORTH_A_ROUND) > _SMALL:
                break

    def followed(self, at: Configuration, path: Iterable[Step]) -> tuple[list[Step], Configuration]:
        """The original's steps that match the merged system's, and where they lead."""
        stepper, taken = Stepper(self.original, self.original.everyone), []
        for wanted in path:
            steps, _ = stepper.look(at, wanted.process)
            taken.append(
                next(s for s in steps if self._shape(s) == (wanted.effects, wanted.target))
            )
            at = taken[-1].applied(at)
        return taken, at

    def _shape(self, step: Step) -> _Shape:
        effects = tuple(
            Effect(kind, slot, self._letters[slot][operand])
            if kind in (SEND, RECEIVE, LOSE) and slot in self._letters
            else Effect(kind, slot, operand)
            for kind, slot, operand in step.effects
        )
        return effects, self._states[step.process][step.target]

    def _row(self, row: list[Step]) -> list[Step]:
        if row and self._states[row[0].process][row[0].source] != row[0].source:
            return []
        return [
            Step(step.process, step.source, target, effects, step.transition)
            for (effects, target), step in {self._shape(step): step for step in row}.items()
        ]

    def _merge_states(self, process: int) -> bool:
        """Successors come first, so that one pass folds a whole tree."""
        machine, states = self.merged.machines[process], self._states[process]
        marks = [test.mark for test in self._tests if test.slots >> process & 1]
        kept: dict[Hashable, int] = {}
        into: dict[int, int] = {}
        for component in machine.loops:
            for state in reversed(component):
                row = machine.rows[state]
                ways = frozenset((step.effects, into.get(step.target, step.target)) for step in row)
                twin = kept.setdefault((ways, *(mark(process, state) for mark in marks)), state)
                if twin != state and state:  # state 0 must remain the initial one
                    into[state] = twin
        states.update({s: into.get(states[s], states[s]) for s in range(machine.size or 0)})
        return bool(into)

    def _merge_letters(self) -> bool:
        """Two letters are alike if each state that takes one takes the other, to the same end."""
        takers: dict[tuple[int, str], set[Hashable]] = {}
        for machine, states in zip(self.merged.machines, self._states, strict=True):
            for step in machine.steps():
                for kind, slot, letter in step.effects:
                    if kind == RECEIVE:
                        rest = (effect for effect in step.effects if effect.kind != RECEIVE)
                        taker = (step.process, states[step.source], states[step.target], *rest)
                        takers.setdefault((slot, letter), set()).add(taker)
        for test in self._tests:
            for letter in test.firsts if isinstance(test, Starting) else ():
                takers.setdefault((test.slots.bit_length() - 1, letter), set()).add(test)
        before = dict(self._letters)
        for slot, letters in before.items():
            kept: dict[Hashable, str] = {}
            self._letters[slot] = {
                letter: kept.setdefault(frozenset(takers.get((slot, now), ())), now)
                for letter, now in letters.items()
            }
        return self._letters != before


def _size(system: System) -> int:
    return sum(1 for machine in system.machines for _ in machine.steps())
