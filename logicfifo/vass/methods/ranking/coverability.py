"""Finite graphs that simulate a system, with the small counters in their nodes."""

from __future__ import annotations

from collections import defaultdict
from math import inf

from logicfifo.vass.questions import Verdict, carried
from logicfifo.vass.runs import relabelled
from logicfifo.vass.symbolic.circulations import Circulations
from logicfifo.vass.symbolic.jobs import Job
from logicfifo.vass.symbolic.lassos import Lassos, loops_in
from logicfifo.vass.symbolic.net import Net
from logicfifo.vass.system import Amounts, Component, Move, Rule, Vass

_Node = tuple[tuple[int, ...], tuple[float, ...]]  # states, and counters with inf for "any value"


def refine(lassos: Lassos, looping: list[int]) -> Job[Verdict | None]:
    """Without zero tests, the last graph is Karp and Miller's, and settles the question."""
    cap = 0
    while True:
        graph = _Graph(lassos.net.vass, lassos.net.live, cap)
        yield from graph.build()
        among = set(looping)
        edges = [edge for edge, rule in enumerate(graph.origin) if rule in among]
        net = Net(graph.system())
        through = carried(lassos.through, [(rule,) for rule in graph.origin])
        regions = yield from Circulations(net, lassos.growing, through).regions(edges)
        if not regions:
            return lassos.refuted(" of the coverability graph")
        loops = yield from loops_in(net, lassos.growing, regions, through)
        verdict = yield from lassos.enter([relabelled(loop, graph.origin) for loop in loops])
        if verdict and verdict.exists:
            return verdict
        if not graph.capped:
            return None
        cap = 4 * cap + 2


class _Graph:
    """A counter is forgotten once it passes the cap, or once a cycle is seen to pump it.

    A forgotten counter passes a zero test, and is then known to be 0. Nodes are merged only when
    equal, so every run of the system is a path of the graph.
    """

    def __init__(self, vass: Vass, rules: list[int], cap: int) -> None:
        self._vass, self._cap = vass, cap
        self._leaving: dict[tuple[int, int] | None, list[int]] = defaultdict(list)
        for rule in rules:
            moves = vass.rules[rule].moves
            self._leaving[moves[0][:2] if moves else None].append(rule)
        self._nodes: list[_Node] = [vass.start]
        self._parents = [-1]
        self._edges: list[Rule] = []
        self.origin: list[int] = []  # the system's rule, for each edge
        self.capped = False

    def build(self) -> Job[None]:
        number = {self._nodes[0]: 0}
        for source, (states, counters) in enumerate(self._nodes):
            for index in (r for at in (None, *enumerate(states)) for r in self._leaving[at]):
                rule = self._vass.rules[index]
                if (node := self._after(source, rule)) is None:
                    continue
                if node not in number:
                    node = self._pumped(node, source)
                if node not in number:
                    number[node] = len(self._nodes)
                    self._nodes.append(node)
                    self._parents.append(source)
                take, give = _forgotten(rule.take, counters), _forgotten(rule.give, counters)
                self._edges.append(Rule((Move(0, source, number[node]),), take, give))
                self.origin.append(index)
            yield

    def _after(self, source: int, rule: Rule) -> _Node | None:
        states, counters = list(self._nodes[source][0]), list(self._nodes[source][1])
        if any(states[move.component] != move.source for move in rule.moves):
            return None
        if any(counters[counter] < amount for counter, amount in rule.take):
            return None
        for counter, by in rule.effect().items():
            if counters[counter] != inf:
                counters[counter] += by
                if by > 0 and counters[counter] > self._cap:
                    counters[counter], self.capped = inf, True
        for component, _, target in rule.moves:
            states[component] = target
            tests = self._vass.components[component].empty
            for counter in tests[target] if tests else ():
                if counters[counter] not in (0, inf):
                    return None
                counters[counter] = 0
        return tuple(states), tuple(counters)

    def _pumped(self, node: _Node, ancestor: int) -> _Node:
        states, counters = node
        while ancestor >= 0:
            earlier_states, earlier = self._nodes[ancestor]
            if earlier_states == states:
                pairs = list(zip(earlier, counters, strict=True))
                if all(old <= new for old, new in pairs):
                    counters = tuple(new if old == new else inf for old, new in pairs)
            ancestor = self._parents[ancestor]
        return states, counters

    def system(self) -> Vass:
        """The graph over the forgotten counters, for its cycles alone."""
        return Vass((Component(len(self._nodes)),), (0,) * self._vass.dimension, (*self._edges,))


def _forgotten(amounts: Amounts, counters: tuple[float, ...]) -> Amounts:
    return tuple((counter, amount) for counter, amount in amounts if counters[counter] == inf)
