"""The one compiled form of what a search looks for: `and` and `or` over a few kinds of test."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property

from logicfifo.graphs import Lazy
from logicfifo.languages.automata import Dfa
from logicfifo.languages.nfa import Nfa, related_words
from logicfifo.system.machines import ByState, Machine
from logicfifo.system.steps import (
    RECEIVE,
    SEND,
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


class Goal:
    slots: int = 0  # those that it looks at
    measured: int = 0  # the channels among them of which more than the first message matters
    halts: int = 0  # processes that have no step wherever it holds

    @property
    def places(self) -> int:
        return union(map(both_ends, members(self.slots)))

    def holds(self, at: Configuration) -> bool:
        raise NotImplementedError

    def awaits(self, at: Configuration) -> int | None:
        """For a test on channels: it stays false until one of these places is written.

        None if it holds, or might where the contents are `Open`.
        """
        if any(isinstance(at[slot], Open) for slot in members(self.slots)) or self.holds(at):
            return None
        # Nothing is read from an empty channel before something is sent.
        return union((both_ends if at[slot] else back)(slot) for slot in members(self.slots))

    def survives(self, step: Step) -> bool:
        """True only if the step never leads from where it holds to where it does not."""
        return not step.writes & self.places

    def excludes(self, step: Step) -> bool:
        """True only if the step is never possible where it holds."""
        return bool(self.halts >> step.process & 1)

    def given(self, control: Configuration) -> Goal:
        """What it asks of the channels, where the other slots have these values."""
        return self

    def mark(self, process: int, state: int) -> Hashable:
        """For one of the `tests`: equal for the states of a process that it cannot tell apart."""
        return None

    def tests(self) -> Iterator[Goal]:
        """Those that it is made of."""
        yield self


class _Junction(Goal):
    def __init__(self, parts: tuple[Goal, ...]) -> None:
        self.parts = parts
        self.slots = union(part.slots for part in parts)
        self.measured = union(part.measured for part in parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.parts == other.parts

    def __hash__(self) -> int:
        return hash(self.parts)

    def survives(self, step: Step) -> bool:
        return self.excludes(step) or all(part.survives(step) for part in self.parts)

    def tests(self) -> Iterator[Goal]:
        return (test for part in self.parts for test in part.tests())


class AllOf(_Junction):
    def __init__(self, parts: tuple[Goal, ...]) -> None:
        super().__init__(parts)
        self.halts = union(part.halts for part in parts)

    def holds(self, at: Configuration) -> bool:
        for part in self.parts:  # noqa: SIM110 (this is a hot path)
            if not part.holds(at):
                return False
        return True

    def excludes(self, step: Step) -> bool:
        return super().excludes(step) or any(part.excludes(step) for part in self.parts)

    def given(self, control: Configuration) -> Goal:
        return all_of(part.given(control) for part in self.parts)


class AnyOf(_Junction):
    def holds(self, at: Configuration) -> bool:
        return any(part.holds(at) for part in self.parts)

    def excludes(self, step: Step) -> bool:
        return all(part.excludes(step) for part in self.parts)

    def given(self, control: Configuration) -> Goal:
        return any_of(part.given(control) for part in self.parts)


TRUE, FALSE = AllOf(()), AnyOf(())


def all_of(goals: Iterable[Goal]) -> Goal:
    return _joined(goals, TRUE, FALSE)


def any_of(goals: Iterable[Goal]) -> Goal:
    return _joined(goals, FALSE, TRUE)


def _joined(goals: Iterable[Goal], neutral: _Junction, decisive: Goal) -> Goal:
    kind = type(neutral)
    parts: dict[Goal, None] = {}
    for goal in goals:
        if goal is decisive:
            return goal
        parts.update(dict.fromkeys(goal.parts if isinstance(goal, kind) else [goal]))
    return kind(tuple(parts)) if len(parts) > 1 else next(iter(parts), neutral)


def alternatives(goal: Goal) -> tuple[Goal, ...]:
    return goal.parts if isinstance(goal, AnyOf) else (goal,)


def conjuncts(goal: Goal) -> tuple[Goal, ...]:
    return goal.parts if isinstance(goal, AllOf) else (goal,)


class Switch(Goal):
    """For each state of a process or a monitor, a goal on what the channels offer and accept."""

    def __init__(
        self, slot: int, branch: Callable[[int], Goal], states: Machine | int, watches: int = 0
    ) -> None:
        """`watches` has all that the branches look at, if the states are too many to list."""
        self.slot = slot
        self.branches = Lazy(branch)
        self._machine = states if isinstance(states, Machine) else None
        self.size = states.size if isinstance(states, Machine) else states
        self.distinct = dict.fromkeys(self.branches[state] for state in range(self.size or 0))
        watched = watches if self.size is None else union(goal.slots for goal in self.distinct)
        self.slots = 1 << slot | watched

    @classmethod
    def of(
        cls, process: int, branch: Callable[[int], Goal], machine: Machine, watches: int = 0
    ) -> Goal:
        goal = cls(process, branch, machine, watches)
        return FALSE if list(goal.distinct) == [FALSE] else goal

    def mark(self, process: int, state: int) -> Hashable:
        return self.branches[state]

    @cached_property
    def distances(self) -> ByState:
        """From each state, how many steps its process needs at least before it can hold."""
        fitting = (s for s in range(self.size or 0) if self.branches[s] is not FALSE)
        return self._machine.distances(fitting) if self._machine else Lazy(lambda _: 0)

    def holds(self, at: Configuration) -> bool:
        return self.branches[at[self.slot]].holds(at)

    def survives(self, step: Step) -> bool:
        changes = step.changes(self.slot)
        if super().survives(step) or self.excludes(step):
            return True
        if changes is None:
            return self.size is not None and all(goal.survives(step) for goal in self.distinct)
        return all(
            old.excludes(step) or new is TRUE or (old == new and old.survives(step))
            for source, target in changes.items()
            for old, new in [(self.branches[source], self.branches[target])]
        )

    def given(self, control: Configuration) -> Goal:
        return self.branches[control[self.slot]]

    def tests(self) -> Iterator[Goal]:
        yield self
        yield from (test for goal in self.distinct for test in goal.tests())


class Related(Goal):
    """Some word of an automaton over (channel, letter) projects to these channels' contents."""

    def __init__(self, channels: tuple[int, ...], reader: Dfa[tuple[int, str]]) -> None:
        self.channels = channels
        self.reader = reader
        self.slots = self.measured = mask_of(channels)

    def holds(self, at: Configuration) -> bool:
        return related_words(self.reader, {c: Nfa.only(at[c]) for c in self.channels}) is not None


