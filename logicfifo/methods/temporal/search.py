"""Lists configurations times the automaton's states, short queues first, and looks for fair cycles.

A step that leaves what has been listed is also bent back to a node with less in its queues. A cycle
through such a step is a guess at a loop that makes queues grow.
"""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import islice
from random import Random

from logicfifo.graphs import Lazy
from logicfifo.methods.question import Question
from logicfifo.methods.temporal.formula import Violations
from logicfifo.methods.temporal.lassos import fair_cycle, violation
from logicfifo.methods.temporal.moves import Exactly, kinds_of_step, open_steps
from logicfifo.methods.temporal.parts import Edge, Product, fair_parts, suspects
from logicfifo.methods.temporal.reduction import Ample
from logicfifo.model.results import Finding
from logicfifo.model.runs import Witness
from logicfifo.runtime import note
from logicfifo.system.steps import Configuration, Step
from logicfifo.system.witnesses import witness

_FIRST_CHECK = 16  # nodes
_PARTS_GUESSED_IN = 24
_GUESSES = 4  # in each
_SHORTER_TRIED = 16  # nodes that one step may be bent back to


def prove(question: Question) -> Finding | None:
    return _Search(question).run()


class _Search:
    def __init__(self, question: Question) -> None:
        self._question = question
        self._system = system = question.system
        self._violations = violations = Violations(system, question.query.formula)
        self._ample = Ample(system, question.query)
        self._nodes: list[tuple[Configuration, int]] = []
        self._numbers: dict[tuple[Configuration, int], int] = {}
        self._entries: list[tuple[int, Step] | None] = []
        self._waiting: list[tuple[int, int]] = []
        self._visited: list[int] = []
        self._edges: list[Edge] = []  # between states of the automaton that can repeat
        self._alone = Lazy[Step, frozenset[Step]](lambda step: frozenset([step]))
        self._rng = Random(0)
        self._product = Product(
            system,
            question.query.fairness,
            kinds_of_step(question),
            violations.accepting,
            lambda node: Exactly(system, self._nodes[node][0]),
            lambda node: self._nodes[node][1],
        )

    def run(self) -> Finding | None:
        system, violations = self._system, self._violations
        for state in violations.fitting(violations.initial, system.initial):
            self._number(system.initial, state, None)
        next_check, longest = _FIRST_CHECK, 0
        while self._waiting:
            length, node = heappop(self._waiting)
            longest = max(longest, length)
            if self._stops_in_violation(node):
                return Finding(witness=witness(system, self._path(node)))
            if len(self._visited) == next_check:
                next_check *= 2
                if found := self._cycle() or self._growing_loop():
                    return Finding(witness=found)
                note(
                    f"no fair violation among {len(self._visited):,} configurations, "
                    f"with queues of up to {longest}"
                )
        if found := self._cycle():
            return Finding(witness=found)
        assert not any(fair_parts(self._product, self._edges, {})), "a fair cycle was not replayed"
        runs = "run" if self._product.fairness == "none" else f"{self._product.fairness}ly fair run"
        return Finding(
            proof="Finitely many configurations can lie on a run that violates the formula, "
            f"and a search of them all finds no such {runs}."
        )

    def _number(self, at: Configuration, state: int, entry: tuple[int, Step] | None) -> int:
        node = self._numbers.setdefault((at, state), len(self._nodes))
        if node == len(self._nodes):
            self._nodes.append((at, state))
            self._entries.append(entry)
            heappush(self._waiting, (max(map(len, at[self._system.control :]), default=0), node))
        return node

    def _stops_in_violation(self, node: int) -> bool:
        """Visits it."""
        violations, (at, state) = self._violations, self._nodes[node]
        self._visited.append(node)
        steps = self._ample.steps(at)
        for step in steps:
            after = step.applied(at)
            for following in violations.fitting(violations.following[state], after):
                target = self._number(after, following, (node, step))
                if state in violations.lasting and following in violations.lasting:
                    self._edges.append((node, self._alone[step], target))
        stops = not steps and not open_steps(self._system, at)
        return stops and violations.accepts_staying([state], at)

    def _path(self, node: int) -> list[Step]:
        steps = []
        while entry := self._entries[node]:
            node, step = entry
            steps.append(step)
        return steps[::-1]

    def _cycle(self) -> Witness | None:
        parts = fair_parts(self._product, self._edges, {})
        for part in sorted(parts, key=lambda part: min(part.nodes)):
            start = min(part.nodes)
            if found := self._lasso(start, fair_cycle(self._product, part, start)):
                return found
        return None

    def _growing_loop(self) -> Witness | None:
        for part in islice(suspects(self._product, self._bent()), _PARTS_GUESSED_IN):
            nodes = sorted(part.nodes)
            for start in [nodes[0], *self._rng.choices(nodes, k=_GUESSES - 1)]:
                if found := self._lasso(start, fair_cycle(self._product, part, start, self._rng)):
                    return found
        return None

    def _lasso(self, start: int, loop: list[Step]) -> Witness | None:
        return violation(self._question, self._path(start), self._nodes[start][0], loop)

    def _bent(self) -> list[Edge]:
        """Each edge that leaves the visited nodes goes to one whose queues its own start with."""
        control, visited = self._system.control, set(self._visited)
        ordered = [queue.channel.ordered for queue in self._system.queues.values()]

        def front(node: int) -> tuple[object, ...]:
            at, state = self._nodes[node]
            words = zip(at[control:], ordered, strict=True)
            return state, *at[:control], *(w[:1] if fifo else frozenset(w) for w, fifo in words)

        alike: dict[tuple[object, ...], list[int]] = {}
        for node in self._visited:
            alike.setdefault(front(node), []).append(node)

        def shorter(node: int) -> int | None:
            words = self._nodes[node][0][control:]
            others = alike.get(front(node), [])
            for other in reversed(others[:_SHORTER_TRIED]):
                theirs = self._nodes[other][0][control:]
                if all(map(_extends, words, theirs, ordered)):
                    return other
            return None

        targets = Lazy[int, int | None](lambda node: node if node in visited else shorter(node))
        return [(s, steps, to) for s, steps, t in self._edges if (to := targets[t]) is not None]


def _extends(word: str, shorter: str, ordered: bool) -> bool:
    if ordered:
        return word.startswith(shorter)
    return all(word.count(letter) >= shorter.count(letter) for letter in set(shorter))
