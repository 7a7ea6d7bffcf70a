"""The goals that the liveness questions are made of. What is possible never depends on a bound."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

from logicfifo.languages.automata import Dfa
from logicfifo.model.queries import Query
from logicfifo.model.terms import Length, apply
from logicfifo.system.computed import Terms
from logicfifo.system.goals import FALSE, TRUE, Goal, Holding, Starting, Switch, all_of, any_of
from logicfifo.system.numbered import System
from logicfifo.system.steps import RECEIVE, ROOM, Step, front, mask_of, members
from logicfifo.system.targets import Compiler, goal_of


class StableFault(NamedTuple):
    """A run shows it if it ends in `waiting`, and `relief` cannot be reached from there."""

    name: str  # of the process or the channel
    waiting: Goal
    relief: Goal


def stable_faults(system: System, query: Query) -> list[StableFault]:
    compiler = Compiler(system)
    counted = all_of(compiler.inside_bounds(whole=not query.over_prefixes))
    if query.ask == "recovers":
        target = goal_of(system, replace(query, ask="reach", prefix=True))
        return [StableFault("", counted, target)]
    if query.ask == "blocked":
        found = [
            StableFault(process.name, compiler.unfinished(index), can_move(system, index))
            for index, process in enumerate(system.processes)
        ]
    else:
        found = [
            StableFault(name, compiler.holding_any(slot), _can_read(system, slot))
            for name, slot in system.slots.items()
        ]
    return [
        f._replace(waiting=all_of([f.waiting, counted])) for f in found if f.waiting is not FALSE
    ]


def can_move(system: System, process: int) -> Goal:
    return can_take(system, process, lambda _: True)


def possible(system: System, step: Step) -> Goal:
    return can_take(system, step.process, lambda other: other is step)


def stopped(system: System) -> Goal:
    compiler = Compiler(system)
    return all_of(compiler.waiting(process, or_empty=True) for process in compiler.everyone)


def can_take(system: System, process: int, counts: Callable[[Step], bool]) -> Goal:
    machine, needs = system.machines[process], _needs(system)
    read = mask_of(place // 2 for place in members(machine.reads))
    return Switch.of(process, lambda s: needs(filter(counts, machine.rows[s])), machine, read)


def _can_read(system: System, channel: int) -> Goal:
    def reads(step: Step) -> bool:
        return bool(step.writes & front(channel))

    return any_of(can_take(system, p, reads) for p in members(system.writers(front(channel))))


@lru_cache(maxsize=4)
def _needs(system: System) -> Callable[[Iterable[Step]], Goal]:
    """What the channels must be like, for one of some steps to be possible."""
    terms = Terms(system)

    @cache
    def offering(channel: int, letters: frozenset[str]) -> Goal:
        queue = system.queues[channel]
        if queue.channel.ordered:
            return Starting(channel, queue.sent, letters, or_empty=False)
        found = dict.fromkeys(sorted(queue.sent), 1)
        sought = {letter: int(letter in letters) for letter in found}
        return Holding(channel, Dfa((sought, found), frozenset({1})))

    def needs(steps: Iterable[Step]) -> Goal:
        taken: dict[int, set[str]] = {}
        rooms = []
        for step in steps:
            if not step.awaits:
                return TRUE
            for kind, slot, operand in step.effects:
                if kind == RECEIVE and operand in system.queues[slot].sent:
                    taken.setdefault(slot, set()).add(operand)
                elif kind == ROOM:
                    rooms.append(apply("<", Length(system.queues[slot].channel.name), operand))
        offers = (offering(channel, frozenset(taken[channel])) for channel in sorted(taken))
        return any_of([*offers, *map(terms.goal, rooms)])

    return needs
