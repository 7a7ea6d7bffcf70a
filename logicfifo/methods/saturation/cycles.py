"""Fair cycles, as a greatest fixpoint (Emerson and Lei; Kesten, Pnueli and Raviv).

A *core* is a set from each member of which every duty can be met without leaving it. Each of its
strongly connected parts with no way out is then a fair cycle.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from logicfifo.methods.saturation.product import Product, Sets
from logicfifo.methods.saturation.pruning import cyclic_steps
from logicfifo.methods.saturation.space import Space
from logicfifo.model.queries import Fairness
from logicfifo.system.goals import TRUE, Goal
from logicfifo.system.liveness import can_take
from logicfifo.system.numbered import System
from logicfifo.system.steps import LOSE, Step, both_ends, members, union


@dataclass(frozen=True, eq=False)
class Duty:
    """Something that a cycle owes: one of some steps, or a visit to some automaton states."""

    system: System
    steps: frozenset[Step] = frozenset()  # of one process
    states: frozenset[int] = frozenset()
    fairness: Fairness = "none"  # weak: unless they are once impossible; strong: unless always

    @cached_property
    def process(self) -> int | None:
        return next((step.process for step in self.steps), None)

    @cached_property
    def possible(self) -> Goal:
        if self.process is None or self.fairness == "none":
            return TRUE
        return can_take(self.system, self.process, self.steps.__contains__)

    def taken(self, product: Product, within: Sets) -> Sets:
        """Where one of its steps stays inside."""
        events = product.space.events_of(s for s in product.space.steps if s in self.steps)
        return product.before(within, within, events)

    def waived(self, product: Product, within: Sets) -> Sets:
        """Where just passing through meets it."""
        if self.fairness == "weak":
            return product.without(within, self.possible)
        return {state: node for state, node in within.items() if state in self.states}

    def kept(self, product: Product, within: Sets) -> Sets:
        if self.fairness == "strong":
            owing = product.select(within, self.possible)
            met = owing and product.reaching(within, self.taken(product, within))
            return product.less(within, product.less(owing, met))
        if (waived := self.waived(product, within)) == within:
            return within
        return product.reaching(within, product.union(waived, self.taken(product, within)))


def fairness_duties(system: System, fairness: Fairness) -> list[Duty]:
    groups: dict[object, list[Step]] = {}
    for step in (step for machine in system.machines for step in machine.steps()):
        if fairness == "weak":
            groups.setdefault(step.process, []).append(step)
        elif fairness == "strong" and all(effect.kind != LOSE for effect in step.effects):
            groups.setdefault((step.process, step.transition), []).append(step)
    return [Duty(system, frozenset(steps), fairness=fairness) for steps in groups.values()]


def cores(
    product: Product, within: Sets, duties: Sequence[Duty]
) -> Iterator[tuple[Sets, Sequence[Duty]]]:
    """Together they have every fair cycle. The space keeps to a core's steps when it is given.

    Some step must be possible throughout `within`. Then any fairness makes a cycle take one.
    Without, it is each process in turn that has to.
    """
    space = product.space
    core = _core(product, within, duties, space.every_step)
    if any(duty.fairness != "none" for duty in duties):
        yield from [(core, duties)] if core else []
        return
    steps = space.steps
    while core and (steps := cyclic_steps(_held(space, core), steps)):
        own = frozenset(step for step in steps if step.process == steps[0].process)
        with_one = [Duty(space.system, own), *duties]
        if found := _core(product, core, with_one, steps):
            yield found, with_one
        steps = [step for step in steps if step not in own]


def _core(product: Product, within: Sets, duties: Sequence[Duty], steps: Sequence[Step]) -> Sets:
    """What one process's duty rules out tends to matter to its neighbours, so they go next."""
    space, untried = product.space, deque(duties)
    space.keep_to(cyclic_steps(held := _held(space, within), steps))
    while untried and within and space.steps:
        kept = (duty := untried.popleft()).kept(product, within)
        if kept != within:
            within = kept
            if held != (held := _held(space, within)):
                space.keep_to(cyclic_steps(held, space.steps))
            near = _neighbours(space.system, duty.process)
            rest = dict.fromkeys([*untried, *duties])
            untried = deque(sorted(rest, key=lambda each: each.process not in near))
    return within if space.steps else {}


def _held(space: Space, sets: Sets) -> list[tuple[int, int, object]]:
    return list(space.held_in(space.union(*sets.values())))


def _neighbours(system: System, process: int | None) -> set[int]:
    if process is None:
        return set()
    machine = system.machines[process]
    slots = {place // 2 for place in members(machine.reads | machine.writes)}
    return set(members(system.writers(union(map(both_ends, slots)))))
