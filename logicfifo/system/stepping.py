"""The steps that are possible, and stubborn sets (Valmari), for some of a system's processes.

Steps of two processes are independent unless one writes a place that the other reads or writes,
with two exceptions. Writes to a `commuting` place can be swapped. And a step reads the far end of a
queue only while it may have to wait: a receive while the queue is empty, a send while it is full.

A stubborn set is a set of processes whose next steps are independent of all that the others may yet
do. So in a run that has a step of the set, the first such step can be brought to the front.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from logicfifo.graphs import Lazy
from logicfifo.system.goals import AllOf, AnyOf, Goal, Switch
from logicfifo.system.machines import ByState
from logicfifo.system.numbered import System
from logicfifo.system.slices import influence
from logicfifo.system.steps import (
    MANY,
    RECEIVE,
    SEND,
    UNORDERED,
    Configuration,
    Step,
    front,
    mask_of,
    may_be_full,
    members,
    union,
)

Users = list[tuple[int, ByState]]  # processes, each with how often it can still write some place
Look = tuple[Sequence[Step], int]  # a process's possible steps, and who could interfere with it
Looks = dict[int, Look]  # a cache for one configuration


class _Local(NamedTuple):
    unconditional: list[Step]
    takes: dict[int, dict[str, list[Step]]]  # the others, by the channel and letter that they need
    rivals: Users
    awaited: list[tuple[int, int, Users]]  # rivals while a channel is empty (0) or holds so many
    guarded: bool  # a step may be impossible although its letter is first


class Stepper:
    def __init__(self, system: System, processes: int, exact: int = -1) -> None:
        """Channels outside `exact` keep no message that will never come to the front."""
        self.system = system
        self.processes = processes
        self.exact = exact | mask_of(
            slot
            for slot, (c, *_) in system.queues.items()
            if c.capacity is not None or not c.ordered
        )
        # Consumers come before producers, so that a message is dealt with before the next is made.
        self._order = [
            (process, rank)
            for rank, layer in enumerate(reversed(influence(system).layers))
            for process in layer
            if processes >> process & 1
        ]
        self._locals = {p: Lazy(partial(self._local, p)) for p in members(processes)}
        self._users = Lazy(self._writing)

    def look(self, at: Configuration, process: int) -> Look:
        steps, takes, rivals, awaited, guarded = self._locals[process][at[process]]
        needs = 0
        for channel, by_letter in takes.items():
            if (letter := at[channel][:1]) in by_letter:
                steps = steps + by_letter[letter]
        for channel, capacity, writers in awaited:
            if may_be_full(at[channel], capacity) if capacity else not at[channel]:
                rivals = rivals + writers
        for other, most in rivals:
            if most[at[other]]:
                needs |= 1 << other
        return [step for step in steps if step.is_possible(at)] if guarded else steps, needs

    def stubborn(self, at: Configuration, seeds: int, looks: Looks) -> tuple[list[Step], int]:
        """The least stubborn set with these processes: its possible steps, and its members."""
        found: list[Step] = []
        seen = waiting = seeds
        while waiting:
            process = waiting.bit_length() - 1
            if process not in looks:
                looks[process] = self.look(at, process)
            steps, needs = looks[process]
            found += steps
            waiting ^= 1 << process | needs & ~seen
            seen |= needs
        return found, seen

    def movers(self, goal: Goal, at: Configuration, looks: Looks, seeds: int = 0) -> int | None:
        """The seeds and few more, such that the goal stays false until one of them moves.

        None if it holds, or might where the contents are `Open`.
        """
        if isinstance(goal, Switch):
            if goal.distances[at[goal.slot]] == MANY:
                return seeds
            inner = self.movers(goal.branches[at[goal.slot]], at, looks, seeds)
            return inner if inner is None else inner | self._still_writing(at, front(goal.slot))
        if isinstance(goal, AnyOf):
            for part in goal.parts:
                if (more := self.movers(part, at, looks, seeds)) is None:
                    return None
                seeds = more
            return seeds
        if isinstance(goal, AllOf):
            choices = []
            for part in goal.parts:
                if (more := self.movers(part, at, looks, seeds)) == seeds:
                    return seeds
                if more is not None:
                    choices.append(more)
            if len(choices) > 1:
                choices.sort(key=lambda some: len(self.stubborn(at, some, looks)[0]))
            return choices[0] if choices else None
        places = goal.awaits(at)
        return None if places is None else seeds | self._still_writing(at, places)

    def leanest(
        self, at: Configuration, looks: Looks, admits: Callable[[Step], bool] | None = None
    ) -> Sequence[Step]:
        """Of the stubborn sets that have a step, the one that keeps the queues shortest."""
        best: Sequence[Step] = ()
        least = (MANY, 0, 0)
        for process, rank in self._order:
            steps, needs = looks[process] = looks.get(process) or self.look(at, process)
            if not steps:
                continue
            if needs:
                steps, _ = self.stubborn(at, 1 << process, looks)
            if admits and not all(map(admits, steps)):
                continue
            cost = (longest_after(at, steps), rank, len(steps))
            if cost < least:
                if not cost[0] and not needs:
                    return steps
                best, least = steps, cost
        return best

    def after(self, at: Configuration, step: Step) -> Configuration:
        following = step.applied(at)
        for kind, slot, _ in step.effects:
            if (
                kind == SEND
                and at[slot]
                and not (self.exact >> slot & 1 or self._may_drain(at, slot))
            ):
                following = (*following[:slot], at[slot], *following[slot + 1 :])
        return following

    def _may_drain(self, at: Configuration, channel: int) -> bool:
        readers = self._users[front(channel)]
        if len(readers) == 1:
            local = self._locals[readers[0][0]][at[readers[0][0]]]
            only = not local.unconditional and local.takes.keys() == {channel}
            if only and at[channel][0] not in local.takes[channel]:
                return False
        return sum([most[at[process]] for process, most in readers]) >= len(at[channel])

    def _still_writing(self, at: Configuration, places: int) -> int:
        return union([1 << process for process, most in self._users[places] if most[at[process]]])

    def _writing(self, places: int) -> Users:
        return [
            (process, self.system.machines[process].most[1 << place])
            for place in members(places)
            for process in members(self.system.writers(1 << place) & self.processes)
        ]

    @staticmethod
    def footprint(row: Sequence[Step]) -> tuple[int, int, int]:
        """The process, and the places that its steps write and await."""
        writes = awaits = 0
        for step in row:
            writes |= step.writes
            awaits |= step.awaits
        return row[0].process if row else 0, writes, awaits

    def interference(
        self, process: int, writes: int, awaits: int
    ) -> tuple[int, list[tuple[int, int, int]]]:
        """The places whose other writers are always rivals, and those whose writers are while a
        channel is empty (0) or holds so many.
        """
        contested, awaited = writes & ~self.system.commuting & ~front(process), []
        for place in members(awaits):
            slot = place // 2
            channel = self.system.queues[slot].channel
            if front(slot) == 1 << place:
                awaited.append((slot, channel.capacity or 0, 1 << place))
            elif channel.ordered:
                awaited.append((slot, 0, 1 << place))
            else:  # a message may be wanted that it does not hold yet
                contested |= 1 << place
        return contested, awaited

    def _local(self, process: int, state: int) -> _Local:
        row = self.system.machines[process].rows[state]
        unconditional: list[Step] = []
        takes: dict[int, dict[str, list[Step]]] = {}
        for step in row:
            receives = [effect for effect in step.effects if effect.kind == RECEIVE]
            if any(effect.kind == UNORDERED for effect in step.effects):
                receives = []
            for _, slot, letter in receives[:1]:
                takes.setdefault(slot, {}).setdefault(letter, []).append(step)
            unconditional += [] if receives else [step]

        def others(places: int) -> Users:
            return [user for user in self._users[places] if user[0] != process]

        contested, waits = self.interference(*self.footprint(row)) if row else (0, [])
        awaited = [(slot, capacity, others(place)) for slot, capacity, place in waits]
        guarded = any(len(step.effects) > 1 for step in row)
        return _Local(unconditional, takes, others(contested), awaited, guarded)


def longest_after(at: Configuration, steps: Sequence[Step]) -> int:
    """The longest queue that one of the steps adds to, or 0."""
    longest = 0
    for step in steps:
        for kind, slot, _ in step.effects:
            if kind == SEND and len(at[slot]) >= longest:
                longest = len(at[slot]) + 1
    return longest
