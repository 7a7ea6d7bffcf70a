"""Compiles each safety question to its goal."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from logicfifo.languages.automata import Dfa, any_word
from logicfifo.languages.compile import automaton, named_channels, relation_automaton
from logicfifo.model.expressions import Expression
from logicfifo.model.queries import Ask, Case, Query
from logicfifo.model.terms import Length, apply
from logicfifo.system.computed import Terms
from logicfifo.system.goals import (
    FALSE,
    TRUE,
    Goal,
    Holding,
    Related,
    Starting,
    Switch,
    all_of,
    alternatives,
    any_of,
)
from logicfifo.system.numbered import System
from logicfifo.system.steps import mask_of, members


def goal_of(system: System, query: Query) -> Goal:
    """Where the query's witnesses end."""
    compiler = Compiler(system)
    counted = TRUE if query.over_prefixes else all_of(compiler.inside_bounds(whole=True))
    asked = _GOALS[query.ask](compiler)
    wanted = [all_of(compiler.case(case)) for case in query.target.cases()]
    return any_of(all_of([one, case, counted]) for one in alternatives(asked) for case in wanted)


class Compiler:
    def __init__(self, system: System) -> None:
        self.system = system
        self.everyone = range(len(system.machines))
        self.terms = Terms(system)
        self.refusing = cache(self._refusing)

    def deadlock(self) -> Goal:
        unfinished = [
            *map(self.unfinished, self.everyone),
            *map(self.holding_any, self.system.queues),
        ]
        return all_of(
            [*(self.waiting(p, or_empty=True) for p in self.everyone), any_of(unfinished)]
        )

    def unfinished(self, process: int) -> Goal:
        final = self.system.processes[process].final
        return self.in_states(process, lambda state: state not in final)

    def holding_any(self, channel: int) -> Goal:
        return self.refusing(channel, frozenset(), False)

    def reception(self) -> Goal:
        return any_of(self.waiting(process, or_empty=False) for process in self.everyone)

    def failure(self) -> Goal:
        return any_of(self.in_states(p, self.system.processes[p].has_failed) for p in self.everyone)

    def waiting(self, process: int, or_empty: bool) -> Goal:
        """It only listens, and finds the wrong messages. With `or_empty`, it just cannot move."""
        system = self.system

        def branch(state: str) -> Goal:
            taken: dict[int, set[str]] = {}
            full = []
            for _, (kind, name, message), _ in system.processes[process].outgoing[state]:
                channel = system.slots.get(name, -1)
                if kind == "?":
                    taken.setdefault(channel, set()).add(system.queues[channel].letters[message])
                elif kind == "!" and or_empty and (most := system.queues[channel].channel.capacity):
                    full.append(self.terms.goal(apply(">=", Length(name), most)))
                else:
                    return FALSE
            refusals = (self.refusing(c, frozenset(taken[c]), or_empty) for c in sorted(taken))
            return all_of([*refusals, *full]) if taken or or_empty else FALSE

        read = mask_of(place // 2 for place in members(system.machines[process].reads))
        goal = self.switch(process, branch, read)
        if isinstance(goal, Switch):
            goal.halts = 1 << process
        return goal

    def case(self, case: Case) -> Iterator[Goal]:
        system = self.system
        for index, process in enumerate(system.processes):
            if process.name in case.state:
                yield self.in_states(index, case.state[process.name].__contains__)
        for name, expression in case.contents:
            letters = system.queues[system.slots[name]].letters
            words = automaton(expression).renamed(letters)
            if words != any_word(letters.values()):
                yield Holding(system.slots[name], words)
        yield from map(self.related, case.relations)
        yield from map(self.terms.goal, case.where)

    def related(self, relation: Expression) -> Goal:
        system = self.system
        channels = tuple(system.slots[name] for name in named_channels(relation))
        pairs = {
            (system.queues[slot].channel.name, message): (slot, letter)
            for slot in channels
            for message, letter in system.queues[slot].letters.items()
        }
        reader = relation_automaton(relation).renamed(pairs)
        return Related(channels, reader) if channels else _truth(reader.accepts(()))

    def inside_bounds(self, whole: bool) -> Iterable[Goal]:
        """Each bounded word so far starts a word of its bound, or is a whole one."""
        for monitor in filter(None, (queue.monitor for queue in self.system.queues.values())):
            inside = monitor.language.accepting if whole else range(len(monitor.language))
            ends = [_truth(state in inside) for state in range(monitor.size)]
            if FALSE in ends:
                yield Switch(monitor.slot, ends.__getitem__, len(ends))

    def in_states(self, process: int, fits: Callable[[str], bool]) -> Goal:
        return self.switch(process, lambda state: _truth(fits(state)))

    def switch(self, process: int, branch: Callable[[str], Goal], watches: int = 0) -> Goal:
        names, machine = self.system.names[process], self.system.machines[process]
        return Switch.of(process, lambda state: branch(names[state]), machine, watches)

    def _refusing(self, channel: int, taken: frozenset[str], or_empty: bool) -> Goal:
        sent = self.system.queues[channel].sent
        if not (sent & taken if or_empty else sent - taken):
            return _truth(or_empty)
        if taken and not self.system.queues[channel].channel.ordered:
            others = dict.fromkeys(sorted(sent - taken), 1)
            return Holding(channel, Dfa((others, others), frozenset({0, 1} if or_empty else {1})))
        return Starting(channel, sent, sent - taken, or_empty)


def _truth(holds: bool) -> Goal:
    return TRUE if holds else FALSE


_GOALS: dict[Ask, Callable[[Compiler], Goal]] = {
    "reach": lambda _: TRUE,
    "deadlock": Compiler.deadlock,
    "reception": Compiler.reception,
    "failure": Compiler.failure,
}
