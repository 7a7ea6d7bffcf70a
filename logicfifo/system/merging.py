"""Merges states, and messages, that nothing can tell apart. The result is bisimilar."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from logicfifo.graphs import Lazy
from logicfifo.model.runs import Witness
from logicfifo.system.goals import FALSE, Goal, Related, Starting
from logicfifo.system.numbered import System
from logicfifo.system.steps import (
    LOSE,
    RECEIVE,
    SEND,
    Configuration,
    Effect,
    Step,
    both_ends,
    front,
    union,
)
from logicfifo.system.witnesses import repeats_for_ever, witness

_MOST_WORK = 200_000  # steps looked at; stopping early only merges less
_LAPS = 64

_Shape = tuple[tuple[Effect, ...], int]  # a step's effects and target


class Merger:
    """`merged` keeps the numbering of `original`, and uses one member of each class."""

    def __init__(self, original: System, goal: Goal = FALSE, rounds: int = 200) -> None:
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
        work = 0
        for _ in range(rounds):
            work += self.merged.size
            changes = [self._merge_states(process) for process in range(len(original.machines))]
            respelt = self._merge_letters()
            if not respelt and not any(changes):
                break
            queues = dict(original.queues) | {
                slot: original.queues[slot]._replace(sent=frozenset(letters.values()))
                for slot, letters in self._letters.items()
            }
            machines = [
                machine.mapped(self._row)
                if changed or machine.writes & respelt or machine.size is None
                else machine
                for machine, changed in zip(self.merged.machines, changes, strict=True)
            ]
            self.merged = replace(original, machines=machines, queues=queues)
            if work > _MOST_WORK:
                break

    @property
    def signature(self) -> int:
        """Equal for two mergers of one system only if they merge the same."""
        import hashlib

        states = [
            sorted(pair for pair in each.items() if pair[0] != pair[1]) for each in self._states
        ]
        letters = [
            (s, a, b) for s, each in self._letters.items() for a, b in each.items() if a != b
        ]
        return int.from_bytes(hashlib.sha256(ascii((states, letters)).encode()).digest())

    def witness(self, stem: Sequence[Step], loop: Sequence[Step] = ()) -> Witness | None:
        """The original may need several laps to repeat itself, and may never do so."""
        system = self.original
        taken, now = self._followed(system.initial, stem)
        if not loop:
            return witness(system, taken)
        laps: list[tuple[Configuration, int]] = []
        for _ in range(_LAPS):
            laps.append((now, len(taken)))
            lap, now = self._followed(now, loop)
            taken += lap
            for at, start in reversed(laps):
                is_back = at[: system.control] == now[: system.control]
                if is_back and repeats_for_ever(system, at, taken[start:]):
                    return witness(system, taken[:start], taken[start:])
        return None

    def _followed(
        self, at: Configuration, path: Iterable[Step]
    ) -> tuple[list[Step], Configuration]:
        """The original's steps that match the merged system's, and where they lead."""
        taken = []
        for wanted in path:
            row = self.original.machines[wanted.process].rows[at[wanted.process]]
            shape = (wanted.effects, wanted.target)
            taken.append(next(s for s in row if self._shape(s) == shape and s.is_possible(at)))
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

    def _merge_letters(self) -> int:
        """Two letters are alike if each state that takes one takes the other, to the same end.

        Gives the places of the channels in which some were merged.
        """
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
        return union(both_ends(slot) for slot, old in before.items() if self._letters[slot] != old)
