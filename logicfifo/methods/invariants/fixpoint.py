"""All that a view of the system can reach, with abstract queues for its channels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import Any

from logicfifo.methods.invariants.certificate import Region
from logicfifo.methods.invariants.queues import Queues
from logicfifo.methods.invariants.regions import SILENT, Control, Heads, Move, Pattern, View
from logicfifo.system.steps import RECEIVE

Trail = tuple["Trail", Move] | None  # the moves so far, the last one outermost

REPORT_EVERY = 4096


@dataclass(frozen=True)
class Alarm:
    """Moves that reach the goal in the abstraction, and perhaps not in the model."""

    moves: Sequence[Move]
    patterns: Sequence[Pattern]


@dataclass(slots=True)
class _Node:
    control: Control
    contents: tuple[int, ...]
    movers: int
    trail: Trail  # how it last grew
    waiting: bool = False
    onward: dict[Move, list[int]] = field(default_factory=dict)


class Fixpoint:
    """Keeps one node for each control state and choice of fronts, and joins what arrives there."""

    def __init__(self, view: View, queues: Sequence[Queues[Any]]) -> None:
        self.view = view
        self.queues = queues
        self.nodes: list[_Node] = []
        self._index: dict[tuple[Control, tuple[int, ...]], int] = {}
        self._waiting: list[int] = []  # oldest first, so that loops settle before what follows
        self._alarm: Alarm | None = None

    def run(self, progress: Callable[[int], None]) -> list[Region] | Alarm:
        self._arrive(self.view.initial, (Queues.EMPTY,) * len(self.queues), None)
        visits = 0
        while self._waiting and self._alarm is None:
            self._expand(self.nodes[heappop(self._waiting)])
            visits += 1
            if visits % REPORT_EVERY == 0:
                progress(len(self.nodes))
        return self._alarm or [self._region(node) for node in self.nodes]

    def _expand(self, node: _Node) -> None:
        node.waiting = False
        contents, trail = node.contents, node.trail
        for move in self.view.moves(node.control, node.movers):
            if outcomes := self._after(contents, move):
                node.onward[move] = [self._arrive(move.target, o, (trail, move)) for o in outcomes]

    def _after(self, contents: tuple[int, ...], move: Move) -> list[tuple[int, ...]]:
        _, kind, channel, letter, _ = move
        if kind == SILENT:
            return [contents]
        queues, queue = self.queues[channel], contents[channel]
        if kind == RECEIVE:
            results = queues.receive(queue, letter)
        else:
            results = queues.send(queue, queues.domain.label(move))
        return [(*contents[:channel], result, *contents[channel + 1 :]) for result in results]

    def _arrive(self, control: Control, contents: tuple[int, ...], trail: Trail) -> int:
        fronts = tuple([q.front[queue] for q, queue in zip(self.queues, contents, strict=True)])
        index = self._index.setdefault((control, fronts), len(self.nodes))
        if index == len(self.nodes):
            heads = self._heads(contents)
            self.nodes.append(_Node(control, contents, self.view.movers(control, heads), trail))
            self._grown(index)
        elif contents != (node := self.nodes[index]).contents:
            triples = zip(self.queues, node.contents, contents, strict=True)
            joined = tuple([queues.join(old, new) for queues, old, new in triples])
            if joined != node.contents:
                node.contents, node.trail = joined, trail
                self._grown(index)
        return index

    def _heads(self, contents: tuple[int, ...]) -> Heads:
        return tuple([q.head[queue] for q, queue in zip(self.queues, contents, strict=True)])

    def _grown(self, index: int) -> None:
        node = self.nodes[index]
        if not node.waiting:
            node.waiting = True
            heappush(self._waiting, index)
        if self._alarm is None and (patterns := self.view.patterns(node.control)):
            named = dict(zip(self.view.channels, self._region(node).contents, strict=True))
            if met := [pattern for pattern in patterns if pattern.may_hold(named)]:
                self._alarm = Alarm(moves_along(node.trail), met)

    def _region(self, node: _Node) -> Region:
        contents = (q.automaton(queue) for q, queue in zip(self.queues, node.contents, strict=True))
        return Region(
            node.control, tuple(contents), node.movers, node.onward, self._heads(node.contents)
        )


def moves_along(trail: Trail) -> list[Move]:
    moves = []
    while trail:
        trail, move = trail
        moves.append(move)
    return moves[::-1]
