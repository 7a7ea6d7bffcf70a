"""Fuses a step with those that follow it in its process, where nobody can tell (after Lipton).

A state is passed through if all its steps are always possible, are independent of every other
process, and cannot spoil the goal. They can then be brought forward to follow the step into it, or
added at the end of a run that stops there.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from logicfifo.graphs import components
from logicfifo.system.machines import Machine
from logicfifo.system.numbered import System
from logicfifo.system.steps import Step, front, members

_MOST_WAYS = 64  # out of a state that is passed through
_LONGEST = 200


class Fusion:
    def __init__(self, original: System, is_harmless: Callable[[Step], bool]) -> None:
        self._system = original
        self._is_harmless = is_harmless
        self._parts: dict[Step, tuple[Step, ...]] = {}
        machines = [self._fused(process) for process in range(len(original.machines))]
        self.fused = replace(original, machines=machines)

    def parts(self, step: Step) -> tuple[Step, ...]:
        return self._parts.get(step, (step,))

    def _fused(self, process: int) -> Machine:
        system, machine = self._system, self._system.machines[process]
        shared = (p for p in members(machine.writes) if system.writers(1 << p) != 1 << process)
        contested = sum(1 << place for place in shared) & ~system.commuting
        onward: dict[int, list[tuple[Step, ...]]] = {}  # from the states that are passed through

        def is_free(step: Step) -> bool:
            return step.reads == front(process) and not step.writes & contested

        def ways(row: list[Step]) -> list[tuple[Step, ...]]:
            return [(step, *rest) for step in row for rest in onward.get(step.target, [()])]

        free = {
            s: row
            for s in range(1, machine.size or 0)
            if (row := machine.rows[s]) and all(map(is_free, row))
        }
        free = {state: row for state, row in free.items() if all(map(self._is_harmless, row))}
        for state, *others in components(
            free, lambda s: [t.target for t in free[s] if t.target in free]
        ):
            if not others and all(step.target != state for step in free[state]):
                found = ways(free[state])
                if len(found) <= _MOST_WAYS and max(map(len, found)) < _LONGEST:
                    onward[state] = found
        if not onward:
            return machine
        return Machine(
            lambda s: [] if s in onward else [*map(self._joined, ways(machine.rows[s]))],
            machine.size,
        )

    def _joined(self, parts: tuple[Step, ...]) -> Step:
        first = parts[0]
        if len(parts) == 1:
            return first
        # By slot, so that a broadcast is the same whichever way round it goes.
        effects = sorted(
            (e for part in parts for e in part.effects), key=lambda effect: effect.slot
        )
        step = Step(first.process, first.source, parts[-1].target, tuple(effects), first.transition)
        self._parts[step] = parts
        return step
