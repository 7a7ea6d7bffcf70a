"""Abstract queues: the first few messages exactly, and a regular set for the rest."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cache
from typing import Generic, NamedTuple, Protocol, TypeVar

from logicfifo.languages.nfa import Nfa, Row
from logicfifo.methods.invariants.regions import Move

Value = TypeVar("Value", bound=Hashable)


class Label(NamedTuple):
    letter: str
    origin: tuple[int, ...] = ()  # what a domain remembers of the send


class Domain(Protocol[Value]):
    """Sets of words of labels. Each result may be too large, and never too small."""

    @property
    def empty_word(self) -> Value: ...

    def label(self, move: Move) -> Label: ...

    def append(self, words: Value, label: Label) -> Value: ...

    def has_empty_word(self, words: Value) -> bool: ...

    def firsts(self, words: Value) -> Iterable[Label]: ...

    def after(self, words: Value, firsts: tuple[Label, ...]) -> Value:
        """What may follow any of these first labels, which all carry one message."""

    def join(self, old: Value, new: Value) -> Value:
        """Holds both. Joining into one value again and again changes it finitely often."""

    def automaton(self, words: Value) -> Nfa:
        """Over messages, and starting in state 0 alone."""


class Queues(Generic[Value]):
    """Numbers the abstract queues that it meets, so that no operation is done twice.

    A queue whose front is shorter than `exact`, or fills the capacity, has nothing behind it.
    """

    EMPTY = 0

    def __init__(self, domain: Domain[Value], exact: int, capacity: int | None = None) -> None:
        self.domain = domain
        self.exact = exact
        self.capacity = capacity
        self.front: list[int] = []  # equal for the queues that may be joined
        self.head: list[str | None] = []
        self._queues: list[tuple[tuple[Label, ...], Value]] = []
        self._numbers: dict[tuple[tuple[Label, ...], Value], int] = {}
        self._fronts: dict[tuple[Label, ...], int] = {}
        self._number((), domain.empty_word)
        self.send = cache(self._send)
        self.receive = cache(self._receive)
        self.join = cache(self._join)
        self.automaton = cache(self._automaton)
        self._append = cache(domain.append)
        self._after = cache(domain.after)
        self._join_rests = cache(domain.join)

    def _number(self, front: tuple[Label, ...], rest: Value) -> int:
        number = self._numbers.setdefault((front, rest), len(self._queues))
        if number == len(self._queues):
            self._queues.append((front, rest))
            self.front.append(self._fronts.setdefault(front, len(self._fronts)))
            self.head.append(front[0].letter if front else "" if self.exact else None)
        return number

    def _send(self, queue: int, label: Label) -> list[int]:
        front, rest = self._queues[queue]
        if len(front) == self.capacity:
            return []
        if len(front) < self.exact:
            return [self._number((*front, label), rest)]
        return [self._number(front, self._append(rest, label))]

    def _receive(self, queue: int, letter: str) -> list[int]:
        front, rest = self._queues[queue]
        if not self.exact:
            fitting = tuple(first for first in self.domain.firsts(rest) if first.letter == letter)
            return [self._number((), self._after(rest, fitting))] if fitting else []
        if self.head[queue] != letter:
            return []
        found = [
            self._number((*front[1:], first), self._after(rest, (first,)))
            for first in self.domain.firsts(rest)
        ]
        if self.domain.has_empty_word(rest):
            found.append(self._number(front[1:], self.domain.empty_word))
        return found

    def _join(self, old: int, new: int) -> int:
        if old == new:
            return old
        front, rest = self._queues[old]
        return self._number(front, self._join_rests(rest, self._queues[new][1]))

    def _automaton(self, queue: int) -> Nfa:
        front, rest = self._queues[queue]
        behind, shift = self.domain.automaton(rest), len(front)
        edges: list[Row] = [{label.letter: (n + 1,)} for n, label in enumerate(front)]
        edges += ({m: [to + shift for to in row[m]] for m in row} for row in behind.edges)
        return Nfa(edges, frozenset(state + shift for state in behind.accepting))
