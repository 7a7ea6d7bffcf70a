"""Finite automata over any hashable letters."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from logicfifo.graphs import Key, closure, shortest_path
from logicfifo.model.errors import InputError

Letter = TypeVar("Letter", bound=Hashable)

MAX_STATES = 100_000
MAX_SUBSET_WORK = 5_000_000


class TooLarge(InputError):
    """An automaton would pass the limit on its size."""


def too_large() -> TooLarge:
    return TooLarge(
        f"the expression's automaton is too large (the limit is {MAX_STATES:,} states)",
        fix="lower its repeat counts, or write * in their place",
    )


class Budget:
    """How many more states a construction may visit."""

    def __init__(self, left: int, whole: Budget | None = None) -> None:
        self.left = left
        self._whole = whole

    def part(self) -> Budget:
        """For one attempt, which should not starve the later ones."""
        return Budget(self.left // 3, self)

    def spend(self, work: int) -> None:
        self.left -= work
        if self._whole:
            self._whole.spend(work)
        if self.left < 0:
            raise too_large()


@dataclass(frozen=True)
class Dfa(Generic[Letter]):
    """Deterministic and partial, and starts in state 0. A missing edge rejects."""

    edges: tuple[Mapping[Letter, int], ...]
    accepting: frozenset[int]

    def __len__(self) -> int:
        return len(self.edges)

    def __hash__(self) -> int:
        return hash((*(frozenset(row.items()) for row in self.edges), self.accepting))

    def renamed(self, names: Mapping[Letter, Key]) -> Dfa[Key]:
        rows = ({names[letter]: to for letter, to in row.items()} for row in self.edges)
        return Dfa(tuple(rows), self.accepting)

    def after(self, word: Iterable[Letter], state: int = 0) -> int | None:
        for letter in word:
            following = self.edges[state].get(letter)
            if following is None:
                return None
            state = following
        return state

    def accepts(self, word: Iterable[Letter]) -> bool:
        return self.after(word) in self.accepting

    def prefixes(self) -> Dfa[Letter]:
        """For a trimmed automaton, as every minimal one is."""
        return Dfa(self.edges, frozenset(range(len(self))) if self.accepting else frozenset())

    def path(self, start: int, is_goal: Callable[[int], bool]) -> tuple[Letter, ...] | None:
        """A shortest word from `start` to a goal."""
        word = shortest_path(start, lambda state: self.edges[state].items(), is_goal)
        return None if word is None else tuple(word)

    def minimal(self) -> Dfa[Letter]:
        """Trimmed and minimal, by Hopcroft's partition refinement."""
        incoming: list[list[tuple[Letter, int]]] = [[] for _ in self.edges]
        for state, row in enumerate(self.edges):
            for letter, following in row.items():
                incoming[following].append((letter, state))
        live = closure(self.accepting, lambda state: (source for _, source in incoming[state]))
        if 0 not in live:
            return Dfa(({},), frozenset())
        blocks = [block for block in (set(self.accepting), live - self.accepting) if block]
        block_of = {state: index for index, block in enumerate(blocks) for state in block}
        waiting = list(range(len(blocks)))
        while waiting:
            sources: dict[Letter, list[int]] = {}
            for state in blocks[waiting.pop()]:
                for letter, source in incoming[state]:
                    sources.setdefault(letter, []).append(source)
            for group in sources.values():
                touched: dict[int, set[int]] = {}
                for source in group:
                    touched.setdefault(block_of[source], set()).add(source)
                for index, part in touched.items():
                    if len(part) == len(blocks[index]):
                        continue
                    smaller = part if 2 * len(part) <= len(blocks[index]) else blocks[index] - part
                    blocks[index] -= smaller
                    block_of.update(dict.fromkeys(smaller, len(blocks)))
                    waiting.append(len(blocks))
                    blocks.append(smaller)
        member = [next(iter(block)) for block in blocks]
        return explore(
            block_of[0],
            lambda b: ((a, block_of[t]) for a, t in self.edges[member[b]].items() if t in live),
            lambda b: member[b] in self.accepting,
        )


def any_word(letters: Iterable[Letter]) -> Dfa[Letter]:
    return Dfa((dict.fromkeys(letters, 0),), frozenset({0}))


def explore(
    start: Key,
    moves: Callable[[Key], Iterable[tuple[Letter, Key]]],
    accepts: Callable[[Key], bool],
    limit: int | None = None,
) -> Dfa[Letter]:
    """Number the states that deterministic `moves` reach, breadth first."""
    number = {start: 0}
    keys = [start]
    edges = []
    for key in keys:
        row = {}
        for letter, following in moves(key):
            if following not in number:
                number[following] = len(keys)
                keys.append(following)
            row[letter] = number[following]
        edges.append(row)
        if limit is not None and len(keys) > limit:
            raise too_large()
    return Dfa(tuple(edges), frozenset(number[key] for key in keys if accepts(key)))


def determinise(
    starts: Iterable[Key],
    moves: Callable[[Key], Iterable[tuple[Letter | None, Key]]],
    accepts: Callable[[Key], bool],
    limit: int = MAX_STATES,
    budget: Budget | None = None,
) -> Dfa[Letter]:
    """The minimal automaton of a nondeterministic one, in which None is a silent letter."""
    rows: dict[Key, tuple[list[Key], list[tuple[Letter, Key]]]] = {}
    spend = (budget or Budget(MAX_SUBSET_WORK)).spend

    def row(state: Key) -> tuple[list[Key], list[tuple[Letter, Key]]]:
        if state not in rows:
            ways = list(moves(state))
            rows[state] = (
                [following for letter, following in ways if letter is None],
                [(letter, following) for letter, following in ways if letter is not None],
            )
        return rows[state]

    def subset(states: Iterable[Key]) -> frozenset[Key]:
        reached = closure(states, lambda state: row(state)[0])
        spend(len(reached))
        return frozenset(state for state in reached if row(state)[1] or accepts(state))

    def subset_moves(states: frozenset[Key]) -> Iterable[tuple[Letter, frozenset[Key]]]:
        by_letter: dict[Letter, list[Key]] = {}
        for state in states:
            for letter, following in row(state)[1]:
                by_letter.setdefault(letter, []).append(following)
        # Sorted, so that state numbers do not depend on string hashing.
        return [(letter, subset(by_letter[letter])) for letter in sorted(by_letter, key=repr)]

    return explore(subset(starts), subset_moves, lambda s: any(map(accepts, s)), limit).minimal()


def intersection(
    left: Dfa[Letter], right: Dfa[Letter], budget: Budget | None = None
) -> Dfa[Letter]:
    def moves(pair: tuple[int, int]) -> Iterable[tuple[Letter, tuple[int, int]]]:
        if budget:
            budget.spend(4)
        row = right.edges[pair[1]]
        return ((a, (to, row[a])) for a, to in left.edges[pair[0]].items() if a in row)

    return explore(
        (0, 0), moves, lambda pair: pair[0] in left.accepting and pair[1] in right.accepting
    ).minimal()
