"""A `where` as a goal. Only `and` and `or` are taken apart, so nothing is multiplied out."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cache, cached_property

from logicfifo.graphs import Lazy
from logicfifo.languages.automata import Dfa
from logicfifo.model import terms
from logicfifo.model.terms import Apply, At, Leaf, Length, Term, Value
from logicfifo.system.goals import FALSE, TRUE, Goal, Holding, Switch, all_of, any_of
from logicfifo.system.numbered import System
from logicfifo.system.steps import (
    Configuration,
    Open,
    Step,
    back,
    both_ends,
    front,
    mask_of,
    members,
    union,
)


class Terms:
    def __init__(self, system: System) -> None:
        self.system = system
        self.indices = {process.name: index for index, process in enumerate(system.processes)}
        self.goal = cache(self._goal)
        self.whole = cache(self._whole)
        self.values = cache(self._values)

    def _goal(self, term: Term, holds: bool = True) -> Goal:
        if isinstance(term, int):
            return TRUE if bool(term) == holds else FALSE
        owners, channels = terms.processes_of(term), terms.channels_of(term)
        if len(owners) == 1 and not channels:
            process = self.indices[owners[0]]
            test = terms.evaluator(term, lambda leaf: self.values(leaf).__getitem__)
            machine = self.system.machines[process]
            return Switch.of(
                process, lambda state: TRUE if bool(test(state)) == holds else FALSE, machine
            )
        if isinstance(term, Apply) and term.operator == "not":
            return self.goal(term.arguments[0], not holds)
        if isinstance(term, Apply) and term.operator in ("and", "or"):
            join = all_of if (term.operator == "and") == holds else any_of
            return join(self.goal(part, holds) for part in term.arguments)
        return Computed(self, term if holds else terms.apply("not", term))

    def _whole(self, term: Term) -> Goal:
        return self.goal(term) if isinstance(term, int) else Computed(self, term)

    def _values(self, leaf: At | Value) -> Lazy[int, int]:
        """By the number of its process's state."""
        index = self.indices[leaf.process]
        process, names = self.system.processes[index], self.system.names[index]
        return Lazy(lambda state: int(process.value(names[state], leaf)))


class Computed(Goal):
    """Arithmetic on several processes' values, or on channels' lengths."""

    def __init__(self, compiler: Terms, term: Term) -> None:
        self.term = term
        self._compiler = compiler
        self._owned: dict[int, list[At | Value]] = {}
        for leaf in terms.leaves(term):
            if not isinstance(leaf, Length):
                self._owned.setdefault(compiler.indices[leaf.process], []).append(leaf)
        self.measured = mask_of(compiler.system.slots[name] for name in terms.channels_of(term))
        self.slots = self.measured | mask_of(self._owned)
        self._residuals: dict[Hashable, Goal] = {}

    @cached_property
    def _test(self) -> Callable[[Configuration], int]:
        def reader(leaf: Leaf) -> Callable[[Configuration], int]:
            if isinstance(leaf, Length):
                channel = self._compiler.system.slots[leaf.channel]
                return lambda at: len(at[channel])
            process, values = self._compiler.indices[leaf.process], self._compiler.values(leaf)
            return lambda at: values[at[process]]

        return terms.evaluator(self.term, reader)

    def slot_of(self, leaf: Leaf) -> int:
        if isinstance(leaf, Length):
            return self._compiler.system.slots[leaf.channel]
        return self._compiler.indices[leaf.process]

    def seen(self, process: int, state: int) -> dict[Leaf, int]:
        return {leaf: self._compiler.values(leaf)[state] for leaf in self._owned.get(process, ())}

    def mark(self, process: int, state: int) -> Hashable:
        return tuple(self.seen(process, state).values())

    def holds(self, at: Configuration) -> bool:
        return bool(self._test(at))

    def awaits(self, at: Configuration) -> int | None:
        states, channels = union(map(front, self._owned)), list(members(self.measured))
        if any(isinstance(at[channel], Open) for channel in channels):
            return states if self.given(at) is FALSE else None
        if self.holds(at):
            return None
        return states | union((both_ends if at[c] else back)(c) for c in channels)

    def survives(self, step: Step) -> bool:
        before, after = (self.mark(step.process, state) for state in (step.source, step.target))
        return before == after and not any(self.measured >> slot & 1 for _, slot, _ in step.traffic)

    def given(self, control: Configuration) -> Goal:
        key = tuple(self.mark(process, control[process]) for process in self._owned)
        if key not in self._residuals:
            known = {leaf: v for p in self._owned for leaf, v in self.seen(p, control[p]).items()}
            self._residuals[key] = self._compiler.goal(terms.substitute(self.term, known))
        return self._residuals[key]

    def knowing(self, slot: int, value: int) -> Goal:
        """What is left, given a process's state or a channel's length."""
        queue = self._compiler.system.queues.get(slot)
        known: dict[Leaf, int] = (
            {Length(queue.channel.name): value} if queue else self.seen(slot, value)
        )
        return self._compiler.whole(terms.substitute(self.term, known))

    def as_language(self, longest: int) -> Holding | None:
        """Where it only compares one channel's length with small constants."""
        first, *others = terms.leaves(self.term)
        if (
            others
            or not isinstance(first, Length)
            or (last := terms.threshold(self.term, first)) > longest
        ):
            return None
        channel, lengths = self._compiler.system.slots[first.channel], range(int(last) + 1)
        letters = sorted(self._compiler.system.queues[channel].sent)
        edges = tuple(dict.fromkeys(letters, min(n + 1, lengths[-1])) for n in lengths)
        return Holding(
            channel,
            Dfa(edges, frozenset(n for n in lengths if terms.substitute(self.term, {first: n}))),
        )
