"""A model in numbers, with the query's bounds as monitors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from math import inf
from typing import NamedTuple

from logicfifo.graphs import Lazy
from logicfifo.languages.automata import Dfa
from logicfifo.languages.compile import automaton
from logicfifo.model import runs
from logicfifo.model.machines import Action, Channel, Model, Process, Transition
from logicfifo.model.queries import Query
from logicfifo.model.survey import Survey, mind_the_time
from logicfifo.system.machines import Machine
from logicfifo.system.steps import (
    LOSE,
    RECEIVE,
    ROOM,
    SEND,
    UNORDERED,
    UPDATE,
    Configuration,
    Effect,
    Step,
    Table,
    back,
    front,
    members,
    union,
)

_MOST_LISTED = 150_000  # transitions of one process


class Monitor(NamedTuple):
    """A bound's automaton, which follows one end of a channel."""

    slot: int
    language: Dfa[str]
    has_sink: bool = False  # one more state, for runs that leave the bound; else they are refused

    @property
    def size(self) -> int:
        return len(self.language) + self.has_sink

    def table(self, letter: str) -> Table:
        rows = enumerate(self.language.edges)
        outside = dict.fromkeys(range(self.size), self.size - 1) if self.has_sink else {}
        return Table(outside | {state: row[letter] for state, row in rows if letter in row})


class Queue(NamedTuple):
    channel: Channel
    letters: Mapping[str, str]  # by message
    sent: frozenset[str]  # no other letter ever enters it
    monitor: Monitor | None


@dataclass(frozen=True, eq=False)
class System:
    processes: Sequence[Process]
    names: Sequence[Sequence[str]]  # of each process's states, as far as they have been found
    machines: Sequence[Machine]
    queues: Mapping[int, Queue]  # by slot

    @cached_property
    def slots(self) -> Mapping[str, int]:
        """By the channel's name."""
        return {queue.channel.name: slot for slot, queue in self.queues.items()}

    @cached_property
    def control(self) -> int:
        """How many slots come before the channels."""
        return min(self.queues, default=len(self.machines))

    @cached_property
    def initial(self) -> Configuration:
        return (0,) * self.control + ("",) * len(self.queues)

    @property
    def size(self) -> int:
        """The number of steps that are listed."""
        return sum(len(row) for machine in self.machines for row in machine.rows.values())

    @property
    def is_listed(self) -> bool:
        return all(machine.size is not None for machine in self.machines)

    @property
    def everyone(self) -> int:
        return (1 << len(self.machines)) - 1

    @cached_property
    def _writers(self) -> list[int]:
        found = [0] * (2 * len(self.initial))
        for process, machine in enumerate(self.machines):
            for place in members(machine.writes):
                found[place] |= 1 << process
        return found

    def writers(self, places: int) -> int:
        """The processes that write any of them."""
        return union(self._writers[place] for place in members(places))

    @cached_property
    def commuting(self) -> int:
        """The places where the order of writes makes no difference."""
        return union(
            back(slot)
            for slot, (channel, _, sent, _) in self.queues.items()
            if channel.capacity is None and (len(sent) < 2 or not channel.ordered)
        )

    def named(self, step: Step) -> runs.Step:
        lost = any(effect.kind == LOSE for effect in step.effects)
        return runs.Step(self.processes[step.process].name, *step.transition, lost=lost)


def numbered(model: Model, query: Query, deadline: float = inf, last_moment: float = inf) -> System:
    """Processes with data are listed in full if they are small and the deadline allows."""
    survey, bounds = Survey(model, _MOST_LISTED, deadline, last_moment), model.bounds(query)
    alphabet = cache(_alphabet)
    sent: dict[str, list[str]] = {name: [] for name in model.channels}
    for _, name, message in survey.receivable:
        sent[name].append(message)
    processes = list(model.processes.values())
    monitor_slots = {name: slot for slot, name in enumerate(bounds, len(processes))}
    queues = {}
    for slot, (name, channel) in enumerate(model.channels.items(), len(processes) + len(bounds)):
        letters = alphabet(channel.messages)
        monitor = None
        if name in bounds:
            language = automaton(bounds[name]).renamed(letters)
            monitor = Monitor(monitor_slots[name], language, query.is_stable)
        queues[slot] = Queue(channel, letters, frozenset(letters[m] for m in sent[name]), monitor)
    by_name = {queue.channel.name: (slot, queue) for slot, queue in queues.items()}
    effects = Lazy(partial(_effects, by_name, "?" if query.runs == "output" else "!"))
    names = [list(survey.states[process.name]) for process in processes]

    def machine(index: int, process: Process) -> Machine:
        def found(state: str) -> int:
            names[index].append(state)
            return len(names[index]) - 1

        numbers = Lazy(found)
        numbers.update((state, number) for number, state in enumerate(names[index]))

        def steps_from(source: int) -> list[Step]:
            return [
                Step(index, source, numbers[transition.target], outcome, transition)
                for transition in survey.outgoing(process.name, names[index][source])
                for outcome in effects[transition.action]
            ]

        if process.name not in survey.unlisted:
            return Machine(steps_from, len(names[index]))
        mind_the_time(last_moment)
        samples = [
            Step(index, 0, 0, outcome, Transition("", action, ""))
            for kind, name in process.ends
            for message in model.channels[name].messages[:1]
            for action in [Action("!" if kind == "!" else "?", name, message)]
            for outcome in effects[action]
        ]
        reads, writes = union(s.reads for s in samples), union(s.writes for s in samples)
        return Machine(steps_from, None, reads | front(index), writes | front(index))

    return System(processes, names, [machine(*each) for each in enumerate(processes)], queues)


def _alphabet(messages: tuple[str, ...]) -> dict[str, str]:
    return {message: chr(number) for number, message in enumerate(messages)}


def _effects(
    queues: Mapping[str, tuple[int, Queue]], bounded: str, action: Action
) -> list[tuple[Effect, ...]]:
    """For each way in which the action can turn out."""
    if action.kind == "tau":
        return [()]
    slot, (channel, letters, _, monitor) = queues[action.channel]
    letter = letters[action.message]
    more: tuple[Effect, ...] = ()
    if monitor and action.kind == bounded:
        more = (Effect(UPDATE, monitor.slot, monitor.table(letter)),)
    if channel.capacity is not None and action.kind == "!":
        more += (Effect(ROOM, slot, channel.capacity),)
    if not channel.ordered:
        more += (Effect(UNORDERED, slot, None),)
    kinds = [RECEIVE] if action.kind == "?" else [SEND, LOSE] if channel.lossy else [SEND]
    return [(Effect(kind, slot, letter), *more) for kind in kinds]
