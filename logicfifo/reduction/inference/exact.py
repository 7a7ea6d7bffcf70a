"""A bound for traffic that is a bounded language, so that no two of its cycles meet."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator

from logicfifo.graphs import components
from logicfifo.languages.automata import Dfa
from logicfifo.languages.bounded import primitive_root
from logicfifo.languages.syntax import choice, expression, sequence, word
from logicfifo.model.expressions import EMPTY_WORD, Node, Repetition, Symbol
from logicfifo.model.machines import Word
from logicfifo.reduction.plans import Bound

_READABLE = 40  # messages in an expression


def bound_for(sent: Dfa[str]) -> Bound:
    return Bound(sent, _Cover(sent).words(), open_ended=True)


def bound_text(bound: Bound) -> str:
    """A prefix-closed expression that holds all the traffic: the exact one, if that is short."""
    try:
        return expression(_Writer(bound.language).after(0)).text
    except _TooLong:
        parts: list[Node] = []
        for each in bound.words:
            parts.append(Repetition(word(each), 0, None))
            parts += (Repetition(Symbol(message), 0, 1) for message in each[:-1])
        return expression(sequence(parts)).text


class _Cycles:
    def __init__(self, language: Dfa[str]) -> None:
        self.language = language
        self.components = components([0], lambda state: language.edges[state].values())
        self._onward: dict[int, tuple[str, int]] = {}
        for component in self.components:
            members = set(component)
            for state in component:
                for message, following in language.edges[state].items():
                    if following in members:
                        self._onward[state] = (message, following)

    def round_from(self, start: int) -> list[tuple[int, str]]:
        """Each state of its cycle, with the message that leads on. Empty off a cycle."""
        steps: list[tuple[int, str]] = []
        state = start
        while state in self._onward and (state != start or not steps):
            message, following = self._onward[state]
            steps.append((state, message))
            state = following
        return steps

    def exits(self, state: int) -> Iterator[tuple[str, int]]:
        edges = self.language.edges[state].items()
        return (edge for edge in edges if edge != self._onward.get(state))


class _Cover(_Cycles):
    """Builds the tuple greedily: each piece of a path takes the earliest word that it may."""

    def words(self) -> tuple[Word, ...]:
        self._words: list[Word] = []
        self._places: dict[Word, list[int]] = {}
        self._entering = Counter(to for row in self.language.edges for to in row.values())
        self._reached = {0: 0}
        for component in reversed(self.components):
            for entry in [state for state in component if state in self._reached]:
                self._leave(entry)
        return tuple(self._words)

    def _leave(self, entry: int) -> None:
        place = self._reached[entry]
        steps = self.round_from(entry)
        cycle = tuple(message for _, message in steps)
        if cycle:
            place = self._place(cycle, place)
        for distance, state in enumerate([state for state, _ in steps] or [entry]):
            for message, following in self.exits(state):
                piece = [*cycle[:distance], message]
                while self._entering[following] == 1 == len(self.language.edges[following]):
                    ((message, following),) = self.language.edges[following].items()
                    piece.append(message)
                later = self._place(tuple(piece), place)
                self._reached[following] = max(later, self._reached.get(following, 0))

    def _place(self, piece: Word, earliest: int) -> int:
        root = primitive_root(piece)
        places = self._places.setdefault(root, [])
        index = bisect_left(places, earliest)
        if index == len(places):
            places.append(len(self._words))
            self._words.append(root)
        return places[index]


class _TooLong(Exception):
    pass


class _Writer(_Cycles):
    _written = 0

    def after(self, state: int) -> Node:
        steps = self.round_from(state)
        self._spend(2 * len(steps))
        rest = self._stopping(steps[-1][0] if steps else state, [])
        for earlier, message in reversed(steps[:-1]):
            rest = self._stopping(earlier, [sequence([Symbol(message), rest])])
        loop = [Repetition(word(message for _, message in steps), 0, None)] if steps else []
        return sequence([*loop, rest])

    def _stopping(self, state: int, ways: list[Node]) -> Node:
        for message, following in self.exits(state):
            self._spend(1)
            ways = [*ways, sequence([Symbol(message), self.after(following)])]
        return Repetition(choice(ways), 0, 1) if ways else EMPTY_WORD

    def _spend(self, messages: int) -> None:
        self._written += messages
        if self._written > _READABLE:
            raise _TooLong
