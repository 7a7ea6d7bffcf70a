"""A finite graph that stands for the graph on demand, however long the queues get.

A region has the control states and the first few messages of each queue. So it tells which steps
are possible, and leaves open only which message moves up when one is received.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import NamedTuple

from logicfifo.methods.exploration.scheduling import Progress
from logicfifo.methods.invariants.queues import Label
from logicfifo.methods.stable.glimpses import holding, queues_for
from logicfifo.methods.stable.watches import Watch
from logicfifo.system.stepping import Looks, Stepper
from logicfifo.system.steps import SEND, Configuration, Open, Step, front, members, union

LEVELS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)  # how many of a queue's messages are kept exactly


class Move(NamedTuple):
    step: Step
    targets: list[int]


@dataclass(slots=True)
class Region:
    at: Configuration  # with `Open` contents where more may follow
    queues: tuple[int, ...]
    steps: list[Step]
    clears: bool
    is_queued: bool = False
    moves: list[Move] = field(default_factory=list)


class Regions:
    def __init__(self, watch: Watch, stepper: Stepper, level: int, start: Configuration) -> None:
        self._watch, self._stepper = watch, stepper
        system, fault = watch.system, watch.fault
        read = union(system.machines[process].reads for process in members(watch.cone))
        read |= fault.waiting.places | fault.relief.places
        followed = [slot for slot in system.queues if read & front(slot)]
        self._places = {slot: place for place, slot in enumerate(followed)}
        self._queues = [queues_for(system.queues[slot].channel, level) for slot in followed]
        self.found: list[Region] = []
        self._numbers: dict[tuple[Configuration, tuple[int, ...]], int] = {}
        self._grown: list[int] = []  # oldest first, so that loops settle before what follows
        contents = (holding(q, start[slot]) for slot, q in zip(followed, self._queues, strict=True))
        self._arrive(start[: system.control], tuple(contents))

    def explore(self) -> Iterator[Configuration]:
        """Gives each region before it is visited, which is again whenever it has grown."""
        while self._grown:
            region = self.found[heappop(self._grown)]
            yield region.at
            region.is_queued = False
            control, queues = region.at[: self._watch.system.control], region.queues
            region.moves = [
                Move(step, [self._arrive(step.applied(control), each) for each in outcomes])
                for step in region.steps
                if (outcomes := self._after(queues, step))
            ]

    def progress(self) -> Progress:
        return Progress(len(self.found), 0, 0)

    def _after(self, contents: tuple[int, ...], step: Step) -> list[tuple[int, ...]]:
        for kind, slot, letter in step.traffic:
            if (place := self._places.get(slot)) is not None:
                queues, queue = self._queues[place], contents[place]
                if kind == SEND:
                    results = queues.send(queue, Label(letter, (step.process, step.target)))
                else:
                    results = queues.receive(queue, letter)
                return [(*contents[:place], each, *contents[place + 1 :]) for each in results]
        return [contents]

    def _arrive(self, control: Configuration, contents: tuple[int, ...]) -> int:
        fronts = tuple([q.front[queue] for q, queue in zip(self._queues, contents, strict=True)])
        number = self._numbers.setdefault((control, fronts), len(self.found))
        if number == len(self.found):
            self.found.append(region := self._region(control, contents))
        else:
            region = self.found[number]
            triples = zip(self._queues, region.queues, contents, strict=True)
            joined = tuple([queues.join(old, new) for queues, old, new in triples])
            if joined == region.queues:
                return number
            region.queues = joined
        if not region.is_queued:
            region.is_queued = True
            heappush(self._grown, number)
        return number

    def _region(self, control: Configuration, contents: tuple[int, ...]) -> Region:
        system, looks = self._watch.system, Looks()
        known = {c: self._queues[i].glimpse(contents[i]) for c, i in self._places.items()}
        at = (*control, *(known.get(slot, Open()) for slot in system.queues))
        seeds, clears = self._watch.duty(self._stepper, at, looks)
        group = self._stepper.stubborn(at, seeds, looks)[1]
        steps = [step for p in members(group) for step in system.machines[p].rows[control[p]]]
        return Region(at, contents, steps, clears)
