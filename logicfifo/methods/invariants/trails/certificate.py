"""The check that trails must pass before they are believed. It builds no automaton for a step.

A region's queue is what a path sends that starts at a first node, stays among the nodes, and ends
in the writer's state. If the channel is lossy, any node is a first one, and any message may be
missing. So a step of the writer stays inside if it is an arc whose nodes are there afterwards, and
a receive stays inside if all that can follow its message is there.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, partial

from logicfifo.methods.invariants.certificate import InvalidInvariant
from logicfifo.methods.invariants.regions import Control, View
from logicfifo.methods.invariants.trails.domain import Trail, languages, letter_sent
from logicfifo.system.steps import RECEIVE, Step, members, union

# Steps that are checked as one: a target, the nodes that each trail gains, and what is received.
_Kind = tuple[int, tuple[int, ...], int | None]


def confirm(view: View, trails: Sequence[Trail], regions: Mapping[Control, Sequence[int]]) -> None:
    """Raises unless the start is inside, the goal is outside, and no step leaves."""
    readers = [_Reader(trail) for trail in trails]
    kinds = cache(partial(_kinds, view, trails))
    start = regions.get(view.initial)
    if start is None or not all(map(_Reader.has_start, readers, start)):
        raise InvalidInvariant("it leaves out the initial configuration")
    for control, values in regions.items():
        if view.may_meet(control, partial(languages, trails, values, control)):
            raise InvalidInvariant(f"it meets the goal at {control}")
        for process in members(view.everyone):
            for (target, gained, read), letters in kinds(process, control[process]):
                needed = list(values)
                if read is not None:
                    needed[read] = readers[read].after(values[read], letters)
                    if not needed[read]:
                        continue
                following = regions.get((*control[:process], target, *control[process + 1 :]))
                if following is None or any(
                    (old | more) & ~new
                    for old, more, new in zip(needed, gained, following, strict=True)
                ):
                    raise InvalidInvariant(f"a step of process {process} leaves it at {control}")


def _kinds(
    view: View, trails: Sequence[Trail], process: int, state: int
) -> list[tuple[_Kind, frozenset[str]]]:
    found: dict[_Kind, set[str]] = {}
    for step in view.system.machines[process].rows[state]:
        gained = tuple(_nodes_of(step, trail) for trail in trails)
        taken = [effect for effect in step.effects if effect.kind == RECEIVE]
        read = view.channels.index(taken[0].slot) if taken else None
        found.setdefault((step.target, gained, read), set()).update(e.operand for e in taken)
    return [(kind, frozenset(letters)) for kind, letters in found.items()]


def _nodes_of(step: Step, trail: Trail) -> int:
    """Those of a path that sends what the step does, and goes where it goes."""
    letter = letter_sent(step, trail.channel)
    if step.process != trail.writer:
        if letter:
            raise InvalidInvariant(f"it overlooks the send of {step.transition}")
        return 0
    node = trail.between.get((step.source, step.target), step.target)
    arrives = node == step.target or trail.arcs[node].get("", 0) >> step.target & 1
    if not (arrives and trail.arcs[step.source].get(letter, 0) >> node & 1):
        raise InvalidInvariant(f"it has no arc for {step.transition}")
    return 1 << node | 1 << step.target


class _Reader:
    def __init__(self, trail: Trail) -> None:
        self._trail = trail
        self._onward = [union(row.values()) for row in trail.arcs]
        self._silent = [row.get("", 0) for row in trail.arcs]
        self._sending = cache(self._arcs_that_send)
        self.after = cache(self._after)

    def has_start(self, value: int) -> bool:
        return bool(value & 1 and (self._trail.lossy or value >> self._trail.size & 1))

    def _arcs_that_send(self, letters: frozenset[str]) -> tuple[int, list[int]]:
        rows = [union(row[m] for m in letters if m in row) for row in self._trail.arcs]
        return union(1 << node for node, row in enumerate(rows) if row), rows

    def _after(self, value: int, letters: frozenset[str]) -> int:
        size, lossy = self._trail.size, self._trail.lossy
        nodes = value & (1 << size) - 1
        firsts = nodes if lossy else _reach(self._silent, value >> size, nodes)
        senders, rows = self._sending(letters)
        firsts = union([rows[node] for node in members(firsts & senders)]) & nodes
        return _reach(self._onward, firsts, nodes) | (0 if lossy else firsts << size)


def _reach(rows: Sequence[int], found: int, within: int) -> int:
    done = 0
    while found != done and found != within:
        node = (found ^ done).bit_length() - 1
        done |= 1 << node
        found |= rows[node] & within
    return found
