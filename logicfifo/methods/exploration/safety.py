"""Searches for a configuration in which a goal holds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

from logicfifo.graphs import components
from logicfifo.methods.exploration.graph import Graph, Priority, backlog
from logicfifo.methods.exploration.scheduling import Search, fastest, result_within
from logicfifo.system.goals import Goal, Switch, alternatives, conjuncts
from logicfifo.system.numbered import System
from logicfifo.system.stepping import Looks, Stepper, longest_after
from logicfifo.system.steps import MANY, Configuration, Step

Path = list[Step]

_SHORTENING_TURNS = 60


class Hunt:
    """A goal, in a slice of the system that decides it."""

    def __init__(self, system: System, processes: int, goal: Goal) -> None:
        self.stepper = Stepper(system, processes, goal.measured)
        self.goal = goal
        self._distances = [
            [(part.slot, part.distances) for part in conjuncts(case) if isinstance(part, Switch)]
            for case in alternatives(goal)
        ]

    def needed(self, at: Configuration, looks: Looks) -> list[Step]:
        """A stubborn set of which every run to the goal, which is false now, has a step."""
        seeds = self.stepper.movers(self.goal, at, looks)
        assert seeds is not None
        return self.stepper.stubborn(at, seeds, looks)[0]

    def distance(self, at: Configuration) -> int:
        """How far the processes are, in their own graphs, from where the goal wants them."""
        sums = (sum([table[at[p]] for p, table in case]) for case in self._distances)
        return min(sums, default=MANY)

    def nearness(self) -> Priority:
        waiting = backlog(self.stepper)
        return lambda at: 2 * self.distance(at) + waiting(at)


# Visits a reduced graph that has the goal if the whole one has. Each node comes before its steps.
Walk = Callable[[Hunt, Graph], Iterator[int]]


def hunt(wanted: Hunt, deep: bool) -> Search[Path | None]:
    if not wanted.stepper.processes & ~wanted.goal.halts:
        return (yield from reach(wanted, to_standstill, deep))
    searches = [reach(wanted, walk, deep) for walk in (WALKS[:1] if deep else WALKS)]
    path = yield from fastest(searches)
    return path and (result_within(searches[0], _SHORTENING_TURNS) or path)


def reach(wanted: Hunt, walk: Walk, deep: bool) -> Search[Path | None]:
    graph = Graph(wanted.stepper, wanted.nearness() if deep else None)
    for node in walk(wanted, graph):
        if wanted.goal.holds(graph.nodes[node]):
            return graph.path(node)
        while graph.turn_is_over():
            yield graph.progress(keeps_shortest_runs=walk is not draining)
    return None


def on_demand(wanted: Hunt, graph: Graph) -> Iterator[int]:
    """Only steps that the goal is waiting for. This keeps the shortest runs to it."""
    while (node := graph.take()) is not None:
        yield node
        graph.expand(node, wanted.needed(graph.nodes[node], {}))


def to_standstill(wanted: Hunt, graph: Graph) -> Iterator[int]:
    """For goals in which no process of the slice can move: any stubborn set leads there."""
    while (node := graph.take()) is not None:
        yield node
        if wanted.distance(at := graph.nodes[node]) < MANY:
            graph.expand(node, wanted.stepper.leanest(at, {}))


def draining(wanted: Hunt, graph: Graph) -> Iterator[int]:
    """Also steps that cannot spoil the goal, where they keep the queues shorter.

    Such steps may put off the needed ones for ever. So in each part of the graph that has no way
    out, one configuration gets the needed steps as well.
    """
    is_harmless = cache(wanted.goal.survives)
    waiting = backlog(wanted.stepper)
    while True:
        detours: dict[int, list[int]] = {}  # the successors of nodes that lack the needed steps
        while (node := graph.take()) is not None:
            yield node
            at = graph.nodes[node]
            looks: Looks = {}
            needed = wanted.needed(at, looks)
            harmless = wanted.stepper.leanest(at, looks, is_harmless) if needed else ()
            if harmless and _cost(at, harmless) < _cost(at, needed):
                detours[node] = graph.expand(node, harmless)
            else:
                graph.expand(node, needed)
        if not detours:
            return
        # After this, every node so far leads to one that has the needed steps.
        for trap in _traps(detours):
            node = min(trap, key=lambda member: waiting(graph.nodes[member]))
            graph.expand(node, wanted.needed(graph.nodes[node], {}))


# They take turns, since either may be finite where the other is not.
WALKS: Sequence[Walk] = (on_demand, draining)


def _cost(at: Configuration, steps: Sequence[Step]) -> tuple[int, int]:
    return longest_after(at, steps), len(steps)


def _traps(edges: Mapping[int, list[int]]) -> list[list[int]]:
    """The strongly connected sets of these nodes that no edge leaves."""
    return [
        component
        for component in components(edges, lambda node: [n for n in edges[node] if n in edges])
        if {following for node in component for following in edges[node]} <= set(component)
    ]
