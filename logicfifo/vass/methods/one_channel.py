"""An exact procedure for systems in which no loop has two counters that both rise and fall.

That is what the reduction makes of a machine with one channel. Each strongly connected component
with such a counter is replaced by its reachability relation, written as a graph in which the
counter first only falls and then only rises. After that the order of the steps in a loop no longer
matters, so the flow equations, an existential Presburger formula, are exact.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from logicfifo.vass.formulas import all_of, in_state
from logicfifo.vass.methods import klmst
from logicfifo.vass.methods.klmst.graphs import (
    Block,
    Edge,
    Graph,
    control_edges,
    path_to,
    search_tree,
    split_into_blocks,
)
from logicfifo.vass.product import Product, product
from logicfifo.vass.questions import Lasso, Question, Reach, Through, Verdict, carried, meets
from logicfifo.vass.runs import Run, expanded, rules_of
from logicfifo.vass.system import Amounts, Component, Move, Rule, Vass

_LARGEST_AMOUNT = 200  # a rule is cut into steps of one unit


class _Step(NamedTuple):
    source: int
    target: int
    change: int  # -1, 0 or 1
    run: Run  # what it stands for


def prove(question: Question) -> Verdict | None:
    flat = product(question.vass)
    assert flat is not None
    everywhere = range(len(flat.states))
    graph = Graph(control_edges(flat.vass), [0], everywhere, [frozenset()] * len(everywhere))
    blocks = split_into_blocks(graph, flat.vass.rules)
    if any(len(block.two_way) > 1 for block in blocks):
        return None
    sorted_out = _Sorted(flat, blocks, question.through if isinstance(question, Lasso) else ())
    verdict = klmst.prove(sorted_out.restate(question))
    if verdict.exists:
        return replace(
            verdict, stem=sorted_out.lift(verdict.stem), loop=sorted_out.lift(verdict.loop)
        )
    goal = "reaches the target"
    if isinstance(question, Lasso):
        goal = "raises a counter for ever" if question.growing else "goes on for ever"
        goal += " and is accepted" if question.through else ""
    return Verdict(False, reason=f"the exact one-counter relations show that no run {goal}")


class _Sorted:
    """A system with the same reachable configurations, and loops that only rise or only fall.

    It keeps the product's states, which are where a run may end, and adds others.
    """

    def __init__(self, flat: Product, blocks: list[Block], through: Through) -> None:
        self._flat = flat
        self._origin = list(range(len(flat.states)))  # the product's state, for each state
        self._rules: list[Rule] = []
        self._runs: list[Run] = []
        entrance = {state: state for state in self._origin}
        for block in blocks:
            # A detour stands for one of many paths, so it cannot tell which rules a loop takes.
            may_recur = through and meets(through, {flat.origin[e.rule] for e in block.edges})
            if _has_relation(block) and not may_recur:
                entrance |= self._add_relation(block)
            else:  # exact as it is, or else left to the decomposition
                for edge in block.edges:
                    self._copy(edge, edge.target)
        for block in blocks:
            for edge in block.outgoing:
                self._copy(edge, entrance[edge.target])
        self._start = entrance[0]

    def restate(self, question: Question) -> Question:
        flat = self._flat
        tested = flat.vass.components[0].empty
        empty = tuple(tested[state] for state in self._origin) if tested else ()
        control = Component(len(self._origin), self._start, empty)
        vass = Vass((control,), flat.vass.initial, tuple(self._rules))
        if isinstance(question, Lasso):
            origins = [rules_of(flat.lift(run)) for run in self._runs]
            return Lasso(vass, question.growing, carried(question.through, origins))
        may_end = in_state(0, range(len(flat.states)))
        return Reach(vass, all_of([flat.formula(question.target), may_end]))

    def lift(self, run: Run) -> Run:
        return self._flat.lift(expanded(run, self._runs))

    def _add_relation(self, block: Block) -> dict[int, int]:
        """Any run in the block goes down to its lowest point and up from there, with detours that
        return to the same height. Gives the state of the way down, for each of the block's."""
        (counter,) = block.two_way
        steps = [step for edge in block.edges for step in self._unit_steps(edge, counter)]
        steps += _detours(steps)
        nodes = dict.fromkeys(step.source for step in steps)
        down = {node: self._new_state(node) for node in nodes}
        unit = ((counter, 1),)
        for node in nodes:
            self._add(down[node], node, (), (), ())
        for source, target, change, run in steps:
            if change <= 0:
                self._add(down[source], down[target], unit if change else (), (), run)
            if change >= 0:
                self._add(source, target, (), unit if change else (), run)
        return {node: down[node] for node in block.nodes}

    def _unit_steps(self, edge: Edge, counter: int) -> Iterator[_Step]:
        rule = self._flat.vass.rules[edge.rule]
        changes = [-1] * dict(rule.take).get(counter, 0) + [1] * dict(rule.give).get(counter, 0)
        node = edge.source
        for change in changes[:-1]:
            between = self._new_state(edge.source)
            yield _Step(node, between, change, ())
            node = between
        yield _Step(node, edge.target, changes[-1] if changes else 0, (edge.rule,))

    def _new_state(self, like: int) -> int:
        self._origin.append(self._origin[like])
        return len(self._origin) - 1

    def _copy(self, edge: Edge, target: int) -> None:
        rule = self._flat.vass.rules[edge.rule]
        self._add(edge.source, target, rule.take, rule.give, (edge.rule,))

    def _add(self, source: int, target: int, take: Amounts, give: Amounts, run: Run) -> None:
        self._rules.append(Rule((Move(0, source, target),), take, give))
        self._runs.append(run)


def _has_relation(block: Block) -> bool:
    """Whether the block is a one-counter automaton whose counter both rises and falls."""
    rules = (block.rules[edge.rule] for edge in block.edges)
    return bool(block.two_way) and all(
        counter in block.two_way and amount <= _LARGEST_AMOUNT
        for rule in rules
        for counter, amount in rule.take + rule.give
    )


def _detours(steps: list[_Step]) -> list[_Step]:
    """Enough level steps that they link any two states that a run links without going below the
    height where it begins and ends. Each is a rise, a level path and a fall."""
    level = [step for step in steps if not step.change]
    given = len(level)
    edges = [Edge(index, step.source, step.target, index) for index, step in enumerate(level)]
    rises, falls = ([step for step in steps if step.change == sign] for sign in (1, -1))
    count = None
    while count != len(level):
        count = len(level)
        for rise in rises:
            above = search_tree([rise.target], edges)
            # By at least one step, so that a detour back to the same state is kept as a loop.
            linked = set(search_tree((e.target for e in edges if e.source == rise.source), edges))
            for fall in falls:
                if fall.source in above and fall.target not in linked:
                    middle = (s for e in path_to(fall.source, above) for s in level[e.rule].run)
                    edges.append(Edge(len(level), rise.source, fall.target, len(level)))
                    level.append(
                        _Step(rise.source, fall.target, 0, (*rise.run, *middle, *fall.run))
                    )
                    linked.update(search_tree([fall.target], edges))
    return level[given:]
