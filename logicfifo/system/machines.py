"""One process in numbers, and what its own graph says about it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from logicfifo.graphs import Lazy, components
from logicfifo.system.steps import MANY, Step, union

ByState = Sequence[int] | Mapping[int, int]


class Machine:
    """It starts in state 0. The steps from a state are found when they are first asked for.

    If it is too large to list, `size` is None and it has to declare what it reads and writes.
    Each analysis of its graph then gives the answer that claims least.
    """

    def __init__(
        self,
        steps_from: Callable[[int], list[Step]],
        size: int | None,
        reads: int = 0,
        writes: int = 0,
    ) -> None:
        self.rows = Lazy(steps_from)
        self.size = size
        self.reads = reads | union(step.reads for step in self.steps())
        self.writes = writes | union(step.writes for step in self.steps())
        self.most = Lazy(self._most)

    def steps(self) -> Iterator[Step]:
        """None, if it is too large to list."""
        return (step for state in range(self.size or 0) for step in self.rows[state])

    def mapped(self, image: Callable[[list[Step]], list[Step]], places: int = -1) -> Machine:
        """With other steps in each state, which touch no other places than these."""
        declared = (self.reads & places, self.writes & places) if self.size is None else ()
        return Machine(lambda state: image(self.rows[state]), self.size, *declared)

    @cached_property
    def loops(self) -> list[list[int]]:
        """The strongly connected components, later ones first."""
        return components([0] if self.size else [], lambda s: [t.target for t in self.rows[s]])

    @property
    def can_loop(self) -> bool:
        return self.size is None or any(
            others or any(step.target == state for step in self.rows[state])
            for state, *others in self.loops
        )

    @cached_property
    def transient(self) -> set[Step]:
        """Steps that need no message, and cannot come round again without one that does."""
        free = [step for step in self.steps() if not step.awaits]
        onward: dict[int, list[int]] = {}
        for step in free:
            onward.setdefault(step.source, []).append(step.target)
        parts = components(onward, lambda state: onward.get(state, ()))
        part = {state: number for number, states in enumerate(parts) for state in states}
        return {step for step in free if part[step.source] != part[step.target]}

    def distances(self, goals: Iterable[int]) -> ByState:
        """From each state to the nearest of these, or less."""
        if self.size is None:
            return Lazy(lambda _: 0)
        sources: list[list[int]] = [[] for _ in range(self.size)]
        for step in self.steps():
            sources[step.target].append(step.source)
        queue, distances = deque(goals), [MANY] * self.size
        for state in queue:
            distances[state] = 0
        while queue:
            state = queue.popleft()
            for source in sources[state]:
                if distances[source] == MANY:
                    distances[source] = distances[state] + 1
                    queue.append(source)
        return distances

    def _most(self, place: int) -> ByState:
        """From each state, how often it can still write the place."""
        if self.size is None:
            return Lazy(lambda _: MANY)
        counts = [-1] * self.size
        for component in self.loops:
            best = 0
            for step in (step for state in component for step in self.rows[state]):
                counted = bool(step.writes & place)
                if counts[step.target] >= 0:
                    best = max(best, counts[step.target] + counted)
                elif counted:
                    best = MANY
            for state in component:
                counts[state] = min(best, MANY)
        return counts
