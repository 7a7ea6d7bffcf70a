"""Sets of configurations, and the searches on them."""

from __future__ import annotations

import time
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import cycle
from typing import Any, NamedTuple, TypeVar

from logicfifo.graphs import Lazy
from logicfifo.kernels.forest import DIFFERENCE, INTERSECTION, UNION
from logicfifo.methods.saturation.events import Event, alike_steps, any_event
from logicfifo.methods.saturation.filters import select
from logicfifo.methods.saturation.levels import Layout, Levels
from logicfifo.runtime import note
from logicfifo.system.goals import Goal
from logicfifo.system.numbered import System
from logicfifo.system.steps import Configuration, Step

Node = TypeVar("Node")
Ring = TypeVar("Ring")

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
        self._size = 0
        self._events = Lazy[tuple[Step, ...], Event](partial(Event, levels))
        self.every_step = [step for machine in system.machines for step in machine.steps()]
        self.steps: Sequence[Step] = ()
        self.keep_to(self.every_step)

    def keep_to(self, steps: Sequence[Step]) -> None:
        """From now on, runs take no others."""
        if self.steps and steps == self.steps:
            return
        self.steps, self._allowed, events = steps, set(steps), self.events_of(steps)
        self.by_process: list[list[Event]] = [[] for _ in self.system.machines]
        by_top: list[list[Event]] = [[] for _ in self.levels.parts]
        for event in events:
            self.by_process[event.process].append(event)
            by_top[event.top].append(event)
        for level, starting in enumerate(by_top):
            self._forest.roots[level] = any_event(self.levels, starting)
        self._forest.forget()
        self._any_step = any_event(self.levels, events)

    def events_of(self, steps: Iterable[Step]) -> list[Event]:
        return [self._events[group] for group in alike_steps(steps)]

    @cached_property
    def reachable(self) -> int:
        """Without a queue longer than the layout allows."""
        self.levels.may_give_up = True
        found = self.after(self.system.initial)
        self.levels.may_give_up = False
        return found

    def after(self, at: Configuration) -> int:
        return self._forest.closure(self.levels.path_of(at))

    @cached_property
    def longest(self) -> dict[int, int]:
        """The most that each channel holds in the reachable set."""
        found = dict.fromkeys(self.system.queues, 0)
        for slot, cell, held in self.held_in(self.reachable):
            if slot in found and held:
                found[slot] = max(found[slot], cell + len(held))
        return found

    def held_in(self, node: int) -> Iterator[tuple[int, int, Any]]:
        """Each slot and cell, with each thing that it holds somewhere in the set."""
        levels = self.levels
        for value in self._forest.values_under(node):
            yield *levels.parts[levels.level_of[value]], levels.held[value]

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

    def steps_from(
        self, at: Configuration, processes: Iterable[int] | None = None
    ) -> Iterator[tuple[Step, Configuration]]:
        for process in range(len(self.by_process)) if processes is None else processes:
            for step in self.system.machines[process].rows[at[process]]:
                if step in self._allowed and step.is_possible(at):
                    yield step, step.applied(at)

    def path(self, at: Configuration, within: int, target: int) -> list[Step]:
        """A run from here to the target, which must exist."""
        ways = self.descent(
            at,
            self.common(within, target),
            lambda ring, events: self.union(ring, self.before(within, ring, events)),
            self.has,
            self.steps_from,
        )
        return [step for step, _ in ways]

    def descent(
        self,
        at: Node,
        target: Ring,
        widened: Callable[[Ring, list[Event] | None], Ring],
        has: Callable[[Ring, Node], bool],
        ways: Callable[[Node], Iterable[tuple[Step, Node]]],
    ) -> list[tuple[Step, Node]]:
        """The run is a shortest one, unless the rings around the target grow costly.

        Then each further ring adds one process's steps, which keeps the diagrams narrow.
        """
        rings, start, idle = [target], self._size, 0
        turns = cycle(self.by_process)
        while not has(rings[-1], at):
            ring = widened(rings[-1], next(turns) if self._size > start + _CHEAP_RINGS else None)
            idle = idle + 1 if ring == rings[-1] else 0
            assert idle <= len(self.by_process), "the target is out of reach"
            rings += [] if idle else [ring]
        steps, nearest = [], len(rings) - 1
        while nearest := bisect_left(rings, True, hi=nearest, key=lambda ring: has(ring, at)):
            step, at = next(way for way in ways(at) if has(rings[nearest - 1], way[1]))
            steps.append((step, at))
        return steps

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
