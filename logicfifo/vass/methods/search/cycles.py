"""Repeated reachability on the graph of configurations, which settles it where that is finite."""

from __future__ import annotations

from collections.abc import Mapping

from logicfifo.graphs import components, shortest_path
from logicfifo.vass.methods.search.packed import Space
from logicfifo.vass.methods.search.turns import Search
from logicfifo.vass.questions import Through, Verdict, meets

Graph = Mapping[int, list[tuple[int, int]]]  # for a packed configuration: (rule, where it leads)

_FIRST_LOOK = 64  # configurations
_GROWTH = 4


def accepting_cycle(space: Space, through: Through) -> Search:
    """Breadth first, with a look at the strongly connected parts whenever the graph has grown."""
    last_rule, order = {space.start: -1}, [space.start]
    graph: dict[int, list[tuple[int, int]]] = {}
    next_look = _FIRST_LOOK
    for packed in order:
        graph[packed] = [(r, space.after(packed, r)) for r in space.enabled(space.unpack(packed))]
        for rule, after in graph[packed]:
            if after not in last_rule:
                last_rule[after] = rule
                order.append(after)
        if len(graph) in (next_look, len(order)):
            next_look *= _GROWTH
            if part := _accepting_part(graph, space.start, through):
                entry = next(filter(part.__contains__, order))
                stem = tuple(space.path(last_rule, entry))
                return Verdict(True, stem=stem, loop=_tour(part, entry, through))
        yield
    reason = f"a search finds only {len(graph):,} configurations, with no accepting loop"
    return Verdict(False, reason=reason)


def _accepting_part(graph: Graph, start: int, through: Through) -> Graph | None:
    for nodes in reversed(components([start], lambda at: (to for _, to in graph.get(at, ())))):
        members = set(nodes)
        part = {at: [edge for edge in graph.get(at, ()) if edge[1] in members] for at in nodes}
        if meets(through, {rule for edges in part.values() for rule, _ in edges}):
            return part
    return None


def _tour(part: Graph, entry: int, through: Through) -> tuple[int, ...]:
    def path(start: int, ends: Mapping[int, object]) -> list[tuple[int, int]]:
        edges = shortest_path(start, lambda at: ((e, e[1]) for e in part[at]), ends.__contains__)
        assert edges is not None
        return edges

    tour = [(-1, entry)]
    for rules in through:
        if rules.isdisjoint(rule for rule, _ in tour):
            wanted = {at: edge for at, edges in part.items() for edge in edges if edge[0] in rules}
            tour += path(tour[-1][1], wanted)
            tour.append(wanted[tour[-1][1]])
    return tuple(rule for rule, _ in tour[1:] + path(tour[-1][1], {entry: None}))
