"""One graph for many faults, in which each node takes the steps that keep the queues shortest.

Such steps may ignore a process for ever. So each part of the graph that has no way out is given
more steps, until it clears every fault or proves one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from logicfifo.graphs import components
from logicfifo.methods.exploration.graph import Graph, backlog
from logicfifo.methods.stable.turns import Turns, doubling
from logicfifo.methods.stable.watches import Verdict, Watch
from logicfifo.system.stepping import Looks, Stepper
from logicfifo.system.steps import Step, union

_NODES_A_TURN = 256  # that are only looked at again


def drain(watches: Sequence[Watch], is_open: Callable[[Watch], bool]) -> Turns:
    """The first watch's cone has those of the others."""
    return _Draining(watches, is_open).run()


class _Draining:
    def __init__(self, watches: Sequence[Watch], is_open: Callable[[Watch], bool]) -> None:
        measured = union(watch.measured for watch in watches)
        self._stepper = Stepper(watches[0].system, watches[0].cone, measured)
        self._graph = Graph(self._stepper)
        self._watches = list(watches)
        self._is_open = is_open
        self._steps: list[Sequence[Step]] = []
        self._targets: list[list[int]] = []
        self._backlog = backlog(self._stepper)

    def run(self) -> Turns:
        graph, is_due = self._graph, doubling()
        changed: list[int] = []  # a trap that has none of these clears every fault
        while True:
            while (node := graph.take()) is not None:
                self._steps.append(self._stepper.leanest(graph.nodes[node], {}))
                self._targets.append(graph.expand(node, self._steps[node]))
                changed.append(node)
                while graph.turn_is_over():
                    yield graph.progress()
                if is_due(node):
                    break
            self._watches = list(filter(self._is_open, self._watches))
            parts = components(changed, self._onward)
            for _ in range(sum(map(len, parts)) // _NODES_A_TURN + 1):
                yield graph.progress()
            changed = []
            for trap in filter(self._is_trap, parts):
                yield from self._mend(trap, changed)
            if not self._watches:
                return
            if not changed and len(self._targets) == len(graph.nodes):
                yield from (Verdict(watch.fault) for watch in self._watches)
                return

    def _onward(self, node: int) -> list[int]:
        return self._targets[node] if node < len(self._targets) else []

    def _is_trap(self, part: list[int]) -> bool:
        inside = set(part)
        return part[0] < len(self._targets) and all(
            inside.issuperset(self._targets[node]) for node in part
        )

    def _mend(self, trap: list[int], changed: list[int]) -> Iterator[Verdict]:
        """Adds steps for the first fault that the trap does not clear."""
        graph = self._graph
        trap.sort(key=lambda node: self._backlog(graph.nodes[node]))
        for watch in list(self._watches):
            if (lacking := self._lacking(watch, trap)) is None:
                continue
            if not lacking:
                self._watches.remove(watch)
                shown = [node for node in trap if watch.fault.waiting.holds(graph.nodes[node])]
                if shown:  # else it lies outside the bounds
                    yield Verdict(watch.fault, graph.path(min(shown)))
                continue
            for node, steps in lacking:
                self._steps[node] = [*self._steps[node], *steps]
                self._targets[node] += graph.expand(node, steps)
                changed.append(node)
            return

    def _lacking(self, watch: Watch, trap: list[int]) -> list[tuple[int, list[Step]]] | None:
        """Some nodes, each with the steps that its duty adds. None if the trap clears the fault."""
        clearing: list[tuple[int, list[Step]]] = []
        others: list[tuple[int, list[Step]]] = []
        for node in trap:
            at, looks = self._graph.nodes[node], Looks()
            seeds, clears = watch.duty(self._stepper, at, looks)
            needed = self._stepper.stubborn(at, seeds, looks)[0]
            if missing := [step for step in needed if step not in self._steps[node]]:
                (clearing if clears else others).append((node, missing))
            elif clears:
                return None
        # As many again as have their steps already, so that there are few rounds.
        return clearing[:1] or others[: max(1, len(trap) - len(others))]
