"""A queue as the trail that its one writer has left: the states passed since the head was sent.

The contents are then what some path among those states sends, on its way to the writer's present
state. So a set of queues is a bit mask, a join is an `or`, and sending again costs nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial

from logicfifo.graphs import Lazy
from logicfifo.languages.nfa import Nfa, Row
from logicfifo.methods.invariants.regions import Control
from logicfifo.system.numbered import System
from logicfifo.system.steps import SEND, Step, back, mask_of, members, union


def has_trail(system: System, channel: int) -> bool:
    """Whether it keeps its order, and has at most one writer, whose states are listed."""
    writers = list(members(system.writers(back(channel))))
    is_listed = all(system.machines[writer].size is not None for writer in writers)
    return system.queues[channel].channel.ordered and len(writers) <= 1 and is_listed


def letter_sent(step: Step, channel: int) -> str:
    """Empty if there is none."""
    return "".join(m for kind, slot, m in step.effects if kind == SEND and slot == channel)


class Trail:
    """The writer's graph. A value has a bit for each node passed, then for each possible first one.

    On a lossy channel any node may be the first, and those bits are not kept. With `by_edges`, each
    change of state has a node of its own, so that a trail does not close a cycle by accident.
    """

    def __init__(self, system: System, channel: int, by_edges: bool) -> None:
        self.channel = channel
        self.lossy = system.queues[channel].channel.lossy
        self.writer = next(members(system.writers(back(channel))), None)
        machine = None if self.writer is None else system.machines[self.writer]
        # For each node and letter, where it leads. The states keep their numbers.
        self.arcs: list[dict[str, int]] = [{} for _ in range((machine and machine.size) or 1)]
        self.between: dict[tuple[int, int], int] = {}
        for step in machine.steps() if machine else ():
            ends, node = (step.source, step.target), step.target
            if by_edges and step.source != step.target:
                node = self.between.setdefault(ends, len(self.arcs))
                if node == len(self.arcs):
                    self.arcs.append({"": 1 << step.target})
            row, letter = self.arcs[step.source], letter_sent(step, channel)
            row[letter] = row.get(letter, 0) | 1 << node
        self.size = len(self.arcs)
        self.width = self.size * (1 if self.lossy else 2)
        self.initial = 1 if self.lossy else 1 | 1 << self.size
        self._onward = _Image([union(row.values()) for row in self.arcs])
        self._silent = _Image([row.get("", 0) for row in self.arcs])
        self._letters = sorted({letter for row in self.arcs for letter in row} - {""})
        self._sending = cache(self._sending_one_of)
        self.after = cache(self._receiver)
        self._languages = cache(self._language)

    def passed(self, step: Step) -> int:
        """The nodes that a step adds to the trail."""
        if step.process != self.writer:
            return 0
        return 1 << step.target | 1 << self.between.get((step.source, step.target), step.target)

    def language(self, value: int, control: Control) -> Nfa:
        """The contents that a value stands for, as a deterministic automaton."""
        return self._languages(value, 0 if self.writer is None else control[self.writer])

    def _receiver(self, letters: frozenset[str]) -> Mapping[int, int]:
        """For each value, what is left once one of the letters is taken; 0 if none can be."""
        return Lazy(partial(self._after, self._sending(letters)))

    def _after(self, sending: _Image, value: int) -> int:
        nodes, firsts = self._parts(value)
        firsts = sending.of(firsts) & nodes
        left = self._onward.closure(firsts, nodes)
        return left if self.lossy else left | firsts << self.size

    def _parts(self, value: int) -> tuple[int, int]:
        if self.lossy:
            return value, value
        nodes = value & (1 << self.size) - 1
        return nodes, self._silent.closure(value >> self.size, nodes)

    def _sending_one_of(self, letters: Iterable[str]) -> _Image:
        return _Image([union([row[m] for m in row.keys() & letters]) for row in self.arcs])

    def _language(self, value: int, state: int) -> Nfa:
        nodes, firsts = self._parts(value)
        skipping = self._onward if self.lossy else self._silent
        found, numbers = [firsts], {firsts: 0}
        edges: list[Row] = []
        for heads in found:
            row = {}
            for letter in self._letters:
                if following := self._sending(frozenset(letter)).of(heads) & nodes:
                    following = skipping.closure(following, nodes)
                    row[letter] = (numbers.setdefault(following, len(found)),)
                    found += [following] * (len(numbers) - len(found))
            edges.append(row)
        return Nfa(edges, frozenset(n for n, heads in enumerate(found) if heads >> state & 1))


def languages(trails: Sequence[Trail], values: Sequence[int], control: Control) -> tuple[Nfa, ...]:
    return tuple(t.language(value, control) for t, value in zip(trails, values, strict=True))


class _Image:
    """Where sets of nodes lead. Those that recur are remembered, a piece at a time."""

    _PIECE = 32

    def __init__(self, rows: Sequence[int]) -> None:
        self._sources = mask_of(node for node, row in enumerate(rows) if row)
        self._pieces = Lazy[int, int](lambda piece: union([rows[n] for n in members(piece)]))

    def of(self, nodes: int) -> int:
        nodes &= self._sources
        found, pieces, width = 0, self._pieces, self._PIECE
        while nodes:
            shift = (nodes.bit_length() - 1) & -width
            piece = nodes >> shift << shift
            found |= pieces[piece]
            nodes ^= piece
        return found

    def closure(self, nodes: int, within: int) -> int:
        fresh = nodes
        while fresh and nodes != within:
            fresh = self.of(fresh) & within & ~nodes
            nodes |= fresh
        return nodes
