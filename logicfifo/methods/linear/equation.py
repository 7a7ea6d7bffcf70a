"""The state equation, with what traps and siphons add to it (after Esparza and Melzer)."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence, Set
from typing import NamedTuple

from logicfifo.methods.linear.markings import Markings
from logicfifo.methods.linear.net import Arc, Net
from logicfifo.vass.smt import linear

_MOST_REFINEMENTS = 200


class _Ends(NamedTuple):
    taken: frozenset[int]
    given: frozenset[int]


def changes(net: Net, firings: Sequence[str]) -> list[list[tuple[str, int]]]:
    """For each place, the terms of what the arcs do to it if they fire so often."""
    terms: list[list[tuple[str, int]]] = [[] for _ in net.places]
    for times, (source, target, message, change) in zip(firings, net.every_arc, strict=True):
        if source != target:
            terms[source].append((times, -1))
            terms[target].append((times, 1))
        if change:
            terms[message].append((times, change))
    return terms


class StateEquation:
    """The markings that some number of firings of each arc leads to."""

    def __init__(self, net: Net) -> None:
        self.markings = markings = Markings(net, lambda _, place: place)
        self._net = net
        self._ends = [_ends_of(arc) for arc in net.every_arc]
        self._firings = [markings.fresh() for _ in self._ends]
        self._refinements = 0
        for place, change in enumerate(changes(net, self._firings)):
            start = int(place in net.initial)
            markings.solver.add(f"(= {markings.tokens[place]} {linear(change, start)})")

    def rules_out(self, formula: str) -> bool:
        while self.markings.may_hold(formula):
            self._refinements += 1
            if self._refinements > _MOST_REFINEMENTS or not self._refine():
                return False
        return True

    def _refine(self) -> bool:
        """Whether there was a reason why no run has the last solution."""
        empty = set(range(len(self._net.places))) - self.markings.marked()
        largest = _largest_trap(self._ends, empty)
        if seeds := largest & self._net.initial:
            self._stays_marked(_grown(self._ends, min(seeds), largest))
            return True
        counts = self.markings.solver.integers(self._firings)
        fired = [ends for ends, count in zip(self._ends, counts, strict=True) if count]
        # A siphon of the arcs that fired is a trap of the same arcs turned round.
        unfed = {place for taken, _ in fired for place in taken} - self._net.initial
        if siphon := _largest_trap([_Ends(given, taken) for taken, given in fired], unfed):
            self._must_be_fed(siphon)
        return bool(siphon)

    def _must_be_fed(self, places: Set[int]) -> None:
        """They start empty, so the first arc to mark one takes from none. It need be no siphon."""
        if places & self._net.initial:
            raise AssertionError("a marked place was taken to be empty")
        pairs = list(zip(self._firings, self._ends, strict=True))
        using = _total(times for times, (taken, _) in pairs if taken & places)
        feeding = _total(t for t, (taken, given) in pairs if given & places and not taken & places)
        self.markings.solver.add(f"(or (<= {using} 0) (>= {feeding} 1))")

    def _stays_marked(self, places: Set[int]) -> None:
        is_trap = all(given & places for taken, given in self._ends if taken & places)
        if not (is_trap and places & self._net.initial):
            raise AssertionError("a set of places was taken for a marked trap")
        self.markings.assume(dict.fromkeys(places, 1), is_trap=True)


def _ends_of(arc: Arc) -> _Ends:
    return _Ends(
        frozenset({arc.source, arc.message} if arc.change < 0 else {arc.source}),
        frozenset({arc.target, arc.message} if arc.change > 0 else {arc.target}),
    )


def _total(firings: Iterable[str]) -> str:
    return linear((times, 1) for times in firings)


def _largest_trap(arcs: Sequence[_Ends], within: Collection[int]) -> set[int]:
    """Each arc that takes from a trap gives to it."""
    givers: dict[int, list[_Ends]] = {}
    for arc in arcs:
        for place in arc.given:
            givers.setdefault(place, []).append(arc)
    trap, waiting = set(within), list(arcs)
    while waiting:
        taken, given = waiting.pop()
        for place in taken & trap if trap.isdisjoint(given) else ():
            trap.remove(place)
            waiting += givers.get(place, ())
    return trap


def _grown(arcs: Sequence[_Ends], seed: int, largest: Set[int]) -> set[int]:
    """A smaller trap says more."""
    trap, size = {seed}, 0
    while len(trap) > size:
        size = len(trap)
        for taken, given in arcs:
            if not trap.isdisjoint(taken) and trap.isdisjoint(given):
                trap.add(min(given & largest))
    return trap
