"""Backward search as if every channel lost messages (Abdulla and Jonsson).

More messages are then never a hindrance, so the configurations that lead to the goal are those
above finitely many least ones in the subword order, and by Higman's lemma the search ends. All the
other configurations form a regular invariant.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, reduce
from heapq import heappop, heappush
from itertools import count, product

from logicfifo.graphs import closure
from logicfifo.languages.nfa import Nfa
from logicfifo.methods.invariants.certificate import InvalidInvariant, after
from logicfifo.methods.invariants.fixpoint import REPORT_EVERY, Alarm, Trail, moves_along
from logicfifo.methods.invariants.regions import SILENT, Control, Move, Pattern, View
from logicfifo.system.steps import RECEIVE, SEND

Contents = tuple[str, ...]
Basis = dict[Control, list[Contents]]


class Backward:
    def __init__(self, view: View) -> None:
        self.view = view
        self._letters = {c: "".join(view.system.queues[c].sent) for c in view.channels}
        controls = closure(
            [view.initial], lambda c: (m.target for m in view.moves(c, view.everyone))
        )
        self.incoming: dict[Control, list[tuple[Control, Move]]] = {c: [] for c in sorted(controls)}
        for control in self.incoming:
            for move in view.moves(control, view.everyone):
                self.incoming[move.target].append((control, move))

    def run(self, progress: Callable[[int], None]) -> Basis | Alarm:
        """The least contents from which the goal is in reach, unless the start is among them."""
        basis: Basis = {control: [] for control in self.incoming}
        waiting: list[tuple[int, int, Control, Contents, Trail, Pattern]] = []
        ticket = count()

        def offer(control: Control, contents: Contents, trail: Trail, pattern: Pattern) -> None:
            size = sum(map(len, contents))
            heappush(waiting, (size, next(ticket), control, contents, trail, pattern))

        for control in basis:
            for pattern in self.view.patterns(control):
                for contents in self._least_matches(pattern):
                    offer(control, contents, None, pattern)
        found = 0
        while waiting:
            size, _, control, contents, trail, pattern = heappop(waiting)
            if control == self.view.initial and not size:
                return Alarm(moves_along(trail)[::-1], [pattern])
            if _is_above(contents, basis[control]):
                continue
            basis[control] = [old for old in basis[control] if not _is_above(old, [contents])]
            basis[control].append(contents)
            for source, move in self.incoming[control]:
                offer(source, _before(contents, move), (trail, move), pattern)
            found += 1
            if found % REPORT_EVERY == 0:
                progress(found)
        return basis

    def confirm(self, basis: Basis) -> None:
        """Raises unless what is not above the basis has the start, avoids the goal and is closed.

        The least words are taken as hints only: each is checked on automata, stepping forwards.
        """
        if _is_above(("",) * len(self.view.channels), basis[self.view.initial]):
            raise InvalidInvariant("it leaves out the initial configuration")
        for control, moves in self.incoming.items():
            for pattern in self.view.patterns(control):
                self._confirm_avoids(pattern, basis[control])
            for (source, move), contents in product(moves, basis[control]):
                needed = _before(contents, move)
                if not (_is_above(needed, basis[source]) and self._needs(move, needed, contents)):
                    raise InvalidInvariant(f"{move.step.transition} leaves it at {source}")

    def _confirm_avoids(self, pattern: Pattern, least: list[Contents]) -> None:
        for channel, wanted in pattern.contents.items():
            messages = self._letters[channel]
            avoiders = (_avoiding(word, messages) for word in _least_words(wanted))
            if reduce(Nfa.intersection, avoiders, wanted).some_word() is not None:
                raise InvalidInvariant(f"it overlooks some of the goal's contents of {channel}")
        if not all(_is_above(contents, least) for contents in self._least_matches(pattern)):
            raise InvalidInvariant("it meets the goal")

    def _needs(self, move: Move, before: Contents, later: Contents) -> bool:
        """Whether the move can end above `later` only from above `before`."""
        return all(
            _keeps_avoiding(
                old, move.kind, move.letter, new, self._letters[self.view.channels[channel]]
            )
            if channel == move.channel
            else old == new
            for channel, (old, new) in enumerate(zip(before, later, strict=True))
        )

    def _least_matches(self, pattern: Pattern) -> Iterator[Contents]:
        """Relations are left out, which only makes the goal larger."""
        wanted = map(pattern.contents.get, self.view.channels)
        return product(*(_least_words(language) if language else [""] for language in wanted))


def _before(contents: Contents, move: Move) -> Contents:
    if move.channel == SILENT:
        return contents
    word = contents[move.channel]
    word = move.letter + word if move.kind == RECEIVE else word.removesuffix(move.letter)
    return (*contents[: move.channel], word, *contents[move.channel + 1 :])


@lru_cache(maxsize=1 << 18)
def _is_subword(short: str, long: str) -> bool:
    rest = iter(long)
    return all(message in rest for message in short)


def _is_above(contents: Contents, least: Sequence[Contents]) -> bool:
    return any(all(map(_is_subword, lower, contents)) for lower in least)


@cache
def _least_words(language: Nfa) -> list[str]:
    """Shortest first, so that a word is never made redundant by a later one."""
    least: dict[int | None, list[str]] = {}  # for each state, and under None for the language

    def is_new(place: int | None, word: str) -> bool:
        if any(_is_subword(old, word) for old in least.setdefault(place, [])):
            return False
        least[place].append(word)
        return True

    waiting: list[tuple[int, str]] = [(state, "") for state in language.starts]
    for state, word in waiting:
        if state in language.accepting:
            is_new(None, word)
        elif is_new(state, word):
            row = language.edges[state]
            waiting += ((target, word + m) for m in row for target in row[m])
    return least.get(None, [])


def _avoiding(word: str, messages: str) -> Nfa:
    """The contents that do not have the word as a subword."""
    rows = [{m: (read + (m == due),) for m in messages} for read, due in enumerate(word)]
    return Nfa([*rows, {}], frozenset(range(len(word))))


@cache
def _keeps_avoiding(before: str, kind: int, letter: str, later: str, messages: str) -> bool:
    allowed, start = [_avoiding(later, messages)], _avoiding(before, messages)
    may_be_lost = kind != SEND or start.is_within(allowed)
    return may_be_lost and after(start, kind, letter).is_within(allowed)
