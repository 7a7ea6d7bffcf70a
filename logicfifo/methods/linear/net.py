"""A system as a Petri net: a place for each local state, and one for each message of a channel.

Order, bounds and capacities are forgotten, which only adds runs. A message that is lost counts as
sent, so a lossy channel's places hold at least what the channel does.
"""

from __future__ import annotations

from typing import NamedTuple

from logicfifo.system.numbered import System
from logicfifo.system.steps import LOSE, RECEIVE, SEND, Step


class Local(NamedTuple):
    """A state with no way out has a place for each step into it, so as to tie none together."""

    process: int
    state: int
    entered_by: Step | None = None


class Message(NamedTuple):
    channel: int
    letter: str


Place = Local | Message


class Arc(NamedTuple):
    source: int
    target: int
    message: int  # its place, if `change` is not 0
    change: int


class Net:
    """Places are numbered. Every machine must be listed."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.places: list[Place] = [
            Message(slot, letter)
            for slot, queue in system.queues.items()
            for letter in sorted(queue.sent)
        ]
        self.messages = range(len(self.places))
        self._numbers = {place: number for number, place in enumerate(self.places)}
        self.held: dict[int, dict[str, int]] = {
            slot: {letter: self._numbers[Message(slot, letter)] for letter in sorted(queue.sent)}
            for slot, queue in system.queues.items()
        }
        self.states: list[int] = [0] * len(self.places)  # of the places that are local
        self.locals: list[range] = []  # by process, the initial one first
        self.arcs: list[list[Arc]] = []  # by process, each after one that leads to its source
        for process in range(len(system.machines)):
            self._add(process)
        self.every_arc = [arc for arcs in self.arcs for arc in arcs]
        self.initial = frozenset(places[0] for places in self.locals)

    def _add(self, process: int) -> None:
        rows, first = self.system.machines[process].rows, len(self.places)
        found, numbers, arcs = [Local(process, 0)], {0: first}, []
        for source, (_, state, _) in enumerate(found, first):
            for step in rows[state]:
                message = change = 0
                for kind, slot, letter in step.effects:
                    if kind == LOSE:
                        break
                    if kind in (SEND, RECEIVE):
                        assert not change, "a step has one message at most"
                        message, change = self.held[slot][letter], 1 if kind == SEND else -1
                else:
                    fresh, goes_on = first + len(found), bool(rows[step.target])
                    target = numbers.setdefault(step.target, fresh) if goes_on else fresh
                    if target == fresh:
                        found.append(Local(process, step.target, None if goes_on else step))
                    arcs.append(Arc(source, target, message, change))
        self.places += found
        self.states += [local.state for local in found]
        self.locals.append(range(first, len(self.places)))
        self.arcs.append(list(dict.fromkeys(arcs)))
