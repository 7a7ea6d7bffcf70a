"""A process's states and transitions as its file has them, in either version."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from logicfifo.data.unfolding import Unfolded
from logicfifo.model.lazy import LazyProcess, State
from logicfifo.model.machines import Process, Transition


class Written(NamedTuple):
    source: str
    text: str
    target: str
    line: int | None

    def __str__(self) -> str:
        return f"{self.source} -> {self.target}: {self.text}"


class Part(NamedTuple):
    """One step of a written transition."""

    transition: Transition
    number: int  # of the written one, from 1
    finishes: bool


class Source:
    """Only `parts` unfolds anything, and for that a process with data must be `Unfolded`."""

    def __init__(self, process: Process) -> None:
        self.process = process
        self._parts: dict[str, list[Part]] = {}
        if isinstance(process, LazyProcess):
            rules = process.instance.behaviour.rules
            self.transitions = [Written(r.source, r.text, r.target, r.line) for r in rules]
            return
        self.transitions = []
        for number, chain in enumerate(_chains(process), 1):
            text = " ".join(str(step.action) for step in chain)
            line = (process.lines or {}).get(chain[0])
            self.transitions.append(Written(chain[0].source, text, chain[-1].target, line))
            for step in chain:
                self._parts.setdefault(step.source, []).append(
                    Part(step, number, step is chain[-1])
                )

    def parts(self, state: str) -> Sequence[Part]:
        if not isinstance(process := self.process, Unfolded):
            return self._parts.get(state, ())
        return [
            Part(step, rule + 1, process.state(step.target).place.state is not None)
            for step, rules in process.origins(state).items()
            for rule in rules
        ]


def family_of(process: Process) -> str:
    """Its own name, if it is in none."""
    return process.instance.behaviour.name if isinstance(process, LazyProcess) else process.name


def named_states(process: Process) -> Sequence[str]:
    if isinstance(process, LazyProcess):
        return process.instance.behaviour.states
    return [state for state in process.states if state not in process.unnamed]


def name_of(process: Process, state: str) -> str | None:
    """None inside a transition, and after a failure."""
    if isinstance(state, State):
        return state.place.state
    return None if state in process.unnamed else state


def _chains(process: Process) -> Iterator[list[Transition]]:
    entering = Counter(step.target for step in process.transitions)
    inside = {s for s in process.unnamed if entering[s] == len(process.outgoing[s]) == 1}
    inside.discard(process.initial)
    for first in (step for step in process.transitions if step.source not in inside):
        chain = [first]
        while chain[-1].target in inside:
            chain += process.outgoing[chain[-1].target]
        yield chain
