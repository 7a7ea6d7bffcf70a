"""Derivations in one machine of the product.

The rules decide what stays. This module only picks a shortest derivation out of their atoms.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from logicfifo.graphs import closure, shortest_path
from logicfifo.reduction.notation import Notation, brief, parts_of
from logicfifo.reduction.terms import Value


class Inference(NamedTuple):
    atom: str
    because: str


@dataclass(frozen=True)
class Explanation:
    machine: str
    subject: str
    status: Literal["kept", "removed", "never built"]
    reason: str
    derivation: list[Inference] = field(default_factory=list)
    marks: tuple[str, ...] = ()  # of a state: initial, accepting

    def to_json(self) -> dict[str, object]:
        return vars(self) | {"derivation": [step._asdict() for step in self.derivation]}


class Edge(NamedTuple):
    source: Value
    process: Value
    action: Value
    target: Value


class Machine:
    def __init__(
        self, name: Value, initial: Value, notation: Notation, finished: set[tuple[Value, Value]]
    ) -> None:
        self.finished = finished  # the accepting states of all automata
        self.name = name
        self.initial = initial
        self.notation = notation
        self.ends: list[Value] = []
        self.outgoing: dict[Value, list[Edge]] = {initial: []}
        self.accepting: set[Value] = set()
        self.kept: set[Value] = set()

    def add(self, edge: Edge) -> None:
        self.outgoing.setdefault(edge.source, []).append(edge)
        self.outgoing.setdefault(edge.target, [])

    def of_state(self, state: Value) -> Explanation:
        marks = ("initial",) * (state == self.initial) + ("accepting",) * (state in self.accepting)
        return replace(
            self._explained(f"({brief(state)})", self._access(state), state), marks=marks
        )

    def of_edge(self, edge: Edge) -> Explanation:
        subject = f"({brief(edge.source)}) -> ({brief(edge.target)}): {self._action(edge)}"
        access = [*self._access(edge.source), self._arrival(edge)]
        return self._explained(subject, access, edge.target)

    def _explained(self, subject: str, access: list[Inference], state: Value) -> Explanation:
        if state not in self.kept:
            reason = self._dead_end(state)
            return Explanation(brief(self.name), subject, "removed", reason, access)
        onward = self._path(state, self.accepting.__contains__)
        last = onward[-1].target if onward else state
        steps = [Inference(f"trimmed_state({brief(last)})", "all its automata accept")]
        steps += (
            Inference(
                f"trimmed_state({brief(e.source)})", f"{self._action(e)} leads to the one above"
            )
            for e in reversed(onward)
        )
        reason = "it is accessible, and every bound can still be completed from there"
        return Explanation(brief(self.name), subject, "kept", reason, access + steps)

    def _dead_end(self, state: Value) -> str:
        ahead = closure([state], lambda s: (edge.target for edge in self.outgoing[s]))
        unfinished = [
            {
                end
                for end, at in zip(self.ends, parts_of(s, len(self.ends))[1], strict=True)
                if (end, at) not in self.finished
            }
            for s in ahead
        ]
        always = set.intersection(*unfinished)
        names = ", ".join(
            brief(end) for end in self.ends if end in (always or set().union(*unfinished))
        )
        fault = (
            f"the automaton {names} never accepts" if always else f"{names} never accept together"
        )
        return f"{fault} there or on any path onward, so no word of the bound is completed"

    def _access(self, state: Value) -> list[Inference]:
        start = Inference(f"product_state({brief(self.initial)})", "it is initial")
        return [start, *map(self._arrival, self._path(self.initial, lambda s: s == state))]

    def _arrival(self, edge: Edge) -> Inference:
        because = f"{self._action(edge)} leads there from the one above"
        return Inference(f"product_state({brief(edge.target)})", because)

    def _action(self, edge: Edge) -> str:
        return self.notation.text(edge.action)

    def _path(self, start: Value, is_goal: Callable[[Value], bool]) -> list[Edge]:
        return (
            shortest_path(start, lambda s: ((e, e.target) for e in self.outgoing[s]), is_goal) or []
        )
