"""Searches for endless runs, and for the longest that each queue gets."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from logicfifo.graphs import components, shortest_path
from logicfifo.methods.exploration import safety
from logicfifo.methods.exploration.graph import Graph, backlog
from logicfifo.methods.exploration.safety import Hunt, Walk
from logicfifo.methods.exploration.scheduling import Search, fastest, first_of
from logicfifo.system.goals import Goal
from logicfifo.system.numbered import System
from logicfifo.system.slices import influence, joined
from logicfifo.system.stepping import Stepper
from logicfifo.system.steps import MANY, Configuration, Step, back, front, members
from logicfifo.system.witnesses import repeats_for_ever

_TRIES = 16  # earlier configurations that one is tested against
_SETTING_OUT = -1  # stands for a cycle's first node, before the cycle has begun

Edges = Mapping[int, tuple[Sequence[Step], list[int]]]


class Lasso(NamedTuple):
    stem: list[Step]
    loop: list[Step]


class _Longer(Goal):
    """Stands for "longer than it is now", and so never holds. A walk to it keeps the longest."""

    def __init__(self, channel: int) -> None:
        self.channel = channel
        self.slots = self.measured = 1 << channel

    def holds(self, at: Configuration) -> bool:
        return False

    def awaits(self, at: Configuration) -> int:
        return back(self.channel)

    def survives(self, step: Step) -> bool:
        return not step.writes & front(self.channel)


class _Growth:
    """Looks for a loop between the nodes at which a path's backlog reaches a new height."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        queues = graph.stepper.system.queues
        self._ordered = [slot for slot, queue in queues.items() if queue.channel.ordered]
        self._backlog = backlog(graph.stepper)
        self._control = graph.stepper.system.control
        self._peaks = {0: (0, 0)}  # each node's latest peak, and its height
        self._seen = {graph.nodes[0][: self._control]}

    def lasso(self, node: int) -> Lasso | None:
        graph, at, control = self._graph, self._graph.nodes[node], self._control
        peak, height = self._peaks[node] = self._peaks[graph.parent(node)]
        if (waiting := self._backlog(at)) <= height:
            return None
        self._peaks[node] = (node, waiting)
        states = at[:control]
        if states not in self._seen:
            self._seen.add(states)
            return None
        tries, system = _TRIES, graph.stepper.system
        while tries:
            earlier = graph.nodes[peak]
            if earlier[:control] == states and all(
                at[slot].startswith(earlier[slot]) for slot in self._ordered
            ):
                if repeats_for_ever(system, earlier, loop := graph.path(node, peak)):
                    return Lasso(graph.path(peak), loop)
                tries -= 1
            if not peak:
                break
            peak = self._peaks[graph.parent(peak)][0]
        return None


def find_growth(system: System, capacity: dict[int, int], deep: bool) -> Search[Lasso | None]:
    """A loop that fills a channel. If there is none, `capacity` has each channel's."""
    return first_of(_size(system, channel, capacity, deep) for channel in system.queues)


def _size(
    system: System, channel: int, capacity: dict[int, int], deep: bool
) -> Search[Lasso | None]:
    """Processes that do not influence the writers could only make the queue shorter."""
    goal = Hunt(system, influence(system).cone(system.writers(back(channel))), _Longer(channel))
    ceiling = most_sent(system, channel)

    def fill(walk: Walk) -> Search[Lasso | None]:
        graph = Graph(goal.stepper, _deepest_first if deep else None)
        growth = _Growth(graph)
        longest = 0
        for node in walk(goal, graph):
            longest = max(longest, len(graph.nodes[node][channel]))
            if longest == ceiling:
                break
            if lasso := growth.lasso(node):
                return lasso
            while graph.turn_is_over():
                yield graph.progress()
        capacity[channel] = longest
        return None

    return (yield from fastest(map(fill, safety.WALKS)))


def _deepest_first(_: Configuration) -> int:
    return 0


def most_sent(system: System, channel: int) -> int:
    """A limit on its length, from its capacity or from all that is ever sent; or MANY."""
    writers = (system.machines[process] for process in members(system.writers(back(channel))))
    capacity = system.queues[channel].channel.capacity
    return min(capacity or MANY, sum(machine.most[back(channel)][0] for machine in writers))


def find_endless(system: System, deep: bool) -> Search[Lasso | None]:
    """An endless run has a process that loops, and needs only those that influence it."""
    looping = (process for process, machine in enumerate(system.machines) if machine.can_loop)
    slices = joined(influence(system).cone(1 << process) for process in looping)
    return first_of(_run_on(Stepper(system, processes, exact=0), deep) for processes in slices)


def _run_on(stepper: Stepper, deep: bool) -> Search[Lasso | None]:
    """If there is an endless run, then any stubborn set with a step starts one."""
    graph = Graph(stepper, _deepest_first if deep else None)
    growth = _Growth(graph)
    edges: dict[int, tuple[Sequence[Step], list[int]]] = {}
    next_check = 8
    while (node := graph.take()) is not None:
        if lasso := growth.lasso(node):
            return lasso
        steps = stepper.leanest(graph.nodes[node], {})
        edges[node] = (steps, graph.expand(node, steps))
        if len(edges) == next_check:
            next_check *= 2
            if lasso := _cycle(graph, edges):
                return lasso
        while graph.turn_is_over():
            yield graph.progress()
    return _cycle(graph, edges)


def _cycle(graph: Graph, edges: Edges) -> Lasso | None:
    """A shortest cycle through the earliest node that is on one."""

    def successors(node: int) -> Sequence[int]:
        return edges[node][1] if node in edges else ()

    cyclic = (c for c in components([0], successors) if len(c) > 1 or c[0] in successors(c[0]))
    start = min(map(min, cyclic), default=None)
    if start is None:
        return None

    def ways_out(node: int) -> Iterable[tuple[Step, int]]:
        return zip(*edges.get(start if node == _SETTING_OUT else node, ((), [])), strict=True)

    loop = shortest_path(_SETTING_OUT, ways_out, start.__eq__)
    assert loop
    return Lasso(graph.path(start), loop)
