"""A queue as a linked list: which send can stand right behind which.

Each message is labelled with the state that its sender went to, so the links carry the
sender's own structure: parities, phases, sequence numbers.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import or_

from logicfifo.languages.nfa import Nfa
from logicfifo.methods.invariants.queues import Label
from logicfifo.methods.invariants.regions import Move
from logicfifo.system.steps import members

# For each label by number, a bit mask of those that can follow it. Number 0 is the two ends of
# the queue: the words are the paths from it back to it.
Graph = tuple[int, ...]

_END = 1


class Links:
    empty_word: Graph = (_END,)

    def __init__(self) -> None:
        self._labels = [Label("")]
        self._numbers: dict[Label, int] = {}

    def label(self, move: Move) -> Label:
        return Label(move.letter, (move.step.process, move.step.target))

    def append(self, words: Graph, label: Label) -> Graph:
        number = self._numbers.setdefault(label, len(self._labels))
        if number == len(self._labels):
            self._labels.append(label)
        rows = [row ^ _END | 1 << number if row & _END else row for row in words]
        rows += [0] * (number + 1 - len(rows))
        rows[number] |= _END
        return tuple(rows)

    def has_empty_word(self, words: Graph) -> bool:
        return bool(words[0] & _END)

    def firsts(self, words: Graph) -> Iterator[Label]:
        return (self._labels[number] for number in _labels_in(words[0]))

    def after(self, words: Graph, firsts: tuple[Label, ...]) -> Graph:
        """Drops the links that can no longer be reached."""
        start = reduce(or_, (words[self._numbers[first]] for first in firsts))
        rows = [start] + [0] * (len(words) - 1)
        live, seen = start | _END, _END
        while live != seen:
            fresh, seen = live ^ seen, live
            for number in _labels_in(fresh):
                rows[number] = words[number]
                live |= words[number]
        return tuple(rows[: live.bit_length()])

    def join(self, old: Graph, new: Graph) -> Graph:
        common = min(len(old), len(new))
        return (*map(or_, old, new), *old[common:], *new[common:])

    def automaton(self, words: Graph) -> Nfa:
        """Labels that have the same followers share a state."""
        state = {followers: index for index, followers in enumerate(dict.fromkeys(words))}
        edges: list[dict[str, set[int]]] = [{} for _ in state]
        for row, followers in zip(edges, state, strict=True):
            for number in _labels_in(followers):
                row.setdefault(self._labels[number].letter, set()).add(state[words[number]])
        return Nfa(edges, frozenset(state[followers] for followers in state if followers & _END))


def _labels_in(mask: int) -> Iterator[int]:
    return members(mask & ~_END)
