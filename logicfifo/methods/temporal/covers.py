"""Finite graphs that have every run of a system: the regions of invariants, coarse ones first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from functools import cache, cached_property, partial
from typing import NamedTuple

from logicfifo.graphs import Lazy
from logicfifo.languages.nfa import Nfa
from logicfifo.methods.invariants.prover import ForwardProver, linked
from logicfifo.methods.invariants.trails.domain import has_trail
from logicfifo.methods.invariants.trails.fixpoint import Tracker
from logicfifo.methods.invariants.trails.prover import tracked
from logicfifo.methods.temporal.moves import EMPTY, Line, is_lost
from logicfifo.system.numbered import System
from logicfifo.system.steps import Configuration, Step

Arc = tuple[frozenset[Step], int]


class Area:
    """A region. Its languages are built only if they matter."""

    def __init__(
        self,
        system: System,
        channels: Sequence[int],
        control: Configuration,
        contents: Callable[[], Sequence[Nfa]],
    ) -> None:
        self._system = system
        self._channels = channels
        self.control = control
        self.contents = contents

    @cached_property
    def _languages(self) -> dict[int, Nfa]:
        return dict(zip(self._channels, self.contents(), strict=True))

    def heads(self, line: Line) -> Set[str]:
        if line.slot not in self._channels:
            sent = self._system.queues[line.slot].sent
            return {EMPTY, *(sent if line.letter is None else [line.letter])}
        words = self._languages[line.slot]
        firsts = {letter for state in words.starts for letter in words.edges[state]}
        return firsts | {EMPTY} if words.accepts("") else firsts

    def has_room(self, slot: int) -> bool:
        if slot not in self._channels:
            return False
        words, capacity = self._languages[slot], self._system.queues[slot].channel.capacity
        states: Set[int] = words.starts
        # A path as long as the automaton is large has a cycle, and so goes on for ever.
        for _ in range(min(capacity or 0, len(words.edges))):
            states = {to for state in states for row in words.edges[state].values() for to in row}
        return not states


class _TrailArea(Area):
    def __init__(self, system: System, tracker: Tracker, code: int) -> None:
        contents = partial(tracker.contents, code)
        super().__init__(system, tracker.view.channels, tracker.control(code), contents)
        self._tracker = tracker
        self._code = code

    @cached_property
    def _lossy_heads(self) -> Mapping[int, Set[str]]:
        """These need no automaton."""

        def heads(slot: int) -> Set[str]:
            index = self._channels.index(slot)
            trail, value = self._tracker.trails[index], self._tracker.fields(self._code)[index]
            sent = self._system.queues[slot].sent
            return {EMPTY, *(letter for letter in sent if trail.after(frozenset(letter))[value])}

        return Lazy(heads)

    def heads(self, line: Line) -> Set[str]:
        if line.slot in self._channels and self._system.queues[line.slot].channel.lossy:
            return self._lossy_heads[line.slot]
        return super().heads(line)


class Cover(NamedTuple):
    channels: Sequence[int]  # those that it follows
    areas: Sequence[Area]
    arcs: Sequence[Sequence[Arc]]
    has_start: bool = True  # in the first area; if not, it has only the ends of runs

    @property
    def is_exact(self) -> bool:
        """Whether each area has one word for each channel that is followed."""
        languages = {words for area in self.areas for words in area.contents()}
        return all(words.is_within([Nfa.only(words.some_word() or "")]) for words in languages)


def by_trails(system: System) -> Iterator[Cover]:
    channels = sorted(slot for slot in system.queues if has_trail(system, slot))
    for by_edges in (False, True)[: 1 + bool(channels)]:
        tracker, _ = tracked(system, None, channels, by_edges)
        numbers = {code: number for number, code in enumerate(tracker.values)}
        originals = _originals(system, channels)
        areas = [_TrailArea(system, tracker, code) for code in numbers]
        arcs = [
            [(originals(tuple(way.steps)), numbers[to]) for way, to, _ in tracker.successors(code)]
            for code in numbers
        ]
        yield Cover(channels, areas, arcs)


def by_links(system: System) -> Iterator[Cover]:
    """Each keeps more of the channels' first messages exactly, and there is no last one."""
    prover = ForwardProver(system, None, linked, every_step=True)
    channels = sorted(prover.levels)
    originals = _originals(system, channels)
    while prover.attempt() == "proved":
        regions = prover.invariant
        areas = [Area(system, channels, r.control, partial(tuple, r.contents)) for r in regions]
        arcs = [
            [(originals((move.step,)), to) for move, targets in r.onward.items() for to in targets]
            for r in regions
        ]
        yield Cover(channels, areas, arcs)
        prover.refine(channels)


def _originals(
    system: System, channels: Sequence[int]
) -> Callable[[tuple[Step, ...]], frozenset[Step]]:
    """The steps that those of a view stand for. It sees no loss on a channel that it leaves out."""

    def by_transition(place: tuple[int, int]) -> dict[object, list[Step]]:
        found: dict[object, list[Step]] = {}
        for step in system.machines[place[0]].rows[place[1]]:
            found.setdefault(step.transition, []).append(step)
        return found

    rows = Lazy(by_transition)

    def originals(steps: tuple[Step, ...]) -> frozenset[Step]:
        return frozenset(
            step
            for seen in steps
            for step in rows[seen.process, seen.source][seen.transition]
            if is_lost(step) == is_lost(seen) or step.effects[0].slot not in channels
        )

    return cache(originals)
