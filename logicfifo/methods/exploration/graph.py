"""The configurations that a search has found, and the order in which it visits them."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable, Iterable

from logicfifo.methods.exploration.scheduling import Progress
from logicfifo.system.stepping import Stepper
from logicfifo.system.steps import Configuration, Step

Priority = Callable[[Configuration], int]

_TURN = 64  # configurations that a search visits before it lets another run
_LETTERS_A_VISIT = 32  # long queues cost memory, and count as more visits


class Graph:
    """Breadth first; or, with a priority, lowest first and then latest first."""

    def __init__(self, stepper: Stepper, priority: Priority | None = None) -> None:
        self.stepper = stepper
        self.nodes = [stepper.system.initial]
        self._numbers = {self.nodes[0]: 0}
        self._parents = [0]
        self._control = stepper.system.control
        self._steps: list[Step] = []  # into each node but the first
        self._priority = priority
        self._queue = deque([] if priority else [0])
        self._heap = [(0, 0)] if priority else []
        self._depth = self._deeper_from = 0
        self._visits = self._letters = self._turn_began = 0

    def take(self) -> int | None:
        """The next node to visit."""
        self._visits += 1
        if self._queue:
            if self._queue[0] > self._deeper_from:
                self._depth += 1
                self._deeper_from = len(self.nodes) - 1
            return self._queue.popleft()
        return -heapq.heappop(self._heap)[1] if self._heap else None

    def expand(self, node: int, steps: Iterable[Step]) -> list[int]:
        """Where each step leads."""
        nodes, at = self.nodes, self.nodes[node]
        targets = []
        for step in steps:
            following = self.stepper.after(at, step)
            number = self._numbers.setdefault(following, len(nodes))
            if number == len(nodes):
                nodes.append(following)
                self._parents.append(node)
                self._steps.append(step)
                for _, slot, _ in step.effects[:1]:
                    self._letters += len(following[slot]) if slot >= self._control else 0
                if self._priority:
                    heapq.heappush(self._heap, (self._priority(following), -number))
                else:
                    self._queue.append(number)
            targets.append(number)
        return targets

    def parent(self, node: int) -> int:
        return self._parents[node]

    def path(self, node: int, ancestor: int = 0) -> list[Step]:
        steps = []
        while node != ancestor:
            steps.append(self._steps[node - 1])
            node = self._parents[node]
        return steps[::-1]

    def turn_is_over(self) -> bool:
        work = self._visits + self._letters // _LETTERS_A_VISIT
        if work < self._turn_began + _TURN:
            return False
        self._turn_began += _TURN
        return True

    def progress(self, keeps_shortest_runs: bool = False) -> Progress:
        steps = max(0, self._depth - 1) if keeps_shortest_runs else 0
        return Progress(len(self.nodes), self._letters, steps)


def backlog(stepper: Stepper) -> Priority:
    """How many messages are on their way."""
    control = stepper.system.control
    return lambda at: len("".join(at[control:]))
