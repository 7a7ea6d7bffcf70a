"""A short search that follows whatever is new, and so sees most of what runs can do."""

from __future__ import annotations

import heapq
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from logicfifo.languages.compile import automaton
from logicfifo.model.machines import Action, Model
from logicfifo.model.queries import Query
from logicfifo.model.semantics import Configuration, initial, successors
from logicfifo.runtime import Limits

Move = tuple[str, str, Action]  # process, state, action: its transitions are enabled together
Mark = tuple[Any, ...]  # a process, and something that a move of it shows
Marker = Callable[[str, str], Iterable[tuple[Action, Mark]]]  # for a process and its state
Wish = frozenset[Mark]  # granted if a run makes any of these
_Node = tuple[Configuration, tuple[int, ...]]  # with the state of each bound's automaton

_PATIENCE = 3_000  # configurations with no new mark, and half as many again as came before
_MOST_CONFIGURATIONS = 500_000
_LONGEST_QUEUE = 500
_LONGEST_WALK = 400


def sample(
    model: Model, query: Query, marker: Marker, wishes: Sequence[Wish] | None, limits: Limits
) -> tuple[set[Mark], bool]:
    """The marks made, and whether every run was seen. It stops once the wishes are granted.

    Random walks go alongside, since the search can lose itself in a process with many values.
    """
    runs = _Runs(model, query, marker)
    made, waiting, walks = runs.made, list(wishes or ()), runs.walks()
    seen, frontier, exhaustive = {runs.start}, [(0, 0, runs.start)], True
    taken, known, budget = set[Move](), 0, _PATIENCE
    while frontier:
        while waiting and not waiting[-1].isdisjoint(made):
            waiting.pop()
        if len(made) > known:
            known, budget = len(made), min(_PATIENCE + len(seen) * 3 // 2, _MOST_CONFIGURATIONS)
        if (wishes and not waiting) or len(seen) > budget or not limits.remaining:
            return made, False
        next(walks)
        staleness, _, node = heapq.heappop(frontier)
        for move, following in runs.steps(node):
            age = staleness + 1 if move in taken else 0
            taken.add(move)
            if max(map(len, following[0].contents), default=0) > _LONGEST_QUEUE:
                exhaustive = False
            elif following not in seen:
                seen.add(following)
                heapq.heappush(frontier, (age, -len(seen), following))
    return made, exhaustive


class _Runs:
    """Those within the bounds. Every step that is found possible makes its marks."""

    def __init__(self, model: Model, query: Query, marker: Marker) -> None:
        self._model = model
        self._marker = marker
        self._bounds = {channel: automaton(bound) for channel, bound in model.bounds(query).items()}
        self._slots = {channel: slot for slot, channel in enumerate(self._bounds)}
        self._restricted = "?" if query.runs == "output" else "!"
        self._unmade = cache(self._marks_from)
        self.start: _Node = (initial(model), (0,) * len(self._bounds))
        self.made: set[Mark] = set()

    def steps(self, node: _Node) -> Iterator[tuple[Move, _Node]]:
        configuration, places = node
        for step, following in successors(self._model, configuration):
            kind, channel, message = step.action
            after = places
            if kind == self._restricted and channel in self._bounds:
                slot = self._slots[channel]
                if (place := self._bounds[channel].after([message], places[slot])) is None:
                    continue
                after = (*places[:slot], place, *places[slot + 1 :])
            self.made.update(self._unmade(step.process, step.source).pop(step.action, ()))
            yield (step.process, step.source, step.action), (following, after)

    def walks(self) -> Iterator[None]:
        """One step a turn. The seed is fixed, so that the same model takes the same work."""
        chance = random.Random(0)
        while True:
            node = self.start
            for _ in range(_LONGEST_WALK):
                ways = list(self.steps(node))
                yield
                if not ways:
                    break
                node = chance.choice(ways)[1]

    def _marks_from(self, process: str, state: str) -> dict[Action, list[Mark]]:
        found: dict[Action, list[Mark]] = {}
        for action, mark in self._marker(process, state):
            found.setdefault(action, []).append(mark)
        return found
