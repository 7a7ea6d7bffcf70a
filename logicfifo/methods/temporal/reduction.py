"""Ample sets (Peled) that keep a formula's violations, under no fairness or weak fairness.

A stubborn set's steps are taken alone only if the formula sees none of them, and each leads to a
state with a higher number, so that no other process is put off for ever. Then each run has a
reordering that the formula cannot tell from it, perhaps with unseen steps added.

Under weak fairness none is added, since one of the set has to move. And the reordering is fair too,
provided that a process that can move stays able to until it does. Strong fairness depends on the
order of steps, so there all of them are taken.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from logicfifo.model import terms
from logicfifo.model.queries import Query
from logicfifo.model.terms import Length
from logicfifo.system.computed import Terms
from logicfifo.system.numbered import System
from logicfifo.system.stepping import Looks, Stepper
from logicfifo.system.steps import Configuration, Step, back, front, mask_of


class Ample:
    def __init__(self, system: System, query: Query) -> None:
        self._everyone = range(len(system.machines))
        self._stepper = Stepper(system, system.everyone)
        self._reduces = query.fairness == "none" or (
            query.fairness == "weak" and not _can_disable(system)
        )
        compiler = Terms(system)
        self._measured = mask_of(system.slots[name] for name in terms.channels_of(query.formula))
        self._watched = [
            (compiler.indices[leaf.process], compiler.values(leaf))
            for leaf in terms.leaves(query.formula)
            if not isinstance(leaf, Length)
        ]
        self._admits = cache(self._can_go_alone)

    def steps(self, at: Configuration) -> Sequence[Step]:
        looks: Looks = {}
        if self._reduces and (few := self._stepper.leanest(at, looks, self._admits)):
            return few
        return [
            step
            for process in self._everyone
            for step in (looks.get(process) or self._stepper.look(at, process))[0]
        ]

    def _can_go_alone(self, step: Step) -> bool:
        return (
            step.target > step.source
            and not any(self._measured >> slot & 1 for _, slot, _ in step.traffic)
            and all(
                process != step.process or values[step.source] == values[step.target]
                for process, values in self._watched
            )
        )


def _can_disable(system: System) -> bool:
    """Whether one process can take another's message, or its room."""
    ends = [front(slot) for slot in system.queues]
    ends += [back(s) for s, queue in system.queues.items() if queue.channel.capacity is not None]
    return any(system.writers(end).bit_count() > 1 for end in ends)
