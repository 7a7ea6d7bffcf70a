"""Sets of configurations, and the searches on them."""

from __future__ import annotations

import time
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import cycle
from typing import Any, NamedTuple

from logicfifo.kernels.forest import DIFFERENCE, INTERSECTION, UNION
from logicfifo.methods.saturation.events import Event, any_event, events_of
from logicfifo.methods.saturation.filters import select
from logicfifo.methods.saturation.levels import Layout, Levels
from logicfifo.runtime import note
from logicfifo.system.goals import Goal
from logicfifo.system.numbered import System
from logicfifo.system.steps import Configuration, Step

_SECONDS_BETWEEN_NOTES = 0.2
_CHEAP_RINGS = 300_000  # entries in the forest's pool


class Saved(NamedTuple):
    """A set that another process can rebuild: for each level, its nodes' edges."""

    layout: Layout
    nodes: list[list[list[tuple[Any, int]]]]


class Space:
    """A set is a node of the forest, and 0 is the empty one."""

    def __init__(self, system: System, layout: Layout, covered: str = "") -> None:
        self.system = system
        self.levels = levels = Levels(system, layout, self._tick)
        self.covered = covered
        self._forest, self._top, self._noted = levels.forest, levels.top, 0.0
        self.events = events_of(levels, (step for each in system.machines for step in each.steps()))
        for level in {event.top for event in self.events}:
            self._forest.roots[level] = any_event(
                levels, (e for e in self.events if e.top == level)
            )
        self.by_process: list[list[Event]] = [[] for _ in system.machines]
        for event in self.events:
            self.by_process[event.process].append(event)
        self._size = 0
        self._any_step = any_event(levels, self.events)

    @cached_property
    def reachable(self) -> int:
        """Without a queue longer than the layout allows."""
        return self.after(self.system.initial)

    def after(self, at: Configuration) -> int:
        return self._forest.closure(self.levels.path_of(at))

    @cached_property
    def longest(self) -> dict[int, int]:
        """The most that each channel holds in the reachable set."""
        found = dict.fromkeys(self.system.queues, 0)
        for level, nodes in self._layers(self.reachable):
            slot, cell = self.levels.parts[level]
            if slot in found:
                values = {value for edges in nodes.values() for value in edges[::2]}
                most = max(len(self.levels.held[value]) for value in values)
                found[slot] = max(found[slot], most and cell + most)
        return found

    @property
    def is_whole(self) -> bool:
        """No send was held back for the sake of the layout."""
        most, queues = self.levels.layout.longest, self.system.queues
        return all(n < most or n == queues[c].channel.capacity for c, n in self.longest.items())

    def union(self, *sets: int) -> int:
        found = 0
        for each in sets:
            found = self._forest.combine(UNION, found, each)
        return found

    def common(self, left: int, right: int) -> int:
        return self._forest.combine(INTERSECTION, left, right)

    def less(self, left: int, right: int) -> int:
        return self._forest.combine(DIFFERENCE, left, right)

    def select(self, within: int, goal: Goal) -> int:
        return select(self.levels, within, goal)

    def before(self, within: int, target: int, events: Iterable[Event] | None = None) -> int:
        """Those from which one step, of these events or of any, leads into the target."""
        relation = self._any_step if events is None else any_event(self.levels, events)
        return relation and self._forest.origins(within, target, relation, self._top, False)

    def reaching(self, within: int, target: int) -> int:
        """Those from which a run that stays `within` gets to the target."""
        return self._forest.origins(within, self.common(within, target), 0, self._top, True)

    def only(self, at: Configuration) -> int:
        node = 1
        for value in self.levels.path_of(at):
            node = self._forest.node([value, node])
        return node

    def has(self, node: int, at: Configuration) -> bool:
        for value in reversed(self.levels.path_of(at)):
            node = self._forest.child(node, value)
        return bool(node)

    def steps_from(self, at: Configuration) -> Iterator[tuple[Step, Configuration]]:
        for process, machine in enumerate(self.system.machines):
            possible = (step for step in machine.rows[at[process]] if step.is_possible(at))
            yield from ((step, step.applied(at)) for step in possible)

    def path(self, at: Configuration, within: int, target: int) -> tuple[list[Step], Configuration]:
        """A run from here to the target, which must exist, and where it ends.

        It is a shortest one, unless the rings around the target grow costly. Then each further ring
        adds one process's steps, which keeps the diagrams narrow.
        """
        rings, start = [self.common(within, target)], self._size
        turns = cycle(self.by_process)
        while not self.has(rings[-1], at):
            events = next(turns) if self._size > start + _CHEAP_RINGS else None
            rings.append(self.union(rings[-1], self.before(within, rings[-1], events)))
            assert (
                len(set(rings[-len(self.by_process) - 2 :])) > 1
                or len(rings) < len(self.by_process) + 2
            )
        steps = []
        while nearest := bisect_left(rings, True, key=partial(self.has, at=at)):
            step, at = next(
                way for way in self.steps_from(at) if self.has(rings[nearest - 1], way[1])
            )
            steps.append(step)
        return steps, at

    def saved(self) -> Saved:
        numbers, levels = {1: 0}, []
        for _, nodes in reversed(list(self._layers(self.reachable))):
            pairs = (zip(edges[::2], edges[1::2], strict=True) for edges in nodes.values())
            levels.append([[(self.levels.held[v], numbers[c]) for v, c in each] for each in pairs])
            numbers = {node: number for number, node in enumerate(nodes)}
        return Saved(self.levels.layout, levels)

    @classmethod
    def restored(cls, system: System, saved: Saved) -> Space:
        space = cls(system, saved.layout)
        below: Sequence[int] = [1]
        for values, nodes in zip(space.levels.values[1:], saved.nodes, strict=True):
            edges = (sorted((values[held], below[child]) for held, child in node) for node in nodes)
            below = [space._forest.node([part for edge in each for part in edge]) for each in edges]
        space.reachable = below[0]
        return space

    def _layers(self, node: int) -> Iterator[tuple[int, dict[int, list[int]]]]:
        """From the top: each level's nodes, with their edges."""
        nodes = {node} if node else set()
        for level in range(self._top, 0, -1):
            layer = {each: self._forest.edges(each) for each in nodes}
            yield level, layer
            nodes = {child for edges in layer.values() for child in edges[1::2]}

    def _tick(self, size: int) -> None:
        self._size = size
        if time.monotonic() - self._noted > _SECONDS_BETWEEN_NOTES:
            self._noted = time.monotonic()
            note(f"{self.covered}{', then ' * bool(self.covered)}diagrams of {size // 2:,} edges")
