"""Explores queue lengths only, and leaves what the messages are to a solver.

The n-th message of a channel is a cell. A node has the control states and, for each channel,
how many cells were read and how many wait. An edge requires one cell to hold its letter. Once
every cell has a letter, the paths that remain are real runs, so a system with exponentially many
contents and few lengths is decided by one small problem.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from logicfifo.system.goals import Goal
from logicfifo.system.numbered import System
from logicfifo.system.slices import influence
from logicfifo.system.stepping import Stepper
from logicfifo.system.steps import SEND, Configuration, Open, Step, members

Cell = tuple[int, int]  # a channel, and a position in all that is ever sent on it

_SOME_LETTER = "_"


class Node(NamedTuple):
    at: Configuration  # only the lengths of its contents mean anything
    read: tuple[int, ...]  # by slot


class Edge(NamedTuple):
    step: Step
    requires: tuple[Cell, str] | None
    target: int


class Unfolding:
    def __init__(self, system: System, goal: Goal) -> None:
        self.goal = goal
        self.nodes = [Node(system.initial, (0,) * len(system.initial))]
        self.edges: list[list[Edge]] = [[]]
        self.letters: dict[Cell, set[str]] = {}  # those that some edge writes
        self._stepper = Stepper(system, influence(system).deciding(goal))
        self._numbers = {self.nodes[0]: 0}
        self._pending = deque([0])
        self._unwritten: dict[tuple[Cell, str], list[tuple[int, Step]]] = {}

    def grow(self, size: int) -> bool:
        """Until there are this many nodes. True if there are no more to find."""
        while self._pending and len(self.nodes) < size:
            number = self._pending.popleft()
            for step in self._steps(self.nodes[number].at):
                self._try(number, step)
        return not self._pending

    def _steps(self, at: Configuration) -> Iterator[Step]:
        """Which processes are stubborn depends on no letter, only on which queues are empty."""
        stepper, system = self._stepper, self._stepper.system
        unknown = (*at[: system.control], *(word and Open() for word in at[system.control :]))
        seeds = stepper.movers(self.goal, unknown, {})
        _, movers = stepper.stubborn(at, stepper.processes if seeds is None else seeds, {})
        for process in members(movers):
            yield from (s for s in system.machines[process].rows[at[process]] if s.is_allowed(at))

    def _try(self, source: int, step: Step) -> None:
        if not step.traffic:
            return self._link(source, step, None)
        ((kind, channel, letter),) = step.traffic
        at, read = self.nodes[source]
        cell = (channel, read[channel] + (len(at[channel]) if kind == SEND else 0))
        if kind == SEND:
            self.letters.setdefault(cell, set()).add(letter)
            for node, waiting in [(source, step), *self._unwritten.pop((cell, letter), ())]:
                self._link(node, waiting, (cell, letter))
        elif at[channel] and letter in self.letters[cell]:
            self._link(source, step, (cell, letter))
        elif at[channel]:
            self._unwritten.setdefault((cell, letter), []).append((source, step))

    def _link(self, source: int, step: Step, requires: tuple[Cell, str] | None) -> None:
        at, read = self.nodes[source]
        for _, channel, letter in step.traffic:
            at = (*at[:channel], letter * len(at[channel]), *at[channel + 1 :])
        at = step.applied(at)
        for kind, channel, _ in step.traffic:
            at = (*at[:channel], _SOME_LETTER * len(at[channel]), *at[channel + 1 :])
            if kind != SEND:
                read = (*read[:channel], read[channel] + 1, *read[channel + 1 :])
        node = Node(at, read)
        target = self._numbers.setdefault(node, len(self.nodes))
        if target == len(self.nodes):
            self.nodes.append(node)
            self.edges.append([])
            self._pending.append(target)
        self.edges[source].append(Edge(step, requires, target))
