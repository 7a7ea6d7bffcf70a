"""One proof's view of a system: control states, and a language for each channel that it follows."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from logicfifo.graphs import Lazy
from logicfifo.languages.nfa import Nfa, related_words
from logicfifo.system.computed import Computed
from logicfifo.system.goals import (
    FALSE,
    AllOf,
    AnyOf,
    Goal,
    Holding,
    Related,
    all_of,
    alternatives,
    any_of,
    conjuncts,
)
from logicfifo.system.numbered import System
from logicfifo.system.slices import following, owners
from logicfifo.system.stepping import Looks, Stepper
from logicfifo.system.steps import (
    SEND,
    Configuration,
    Effect,
    Open,
    Step,
    both_ends,
    members,
    union,
)

Control = Configuration  # up to the channels
Heads = tuple[str | None, ...]  # each channel's first letter: "" if empty, None if not known

SILENT = -1

_LONGEST_LENGTH = 2000  # that a test on a channel's length becomes an automaton for


class Move(NamedTuple):
    step: Step
    kind: int  # SEND, RECEIVE or SILENT
    channel: int  # its place among those that are followed
    letter: str
    target: Control


class Pattern(NamedTuple):
    """What the channels hold, by slot. One that is not named may hold anything."""

    contents: Mapping[int, Nfa]
    relations: tuple[Related, ...]

    def may_hold(self, contents: Mapping[int, Nfa]) -> bool:
        """False only if no choice of words from these languages matches."""
        fitting = dict(contents)
        for channel, wanted in self.contents.items():
            fitting[channel] = _common(contents[channel], wanted)
            if not fitting[channel].accepting:
                return False
        return all(
            related_words(relation.reader, {c: fitting[c] for c in relation.channels}) is not None
            for relation in self.relations
        )


_common = lru_cache(maxsize=1 << 16)(Nfa.intersection)
_automaton = lru_cache(maxsize=1 << 12)(Nfa.of)


@lru_cache(maxsize=1 << 12)
def _patterns(goal: Goal) -> list[Pattern]:
    """Together they hold all that the goal does. A test of another kind is taken to hold."""
    if isinstance(goal, AnyOf):
        return [pattern for part in goal.parts for pattern in _patterns(part)]
    if isinstance(goal, Holding):
        return [Pattern({goal.channel: _automaton(goal.words)}, ())]
    if isinstance(goal, Computed) and (lengths := goal.as_language(_LONGEST_LENGTH)):
        return _patterns(lengths)
    found = [Pattern({}, (goal,) if isinstance(goal, Related) else ())]
    for part in goal.parts if isinstance(goal, AllOf) else ():
        found = [_both(left, right) for left in found for right in _patterns(part)]
    return found


def _both(left: Pattern, right: Pattern) -> Pattern:
    shared = left.contents.keys() & right.contents.keys()
    common = {
        channel: _common(left.contents[channel], right.contents[channel]) for channel in shared
    }
    return Pattern({**left.contents, **right.contents, **common}, left.relations + right.relations)


class View:
    """It keeps the processes that the goal looks at, and those that use a channel that it follows.

    Without a goal, it keeps all processes, and an infinite run if there is one. With `every_step`
    it uses no stubborn sets, and so keeps every run.
    """

    def __init__(
        self, whole: System, goal: Goal | None, channels: Collection[int], every_step: bool = False
    ) -> None:
        self.channels = sorted(channels)
        self.capacities = [whole.queues[channel].channel.capacity for channel in self.channels]
        self.system, slots = following(whole, self.channels)
        self.goal = any_of(
            all_of(part for part in conjuncts(case) if not part.slots & ~slots)
            for case in alternatives(goal or FALSE)
        )
        users = whole.writers(union(map(both_ends, members(slots & ~whole.everyone))))
        self.everyone = owners(self.system, self.goal) | users if goal else whole.everyone
        self.initial = whole.initial[: whole.control]
        self._endless = goal is None
        self._halts = self.goal.halts if goal else whole.everyone
        self._stepper = Stepper(self.system, self.everyone)
        self._moves = cache(self._moves_of_one)
        self._is_harmless = cache(self._can_be_put_first)
        self.movers = cache(self._everyone if every_step else self._choose)
        seen = members(self.goal.slots & (1 << whole.control) - 1)
        self._kinds = [(slot, self._kinds_of_state(slot)) for slot in seen]
        self._known_patterns: dict[tuple[int, ...], list[Pattern]] = {}

    def patterns(self, control: Control) -> list[Pattern]:
        """The contents with which this control state is in the goal."""
        key = tuple([kinds[control[slot]] for slot, kinds in self._kinds])
        if (found := self._known_patterns.get(key)) is None:
            found = self._known_patterns[key] = _patterns(self.goal.given(control))
        return found

    def may_meet(self, control: Control, contents: Callable[[], Sequence[Nfa]]) -> bool:
        """Whether a region may meet the goal. Its languages are built only if they matter."""
        patterns = self.patterns(control)
        if not patterns or any(not p.contents and not p.relations for p in patterns):
            return bool(patterns)
        named = dict(zip(self.channels, contents(), strict=True))
        return any(pattern.may_hold(named) for pattern in patterns)

    def _kinds_of_state(self, slot: int) -> Mapping[int, int]:
        """Equal numbers for the states that the goal cannot tell apart."""
        tests = [test for test in dict.fromkeys(self.goal.tests()) if test.slots >> slot & 1]
        numbers: dict[Hashable, int] = {}
        return Lazy(
            lambda state: numbers.setdefault(
                tuple(t.mark(slot, state) for t in tests), len(numbers)
            )
        )

    def moves(self, control: Control, processes: int) -> list[Move]:
        """Those that the bounds allow, whatever the channels hold."""
        return [move for process in members(processes) for move in self._moves(control, process)]

    def suffices(self, control: Control, heads: Heads, group: int) -> bool:
        """For a region that does not meet the goal: whether this group's steps are enough.

        It must be stubborn. As for the runs to the goal in which none of it moves: either there are
        none, or a step can be put in front of them, of a kind that cannot go on for ever.
        """
        at, looks = self._glimpse(control, heads), Looks()
        return self._stepper.stubborn(at, group, looks)[1] == group and (
            group == self.everyone
            or any(self._can_go_first(at, process) for process in members(group))
            or (not self._endless and self._needed(at, looks, group) == group)
        )

    def _everyone(self, control: Control, heads: Heads) -> int:
        return self.everyone

    def _choose(self, control: Control, heads: Heads) -> int:
        """A small group that suffices."""
        at, looks, best = self._glimpse(control, heads), Looks(), self.everyone
        if self.everyone & ~self._halts:
            best = self._stepper.stubborn(at, self._needed(at, looks, 0), looks)[1]
        # Receivers first, which keeps the queues short.
        for process in sorted(members(best), key=lambda p: self._sends(control, p)):
            if best.bit_count() > 1 and self._can_go_first(at, process):
                group = self._stepper.stubborn(at, 1 << process, looks)[1]
                best = min(best, group, key=int.bit_count)
        return best

    def _needed(self, at: Configuration, looks: Looks, seeds: int) -> int:
        for case in alternatives(self.goal):
            movers = self._stepper.movers(case, at, looks, seeds)
            seeds = seeds | owners(self.system, case) if movers is None else movers
        return seeds

    def _can_go_first(self, at: Configuration, process: int) -> bool:
        steps, _ = self._stepper.look(at, process)
        return bool(steps) if self._halts >> process & 1 else any(map(self._is_harmless, steps))

    def _can_be_put_first(self, step: Step) -> bool:
        return step in self.system.machines[step.process].transient and self.goal.survives(step)

    def _sends(self, control: Control, process: int) -> bool:
        return any(move.kind == SEND for move in self._moves(control, process))

    def _glimpse(self, control: Control, heads: Heads) -> Configuration:
        known = dict(zip(self.channels, heads, strict=True))
        firsts = map(known.get, self.system.queues)
        return (*control, *("" if first == "" else Open(first or "") for first in firsts))

    def _moves_of_one(self, control: Control, process: int) -> list[Move]:
        found = []
        for step in self.system.machines[process].rows[control[process]]:
            if step.is_allowed(control):
                ((kind, slot, letter),) = step.traffic or [Effect(SILENT, SILENT, "")]
                channel = SILENT if kind == SILENT else self.channels.index(slot)
                found.append(Move(step, kind, channel, letter, step.applied(control)))
        return found
