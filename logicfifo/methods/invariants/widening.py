"""A queue as a minimal automaton, with the widening of Le Gall, Jeannet and Jéron (2006).

A join merges the states that agree on all words up to a depth, which turns repetition into loops.
"""

from __future__ import annotations

from collections.abc import Iterable

from logicfifo.languages.automata import Dfa, determinise
from logicfifo.languages.nfa import Nfa, union_of
from logicfifo.methods.invariants.queues import Label
from logicfifo.methods.invariants.regions import Move


class Widening:
    empty_word: Dfa[str] = Dfa(({},), frozenset({0}))

    def __init__(self, depth: int) -> None:
        self.depth = depth

    def label(self, move: Move) -> Label:
        return Label(move.letter)

    def append(self, words: Dfa[str], label: Label) -> Dfa[str]:
        return Nfa.of(words).appended(label.letter).minimal()

    def has_empty_word(self, words: Dfa[str]) -> bool:
        return 0 in words.accepting

    def firsts(self, words: Dfa[str]) -> Iterable[Label]:
        return map(Label, words.edges[0])

    def after(self, words: Dfa[str], firsts: tuple[Label, ...]) -> Dfa[str]:
        return Nfa.of(words).after(firsts[0].letter).minimal()

    def join(self, old: Dfa[str], new: Dfa[str]) -> Dfa[str]:
        both = union_of([Nfa.of(old), Nfa.of(new)]).minimal()
        return old if both == old else self._widen(both)

    def automaton(self, words: Dfa[str]) -> Nfa:
        return Nfa.of(words)

    def _widen(self, words: Dfa[str]) -> Dfa[str]:
        block = [2 * (state == 0) + (state in words.accepting) for state in range(len(words))]
        for _ in range(self.depth):
            numbers: dict[object, int] = {}
            block = [
                numbers.setdefault((own, *((a, block[to]) for a, to in row.items())), len(numbers))
                for own, row in zip(block, words.edges, strict=True)
            ]
            if len(numbers) == len(words):
                return words
        merged: dict[int, set[tuple[str, int]]] = {}
        for own, row in zip(block, words.edges, strict=True):
            merged.setdefault(own, set()).update((a, block[to]) for a, to in row.items())
        accepting = {block[state] for state in words.accepting}
        return determinise([block[0]], merged.__getitem__, accepting.__contains__)
