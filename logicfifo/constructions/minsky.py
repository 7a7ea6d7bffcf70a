"""A two-counter machine as a FIFO machine whose channel stays inside a bounded language."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from logicfifo.formats import from_dict
from logicfifo.formats.common.assembly import unused
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model

_Edge = tuple[str, str, str]  # source, actions, target


@dataclass(frozen=True)
class Increment:
    """At `state`: add 1 to counter 1 or 2, and go to `then`."""

    state: str
    counter: int
    then: str


@dataclass(frozen=True)
class Decrement:
    """At `state`: take 1 from the counter and go to `then`, or go to `if_zero` if it is 0."""

    state: str
    counter: int
    then: str
    if_zero: str


def minsky_machine(program: Iterable[Increment | Decrement], initial: str, halt: str) -> Model:
    """In a state of the program, with counters m and n, the channel c holds $ a^m # b^n &.

    The query `halts` asks for the state `halt`. It is undecidable, so it may stay unknown.
    """
    instructions = list(program)
    states = {initial: None, halt: None}
    for instruction in instructions:
        if instruction.counter not in (1, 2):
            raise InputError(f"{instruction} names no counter", fix="the counters are 1 and 2")
        states.update({v: None for name, v in vars(instruction).items() if name != "counter"})
    fresh = (unused(f"turn{number}", states) for number in itertools.count())
    start = unused("start", states)
    edges = [(start, "c!$ c!# c!&", initial)]
    for instruction in instructions:
        for sign, copies, then in _outcomes(instruction):
            edges += _rotation(instruction, sign, copies, then, fresh)
    process = {
        "initial": start,
        "states": list({**states, **{end: None for s, _, t in edges for end in (s, t)}}),
        "transitions": [{"from": s, "action": actions, "to": t} for s, actions, t in edges],
    }
    halts = {"ask": "reach", "state": {"machine": halt}}
    return from_dict(
        {"name": "minsky", "processes": {"machine": process}, "queries": {"halts": halts}}
    )


def _outcomes(instruction: Increment | Decrement) -> list[tuple[str, bool, str]]:
    """The sign of the action on the counter's letter, whether others may follow, and the target."""
    if isinstance(instruction, Increment):
        return [("!", True, instruction.then)]
    return [("?", True, instruction.then), ("", False, instruction.if_zero)]


def _rotation(
    instruction: Increment | Decrement, sign: str, copies: bool, then: str, fresh: Iterator[str]
) -> Iterator[_Edge]:
    """Each message is received and sent again, but for the change to one counter."""
    state = instruction.state
    for counter, (marker, letter) in enumerate([("$", "a"), ("#", "b")], 1):
        changed = counter == instruction.counter
        change = f" c{sign}{letter}" if changed and sign else ""
        following = next(fresh)
        yield state, f"c?{marker} c!{marker}{change}", following
        if copies or not changed:
            yield following, f"c?{letter} c!{letter}", following
        state = following
    yield state, "c?& c!&", then
