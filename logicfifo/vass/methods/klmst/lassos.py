"""Unboundedness and termination as reachability, with the paper's duplicated counters.

The stem acts on both sets of counters and the loop on the first alone, so that the second
remembers where the loop began. The target compares the two. For repeated reachability, one more
counter for each set of rules counts the loop's visits to it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from logicfifo.vass.formulas import all_of, at_least, in_state
from logicfifo.vass.methods.klmst.graphs import Edge, control_edges, strong_components
from logicfifo.vass.questions import Reach, Through, meets
from logicfifo.vass.runs import Repeat, Run, relabelled
from logicfifo.vass.system import Amounts, Component, Move, Rule, Vass


class Doubled:
    """For a system with one component, which every rule moves."""

    def __init__(self, vass: Vass, growing: bool, through: Through = ()) -> None:
        self._vass = vass
        self._visits = dict(enumerate(through, 2 * vass.dimension))  # by counter
        control = vass.components[0]
        self._states = list(range(control.size))  # the system's state, for each new one
        self._origin = list(range(len(vass.rules)))
        self._rules = [Rule(r.moves, self._both(r.take), self._both(r.give)) for r in vass.rules]
        closed = [self._add_loops(*part) for part in _anchored_loops(vass, through)]

        gains = [{counter: 1, counter + vass.dimension: -1} for counter in range(vass.dimension)]
        target = [in_state(0, closed), *(at_least(gain, 0) for gain in gains)]
        target += [at_least({counter: 1}, 1) for counter in self._visits]
        if growing:
            target.append(at_least({c: sign for gain in gains for c, sign in gain.items()}, 1))
        # A loop meets no new zero test, and leaves alone the counters that were tested before it.
        empty = tuple(control.empty[state] for state in self._states) if control.empty else ()
        part = Component(len(self._states), control.initial, empty)
        start = vass.initial * 2 + (0,) * len(through)
        self.question = Reach(Vass((part,), start, tuple(self._rules)), all_of(target))

    def lasso(self, run: Run) -> tuple[Run, Run]:
        """The stem and the loop that a run into the target stands for."""
        border = next(
            index
            for index, step in enumerate(run)
            if not isinstance(step, Repeat) and step >= len(self._vass.rules)
        )
        return relabelled(run[:border], self._origin), relabelled(run[border:], self._origin)

    def _both(self, amounts: Amounts) -> Amounts:
        return amounts + tuple((c + self._vass.dimension, amount) for c, amount in amounts)

    def _add_loops(self, anchor: int, nodes: list[int], edges: list[Edge]) -> int:
        """Copy the edges, to be entered by a step from the anchor. Gives the anchor's copy."""
        copy = {node: len(self._states) + index for index, node in enumerate(nodes)}
        self._states += nodes
        for edge in edges:
            _, take, give = self._vass.rules[edge.rule]
            give += tuple((c, 1) for c, rules in self._visits.items() if edge.rule in rules)
            for source in [copy[edge.source], *([anchor] if edge.source == anchor else [])]:
                move = Move(0, source, copy[edge.target])
                self._rules.append(Rule((move,), take, give))
                self._origin.append(edge.rule)
        return copy[anchor]


def _anchored_loops(vass: Vass, through: Through) -> Iterator[tuple[int, list[int], list[Edge]]]:
    """Subgraphs, each with an anchor, such that every loop lies in one and visits its anchor.

    That is enough, since a loop lowers no counter, and so may as well begin at any of its states.
    """
    effects = [rule.effect().items() for rule in vass.rules]
    todo = [control_edges(vass)]
    while todo:
        edges = todo.pop()
        components = strong_components((), edges)
        number = {node: index for index, nodes in enumerate(components) for node in nodes}
        inner: dict[int, list[Edge]] = {}
        for edge in edges:
            if number[edge.source] == number[edge.target]:
                inner.setdefault(number[edge.source], []).append(edge)
        for index, inside in inner.items():
            if not meets(through, {edge.rule for edge in inside}):
                continue
            raised = {c for edge in inside for c, change in effects[edge.rule] if change > 0}
            usable = [edge for edge in inside if all(c in raised for c, _ in effects[edge.rule])]
            if len(usable) < len(inside):
                todo.append(usable)
                continue
            degrees = Counter(node for edge in inside for node in (edge.source, edge.target))
            anchor = degrees.most_common(1)[0][0]
            yield anchor, components[index], inside
            todo.append([edge for edge in inside if anchor not in (edge.source, edge.target)])
