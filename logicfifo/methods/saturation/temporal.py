"""Temporal formulas and termination: a run of the product that stops, or ends in a fair cycle.

With capped queues it is still a real run, since what is possible is judged without the cap.
"""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.graphs import components
from logicfifo.languages.buchi import Buchi, violations
from logicfifo.methods.question import Question
from logicfifo.methods.saturation.cycles import Duty, cores, fairness_duties
from logicfifo.methods.saturation.growing import merger_for, spaces
from logicfifo.methods.saturation.lassos import lasso
from logicfifo.methods.saturation.product import Node, Product, Sets
from logicfifo.methods.saturation.safety import exhausted
from logicfifo.methods.saturation.space import Space
from logicfifo.model.queries import Query
from logicfifo.model.results import Finding
from logicfifo.system.computed import Terms
from logicfifo.system.goals import AllOf, Goal
from logicfifo.system.liveness import can_move
from logicfifo.system.merging import Merger
from logicfifo.system.steps import Step


def prove(question: Question) -> Finding | None:
    system, query = question.system, question.query
    if not system.is_listed:
        return None
    automaton = violations(query.formula if query.ask == "ltl" else 0)
    labels = list(map(Terms(system).goal, automaton.labels))
    merger = Merger(system, rounds=0)
    if not query.tells_steps_apart:
        merger = merger_for(question, AllOf(tuple(labels)))
    for space in spaces(question, merger, first_cap=1):
        if found := _Search(space, automaton, labels, query).run():
            witness = merger.witness(*found)
            return Finding(witness=witness) if witness else None
    return Finding(proof=exhausted(question))


class _Search:
    def __init__(
        self, space: Space, automaton: Buchi, labels: Sequence[Goal], query: Query
    ) -> None:
        self._space, self._automaton, self._query = space, automaton, query
        self._product = Product(space, automaton)
        everything = dict.fromkeys(range(len(labels)), space.reachable)
        self._all = self._product.each(everything, lambda q, n: space.select(n, labels[q]))

    def run(self) -> tuple[list[Step], list[Step]] | None:
        space, product, automaton = self._space, self._product, self._automaton
        stopped = space.less(space.reachable, space.before(space.reachable, space.reachable))
        for process in range(
            len(space.system.machines)
        ):  # a bound or a cap may be all that stops it
            stopped = space.less(stopped, space.select(stopped, can_move(space.system, process)))
        is_formula = self._query.ask == "ltl"
        if is_formula and (found := self._stem(self._accepted_for_ever(stopped))):
            return found[0], []
        fair = fairness_duties(space.system, self._query.fairness if is_formula else "none")
        for states in self._accepting_parts():
            within = product.each(self._all, lambda q, n: space.less(n, stopped))
            within = {state: within[state] for state in states if state in within}
            visits = [Duty(space.system, states=s) for s in automaton.accepting if not states <= s]
            for core, duties in cores(product, within, [*visits, *fair]):
                steps = space.steps
                if found := self._stem(core):
                    space.keep_to(steps)
                    more, loop = lasso(product, found[1], core, duties)
                    return found[0] + more, loop
        return None

    def _accepting_parts(self) -> list[frozenset[int]]:
        following, accepting = self._automaton.following, self._automaton.accepting
        parts = map(frozenset, components(self._all, lambda q: following[q] & self._all.keys()))
        return [p for p in parts if following[min(p)] & p and all(p & each for each in accepting)]

    def _accepted_for_ever(self, stopped: int) -> Sets:
        """Where the automaton accepts the same configuration again and again."""
        product, space = self._product, self._space
        kept, before = product.each(self._all, lambda _, n: space.common(n, stopped)), None
        while kept != before:
            before = kept
            for states in self._automaton.accepting or [frozenset(kept)]:
                found: Sets = {}
                while True:
                    target = product.union(found, {q: kept[q] for q in states & kept.keys()})
                    more = {q: space.common(n, product.onward(q, target)) for q, n in kept.items()}
                    if found == (found := product.each(more, lambda _, node: node)):
                        break
                kept = found
        return kept

    def _stem(self, target: Sets) -> tuple[list[Step], Node] | None:
        if not target:
            return None
        product, initial = self._product, self._space.system.initial
        self._space.keep_to(self._space.every_step)
        leading = product.reaching(self._all, target)
        for state in sorted(self._automaton.initial):
            if product.has(leading, (state, initial)):
                ways = product.path((state, initial), leading, target)
                return [step for step, _ in ways], ways[-1][1] if ways else (state, initial)
        return None
