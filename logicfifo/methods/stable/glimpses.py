"""What is known of a queue of any length, and what that says about a goal."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from logicfifo.graphs import closure
from logicfifo.methods.invariants.links import Graph, Links
from logicfifo.methods.invariants.queues import Label, Queues
from logicfifo.model.machines import Channel
from logicfifo.system.computed import Computed
from logicfifo.system.goals import AllOf, AnyOf, Goal, Holding, Switch
from logicfifo.system.numbered import System
from logicfifo.system.steps import Configuration, Open, members

_LONGEST_LENGTH = 200  # that a test on a channel's length becomes an automaton for


class Fronts(Queues[Graph]):
    """The first few messages exactly, and links for the rest."""

    def glimpse(self, queue: int) -> str:
        word = "".join(label.letter for label in self._queues[queue][0])
        return word if len(word) < self.exact or len(word) == self.capacity else Open(word)


class Bags:
    """The same for a channel without order: each message is counted up to `exact`, or is many."""

    EMPTY = 0

    def __init__(self, exact: int, capacity: int | None) -> None:
        self._many = exact + 1
        self._capacity = capacity
        self.front: list[int] = []
        self._words: list[str] = []
        self._numbers: dict[str, int] = {}
        self._number("")

    def glimpse(self, queue: int) -> str:
        word = self._words[queue]
        has_many = any(word.count(letter) == self._many for letter in word)
        return Open(word) if has_many and len(word) != self._capacity else word

    def send(self, queue: int, label: Label) -> list[int]:
        word = self._words[queue]
        if len(word) == self._capacity:
            return []
        if word.count(label.letter) == self._many:
            return [queue]
        return [self._number("".join(sorted(word + label.letter)))]

    def receive(self, queue: int, letter: str) -> list[int]:
        word = self._words[queue]
        if letter not in word:
            return []
        fewer = self._number(word.replace(letter, "", 1))
        return [fewer, queue] if word.count(letter) == self._many else [fewer]

    def join(self, old: int, new: int) -> int:
        return old

    def _number(self, word: str) -> int:
        if (number := self._numbers.setdefault(word, len(self._words))) == len(self._words):
            self._words.append(word)
            self.front.append(number)
        return number


def queues_for(channel: Channel, exact: int) -> Fronts | Bags:
    if channel.ordered:
        return Fronts(Links(), exact, channel.capacity)
    return Bags(exact, channel.capacity)


def holding(queues: Fronts | Bags, word: str) -> int:
    queue = queues.EMPTY
    for place, letter in enumerate(word):
        (queue,) = queues.send(queue, Label(letter, (place,)))
    return queue


def truth(system: System, goal: Goal, at: Configuration) -> bool | None:
    """None if it may depend on what the `Open` contents go on with."""
    if isinstance(goal, Switch):
        return truth(system, goal.branches[at[goal.slot]], at)
    if isinstance(goal, AllOf | AnyOf):
        return _joined((truth(system, part, at) for part in goal.parts), isinstance(goal, AnyOf))
    if not any(isinstance(at[slot], Open) for slot in members(goal.slots)):
        return goal.holds(at)
    if isinstance(goal, Holding):
        word, queue = at[goal.channel], system.queues[goal.channel]
        # Without order, the tests only count, and a bag has no more of a message that it lacks.
        more = queue.sent if queue.channel.ordered or not word else frozenset(word)
        return _whatever_follows(goal, goal.words.after(word), more)
    simpler = goal.given(at)
    if isinstance(simpler, Computed):
        lengths = _as_language(simpler)
        return truth(system, lengths, at) if lengths else None
    return None if simpler is goal else truth(system, simpler, at)


def _joined(values: Iterable[bool | None], decisive: bool) -> bool | None:
    result: bool | None = not decisive
    for value in values:
        if value is decisive:
            return decisive
        result = None if value is None else result
    return result


@lru_cache(maxsize=1 << 10)
def _as_language(goal: Computed) -> Holding | None:
    return goal.as_language(_LONGEST_LENGTH)


@lru_cache(maxsize=1 << 12)
def _whatever_follows(goal: Holding, state: int | None, letters: frozenset[str]) -> bool | None:
    edges = goal.words.edges
    ends = closure([state], lambda s: () if s is None else map(edges[s].get, letters))
    values = {end in goal.words.accepting for end in ends}
    return values.pop() if len(values) == 1 else None
