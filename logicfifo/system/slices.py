"""The part of a system that one search looks at."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from logicfifo.graphs import components
from logicfifo.system.goals import Goal
from logicfifo.system.numbered import System
from logicfifo.system.steps import Step, both_ends, mask_of, members, union


class Influence:
    """A process influences another if it writes what the other reads."""

    def __init__(self, system: System) -> None:
        self._system = system
        near = [system.writers(machine.reads) for machine in system.machines]
        # Sets of processes that influence each other, each after those that it depends on.
        self.layers = components(range(len(near)), lambda process: members(near[process]))
        self._cones = [0] * len(near)
        for layer in self.layers:
            direct = mask_of(layer) | union(near[process] for process in layer)
            cone = direct | self.cone(direct)
            for process in layer:
                self._cones[process] = cone

    def cone(self, processes: int) -> int:
        """These processes and all that influence them. The rest cannot change what they do."""
        return union(self._cones[process] for process in members(processes))

    def deciding(self, goal: Goal) -> int:
        """The goal is in reach if it is by these processes' steps alone."""
        return self.cone(owners(self._system, goal))


influence = lru_cache(maxsize=16)(Influence)


def owners(system: System, goal: Goal) -> int:
    """The processes that it looks at, and those that write what it looks at."""
    return goal.slots & system.everyone | system.writers(goal.places)


def following(system: System, channels: Iterable[int]) -> tuple[System, int]:
    """A system with every run of this one, in which a step does nothing to any other channel.

    The slots that remain come with it.
    """
    kept = system.everyone
    for channel in channels:
        monitor = system.queues[channel].monitor
        kept |= 1 << channel | (1 << monitor.slot if monitor else 0)

    def image(row: list[Step]) -> list[Step]:
        steps = [step.with_effects(e for e in step.effects if kept >> e.slot & 1) for step in row]
        return list({(step.transition, step.effects): step for step in steps}.values())

    places = union(map(both_ends, members(kept)))
    return replace(system, machines=[m.mapped(image, places) for m in system.machines]), kept


def joined(masks: Iterable[int]) -> list[int]:
    """The unions of the sets that overlap."""
    groups: list[int] = []
    for mask in masks:
        mask |= union(group for group in groups if group & mask)
        groups = [group for group in groups if not group & mask] + [mask]
    return [group for group in groups if group]