class Holding(Related):
    """One channel's contents are in a language."""

    def __init__(self, channel: int, words: Dfa[str]) -> None:
        pairs = {letter: (channel, letter) for row in words.edges for letter in row}
        super().__init__((channel,), words.renamed(pairs))
        self.channel = channel
        self.words = words

    def holds(self, at: Configuration) -> bool:
        return self.words.accepts(at[self.channel])

    def awaits(self, at: Configuration) -> int | None:
        if self.words.after(at[self.channel]) is None:  # no more sending can mend it
            return front(self.channel)
        return super().awaits(at)

    def survives(self, step: Step) -> bool:
        edges, accepting = self.words.edges, self.words.accepting
        return self.excludes(step) or all(
            kind == SEND and all(edges[state].get(letter) in accepting for state in accepting)
            for kind, slot, letter in step.traffic
            if slot == self.channel
        )

    def excludes(self, step: Step) -> bool:
        return any(
            kind == RECEIVE and slot == self.channel and letter not in self.words.edges[0]
            for kind, slot, letter in step.effects
        )


class Starting(Holding):
    """A channel's first message is one of some letters, or, if that is allowed, there is none."""

    def __init__(
        self, channel: int, letters: Iterable[str], firsts: Iterable[str], or_empty: bool
    ) -> None:
        edges = (dict.fromkeys(sorted(firsts), 1), dict.fromkeys(sorted(letters), 1))
        super().__init__(channel, Dfa(edges, frozenset({0, 1} if or_empty else {1})))
        self.firsts = frozenset([*edges[0], *[""] * or_empty])
        self.measured = 0

    def holds(self, at: Configuration) -> bool:
        return at[self.channel][:1] in self.firsts

    def awaits(self, at: Configuration) -> int | None:
        word = at[self.channel]
        if word[:1] in self.firsts or (not word and isinstance(word, Open)):
            return None
        return front(self.channel) if word else back(self.channel)
