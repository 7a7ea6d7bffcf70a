"""From a fair part of a graph of configurations to a run that goes round in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random

from logicfifo.graphs import shortest_path
from logicfifo.methods.question import Question
from logicfifo.methods.temporal.moves import is_lost, open_steps
from logicfifo.methods.temporal.parts import Part, Product
from logicfifo.model.errors import LimitError
from logicfifo.model.runs import Witness
from logicfifo.system.steps import Configuration, Step
from logicfifo.system.witnesses import repeats_for_ever, witness
from logicfifo.witnesses.replay import InvalidWitness, replayed

Hop = tuple[Step, int]  # and the node that it leads to
_ARRIVED = -1


def fair_cycle(product: Product, part: Part, start: int, rng: Random | None = None) -> list[Step]:
    """It goes to the nearest thing that it still owes, and home when it owes nothing.

    With `rng`, it picks among equally near ones at random.
    """
    system = product.system
    onward: dict[int, list[Hop]] = {node: [] for node in part.nodes}
    for source, steps, target in part.edges:
        onward[source] += [(step, target) for step in steps]
    if rng:
        for hops in onward.values():
            rng.shuffle(hops)
    cycle: list[Step] = []
    unmet = list(product.accepting)
    unserved = set(range(len(system.machines)) if product.fairness == "weak" else ())
    owed: set[int] = set()
    taken: set[int] = set()

    def movers(node: int) -> set[int]:
        return {step.process for step in open_steps(system, product.sight(node).control)}

    def arrive(node: int) -> None:
        unmet[:] = [states for states in unmet if product.state(node) not in states]
        unserved.intersection_update(movers(node) if unserved else ())
        if product.fairness == "strong":
            at = product.sight(node).control
            owed.update(set(map(product.kind, open_steps(system, at))) - taken)

    def pays(hop: Hop) -> bool:
        step, node = hop
        return (
            (product.kind(step) in owed and not is_lost(step))
            or step.process in unserved
            or any(product.state(node) in states for states in unmet)
            or bool(unserved and unserved - movers(node))
        )

    def is_home(hop: Hop) -> bool:
        return hop[1] == start

    arrive(here := start)
    while (owes := unmet or unserved or owed) or here != start or not cycle:
        path = _nearest(onward, here, pays if owes else is_home)
        for step, here in path:
            cycle.append(step)
            if not is_lost(step):
                taken.add(product.kind(step))
                owed.discard(product.kind(step))
            unserved.discard(step.process)
            arrive(here)
    return cycle


def _nearest(onward: dict[int, list[Hop]], start: int, wanted: Callable[[Hop], bool]) -> list[Hop]:
    """A shortest path that ends in such a hop."""

    def ways_out(node: int) -> list[tuple[Hop, int]]:
        return [(hop, _ARRIVED if wanted(hop) else hop[1]) for hop in onward[node]]

    path = shortest_path(start, ways_out, _ARRIVED.__eq__)
    assert path, "a fair part has all that a cycle in it can owe"
    return path


def violation(
    question: Question, stem: Sequence[Step], at: Configuration, loop: Sequence[Step]
) -> Witness | None:
    """For a guess at a loop from where the stem ends: the witness, if the replay accepts it."""
    system, now = question.system, at
    for step in loop:
        if not step.is_possible(now):
            return None
        now = step.applied(now)
    if not repeats_for_ever(system, at, loop):
        return None
    found = witness(system, stem, loop)
    try:
        replayed(question.written, question.model, question.query, found)
    except (InvalidWitness, LimitError):
        return None
    return found
