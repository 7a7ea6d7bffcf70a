"""A space times a Büchi automaton. A set is one of configurations for each automaton state."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

from logicfifo.graphs import Lazy
from logicfifo.languages.buchi import Buchi
from logicfifo.methods.saturation.events import Event
from logicfifo.methods.saturation.space import Space
from logicfifo.system.goals import Goal
from logicfifo.system.steps import Configuration, Step

Sets = Mapping[int, int]  # none of them empty
Node = tuple[int, Configuration]  # the automaton's state has read the configuration


class Product:
    def __init__(self, space: Space, automaton: Buchi) -> None:
        self.space = space
        self.following = automaton.following
        self._where = Lazy[Goal, int](partial(space.select, space.reachable))

    def each(self, sets: Sets, image: Callable[[int, int], int]) -> Sets:
        return {state: found for state, node in sets.items() if (found := image(state, node))}

    def union(self, left: Sets, right: Sets) -> Sets:
        return self.each({**right, **left}, lambda q, node: self.space.union(node, right.get(q, 0)))

    def less(self, left: Sets, right: Sets) -> Sets:
        return self.each(left, lambda q, node: self.space.less(node, right.get(q, 0)))

    def common(self, left: Sets, right: Sets) -> Sets:
        return self.each(left, lambda q, node: self.space.common(node, right.get(q, 0)))

    def select(self, within: Sets, goal: Goal) -> Sets:
        return self.each(within, lambda _, node: self.space.common(node, self._where[goal]))

    def without(self, within: Sets, goal: Goal) -> Sets:
        return self.each(within, lambda _, node: self.space.less(node, self._where[goal]))

    def onward(self, state: int, sets: Sets) -> int:
        """The configurations that the automaton can read next, and so get into the sets."""
        return self.space.union(*(sets.get(q, 0) for q in self.following[state]))

    def before(self, within: Sets, target: Sets, events: list[Event] | None = None) -> Sets:
        return self.each(within, lambda q, n: self.space.before(n, self.onward(q, target), events))

    def reaching(self, within: Sets, target: Sets) -> Sets:
        space, found = self.space, dict(self.common(within, target))
        waiting = set(within)
        while waiting:
            state = waiting.pop()
            others = space.union(*(found.get(q, 0) for q in self.following[state] - {state}))
            more = space.union(found.get(state, 0), space.before(within[state], others))
            if state in self.following[state]:
                more = space.reaching(within[state], more)
            if more != found.get(state, 0):
                found[state] = more
                waiting |= {q for q in within if state in self.following[q]} - {state}
        return found

    def only(self, node: Node) -> Sets:
        return {node[0]: self.space.only(node[1])}

    def has(self, sets: Sets, node: Node) -> bool:
        return node[0] in sets and self.space.has(sets[node[0]], node[1])

    def ways(
        self, node: Node, processes: Iterable[int] | None = None
    ) -> Iterator[tuple[Step, Node]]:
        """Whatever the labels say: the sets answer for those."""
        state, at = node
        steps = self.space.steps_from(at, processes)
        return ((step, (q, after)) for step, after in steps for q in sorted(self.following[state]))

    def path(self, node: Node, within: Sets, target: Sets) -> list[tuple[Step, Node]]:
        return self.space.descent(
            node,
            self.common(within, target),
            lambda ring, events: self.union(ring, self.before(within, ring, events)),
            self.has,
            self.ways,
        )
