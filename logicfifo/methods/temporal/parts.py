"""Where, in a graph that has every run, a fair run that violates the formula could stay for ever.

What such a run repeats is strongly connected. So each rule removes from a strongly connected part
what cannot be repeated inside it, and the rest is split again (as Emerson and Lei do for fairness).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from typing import NamedTuple

from logicfifo.graphs import Lazy, cyclic_parts
from logicfifo.methods.temporal.moves import EMPTY, Chance, Line, Sight, is_lost, use_of
from logicfifo.model.queries import Fairness
from logicfifo.system.numbered import System
from logicfifo.system.steps import RECEIVE, SEND, Configuration, Step

Edge = tuple[int, frozenset[Step], int]  # any one of the steps may lead from node to node
Fates = Mapping[Line, str | None]  # the head that each keeps for ever; None if it is read for ever


class Product(NamedTuple):
    """What the nodes stand for: configurations, and a state of the Büchi automaton."""

    system: System
    fairness: Fairness
    kind: Callable[[Step], int]  # to strong fairness
    accepting: Sequence[Set[int]]
    sight: Callable[[int], Sight]
    state: Callable[[int], int]


class Part:
    def __init__(self, edges: list[Edge], fates: Fates) -> None:
        self.edges = edges
        self.fates = fates
        self.nodes = {source for source, _, _ in edges}

    @cached_property
    def steps(self) -> frozenset[Step]:
        return frozenset().union(*{steps for _, steps, _ in self.edges})

    @cached_property
    def sent(self) -> Mapping[Line, Mapping[str, list[Step]]]:
        return self._traffic(SEND)

    @cached_property
    def read(self) -> Mapping[Line, Mapping[str, list[Step]]]:
        return self._traffic(RECEIVE)

    def _traffic(self, wanted: int) -> dict[Line, dict[str, list[Step]]]:
        found: dict[Line, dict[str, list[Step]]] = {}
        for kind, line, letter, step in ((*use_of(s), s) for s in self.steps if s.effects):
            if kind == wanted:
                found.setdefault(line, {}).setdefault(letter, []).append(step)
        return found

    def without(self, steps: Set[Step]) -> list[Edge]:
        rest = Lazy[frozenset[Step], frozenset[Step]](lambda group: group - steps)
        return [(s, left, t) for s, group, t in self.edges if (left := rest[group])]


class _Late(NamedTuple):
    """A node's configurations, once a run has settled in a part."""

    sight: Sight
    part: Part

    @property
    def control(self) -> Configuration:
        return self.sight.control

    def heads(self, line: Line) -> Set[str]:
        heads, fates = self.sight.heads(line), self.part.fates
        if line not in fates:
            return heads
        fate = fates[line]
        return heads & ({EMPTY, *self.part.read[line]} if fate is None else {fate})

    def has_room(self, slot: int) -> bool:
        return self.part.fates.get(Line(slot)) == EMPTY or self.sight.has_room(slot)


def fair_parts(product: Product, edges: list[Edge], fates: Fates) -> Iterator[Part]:
    """Those to which no rule applies. Where the nodes are configurations, each has a fair cycle."""
    waiting = cyclic_parts(edges)
    while waiting:
        part = Part(waiting.pop(), fates)
        if (kept := _trimmed(product, part)) is None:
            yield part
        else:
            waiting += cyclic_parts(kept)


def suspects(product: Product, edges: list[Edge]) -> Iterator[Part]:
    """The fair parts that remain once it is also settled which lines are read for ever."""
    for fair in fair_parts(product, edges, {}):
        waiting = [fair]
        while waiting:
            part = waiting.pop()
            fewest: list[Part] | None = None
            for line in _undecided(product, part):
                cases = list(_cases(product, part, line))
                if fewest is None or len(cases) < len(fewest):
                    fewest = cases
                if not cases:
                    break
            if fewest is None:
                yield part
            else:
                waiting += fewest


def _trimmed(product: Product, part: Part) -> list[Edge] | None:
    """None if there is nothing to remove."""
    states = set(map(product.state, part.nodes))
    if any(states.isdisjoint(wanted) for wanted in product.accepting):
        return []
    if any(fate is None and line not in part.read for line, fate in part.fates.items()):
        return []
    if spent := set(_finitely_often(product.system, part)):
        return part.without(spent)
    sights = {node: _Late(product.sight(node), part) for node in part.nodes}
    gone = {n for n in part.nodes if not all(map(sights[n].heads, part.fates))}
    if not gone and product.fairness == "strong":
        taken = {product.kind(step) for step in part.steps if not is_lost(step)}
        if always_lost := {step for step in part.steps if product.kind(step) not in taken}:
            return part.without(always_lost)
        passed_over = Chance(product.system, lambda step: product.kind(step) not in taken)
        gone = {node for node in part.nodes if passed_over.is_sure(sights[node])}
    if gone:
        return [edge for edge in part.edges if edge[0] not in gone and edge[2] not in gone]
    if product.fairness != "none":
        moving = Chance(product.system)
        for process in _idle(product.system, part):
            if all(moving.is_sure_for(process, sight) for sight in sights.values()):
                return []
    return None


def _idle(system: System, part: Part) -> set[int]:
    return set(range(len(system.machines))) - {step.process for step in part.steps}


def _finitely_often(system: System, part: Part) -> Iterator[Step]:
    """The steps that the channels do not let a run repeat for ever inside the part."""
    for line, by_letter in part.read.items():
        for letter, steps in by_letter.items():
            if letter not in part.sent.get(line, ()):
                yield from steps
    for line, by_letter in part.sent.items():
        # Each message that enters must then leave: it comes to the front, or else takes up room.
        drains = line in part.fates and not part.fates[line]
        if drains or system.queues[line.slot].channel.capacity is not None:
            for letter, steps in by_letter.items():
                if letter not in part.read.get(line, ()):
                    yield from steps


def _undecided(product: Product, part: Part) -> Iterator[Line]:
    """The lines whose fate may make a rule apply."""
    lines = {*part.sent}
    if product.fairness != "none":
        machines, controls = product.system.machines, {product.sight(n).control for n in part.nodes}
        for process, machine in enumerate(machines):
            for state in {control[process] for control in controls}:
                lines.update(use_of(step)[1] for step in machine.rows[state] if step.awaits)
    for line in sorted(lines - part.fates.keys(), key=lambda line: (line.slot, line.letter or "")):
        if line not in part.read or part.sent[line].keys() - part.read[line].keys():
            yield line


def _cases(product: Product, part: Part, line: Line) -> Iterator[Part]:
    """The line is read for ever. Or it is not, and then its head stays the same in the end."""
    yield from fair_parts(product, part.edges, {**part.fates, line: None})
    reads = {step for steps in part.read.get(line, {}).values() for step in steps}
    for unread in fair_parts(product, part.without(reads), part.fates):
        heads = set[str]().union(*(product.sight(node).heads(line) for node in unread.nodes))
        for head in sorted(heads):
            yield from fair_parts(product, unread.edges, {**part.fates, line: head})
