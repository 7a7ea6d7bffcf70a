"""Words written with powers, such as (a b)^1000000 c, and exact operations on them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate
from typing import Generic

from logicfifo.languages.automata import Dfa, Letter

_SHORT = 64  # compared letter by letter


class Rope(Generic[Letter]):
    """The parts, one after another, `times` times over. Build with `join` and `power`."""

    def __init__(self, parts: tuple[Letter | Rope[Letter], ...] = (), times: int = 1) -> None:
        self.parts = parts
        self.times = times
        self.period: int = sum(map(_size, parts))
        self.size: int = self.period * times

    def __iter__(self) -> Iterator[Letter]:
        for _ in range(self.times):
            for part in self.parts:
                if isinstance(part, Rope):
                    yield from part
                else:
                    yield part

    def __str__(self) -> str:
        """In the syntax of expressions; empty for the empty word."""
        text = " ".join(map(str, self.parts))
        if self.times == 1:
            return text
        return f"{text if self.period == 1 else f'({text})'}{{{self.times}}}"

    @cached_property
    def _offsets(self) -> list[int]:
        return list(accumulate(map(_size, self.parts), initial=0))

    def narrowed(self, start: int, size: int) -> tuple[Rope[Letter], int, int | None]:
        """The innermost rope that holds a span of several letters, and where the span starts in it.

        Last comes a cut between its parts, from the span's start; None if the span wraps round.
        """
        start %= self.period
        if start + size > self.period:
            return self, start, None
        first = bisect_right(self._offsets, start) - 1
        last = bisect_right(self._offsets, start + size - 1) - 1
        if first == last and isinstance(part := self.parts[first], Rope):
            return part.narrowed(start - self._offsets[first], size)
        return self, start, self._offsets[(first + last + 1) // 2] - start

    def slice(self, start: int, stop: int) -> Rope[Letter]:
        if start >= stop:
            return Rope()
        if start == 0 and stop == self.size:
            return self
        if self.times > 1:
            once = join(self.parts)
            (first, into), (last, rest) = divmod(start, self.period), divmod(stop, self.period)
            if first == last:
                return once.slice(into, rest)
            whole = power(once, last - first - bool(into))
            return join([once.slice(into or self.period, self.period), whole, once.slice(0, rest)])
        first, last = bisect_right(self._offsets, start) - 1, bisect_right(self._offsets, stop - 1)
        pieces = list(self.parts[first:last])
        for index in {first, last - 1}:
            if isinstance(part := self.parts[index], Rope):
                offset = self._offsets[index]
                pieces[index - first] = part.slice(
                    max(0, start - offset), min(part.size, stop - offset)
                )
        return join(pieces)


def join(pieces: Iterable[Letter | Rope[Letter]]) -> Rope[Letter]:
    parts: list[Letter | Rope[Letter]] = []
    for piece in pieces:
        parts += piece.parts if isinstance(piece, Rope) and piece.times == 1 else [piece]
    if len(parts) == 1 and isinstance(parts[0], Rope):
        return parts[0]
    return Rope(tuple(parts))


def power(word: Rope[Letter], times: int) -> Rope[Letter]:
    if not word.size or not times:
        return Rope()
    parts = word.parts
    if len(parts) < _SHORT and all(part == parts[0] for part in parts):
        inner = join(parts[:1])
        return Rope(inner.parts, inner.times * len(parts) * word.times * times)
    return Rope(parts, word.times * times)


def same(left: Rope[Letter], right: Rope[Letter]) -> bool:
    return left.size == right.size and _agree(left, 0, right, 0, left.size)


def _agree(left: Rope[Letter], i: int, right: Rope[Letter], j: int, size: int) -> bool:
    """On `size` letters, from i in the one and from j in the other."""
    if size <= _SHORT:
        return list(left.slice(i, i + size)) == list(right.slice(j, j + size))
    left, i, left_cut = left.narrowed(i, size)
    right, j, right_cut = right.narrowed(j, size)
    cut = left_cut or right_cut
    if cut is None:
        # Fine and Wilf: periodic words that agree for both periods together agree throughout.
        size = min(size, left.period + right.period)
        cut = min(size, left.period - i if left.period > right.period else right.period - j)
    return _agree(left, i, right, j, cut) and _agree(left, i + cut, right, j + cut, size - cut)


def accepts(automaton: Dfa[Letter], word: Rope[Letter]) -> bool:
    memo: dict[tuple[Rope[Letter], int], int | None] = {}

    def once(rope: Rope[Letter], start: int) -> int | None:
        state: int | None = start
        for part in rope.parts:
            if state is None:
                break
            if not isinstance(part, Rope):
                state = automaton.edges[state].get(part)
                continue
            if (part, state) not in memo:
                memo[part, state] = after(part, state)
            state = memo[part, state]
        return state

    def after(rope: Rope[Letter], start: int) -> int | None:
        rounds: dict[int, int] = {}
        state: int | None = start
        while state is not None and len(rounds) < rope.times:
            if state in rounds:
                cycle = list(rounds)[rounds[state] :]
                return cycle[(rope.times - len(rounds)) % len(cycle)]
            rounds[state] = len(rounds)
            state = once(rope, state)
        return state

    return after(word, 0) in automaton.accepting


def letters(word: Rope[Letter]) -> tuple[Letter, ...]:
    """Those that occur, in order of appearance."""
    inner = (letters(part) if isinstance(part, Rope) else (part,) for part in word.parts)
    return tuple(dict.fromkeys(letter for each in inner for letter in each))


def projected(word: Rope[tuple[str, str]], channel: str) -> Rope[str]:
    """The messages of one channel, in a word over (channel, message)."""
    pieces: list[str | Rope[str]] = []
    for part in word.parts:
        if isinstance(part, Rope):
            pieces.append(projected(part, channel))
        elif part[0] == channel:
            pieces.append(part[1])
    return power(join(pieces), word.times)


def _size(part: object) -> int:
    return part.size if isinstance(part, Rope) else 1
