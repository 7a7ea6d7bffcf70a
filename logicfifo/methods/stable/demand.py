"""One graph for one fault, in which each node takes only the steps that the fault waits for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from logicfifo.graphs import closure
from logicfifo.methods.exploration.graph import Graph, backlog
from logicfifo.methods.exploration.scheduling import Search
from logicfifo.methods.stable.regions import LEVELS, Regions
from logicfifo.methods.stable.turns import Turns, doubling
from logicfifo.methods.stable.watches import Verdict, Watch
from logicfifo.system.goals import all_of
from logicfifo.system.stepping import Looks, Stepper
from logicfifo.system.steps import Configuration
from logicfifo.system.targets import Compiler

_VISITS_A_TURN = 32


def on_demand(watch: Watch, deep: bool = False) -> Turns:
    system, fault = watch.system, watch.fault
    stepper = Stepper(system, watch.cone, watch.measured)
    graph, is_due = Graph(stepper, backlog(stepper) if deep else None), doubling()
    counted = all_of(Compiler(system).inside_bounds(whole=False) if watch.waiting is None else ())
    sources: dict[int, list[int]] = {}
    visited: set[int] = set()
    clearing = []

    def leading_to(nodes: Iterable[int]) -> set[int]:
        return closure(nodes, lambda node: sources.get(node, ()))

    while True:
        if (node := graph.take()) is not None:
            at, looks = graph.nodes[node], Looks()
            seeds, clears = watch.duty(stepper, at, looks)
            steps = stepper.stubborn(at, seeds, looks)[0]
            for target in graph.expand(node, steps):
                sources.setdefault(target, []).append(node)
            visited.add(node)
            if clears:
                clearing.append(node)
            elif not steps and fault.waiting.holds(at):
                yield Verdict(fault, graph.path(node))
                return
            while graph.turn_is_over():
                yield graph.progress()
            if not is_due(len(visited)):
                continue
        cleared = leading_to(clearing)
        doubtful = sorted(visited - cleared)
        suspects = [each for each in doubtful if fault.waiting.holds(graph.nodes[each])]
        frontier = [each for each in range(len(graph.nodes)) if each not in visited]
        hopeful = leading_to(frontier) if suspects else set()
        if lost := [each for each in suspects if each not in hopeful]:
            yield Verdict(fault, graph.path(lost[0]))
            return
        is_clear = not (suspects if watch.waiting is None else doubtful)
        if is_clear and not any(counted.holds(graph.nodes[each]) for each in frontier):
            yield Verdict(fault)
            return
        if not frontier:  # the fault shows, but only outside the bounds
            return
        starts = [graph.nodes[each] for each in suspects]
        proved = yield from _first_lost(watch, stepper, starts, len(visited))
        if proved is not None:
            yield Verdict(fault, graph.path(suspects[proved]), by_regions=True)
            return


def _first_lost(
    watch: Watch, stepper: Stepper, starts: Sequence[Configuration], visits: int
) -> Search[int | None]:
    """One from which regions show that relief never comes. Each gets half the visits left."""
    for index, start in enumerate(starts):
        share = visits // 2
        for level in LEVELS[: 1 + share.bit_length() // 4]:
            regions = Regions(watch.for_relief(), stepper, level, start)
            for at in regions.explore():
                visits, share = visits - 1, share - 1
                if not visits % _VISITS_A_TURN:
                    yield regions.progress()
                if share < 0 or watch.has_relief(at) is not False:
                    break
            else:
                return index
        if visits < _VISITS_A_TURN:
            break
    return None
