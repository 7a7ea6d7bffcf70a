"""Nondeterministic automata over single characters, for sets of channel contents."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from heapq import heappop, heappush
from itertools import product

from logicfifo.graphs import Key, shortest_path
from logicfifo.languages.automata import Dfa, determinise

Row = Mapping[str, Collection[int]]

_Point = tuple[int, tuple[frozenset[int], ...]]  # in a relation, and in each channel's language


@dataclass(frozen=True, eq=False)
class Nfa:
    """Compared by identity, so that it is a cheap key."""

    edges: Sequence[Row]
    accepting: frozenset[int]
    starts: frozenset[int] = frozenset({0})

    @classmethod
    def of(cls, dfa: Dfa[str]) -> Nfa:
        return cls([{m: (to,) for m, to in row.items()} for row in dfa.edges], dfa.accepting)

    @classmethod
    def subwords(cls, word: str) -> Nfa:
        """What is left of the word after any losses."""
        rows: list[Row] = [{}]
        for position in reversed(range(len(word))):
            rows.append({**rows[-1], word[position]: (position + 1,)})
        return cls(rows[::-1], frozenset(range(len(rows))))

    @classmethod
    def only(cls, word: str) -> Nfa:
        rows = [{letter: (position + 1,)} for position, letter in enumerate(word)]
        return cls([*rows, {}], frozenset({len(word)}))

    def some_word(self) -> str | None:
        """A shortest one."""

        def onward(states: frozenset[int]) -> Iterator[tuple[str, frozenset[int]]]:
            for state in states:
                for letter, targets in self.edges[state].items():
                    yield from ((letter, frozenset({target})) for target in targets)

        word = shortest_path(self.starts, onward, lambda states: bool(states & self.accepting))
        return None if word is None else "".join(word)

    def step(self, states: Iterable[int], letter: str) -> frozenset[int]:
        return frozenset().union(*[self.edges[state].get(letter, ()) for state in states])

    def accepts(self, word: Iterable[str]) -> bool:
        states = self.starts
        for letter in word:
            states = self.step(states, letter)
        return not states.isdisjoint(self.accepting)

    def after(self, first: str) -> Nfa:
        return Nfa(self.edges, self.accepting, self.step(self.starts, first))

    def appended(self, letter: str) -> Nfa:
        end = len(self.edges)
        edges = [
            {**row, letter: (*row.get(letter, ()), end)} if state in self.accepting else row
            for state, row in enumerate(self.edges)
        ]
        return Nfa([*edges, {}], frozenset({end}), self.starts)

    def up_to(self, length: int) -> Nfa:
        """Without the longer words."""
        letters = {letter for row in self.edges for letter in row}
        rows: list[Row] = [dict.fromkeys(letters, (n + 1,)) for n in range(length)]
        return self.intersection(Nfa([*rows, {}], frozenset(range(length + 1))))

    def minimal(self) -> Dfa[str]:
        def moves(state: int) -> Iterator[tuple[str, int]]:
            return ((a, to) for a, targets in self.edges[state].items() for to in targets)

        return determinise(self.starts, moves, self.accepting.__contains__)

    def intersection(self, other: Nfa) -> Nfa:
        """All of its states are reachable, so it has a word if it has an accepting state."""
        pairs = list(product(self.starts, other.starts))
        number = {pair: index for index, pair in enumerate(pairs)}
        starts = frozenset(number.values())
        edges: list[dict[str, list[int]]] = []
        for ours, theirs in pairs:
            edges.append({})
            for letter, targets in self.edges[ours].items():
                for pair in product(targets, other.edges[theirs].get(letter, ())):
                    if number.setdefault(pair, len(pairs)) == len(pairs):
                        pairs.append(pair)
                    edges[-1].setdefault(letter, []).append(number[pair])
        ends = (n for (a, b), n in number.items() if a in self.accepting and b in other.accepting)
        return Nfa(edges, frozenset(ends), starts)

    def is_within(self, parts: Sequence[Nfa]) -> bool:
        """Whether each word is in one of the parts, by the subset construction."""
        cover = union_of(parts)
        step = cache(cover.step)
        tried: dict[int, list[frozenset[int]]] = {}
        # Small sets first: a word that escapes a set of states escapes its subsets too.
        waiting = [(0, state, cover.starts) for state in sorted(self.starts)]
        queued: set[tuple[int, frozenset[int]]] = set()
        while waiting:
            _, state, covering = heappop(waiting)
            if any(map(covering.issuperset, tried.setdefault(state, []))):
                continue
            tried[state].append(covering)
            if state in self.accepting and covering.isdisjoint(cover.accepting):
                return False
            for letter, targets in self.edges[state].items():
                following = step(covering, letter)
                for target in targets:
                    if (target, following) not in queued:
                        queued.add((target, following))
                        heappush(waiting, (len(following), target, following))
        return True


def union_of(parts: Sequence[Nfa]) -> Nfa:
    if len(parts) == 1:
        return parts[0]
    edges: list[Row] = []
    accepting: set[int] = set()
    starts: set[int] = set()
    for part in parts:
        base = len(edges)
        edges += ({m: [base + to for to in row[m]] for m in row} for row in part.edges)
        accepting.update(base + state for state in part.accepting)
        starts.update(base + state for state in part.starts)
    return Nfa(edges, frozenset(accepting), frozenset(starts))


def related_words(
    reader: Dfa[tuple[Key, str]], contents: Mapping[Key, Nfa]
) -> dict[Key, str] | None:
    """A word from each channel's language, such that the reader accepts some interleaving."""
    channels, automata = list(contents), list(contents.values())

    def onward(point: _Point) -> Iterator[tuple[tuple[Key, str], _Point]]:
        state, read = point
        for (channel, letter), following in reader.edges[state].items():
            index = channels.index(channel)
            if states := automata[index].step(read[index], letter):
                yield (channel, letter), (following, (*read[:index], states, *read[index + 1 :]))

    def is_end(point: _Point) -> bool:
        ended = (states & nfa.accepting for states, nfa in zip(point[1], automata, strict=True))
        return point[0] in reader.accepting and all(ended)

    path = shortest_path((0, tuple(nfa.starts for nfa in automata)), onward, is_end)
    if path is None:
        return None
    return {name: "".join(a for channel, a in path if channel == name) for name in channels}
